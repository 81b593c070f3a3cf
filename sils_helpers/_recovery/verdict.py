Verdict=recovers=None

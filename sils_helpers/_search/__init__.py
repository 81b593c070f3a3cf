Solution=solve=None

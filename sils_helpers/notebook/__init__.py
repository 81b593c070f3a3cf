"""What every notebook shares: checked parameters, saved results, and the claims that it tests."""

from ._run import Run, say, start
from ._sliders import explore

__all__ = ["Run", "explore", "say", "start"]

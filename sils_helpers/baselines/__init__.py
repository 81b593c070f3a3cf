"""The methods that the paper compares with, and its measures of an estimate."""

from ._convex import dantzig, lasso, metrics
from ._programs import ProgramResult, mio_program, sbqp_program

__all__ = ["ProgramResult", "dantzig", "lasso", "metrics", "mio_program", "sbqp_program"]

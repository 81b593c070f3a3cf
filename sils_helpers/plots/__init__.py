"""The notebooks' figures. Each function returns a matplotlib Figure."""

from ._instances import columns, matrices, solution
from ._rates import comparison, conditions, rates, recovery
from ._rows import bqp_quality, objectives, times
from ._style import COLOURS

__all__ = [
    "COLOURS",
    "bqp_quality",
    "columns",
    "comparison",
    "conditions",
    "matrices",
    "objectives",
    "rates",
    "recovery",
    "solution",
    "times",
]

"""What every SDP method returns."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from .._checks import require_memory


class Word(StrEnum):
    """An enumeration that prints as the string it equals."""

    def __repr__(self) -> str:
        return repr(self.value)


class Status(Word):
    OPTIMAL = "optimal"
    INACCURATE = "inaccurate"
    ITERATION_LIMIT = "iteration_limit"
    TIME_LIMIT = "time_limit"


@dataclass(frozen=True, eq=False, repr=False)
class Relaxation:
    """A solution W = factor @ factor.T of the SDP.

    `value` is the cost of W, which meets the constraints only to the method's accuracy.
    `lower_bound` holds for the SDP, and so for the integer problem, whatever the status.
    """

    value: float
    lower_bound: float
    status: Status
    method: str
    iterations: int
    factor: np.ndarray

    @property
    def x(self) -> np.ndarray:
        """W's first column, without its leading 1."""
        return self.factor[1:] @ self.factor[0]

    def matrix(self) -> np.ndarray:
        """W, dense."""
        require_memory("W", len(self.factor) - 1, 8, "the result's factor")
        return self.factor @ self.factor.T

    def __repr__(self) -> str:
        return (
            f"Relaxation({self.status} after {self.iterations} {self.method} iterations, "
            f"value={self.value:.6g}, lower_bound={self.lower_bound:.6g})"
        )


def allowed_gap(value: float, offset: float, scale: float, tol: float) -> float:
    """`tol`, relative to the smaller of the value and its gain over x = 0, with a floor near zero."""
    return tol * max(min(abs(value), abs(value - offset)), 1e-4 * scale)

"""What every SDP method returns."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from .._checks import require_memory

ZERO_SHARE = 1e-4  # a value below this share of the scale is judged as if it were that large
NEGLIGIBLE = 1e-9  # this share of the scale is the finest gap that the methods reach at a value of zero
RESOLUTION = 1e-12  # a smaller relative gap is within the rounding of the value itself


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

    Attributes
    ----------
    value : float
        The cost of W, which meets the constraints only to the method's accuracy.
    lower_bound : float
        It holds for the SDP, and so for the integer problem, whatever the status. It is -inf if none is
        known.
    status : {"optimal", "inaccurate", "iteration_limit", "time_limit"}
        "optimal" means that W is feasible to `tol` and that its value is within `tol` of the bound,
        relative to the smaller of the value and its gain over x = 0, with a floor near zero. "inaccurate"
        means that rounding prevents this. The other two name the limit that stopped the method.
    method : {"qp", "admm", "scs", "cgal"}
        The method that ran.
    iterations : int
        The steps that it took.
    factor : ndarray of shape (d + 1, k)
        A factor of W, whose row 0 belongs to the leading 1 of (1, x).
    """

    value: float
    lower_bound: float
    status: Status
    method: str
    iterations: int
    factor: np.ndarray

    @property
    def x(self) -> np.ndarray:
        """W's first column, without its leading 1.

        Returns
        -------
        ndarray of shape (d,)
            The SDP's estimate of x. It is not rounded.
        """
        return self.factor[1:] @ self.factor[0]

    def matrix(self) -> np.ndarray:
        """W, dense.

        Returns
        -------
        ndarray of shape (d + 1, d + 1)
            `factor @ factor.T`.

        Raises
        ------
        MemoryError
            If it would not fit.
        """
        require_memory("W", len(self.factor) - 1, 8, "the result's factor")
        return self.factor @ self.factor.T

    def __repr__(self) -> str:
        ending = f"{self.status} after {self.iterations} {self.method} iterations"
        return f"Relaxation({ending}, value={self.value:.6g}, lower_bound={self.lower_bound:.6g})"


def allowed_gap(value: float, offset: float, scale: float, tol: float) -> float:
    """`tol`, relative to the smaller of the value and its gain over x = 0, with a floor near zero.

    Pass `cost.resolution` as the scale, so that no large column can raise the floor.
    """
    floor = max(tol * ZERO_SHARE, NEGLIGIBLE) * scale
    return max(tol * min(abs(value), abs(value - offset)), floor, RESOLUTION * abs(value))

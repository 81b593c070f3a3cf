"""The tighter relaxation (ours), taught in `beyond/tighter_relaxation`.

Minimise <Q, W> over W ⪰ 0 with tr W <= sigma + 1 (= in the exact form) and the constraints of `rows`.
"""

import numpy as np

from .._cost import EPS, eigenvalue_floor
from . import rows
from .admm import SDP


class TightSDP(SDP):
    """The rows take the place of the polytope K, and the trace moves into the cone."""

    caps_trace = True

    def first_penalty(self) -> float:
        """For least squares, it follows a column's mean size without the part that all of them share."""
        own = np.linalg.eigvalsh(self.Q)[:-1].mean() if self.problem.cost.factored and not self.graded else 0
        return 3 * float(own) if own > 0.01 else 1.0

    def project(self, Z: np.ndarray) -> np.ndarray:
        return rows.project(Z, self.sigma)

    def violation(self, W: np.ndarray) -> float:
        trace = W.trace() / (self.sigma + 1) - 1
        return max(rows.violation(W, self.sigma), abs(trace) if self.exact else trace)

    def dual_value(self, U: np.ndarray) -> float:
        """Valid for any U, symmetric or not, since <Q, W> = <Q + U, W> - <U, W>."""
        Q, sigma = self.Q, self.sigma
        errors = 2 * len(Q) * self.problem.cost.roundoff * np.abs(Q.diagonal())
        least = eigenvalue_floor(Q + (U + U.T) / 2, errors)
        best = np.sort(rows.prices(-U, sigma).min(axis=0) + least)[:sigma]
        bound = least - U[0, 0] + (best if self.exact else np.minimum(best, 0)).sum()
        return float(bound - 4 * EPS * (sigma + 1) ** 2 * np.abs(U).max())

"""The SDP near the lift of x, in the coordinates that both kinds of witness use.

Write any W as the second moments of (1, x + u), where u has mean v and second moments X. Then W is
positive semidefinite when X - vv' is, and it costs f(x) + 2g'v + <G, X>, with g = Gx - c.
theory/03b_duality teaches the two witnesses.
"""

import numpy as np
from scipy.linalg.lapack import dpotrf

from .._cost import EPS
from .._problem import Problem


def is_definite(A: np.ndarray, errors: np.ndarray) -> bool:
    """Whether every matrix within `errors` of A, entry by entry, is positive definite.

    The test is on A scaled to a unit diagonal, so the sizes of the columns do not matter.
    """
    if not (A.diagonal() > 0).all():
        return False
    norms = np.sqrt(A.diagonal())
    margins = norms * (errors @ (1 / norms) + len(A) ** 2 * EPS * norms)  # the last is Cholesky's own error
    return bool(np.isfinite(margins).all() and dpotrf(A - np.diag(margins), lower=1, clean=0)[1] == 0)


class Expansion:
    """G and g with bounds on their rounding, signed and ordered so that x is 1 on its first k entries.

    Those entries are S, and the others N. `descent` is the rate at which the cost falls as x_i grows.
    """

    def __init__(self, problem: Problem, x: np.ndarray) -> None:
        self.problem, self.x, self.sigma, self.exact = problem, x, problem.sigma, problem.exact_sparsity
        self.k, self.cost = int(np.count_nonzero(x)), problem.cost.explicit
        self.order = np.append(0, 1 + np.argsort(x == 0, kind="stable"))
        self.signs = np.append(1.0, np.where(x < 0, -1.0, 1.0))[self.order]
        columns, signs = self.order[1:] - 1, self.signs[1:]
        self.G = self.cost.block(columns) * np.outer(signs, signs)
        sizes = self.cost.column_sizes[columns]
        self.sizes = np.where(sizes > 0, sizes, self.cost.least_column_size)
        at_x = problem.cost.restricted(x, columns)  # whose b is the residual, rounded only once
        self.g = -at_x.c * signs
        self.g_error, self.G_error = EPS * np.abs(self.g), EPS * np.abs(self.G)
        if at_x.b is not None:
            norms = np.sqrt(self.G.diagonal())
            self.g_error = at_x.roundoff * (np.abs(at_x.b) @ np.abs(at_x.data)) / at_x.n
            self.G_error = at_x.roundoff * np.outer(norms, norms)
        self.noiseless = problem.cost.fits_exactly(x, at_x.offset)
        if self.noiseless:  # b is Mx, but for its last digit
            self.g = self.g_error = np.zeros(problem.d)
        self.descent = -self.g[: self.k]
        self.lift = np.zeros((problem.d + 1,) * 2)
        self.lift[: self.k + 1, : self.k + 1] = 1

    def bordered(self, block: np.ndarray) -> np.ndarray:
        """`block` under the first row of Q, with the corner that makes that row orthogonal to (1, x)."""
        Y = np.empty_like(self.lift)
        Y[1:, 1:] = block
        Y[0, 1:] = Y[1:, 0] = self.g - self.G[:, : self.k].sum(axis=1)
        Y[0, 0] = -Y[0, 1 : self.k + 1].sum()
        return Y

    def to_local(self, A: np.ndarray) -> np.ndarray:
        return A[np.ix_(self.order, self.order)] * np.outer(self.signs, self.signs)

    def from_local(self, A: np.ndarray) -> np.ndarray:
        back = np.argsort(self.order)
        return (A * np.outer(self.signs, self.signs))[np.ix_(back, back)]

"""The integer problems: SILS, SILS' and SBQP."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _checks
from ._form import Form


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """Minimise a quadratic cost over x in {0, ±1}^d with at most, or exactly, sigma non-zeros.

    Build one with `least_squares` or `quadratic`. `M` and `b` are None for the latter.
    """

    _form: Form
    sigma: int
    exact_sparsity: bool
    M: np.ndarray | None = None
    b: np.ndarray | None = None

    @classmethod
    def least_squares(cls, M: Any, b: Any, sigma: int, exact_sparsity: bool = False) -> "Problem":
        """The cost |Mx - b|^2 / n: SILS, or SILS' if `exact_sparsity`."""
        M = _checks.matrix("M", M)
        n, d = M.shape
        b = _checks.vector("b", b, n, f"M has {n} rows")
        M.flags.writeable = b.flags.writeable = False
        form = Form(M, b @ M / n, float(b @ b) / n, factored=True)
        return cls(form, _checks.whole("sigma", sigma, 1, d), _flag(exact_sparsity), M, b)

    @classmethod
    def quadratic(cls, P: Any, c: Any, sigma: int, exact_sparsity: bool = False) -> "Problem":
        """The cost x'Px - 2c'x: SBQP. P may be indefinite; only its symmetric part matters."""
        P = _checks.matrix("P", P)
        d = len(P)
        if P.shape != (d, d):
            raise ValueError(f"shape mismatch: P must be square, but its shape is {P.shape}")
        c = _checks.vector("c", c, d, f"P has {d} rows")
        form = Form(np.ascontiguousarray((P + P.T) / 2), c, 0.0, factored=False)
        return cls(form, _checks.whole("sigma", sigma, 1, d), _flag(exact_sparsity))

    @property
    def d(self) -> int:
        """The number of unknowns."""
        return self._form.d

    def objective(self, x: Any) -> float:
        """The cost of any real vector x, feasible or not."""
        return float(self._objectives(self._vector(x)[None])[0])

    def is_feasible(self, x: Any) -> bool:
        """Whether x has entries in {0, ±1} and an allowed number of non-zeros."""
        x = self._vector(x)
        return bool(((x == 0) | (np.abs(x) == 1)).all() and self._allows(np.count_nonzero(x)))

    def cost_matrix(self) -> np.ndarray:
        """Q, of order d + 1, such that the cost of x is w'Qw for w = (1, x)."""
        _checks.require_memory("The cost matrix", self.d, 24, "solve() or solve_sdp(method='qp')")
        Q = np.empty((self.d + 1, self.d + 1))
        Q[0, 0] = self._form.offset
        Q[0, 1:] = Q[1:, 0] = -self._form.c
        Q[1:, 1:] = self._form.dense()
        return Q

    def _vector(self, x: Any) -> np.ndarray:
        return _checks.vector("x", x, self.d, f"the problem has {self.d} unknowns")

    def _allows(self, count: Any) -> Any:
        return count == self.sigma if self.exact_sparsity else count <= self.sigma

    def _objectives(self, X: np.ndarray) -> np.ndarray:
        """The cost of each row of X, touching only the columns in use."""
        used = np.flatnonzero(X.any(axis=0))
        X = X[:, used].astype(float)
        if self.M is not None:
            return np.square(X @ self.M[:, used].T - self.b).mean(axis=1)
        return ((X @ self._form.block(used) - 2 * self._form.c[used]) * X).sum(axis=1)

    def __repr__(self) -> str:
        kind = "quadratic" if self.M is None else f"least squares, n={len(self.M)}"
        bound = "exactly" if self.exact_sparsity else "at most"
        return f"Problem({kind}, d={self.d}, {bound} {self.sigma} non-zeros)"


def _flag(exact_sparsity: Any) -> bool:
    if not isinstance(exact_sparsity, bool | np.bool_):
        raise ValueError(f"exact_sparsity must be True or False, not {exact_sparsity!r}")
    return bool(exact_sparsity)

"""Projection on the semidefinite cone, and a cheap estimate of it for the next few steps (ours).

The projection of Z = V diag(values) V' lowers the eigenvalues by a level and drops those that end below zero.
The level is 0, or else what gives the wanted trace. An eigendecomposition is most of an ADMM step, and Z
moves little from one step to the next. So in between we follow the projection's derivative: in the basis V
it keeps the entries among kept eigenvalues, drops those among the others, and scales the mixed ones.
"""

import numpy as np

from .polytope import threshold


class Projection:
    """FF' is the nearest W ⪰ 0, of (at most) this trace, to the matrix with these ascending eigenpairs."""

    def __init__(self, values: np.ndarray, vectors: np.ndarray, trace: float = np.inf, exact: bool = False):
        level = max(threshold(values, trace), -np.inf if exact else 0.0)
        self.values, self.vectors, self.kept = values - level, vectors, values > level
        self.trace = trace if exact or level else None
        self.F = vectors[:, self.kept] * np.sqrt(self.values[self.kept])

    def nearby(self, Z: np.ndarray) -> np.ndarray:
        """The projection of a symmetric Z near that matrix, to first order. It may be slightly indefinite."""
        V, gains = self.vectors[:, self.kept], self.values[self.kept]
        B = self.vectors.T @ (Z @ V)
        if self.trace is not None:
            B[self.kept] -= (B[self.kept].trace() - self.trace) * np.eye(len(gains)) / len(gains)
        B *= gains / np.where(self.kept[:, None], 2 * gains, gains - self.values[:, None])
        half = self.vectors @ B @ V.T
        return half + half.T

"""The SDP seen from ww': is there a feasible direction D along which the cost does not rise?

We minimise <Q, D> over directions that keep the linear constraints and are positive semidefinite,
with trace 1, across w. Unlike the SDP itself, this does not degenerate as recovery gets close.
"""

import numpy as np

from .._relaxation import polytope
from .._relaxation.admm import penalty_change
from .._relaxation.anderson import Anderson
from .certificate import is_definite

STEP = 1e-4  # so near to ww', projecting on K is projecting on its tangent cone
RETUNE_EVERY = 20


class Zoom:
    """ADMM on that problem. The first `size` entries of x are 1 and the others 0."""

    def __init__(
        self, Q: np.ndarray, size: int, sigma: int, exact: bool, Z: np.ndarray, penalty: float
    ) -> None:
        self.Q, self.sigma, self.exact, self.Z, self.penalty = Q, sigma, exact, Z, penalty
        w = (np.arange(len(Q)) <= size).astype(float)
        self.lift, self.unit = np.outer(w, w), w / np.linalg.norm(w)
        self.anderson, self.iterations = Anderson(Z.size), 0

    def tangent(self, Z: np.ndarray) -> np.ndarray:
        step = STEP / max(1.0, float(np.abs(Z).max()))
        return (polytope.project(self.lift + step * Z, self.sigma, self.exact) - self.lift) / step

    def across(self, Z: np.ndarray, along: float) -> np.ndarray:
        """Z on the complement of w, with the eigenvalue `along` for w itself."""
        image = Z @ self.unit
        half = np.outer(image - (image @ self.unit + along) / 2 * self.unit, self.unit)
        return Z - half - half.T

    def advance(self, iterations: int) -> None:
        for _ in range(iterations):
            self.iterations += 1
            self.direction = self.tangent(self.Z)
            multiplier = self.Z - self.direction
            self.U = self.penalty * multiplier
            target = self.direction - multiplier - self.Q / self.penalty
            inner = self.across(target, 0.0)
            far = 2 + np.abs(inner.diagonal()).max()
            values, vectors = np.linalg.eigh(inner - far * np.outer(self.unit, self.unit))
            descending = values[::-1]
            values = values - ((np.cumsum(descending) - 1) / np.arange(1, len(values) + 1)).max()
            factor = vectors[:, values > 0] * np.sqrt(values[values > 0])
            self.weights = np.square(factor).sum(axis=1)
            step = target - inner + factor @ factor.T - self.direction
            if self.iterations % RETUNE_EVERY == 0:
                change = penalty_change(self.direction + step, self.direction, self.tangent(self.Z + step))
                if change != 1:
                    self.penalty *= change
                    self.Z = self.direction + multiplier / change
                    self.anderson.reset()
                    continue
            self.Z = self.anderson.advance(self.Z, step)

    def rival(self) -> np.ndarray | None:
        """A feasible W cheaper than ww', if the direction is good enough to give one."""
        slope = np.vdot(self.Q, self.direction)
        if slope >= 0:
            return None
        share = self.sigma / (len(self.Q) - 1)
        inward = np.diag(np.append(1.0, np.full(len(self.Q) - 1, share))) - self.lift
        # Spend most of the slope on moving inward, which is what makes W positive semidefinite.
        D = self.direction + 0.9 * -slope / max(np.vdot(self.Q, inward), -slope) * inward
        if not is_definite(self.across(D, 1.0)):
            return None
        for length in 0.25 ** np.arange(11) / np.abs(D).max():
            W = self.lift + length * (D + D.T) / 2
            if is_definite(W) and polytope.violation(W, self.sigma, self.exact) <= 1e-10 * length + 1e-14:
                return W
        return None

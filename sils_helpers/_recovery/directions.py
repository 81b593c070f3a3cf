"""The search for a feasible direction D, from the lift ww', along which the cost falls (ours).

It minimises <Q, D> over the directions that keep the linear constraints and are positive semidefinite,
with trace 1, on the complement of w. Unlike the SDP itself, this does not degenerate as recovery gets
close. A negative value leads to a rival, and the multiplier of a positive one to a certificate.
The notebook theory/03b_duality teaches both.
"""

import numpy as np
from scipy.linalg.lapack import dsyevd, ssyevd

from .._relaxation import polytope
from .._relaxation.anderson import Anderson
from .._relaxation.cone import Projection

STEP = 1e-4  # so near to ww', projecting on K is projecting on its tangent cone
# The other constants are tuned on the paper's models.
OVER_RELAXATION = 1.8  # saves a third of the steps
PLAIN_STEPS = 100  # most searches end sooner, and until then acceleration saves no steps
RETUNE_EVERY = 10  # steps; the best penalty differs thirtyfold between the models
LOW_RANK = 0.05  # of the order; at a higher rank the eigenvalues crowd, and an estimate serves for one step
BALANCE = 0.45  # the best penalty is about this share of |U| / |D|


class DirectionSearch:
    """ADMM on that problem, from Z = D + U / penalty. The first k entries of x are 1 and the others 0."""

    def __init__(self, Q: np.ndarray, k: int, sigma: int, exact: bool, Z: np.ndarray, penalty: float) -> None:
        self.Q, self.sigma, self.exact, self.Z, self.penalty = Q, sigma, exact, Z, penalty
        self.w = (np.arange(len(Q)) <= k).astype(float)
        self.lift, self.anderson, self.iterations = np.outer(self.w, self.w), Anderson(Z.size), 0

    def advance(self, iterations: int) -> None:
        """Afterwards D is the direction, U its multiplier, and FF' the second moments X."""
        for left in reversed(range(iterations)):
            self.iterations += 1
            self.D = self._on_tangent_cone(self.Z)
            self.U = self.penalty * (self.Z - self.D)
            if self.iterations % RETUNE_EVERY == 0:
                self._retune()
            target = self._on_semidefinite_cone(self.D - (self.Q + self.U) / self.penalty, left)
            step = OVER_RELAXATION * (target - self.D)
            self.Z = self.Z + step if self.iterations < PLAIN_STEPS else self.anderson.advance(self.Z, step)
        self.F = self.cone.F[1:] - np.outer(self.w[1:], self.cone.F[0])

    def _retune(self) -> None:
        """Go half-way to the best penalty, unless it is too near to be worth the acceleration's memory."""
        ratio = BALANCE * np.linalg.norm(self.U) / (self.penalty * np.linalg.norm(self.D) or 1.0)
        if not 0.56 < ratio < 1.8:
            self.penalty *= float(np.sqrt(ratio).clip(0.5, 2))
            self.Z = self.D + self.U / self.penalty
            self.anderson.reset()

    def _on_tangent_cone(self, Z: np.ndarray) -> np.ndarray:
        step = STEP / max(1.0, Z.max(), -Z.min())
        return (polytope.project(self.lift + step * Z, self.sigma, self.exact) - self.lift) / step

    def _on_semidefinite_cone(self, Z: np.ndarray, steps_left: int) -> np.ndarray:
        """The part of Z that involves w, which is free, plus the projection of the rest."""
        w, length = self.w, self.w.sum()
        image = Z @ w / length
        half = np.outer(image - image @ w / (2 * length) * w, w)
        along = half + half.T
        rest = Z - along
        if self.iterations > 1 and steps_left % (5 if self.cone.kept.mean() <= LOW_RANK else 2):
            return along + self.cone.nearby(rest)
        far = 2 + np.abs(rest.diagonal()).max()  # puts w's eigenvalue below any that is kept
        eigh = ssyevd if self.iterations < PLAIN_STEPS else dsyevd  # a witness is checked, so digits can wait
        values, vectors, _ = eigh(rest - far / length * self.lift)
        self.cone: Projection = Projection(values.astype(float), vectors.astype(float), 1, exact=True)
        return along + self.cone.F @ self.cone.F.T

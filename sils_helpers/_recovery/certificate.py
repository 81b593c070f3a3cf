"""Dual matrices for a "yes", in closed form.

Signs are flipped so that x is 1 on its first sigma entries, S, and 0 on the rest, N. A dual matrix
is then fixed by its block Y_x = G + U, and proves recovery exactly when that is positive definite.
"""

import numpy as np
from scipy.linalg.lapack import dpotrf


def is_definite(A: np.ndarray, margin: float = 0.0) -> bool:
    return dpotrf(A - margin * np.eye(len(A)), lower=1, overwrite_a=1, clean=0)[1] == 0


def spread(wish: np.ndarray, totals: np.ndarray, limit: float) -> np.ndarray:
    """Rows near `wish`, with entries within ±limit, that add up to `totals`."""
    rows = np.clip(wish + ((totals - wish.sum(axis=1)) / wish.shape[1])[:, None], -limit, limit)
    missing = (totals - rows.sum(axis=1))[:, None]
    room = limit - np.sign(missing) * rows
    return rows + missing * room / np.maximum(room.sum(axis=1, keepdims=True), 1e-300)


class Certificates:
    """Every Y_x made here meets all the optimality conditions except, perhaps, definiteness."""

    def __init__(self, Q: np.ndarray, sigma: int, exact: bool) -> None:
        self.G, self.sigma = Q[1:, 1:], sigma
        self.gradient = Q[1:, : sigma + 1].sum(axis=1)
        self.pull = -self.gradient[:sigma]
        self.least_mu = float(np.abs(self.gradient[sigma:]).max(initial=0)) / sigma
        self.most_mu = np.inf if exact else float(self.pull.min()) / sigma + 1e-14

    def promising_mus(self) -> np.ndarray:
        """Values of mu3 between the least allowed and the one that makes the diagonal vanish."""
        sigma = self.sigma
        if sigma == 1:
            return np.array([min(self.most_mu, 1e3 + 10 * self.least_mu)])
        top = min((self.G.diagonal().min() + self.pull.min()) / (sigma - 1), self.most_mu)
        return self.least_mu + max(top - self.least_mu, 0) * np.array([0.25, 0.45, 0.1, 0.0, 0.7])

    def build(self, mu: float, wish: np.ndarray | None = None) -> np.ndarray:
        """Y_x for mu3 = mu, with U near `wish`, or else with U cancelling all that it can."""
        G, k = self.G, self.sigma
        mu = max(min(mu, self.most_mu), self.least_mu)
        Y = G.copy()
        Y[:k, :k] += mu + np.diag(self.pull - k * mu)
        Y[k:, :k] += spread(-G[k:, :k] if wish is None else wish[k:, :k], -self.gradient[k:], mu)
        Y[:k, k:] = Y[k:, :k].T
        if wish is None:
            schur = G[k:, k:] - Y[k:, :k] @ np.linalg.pinv(Y[:k, :k], hermitian=True) @ Y[:k, k:]
            U = np.clip(-(schur + schur.T) / 2, -mu, mu)
        else:
            U = np.clip(wish[k:, k:], -mu, mu)
        np.fill_diagonal(U, self.pull.min() - (k - 1) * mu)
        Y[k:, k:] += U
        return Y

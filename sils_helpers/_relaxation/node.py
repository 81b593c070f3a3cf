"""The tighter relaxation at one node of a search (ours), taught in `beyond/tighter_relaxation`.

A few rough ADMM steps give a multiplier R. For any R and any mu that makes A + mu I definite,

    cost(x) >= e_0 + 2 g'x + x'(A + mu I)x + the sum, over x_i != 0, of (price_i - mu),

where A and g are what is left of the cost after subtracting R. The quadratic and the sum are minimised
apart, in closed form, both freely and with one x_i held at -1, 0 or 1.
"""

import numpy as np
from scipy.linalg.lapack import ssyevd

from .._cost import EPS
from . import rows
from .cone import Projection

STEPS = 6  # of ADMM between bounds; a bound costs about three steps
OVER_RELAXATION = 1.6
MARGINS = np.geomspace(1e-6, 30, 200)  # least eigenvalues of A + mu I to try, for a Q with entries up to 1
WIDER = np.array([0.003, 0.01, 0.03, 0.06, 0.1, 0.2, 0.4])  # a held x_i often prefers a larger margin


def iterate(
    Q: np.ndarray, W: np.ndarray, R: np.ndarray, sigma: int, exact: bool, signs: np.ndarray, penalty: float
) -> tuple[np.ndarray, np.ndarray]:
    """ADMM steps from (W, R). Single precision suffices, since the bound does not trust R."""
    cost, U, signs = (Q / penalty).astype(np.float32), R / -penalty, signs.astype(np.float32)
    for _ in range(STEPS):
        target = W - U
        values, vectors, _ = ssyevd((target + target.T) / 2 - cost)
        factor = Projection(values, vectors, sigma + 1, exact).F
        Z = (OVER_RELAXATION * factor) @ factor.T + (1 - OVER_RELAXATION) * W + U
        W = rows.project(Z, sigma, signs)
        U = Z - W
    return W, -penalty * U


def value_bounds(
    P: np.ndarray, edges: np.ndarray, R: np.ndarray, sigma: int, exact: bool, allowed: np.ndarray
) -> np.ndarray:
    """bounds[k, v + 1, i] is below e_0 + 2e'x + x'Px wherever x_i = v, with (e_0, e) = edges[k].

    `allowed[v + 1, i]` says whether x_i may be v, and x has (at most) sigma non-zeros.
    """
    R, cap = R.astype(float), np.inf if exact else 0.0
    prices = np.where(allowed[::2], rows.prices(R, sigma), np.inf)
    ordered = np.append(np.sort(prices.min(axis=0)), np.inf)
    # A price above the first one left out adds nothing to the sum, so its excess goes into A.
    excess = np.maximum(prices.min(axis=0) - ordered[sigma], 0)
    prices -= excess
    values, vectors = np.linalg.eigh(P - (R[1:, 1:] + R[1:, 1:].T) / 2 + np.diag(excess))
    g = (edges[:, 1:] - (R[0, 1:] + R[1:, 0]) / 2) @ vectors
    margins = MARGINS * (np.abs(P).max() or 1.0)
    mu, inverse = margins[:, None] - values[0], 1 / (values - values[0] + margins[:, None])
    free = edges[:, :1] - g**2 @ inverse.T + np.minimum(ordered[:sigma] - mu, cap).sum(axis=1)

    wider = np.searchsorted(MARGINS, MARGINS[free.min(axis=0).argmax()] + WIDER)
    chosen = np.append(free.argmax(axis=1), np.minimum(wider, len(MARGINS) - 1))
    mu, inverse, free = mu[chosen], inverse[chosen], free[:, chosen]
    centre, curvature = -(g[:, None] * inverse) @ vectors.T, 1 / (inverse @ np.square(vectors.T))
    size = sum(np.linalg.norm(A) for A in (P, R, excess)) + np.abs(edges[:, 1:]).sum() + np.abs(mu.T)
    rounding = 8 * len(R) * EPS * size * (sigma + 1 + np.square(centre).sum(axis=2))
    free -= rounding + 8 * EPS * np.abs(edges[:, :1])

    # Holding x_i non-zero displaces the last price of the sum, and holding it zero brings in the next.
    own = np.minimum(prices.min(axis=0) - mu, cap)
    displaced = np.minimum(own, ordered[sigma - 1] - mu)
    replacing = np.maximum(np.minimum(ordered[sigma] - mu, cap) - own, 0)
    added = {-1: prices[0] - mu - displaced, 0: replacing, 1: prices[1] - mu - displaced}
    held = [(free[..., None] + curvature * (v - centre) ** 2 + added[v]).max(axis=1) for v in added]
    return np.where(allowed, np.stack(held, axis=1), np.inf)

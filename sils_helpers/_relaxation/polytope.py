"""K, the SDP's constraints other than W ⪰ 0: projection, violation and the bound from duality.

K holds W_00 = 1, 0 <= W_ii <= 1, a trace of W_x of (at most) sigma, and |W_x|_1 <= sigma^2.
theory/01_relaxation derives them.
"""

import numpy as np
from scipy.optimize import brentq
from scipy.spatial.distance import squareform

from .._cost import EPS, eigenvalue_floor


def threshold(ascending: np.ndarray, total: float) -> float:
    """The least t with sum((values - t)+) <= total, for values in ascending order."""
    counts = np.arange(1, len(ascending) + 1, dtype=ascending.dtype)
    return float(((ascending[::-1].cumsum() - total) / counts).max(initial=-np.inf))


def capped_threshold(values: np.ndarray, total: float) -> float:
    """A t with sum(clip(values - t, 0, 1)) = total. That sum is linear between its knots."""
    knots = np.concatenate([values, values - 1])
    order = np.argsort(-knots)
    knots, slopes = knots[order], np.where(order < len(values), 1, -1).cumsum()
    sums = np.concatenate([[0], (slopes[:-1] * (knots[:-1] - knots[1:])).cumsum()])
    return float(np.interp(total, sums, knots))


def project(Z: np.ndarray, sigma: int, exact: bool) -> np.ndarray:
    """The point of K nearest to the symmetric matrix Z: its diagonal is shifted, and the rest shrunk."""
    diagonal = Z.diagonal()[1:]
    sizes = np.sort(np.abs(squareform(Z[1:, 1:], checks=False)))  # above the diagonal, so each counts twice
    shift, shrink = capped_threshold(diagonal, sigma), max(threshold(sizes, (sigma**2 - sigma) / 2), 0)
    if not exact and shift < shrink:
        # The trace bound is slack, and the diagonal shares the l1 budget with the other entries.
        least = max(threshold(sizes, sigma**2 / 2), 0)
        sizes = sizes[sizes > least]

        def excess(t: float) -> float:
            return 2 * np.maximum(sizes - t, 0).sum() + min((diagonal - t).clip(0, 1).sum(), sigma) - sigma**2

        if excess(least) <= 0:
            shrink = least
        elif excess(shrink) < 0:
            shrink = brentq(excess, least, shrink, xtol=1e-15)
        shift = max(shift, shrink)
    W = Z - Z.clip(-shrink, shrink)
    W[0], W[:, 0] = Z[0], Z[0]
    np.fill_diagonal(W[1:, 1:], (diagonal - shift).clip(0, 1))
    W[0, 0] = 1
    return W


def violation(W: np.ndarray, sigma: int, exact: bool) -> float:
    """The worst breach of a constraint of K, each relative to its right-hand side."""
    trace = W.diagonal()[1:].sum() / sigma - 1
    l1 = np.abs(W[1:, 1:]).sum() / sigma**2 - 1
    return float(max(abs(W[0, 0] - 1), W.diagonal().max() - 1, abs(trace) if exact else trace, l1))


def support(U: np.ndarray, sigma: int, exact: bool) -> float:
    """The maximum over K of <U, W>, for a U whose first row is zero beyond its corner."""
    sizes = np.abs(U[1:, 1:])
    np.fill_diagonal(sizes, 0)
    largest = sizes.max()
    gains = np.sort(U.diagonal()[1:])[-sigma:] - largest
    return float(U[0, 0] + sigma**2 * largest + (gains if exact else np.maximum(gains, 0)).sum())


def dual_bound(Q: np.ndarray, U: np.ndarray, sigma: int, exact: bool, roundoff: float = EPS) -> float:
    """A lower bound on the SDP from any symmetric U, since <Q, W> = <Q + U, W> - <U, W>.

    It allows for a relative error of `roundoff` in the sums that made Q.
    """
    U = U.copy()
    U[0, 1:] = U[1:, 0] = 0
    errors = 2 * roundoff * np.abs(Q.diagonal()) * np.append(1, np.full(len(Q) - 1, len(Q)))
    least = eigenvalue_floor(Q + U, errors)
    bound = (sigma + 1) * (least if exact else min(least, 0)) - support(U, sigma, exact)
    return float(bound - 4 * EPS * sigma**2 * np.abs(U).max())

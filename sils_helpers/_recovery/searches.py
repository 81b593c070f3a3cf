"""The small SDPs that choose delta and the free blocks. Their answers are re-checked, never trusted.

Each maximises t such that a block matrix, linear in the unknowns, exceeds t I, with the free entries at
most mu3 in size. theory/04_lemma_1_duality and theory/05_theorem_3 derive the two matrices.
"""

from typing import Any

import numpy as np

from .._relaxation.scs import run_scs
from .blocks import Blocks


def _maximise(margin: Any, constraints: list[Any]) -> None:
    import cvxpy as cp

    program = cp.Problem(cp.Maximize(margin), constraints)
    run_scs(program, tol=1e-5, max_iterations=5000)
    if margin.value is None:  # any choice may be tried, since the margins are computed afresh
        for variable in program.variables():
            variable.value = np.zeros(variable.shape)


def _within(entries: Any, limit: Any) -> list[Any]:
    """|entries| <= limit. cvxpy's abs would add a variable for each entry."""
    return [entries <= limit, entries >= -limit]


def split_theta(k: Blocks, base: np.ndarray, RH: np.ndarray, highest: float) -> tuple[float, np.ndarray]:
    """delta and Theta2 that maximise the least eigenvalue of Theta - Theta2, by a Schur complement."""
    import cvxpy as cp

    s, identity = k.scale, np.eye(len(base))
    t, delta, Theta2 = cp.Variable(), cp.Variable(nonneg=True), cp.Variable(base.shape, symmetric=True)
    corner = base / s + (delta - k.lam / s - t) * identity - Theta2
    block = cp.bmat([[corner, RH / s], [RH.T / s, delta * np.eye(k.sigma)]])
    box = _within(Theta2[np.triu_indices(len(base))], (k.delta_plus_sigma_mu3 / s - delta) / k.sigma)
    _maximise(t, [block >> 0, delta <= highest / s, *box])
    return float(np.clip(s * np.asarray(delta.value), 1e-6 * highest, highest)), s * np.asarray(Theta2.value)


def free_blocks(k: Blocks, highest: float) -> tuple[float, np.ndarray, np.ndarray]:
    """delta, (Y_x - G)_NS and (Y_x - G)_NN - mu2 I that maximise the least eigenvalue of Y_x."""
    import cvxpy as cp

    s, t, delta = k.scale, cp.Variable(), cp.Variable(nonneg=True)
    U_NS, U_NN = cp.Variable(k.G_NS.shape), cp.Variable(k.G_NN.shape, symmetric=True)
    mu3 = (k.delta_plus_sigma_mu3 / s - delta) / k.sigma
    Y_SS = (k.G_SS + np.diag(k.descent)) / s + mu3 * (np.outer(k.x_S, k.x_S) - k.sigma * np.eye(k.sigma))
    Y_NS, Y_NN = k.G_NS / s + U_NS, k.G_NN / s + U_NN + (delta - k.lam / s) * np.eye(len(k.N))
    definite = cp.bmat([[Y_SS, Y_NS.T], [Y_NS, Y_NN]]) >> t * np.eye(len(k.y))
    boxes = [*_within(U_NS, mu3), *_within(U_NN[np.triu_indices(len(k.N))], mu3), delta <= highest / s]
    _maximise(t, [definite, U_NS @ k.x_S == -k.gradient_N / s, *boxes])
    best = float(np.clip(s * np.asarray(delta.value), 1e-6 * highest, highest))
    return best, s * np.asarray(U_NS.value), s * np.asarray(U_NN.value)

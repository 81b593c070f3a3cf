"""The small SDPs that choose delta and the free blocks. Their answers are re-checked, never trusted.

Each maximises t such that a block matrix, linear in the unknowns, exceeds t I, with the free entries at
most mu3 in size. theory/04_lemma_1_duality and theory/05_theorem_3 derive the two matrices.
"""

from collections.abc import Callable
from functools import lru_cache
from threading import get_ident
from typing import Any

import numpy as np

from .._relaxation.scs import run_scs
from .blocks import Blocks

OVER_RELAXATION = 1.8  # saves over a third of SCS's steps


def _maximise(matrix: Callable[..., Any], k: Blocks, highest: float, *data: np.ndarray) -> list[Any]:
    """delta, and the other unknowns of `matrix`, for data that are divided by k.scale."""
    s, shapes = k.scale, tuple(np.shape(value) for value in data)
    program, parameters, unknowns = _program(matrix, k.sigma, shapes, get_ident())
    for parameter, value in zip(parameters, [k.delta_plus_sigma_mu3 / s, highest / s, *data], strict=True):
        parameter.value = value
    for unknown in unknowns:  # a failure would leave the last call's answer there
        unknown.value = None
    run_scs(program, 1e-5, 5000, warm=False, alpha=OVER_RELAXATION)
    # If SCS fails, any choice may be tried, since the margins are computed afresh.
    delta, *free = (np.zeros(v.shape) if v.value is None else s * v.value for v in unknowns)
    return [float(np.clip(delta, 1e-6 * highest, highest)), *free]


@lru_cache(4)  # cvxpy takes as long to compile a program as SCS to solve it; each thread gets its own
def _program(matrix: Callable[..., Any], sigma: int, shapes: tuple[Any, ...], thread: int) -> tuple[Any, ...]:
    import cvxpy as cp

    budget, highest, *data = parameters = [cp.Parameter(shape) for shape in [(), (), *shapes]]
    t, delta = cp.Variable(), cp.Variable(nonneg=True)
    mu3 = (budget - delta) / sigma
    constraints, small, free = matrix(cp, t, delta, mu3, *data)
    constraints += [sign * entries <= mu3 for entries in small for sign in (1, -1)]  # abs would add variables
    return cp.Problem(cp.Maximize(t), [*constraints, delta <= highest]), parameters, [delta, *free]


def split_theta(k: Blocks, base: np.ndarray, RH: np.ndarray, highest: float) -> list[Any]:
    """delta and Theta2 that maximise the least eigenvalue of Theta - Theta2, by a Schur complement."""
    return _maximise(_theta, k, highest, (base - k.lam * np.eye(len(base))) / k.scale, RH / k.scale)


def _theta(cp: Any, t: Any, delta: Any, mu3: Any, base: Any, RH: Any) -> tuple[list[Any], ...]:
    (size, sigma), Theta2 = RH.shape, cp.Variable(base.shape, symmetric=True)
    block = cp.bmat([[base + (delta - t) * np.eye(size) - Theta2, RH], [RH.T, delta * np.eye(sigma)]])
    return [block >> 0], [Theta2[np.triu_indices(size)]], [Theta2]


def free_blocks(k: Blocks, highest: float) -> list[Any]:
    """delta, (Y_x - G)_NS and (Y_x - G)_NN - mu2 I that maximise the least eigenvalue of Y_x.

    The columns in S are signed so that x is 1 there.
    """
    signs, shift = np.append(k.x_S, np.ones(len(k.N))), np.append(k.descent, np.full(len(k.N), -k.lam))
    G = np.block([[k.G_SS, k.G_NS.T], [k.G_NS, k.G_NN]]) * np.outer(signs, signs) + np.diag(shift)
    return _maximise(_dual_block, k, highest, G / k.scale, k.gradient_N / k.scale)


def _dual_block(cp: Any, t: Any, delta: Any, mu3: Any, G: Any, gradient: Any) -> tuple[list[Any], ...]:
    size, sigma = gradient.size, G.shape[0] - gradient.size
    U_NS, U_NN = cp.Variable((size, sigma)), cp.Variable((size, size), symmetric=True)
    Y = G + cp.bmat([[mu3 * (1 - sigma * np.eye(sigma)), U_NS.T], [U_NS, U_NN + delta * np.eye(size)]])
    constraints = [Y >> t * np.eye(size + sigma), cp.sum(U_NS, axis=1) == -gradient]
    return constraints, [U_NS, U_NN[np.triu_indices(size)]], [U_NS, U_NN]

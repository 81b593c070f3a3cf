"""CGAL as Del Pia and Zhou ran it. theory/03_cgal teaches it; docs/errata.md says how we know the details.

Q has a zero corner and is divided by its largest entry in size. From W = diag(1, 0, ..., 0) and y = 0,
step t = 1, 2, ... has eta = 2 / (t + 1), beta = beta0 sqrt(t + 1) and beta' = beta0 sqrt(t + 2):

    (lambda, u) = the lowest eigenpair of Q + y + beta (W - P_K(W + y / beta))
    W <- (1 - eta) W + eta (sigma + 1) uu',  without the second term if lambda > 0
    y <- y + beta0 (W - P_K(W + y / beta'))

P_K sets the corner to 1, projects the lower block on the l1 ball of radius sigma^2, and clips that
block to [-1, 1]. Ours is only the arithmetic: W is kept as a factor, Q as M, and y as multiplier.py says.
"""

import math
import time
from collections.abc import Callable

import numpy as np
from scipy.linalg import eigh, eigh_tridiagonal

from .._cost import EPS, Cost
from .._problem import Problem
from . import polytope
from .multiplier import Multiplier
from .result import Relaxation, Status

DENSE_ORDER = 300  # up to here we afford float64 and a direct eigensolver; beyond, float32 and Lanczos
BOUND_ORDER = 2000  # up to here the dual bound's eigenvalue takes about a second
LANCZOS_TOL = 1e-6  # on the residual; below this, float32 limits how near W is to a direct solver's
NUDGE = 0.01  # of a random vector joins Lanczos's start, in case the last u is orthogonal to the next
Operator = Callable[[np.ndarray], np.ndarray]


def solve_cgal(problem: Problem, steps: int, beta0: float, deadline: float) -> Relaxation:
    """Take `steps` steps. For the exact form, which the paper does not run, the trace is held fixed."""
    order, status = problem.d + 1, Status.ITERATION_LIMIT
    dtype = np.float64 if order <= DENSE_ORDER else np.float32
    Q, y = _scaled_cost(problem.cost, dtype), Multiplier(order, problem.sigma, dtype)
    U, w = np.eye(order, 1), np.ones(1)  # W = U diag(w) U'
    u = nudge = NUDGE * np.random.default_rng(0).standard_normal(order) / math.sqrt(order)
    for t in range(1, steps + 1):
        y.update(U, w, beta0 * math.sqrt(t + 1))
        least, u = _lowest_eigenpair(lambda v: Q(v) + y.times(v), u + nudge)
        eta, trace = 2 / (t + 1), problem.sigma + 1 if least <= 0 or problem.exact_sparsity else 0
        U, w = np.column_stack([U, u]), np.append((1 - eta) * w, eta * trace)
        if len(w) > 2 * order:
            U, w = np.transpose(np.linalg.qr((U * np.sqrt(w)).T, mode="r")), np.ones(order)
        if t == steps:
            break
        if time.perf_counter() > deadline:
            status = Status.TIME_LIMIT
            break
        y.update(U, w, beta0 * math.sqrt(t + 2), beta0)
    b, factor = problem.b, U * np.sqrt(w)
    bound = _dual_bound(problem, y) if b is None else _tangent_bound(problem, b, factor)
    return Relaxation(_value(problem.cost, factor), bound, status, "cgal", t, factor)


def _scaled_cost(cost: Cost, dtype: type) -> Operator:
    """Products with Q. They go through M if that is smaller than P."""
    wide, c = cost.factored and cost.n < cost.d, -cost.c / cost.largest_entry
    A, scale = cost.data if wide else cost.dense(), cost.largest_entry
    A = np.divide(A, math.sqrt(cost.n * scale) if wide else scale, out=np.empty(A.shape, dtype))

    def times(v: np.ndarray) -> np.ndarray:
        image = A @ v[1:].astype(dtype)
        return np.concatenate([[c @ v[1:]], (A.T @ image if wide else image) + np.multiply.outer(c, v[0])])

    return times


def _lowest_eigenpair(times: Operator, guess: np.ndarray) -> tuple[float, np.ndarray]:
    if len(guess) <= DENSE_ORDER:
        values, vectors = eigh(times(np.eye(len(guess))), subset_by_index=(0, 0), driver="evx")
        return float(values[0]), vectors[:, 0]
    # Lanczos's method. SciPy's restarts it, and so forgets the large eigenvalues that it has already
    # set aside: on the gene data that takes seven times the products.
    room = np.empty((1, len(guess)))
    diagonal: list[float] = []
    beside: list[float] = []
    for k in range(len(guess)):
        room = room if k < len(room) else np.vstack([room, room])
        room[k], basis = guess / np.linalg.norm(guess), room[: k + 1]
        guess = times(basis[-1])
        diagonal.append(guess @ basis[-1])
        for _ in range(2):  # one pass leaves its own rounding
            guess -= basis @ guess @ basis
        (least,), vectors = eigh_tridiagonal(diagonal, beside, select="i", select_range=(0, 0))
        beside.append(float(np.linalg.norm(guess)))
        if beside[-1] * abs(vectors[-1, 0]) <= LANCZOS_TOL * (1 + abs(least)):
            break
    return float(least), vectors[:, 0] @ basis


def _value(cost: Cost, factor: np.ndarray) -> float:
    F = factor[1:]
    image = cost.data @ F
    quadratic = np.vdot(image, image) / cost.n if cost.factored else np.vdot(F, image)
    return float(quadratic - 2 * cost.c @ F @ factor[0] + cost.offset)


def _tangent_bound(problem: Problem, b: np.ndarray, factor: np.ndarray) -> float:
    """|Mx - b|^2 >= 2r'(Mx - b) - r'r for any r. We take the residual of W's first column."""
    cost = problem.cost
    r = cost.data @ (factor[1:] @ factor[0]) - b
    rounding = 2 * (cost.n + cost.d) * EPS * np.linalg.norm(r) * np.sqrt(cost.n)
    slopes = np.abs(r @ cost.data) + rounding * np.sqrt(cost.diagonal)
    constant = r @ (r + 2 * b) + rounding * (np.abs(r).max() + 2 * np.sqrt(cost.offset))
    return max(0.0, float(-constant - 2 * np.sort(slopes)[-problem.sigma :].sum()) / cost.n)


def _dual_bound(problem: Problem, multiplier: Multiplier) -> float:
    """Lanczos may overestimate an eigenvalue, so a valid bound needs a direct solver."""
    if problem.d > BOUND_ORDER:
        return -np.inf
    y, Q = multiplier.times(np.eye(problem.d + 1)), problem.cost_matrix()
    y = problem.cost.largest_entry * (y + y.T) / 2
    rounding = (problem.d + 1) * EPS * (problem.sigma + 1) ** 2 * (np.abs(Q) + np.abs(y)).sum(axis=1).max()
    return polytope.dual_bound(Q, y, problem.sigma, problem.exact_sparsity) - float(rounding)

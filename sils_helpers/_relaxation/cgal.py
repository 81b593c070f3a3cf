"""CGAL as Del Pia and Zhou run it: unscaled, from diag(1, 0, ..., 0), with no screening of columns.

W is kept as a factor. The cost, the multiplier y and one work matrix are float32; only their upper
triangles are used, and they are visited in blocks that fit the processor's cache.
"""

import time
from collections.abc import Iterator

import numpy as np
from scipy.linalg import blas, eigh
from scipy.optimize import brentq
from scipy.sparse.linalg import LinearOperator, eigsh

from .._problem import Problem
from . import polytope
from .qp import gradient_bound
from .result import Relaxation, Status

BLOCK_ENTRIES = 1 << 17
DENSE_ORDER = 300  # up to here a direct eigensolver beats Lanczos
BOUND_ORDER = 2000  # up to here the dual bound's eigenvalue is affordable
LANCZOS_TOL = 1e-4


class _Multiplier:
    """y, and the projection of Z = W + y / beta on the paper's K.

    K leaves the first row free, so y is zero there. Its diagonal is kept apart, in float64.
    """

    def __init__(self, order: int, sigma: int) -> None:
        self.order, self.radius = order, float(sigma**2)
        self.upper = np.zeros((order, order), dtype=np.float32)
        self.diagonal = np.zeros(order)
        self.threshold = 0.0

    def blocks(self, factor: np.ndarray, beta: float) -> Iterator[tuple[tuple[slice, slice], np.ndarray]]:
        """The strict upper triangle of Z_x, a few rows at a time."""
        F, start = factor.astype(np.float32), 1
        while start < self.order:
            stop = min(self.order, start + max(8, BLOCK_ENTRIES // (self.order - start)))
            where = slice(start, stop), slice(start, self.order)
            Z = F[start:stop] @ F[start:].T
            Z += self.upper[where] * np.float32(1 / beta)
            Z[:, : stop - start] *= ~np.tri(stop - start, dtype=bool)
            yield where, Z
            start = stop

    def excess(self, factor: np.ndarray, beta: float) -> np.ndarray:
        """Set the projection's l1 threshold, and return the diagonal of Z - P_K(Z)."""
        diagonal = np.square(factor).sum(axis=1) + self.diagonal / beta

        def projected(t: float) -> np.ndarray:
            return np.minimum(diagonal[1:] - np.clip(diagonal[1:], -t, t), 1)

        def overspend(t: float) -> float:
            return 2 * np.maximum(sizes - t, 0).sum(dtype=float) + np.abs(projected(t)).sum() - self.radius

        for floor in (self.threshold / 2, self.threshold / 16, 0.0):  # entries under it cannot matter
            sizes = np.concatenate([Z[np.abs(Z, out=Z) > floor] for _, Z in self.blocks(factor, beta)])
            if floor == 0 or overspend(floor) > 0:
                break
        floor = max(floor, polytope.l1_threshold(sizes, self.radius / 2))
        sizes = sizes[sizes > floor]
        top = float(max(sizes.max(initial=0), np.abs(diagonal).max()))
        self.threshold = brentq(overspend, floor, top, rtol=1e-6) if overspend(floor) > 0 else floor
        return diagonal - np.append(1.0, projected(self.threshold))

    def gradient(self, Q: np.ndarray, factor: np.ndarray, beta: float, out: np.ndarray) -> None:
        """out = Q + beta (Z - P_K(Z))."""
        diagonal = self.excess(factor, beta)
        for where, Z in self.blocks(factor, beta):
            np.clip(Z, -self.threshold, self.threshold, out=Z)
            Z *= np.float32(beta)
            np.add(Q[where], Z, out=out[where])
        out[0] = Q[0]
        np.fill_diagonal(out, Q.diagonal() + beta * diagonal)

    def ascend(self, factor: np.ndarray, beta: float, longest: float, room: float, work: np.ndarray) -> None:
        """y += min(longest, room / |r|^2) r, where r = W - P_K(Z)."""
        diagonal = self.excess(factor, beta) - self.diagonal / beta
        squared, visited = float(diagonal @ diagonal), []
        for where, Z in self.blocks(factor, beta):
            np.clip(Z, -self.threshold, self.threshold, out=Z)
            Z -= self.upper[where] * np.float32(1 / beta)
            squared += 2 * float(np.vdot(Z, Z))
            work[where] = Z
            visited.append(where)
        step = min(longest, room / squared) if squared else longest
        self.diagonal += step * diagonal
        for where in visited:
            self.upper[where] += np.float32(step) * work[where]


def _upper_cost(problem: Problem) -> np.ndarray:
    """The paper's Q(c, P), whose corner is zero."""
    form = problem._form
    if not 1e-30 < form.scale < 1e30:
        raise ValueError(f"CGAL works unscaled in float32, which cannot hold costs near {form.scale:.0e}")
    if form.factored:
        padded = np.zeros((form.n, form.d + 1), dtype=np.float32, order="F")
        padded[:, 1:] = form.data
        Q = blas.ssyrk(1 / form.n, padded, trans=1, lower=1).T
    else:
        Q = np.zeros((form.d + 1, form.d + 1), dtype=np.float32)
        Q[1:, 1:] = form.data
    Q[0, 1:] = -form.c
    return Q


def _lowest_eigenpair(upper: np.ndarray, guess: np.ndarray) -> tuple[float, np.ndarray]:
    if len(upper) <= DENSE_ORDER:
        values, vectors = eigh(upper.astype(float), lower=False, subset_by_index=(0, 0))
    else:
        operator = LinearOperator(upper.shape, lambda v: blas.ssymv(1, upper.T, v, lower=1), dtype=float)
        values, vectors = eigsh(operator, k=1, which="SA", v0=guess, tol=LANCZOS_TOL, ncv=30)
    return float(values[0]), vectors[:, 0]


def solve_cgal(problem: Problem, steps: int, beta0: float, deadline: float) -> Relaxation:
    """Take `steps` steps. For the exact form, which the paper does not run, the trace is held fixed."""
    order, trace, status = problem.d + 1, problem.sigma + 1, Status.ITERATION_LIMIT
    Q, y = _upper_cost(problem), _Multiplier(order, problem.sigma)
    work = np.zeros((order, order), dtype=np.float32)
    factor = np.eye(order, 1)
    u = nudge = np.random.default_rng(0).standard_normal(order) / (100 * np.sqrt(order))
    for t in range(1, steps + 1):
        eta, beta = 2 / (t + 1), beta0 * np.sqrt(t + 2)
        y.gradient(Q, factor, beta0 * np.sqrt(t + 1), out=work)
        least, u = _lowest_eigenpair(work, u + nudge)
        factor = np.sqrt(1 - eta) * factor
        if least <= 0 or problem.exact_sparsity:
            factor = np.column_stack([factor, np.sqrt(eta * trace) * u])
        if factor.shape[1] > 2 * order:
            factor = np.transpose(np.linalg.qr(factor.T, mode="r"))
        if t == steps:
            break
        if time.perf_counter() > deadline:
            status = Status.TIME_LIMIT
            break
        y.ascend(factor, beta, beta0, 4 * beta * (eta * trace) ** 2, work)
    value, bound = _value(problem, factor), _bound(problem, factor, work, Q)
    return Relaxation(value, bound, status, "cgal", t, factor)


def _value(problem: Problem, factor: np.ndarray) -> float:
    form, F = problem._form, factor[1:]
    image = form.data @ F
    quadratic = np.vdot(image, image) / form.n if form.factored else np.vdot(F, image)
    return float(quadratic - 2 * form.c @ F @ factor[0] + form.offset)


def _bound(problem: Problem, factor: np.ndarray, gradient: np.ndarray, Q: np.ndarray) -> float:
    """Lanczos may overestimate an eigenvalue, so a valid bound needs a direct solver, or convexity."""
    if problem._form.factored:
        return max(0.0, gradient_bound(problem, factor[1:] @ factor[0]))
    if problem.d > BOUND_ORDER:
        return -np.inf
    U = np.triu(gradient - Q).astype(float)
    U += np.triu(U, 1).T
    return polytope.dual_bound(problem.cost_matrix(), U, problem.sigma, problem.exact_sparsity)

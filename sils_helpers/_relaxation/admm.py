"""ADMM for the SDP in either form (ours; the paper uses Mosek). theory/01b_how_a_solver_works teaches it.

With V the projection of Z on the polytope K, and W that of 2V - Z - Q / penalty on the positive
semidefinite cone, a step is Z <- Z + W - V. The multiplier penalty * (Z - V) gives a lower bound.
"""

import time

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from .._cost import eigenvalue_floor
from .._problem import Problem
from . import polytope
from .anderson import Anderson
from .cone import Projection
from .result import Relaxation, Status, allowed_gap

CHECK_EVERY = 10  # a check costs about two steps
AFRESH_EVERY = 5  # steps between eigendecompositions; it halves the time, and adds a few per cent of steps
ESTIMATED_STEPS = 2000  # after these every projection is exact, so the estimates cannot prevent convergence
RETUNE_EVERY = 50  # a new penalty discards the acceleration's memory, which takes ten steps to refill
STALL = 1000  # steps without a better bound, after which rounding is taken to be the cause
GRADED_RATIO = 1e3  # a column this far above the typical size would make the others' costs vanish


class SDP:
    """The paper's SDP: its two projections, and the tests of a W and a multiplier against it.

    Q is held without its corner and divided by `scale`.
    """

    caps_trace = False  # whether the cone, and not K, limits the trace

    def __init__(self, problem: Problem) -> None:
        self.problem, cost = problem, problem.cost
        self.sigma, self.exact = problem.sigma, problem.exact_sparsity
        self.large = np.append(False, cost.column_sizes > GRADED_RATIO * cost.working_unit)
        self.graded = bool(self.large.any())
        self.scale = cost.working_unit if self.graded else cost.largest_entry
        self.Q = problem.cost_matrix() / self.scale
        self.Q[0, 0] = 0

    def first_penalty(self) -> float:
        return 1.0

    def project(self, Z: np.ndarray) -> np.ndarray:
        return polytope.project(Z, self.sigma, self.exact)

    def violation(self, W: np.ndarray) -> float:
        return polytope.violation(W, self.sigma, self.exact)

    def dual_value(self, U: np.ndarray) -> float:
        return polytope.dual_bound(self.Q, U, self.sigma, self.exact, self.problem.cost.roundoff)

    def value(self, W: np.ndarray) -> float:
        return self.problem.cost.offset + self.scale * float(np.vdot(self.Q, W))

    def bound(self, U: np.ndarray) -> float:
        cost, dual = self.problem.cost, self.dual_value(U)
        return max(cost.offset - cost.offset_error + self.scale * dual, 0.0 if cost.factored else -np.inf)

    def verdict(self, W: np.ndarray, bound: float, tol: float) -> Status | None:
        """Optimal if W is feasible and meets the bound; inaccurate if rounding hides what gap is left."""
        cost, value = self.problem.cost, self.value(W)
        if self.violation(W) > tol:
            return None
        gap, allowed = abs(value - bound), allowed_gap(value, cost.offset, cost.resolution, tol)
        rounding = cost.value_error(np.sqrt(W.diagonal()[1:]))
        if gap + rounding <= allowed:
            return Status.OPTIMAL
        return Status.INACCURATE if gap <= len(W) * rounding and 4 * rounding > allowed else None


def graded_eigh(Z: np.ndarray, ceiling: float) -> tuple[np.ndarray, np.ndarray]:
    """The upper eigenpairs of a Z with huge negative eigenvalues and none near or above `ceiling`.

    An eigensolver would lose the others to rounding. They are the largest of (ceiling I - Z)^-1,
    which Cholesky's method finds accurately whatever the sizes of the columns.
    """
    identity = np.eye(len(Z))
    values, vectors = np.linalg.eigh(cho_solve(cho_factor(ceiling * identity - Z), identity))
    return ceiling - 1 / values[values > 0], vectors[:, values > 0]


def penalty_change(W: np.ndarray, in_K: np.ndarray, next_in_K: np.ndarray) -> float:
    """The factor that balances the primal and dual residuals, or 1 if they are near balance."""
    ratio = np.sqrt((np.linalg.norm(W - next_in_K) + 1e-14) / (np.linalg.norm(next_in_K - in_K) + 1e-14))
    return 1.0 if 0.5 < ratio < 2 else float(np.clip(ratio, 0.2, 5))


def solve_admm(sdp: SDP, tol: float, max_iterations: int, deadline: float) -> Relaxation:
    """Alternate the projections on the cone and on K until W is feasible and the gap closes."""
    problem, sigma, Q = sdp.problem, sdp.sigma, sdp.Q
    least = min(0.0, eigenvalue_floor(Q, np.zeros(len(Q)))) if sdp.graded else 0.0
    Z = np.diag(np.append(1.0, np.full(problem.d, sigma / problem.d)))
    anderson = Anderson(Z.size)
    penalty, bound, status = sdp.first_penalty(), -np.inf, Status.ITERATION_LIMIT
    ill_scaled = problem.cost.largest_entry > GRADED_RATIO**2 * problem.cost.resolution
    last_gain, bound_then = 0, -np.inf
    for iteration in range(1, max_iterations + 1):
        in_K = sdp.project(Z)
        multiplier = Z - in_K
        reflected = in_K - multiplier
        target, late = (reflected + reflected.T) / 2 - Q / penalty, time.perf_counter() > deadline
        check = iteration % CHECK_EVERY == 0 or iteration == max_iterations or late
        moving = iteration % RETUNE_EVERY < 3  # too fast for an estimate, at first and under a new penalty
        if check or moving or sdp.graded or iteration % AFRESH_EVERY == 0 or iteration > ESTIMATED_STEPS:
            ceiling = 2 * (float(np.linalg.norm(reflected)) - least / penalty)
            pairs = graded_eigh(target, ceiling) if sdp.graded else np.linalg.eigh(target)
            cone = Projection(*pairs, sigma + 1, sdp.exact) if sdp.caps_trace else Projection(*pairs)
            W = cone.F @ cone.F.T
        else:
            W = cone.nearby(target)
        if check:
            bound = max(bound, sdp.bound(penalty * multiplier))
            if bound - bound_then > tol * abs(bound):
                last_gain, bound_then = iteration, bound
            stalled = ill_scaled and iteration > last_gain + STALL
            if (verdict := sdp.verdict(W, bound, tol)) or late or stalled:
                status = verdict or (Status.TIME_LIMIT if late else Status.INACCURATE)
                break
        if iteration % RETUNE_EVERY == 0:
            change = penalty_change(W, in_K, sdp.project(Z + W - in_K))
            if change != 1:
                penalty *= change
                Z = in_K + multiplier / change
                anderson.reset()
                continue
        Z = anderson.advance(Z, W - in_K)
    return Relaxation(sdp.value(W), bound, status, "admm", iteration, cone.F)

"""The reference: the SDP as the paper writes it, handed to SCS through cvxpy.

Minimise <Q, W> over W ⪰ 0 in the set K of polytope.py. theory/01_relaxation teaches it.
"""

import contextlib
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from .admm import SDP
from .cone import Projection
from .result import Relaxation, Status
from .tight import TightSDP

SCS_INTERRUPTED = -5  # SCS catches Ctrl-C itself, and reports it as this status
FINEST_TOLERANCE = 1e-12  # SCS does not reach a finer one


def run_scs(
    program: Any, tol: float, steps: int, deadline: float = np.inf, warm: bool = True, **more: Any
) -> tuple[Status, int]:
    """Solve a cvxpy program that has an optimum, and return how SCS ended and its iterations.

    If SCS stops with no usable point, the variables keep their values. Ctrl-C stays an interrupt.
    If `warm`, it starts from the program's last solution. `more` holds other settings of SCS.
    """
    import cvxpy as cp

    data, chain, inverse = program.get_problem_data(cp.SCS, solver_opts={})
    seconds = max(deadline - time.perf_counter(), 1e-3) if np.isfinite(deadline) else 0
    options = {"eps_abs": tol, "eps_rel": tol, "max_iters": steps, "time_limit_secs": seconds}
    answer = chain.solve_via_data(program, data, solver_opts=options | more, warm_start=warm)
    if answer["info"]["status_val"] == SCS_INTERRUPTED:
        raise KeyboardInterrupt
    with warnings.catch_warnings(), contextlib.suppress(cp.SolverError):  # the status carries both
        warnings.filterwarnings("ignore", "Solution may be inaccurate")
        program.unpack_results(answer, chain, inverse)
    iterations = answer["info"]["iter"] if answer["info"]["iter"] >= 0 else steps
    if program.status == cp.OPTIMAL:
        return Status.OPTIMAL, iterations
    if time.perf_counter() > deadline:
        return Status.TIME_LIMIT, iterations
    return Status.ITERATION_LIMIT if iterations >= steps else Status.INACCURATE, iterations


def as_program(sdp: SDP) -> tuple[Any, Callable[[], tuple[np.ndarray, np.ndarray]]]:
    """The cvxpy program, and a function that reads W's factor and the multiplier from its solution."""
    import cvxpy as cp

    problem, large, sigma = sdp.problem, sdp.large, sdp.problem.sigma
    # SCS's variable is W in units that give the large columns the typical size.
    units = np.ones(len(large))
    units[large] = np.sqrt(sdp.scale / problem.cost.column_sizes[large[1:]])
    Q, V = sdp.Q * np.outer(units, units), cp.Variable(sdp.Q.shape, symmetric=True)
    # SCS is quickest when a typical column's largest entry is 1 (benchmarks/against_scs.py).
    typical = float(np.median(np.abs(Q).max(axis=0))) or 1.0
    W, cone, link = cp.multiply(np.outer(units, units), V), V >> 0, None
    if isinstance(sdp, TightSDP):  # the rows constrain a copy of W, and the link's multiplier gives the bound
        copy, trace = cp.Variable(Q.shape), cp.trace(W) - 1
        link, t, sizes = copy == W, cp.diag(copy)[1:], cp.abs(copy[1:])
        constraints = [link, copy[0, 0] == 1, t <= 1, sizes <= t[:, None]]
        constraints.append(cp.sum(sizes[:, 1:], axis=1) <= sigma * t)
    else:
        Wx, trace = W[1:, 1:], cp.trace(W[1:, 1:])
        constraints = [V[0, 0] == 1, cp.sum(cp.abs(Wx)) <= sigma**2, cp.diag(Wx) <= 1]
    constraints += [cone, trace == sigma if problem.exact_sparsity else trace <= sigma]

    def read() -> tuple[np.ndarray, np.ndarray]:
        if V.value is None or cone.dual_value is None:  # stopped too early to have a point
            return np.diag(np.sqrt(np.append(1.0, np.full(problem.d, sigma / problem.d)))), 0 * Q
        factor = units[:, None] * Projection(*np.linalg.eigh(V.value)).F
        if link is not None:
            return factor, -typical * link.dual_value
        U = (typical * cone.dual_value - Q) / np.outer(units, units)
        limit = np.abs(U[1:, 1:][np.ix_(~large[1:], ~large[1:])]).max()
        U[1:, 1:] = np.clip(U[1:, 1:], -limit, limit)  # the units magnify SCS's errors in the large columns
        return factor, U

    return cp.Problem(cp.Minimize(cp.sum(cp.multiply(Q / typical, V))), constraints), read


def solve_scs(sdp: SDP, tol: float, max_iterations: int, deadline: float) -> Relaxation:
    """Tighten SCS's own tolerance, from `tol`, until its W meets its bound as we ask of ADMM."""
    program, read = as_program(sdp)
    status, own_tol, iterations, bound = None, tol, 0, -np.inf
    while status is None:
        ended, steps = run_scs(program, own_tol, max_iterations - iterations, deadline)
        factor, U = read()
        W, bound = factor @ factor.T, max(bound, sdp.bound(U))
        iterations, own_tol = iterations + steps, own_tol / 10
        if iterations >= max_iterations:
            ended = Status.ITERATION_LIMIT
        elif ended == Status.OPTIMAL and own_tol < FINEST_TOLERANCE:
            ended = Status.INACCURATE
        status = sdp.verdict(W, bound, tol) or (None if ended == Status.OPTIMAL else ended)
    return Relaxation(sdp.value(W), bound, status, "scs", iterations, factor)

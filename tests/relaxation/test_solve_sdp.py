import subprocess
import sys

import cvxpy as cp
import numpy as np
import pytest
from references import BEST_KNOWN, brute_force, random_problem, scs

import sils_helpers as sils
from sils_helpers import datasets, models
from sils_helpers._relaxation import polytope


@pytest.mark.parametrize("seed", range(64))
def test_every_accurate_method_agrees_with_scs(seed):
    problem = random_problem(seed, d=4 + seed % 11)
    expected, _ = scs(problem)
    for method in ("auto", "admm", "scs"):
        result = sils.solve_sdp(problem, method, 1e-6 if method == "scs" else 1e-4)
        assert result.status == "optimal"
        assert result.value == pytest.approx(expected, rel=1e-3, abs=1e-5)
        assert result.lower_bound <= expected + 1e-6 * max(1, abs(expected))
        assert np.vdot(problem.cost_matrix(), result.matrix()) == pytest.approx(
            result.value, rel=1e-2, abs=1e-2
        )


@pytest.mark.filterwarnings("ignore:the SDP did not converge")
@pytest.mark.parametrize("method", ["auto", "admm", "cgal"])
def test_no_bound_exceeds_the_optimum_even_after_an_early_stop(method):
    for seed in range(64):
        problem = random_problem(seed)
        optimum = brute_force(problem)
        for limit in (1, 7, None):
            assert sils.solve_sdp(problem, method, max_iterations=limit).lower_bound <= optimum + 1e-9


@pytest.mark.parametrize("method", ["qp", "admm", "scs"])
@pytest.mark.parametrize("scale", [1e-4, 1e4])
def test_scaling_the_data_leaves_W_alone(method, scale):
    case, exact = models.model2(30, 12, 2, 1.0), method != "qp"
    plain = sils.solve_sdp(case.problem(exact), method, 1e-6).matrix()
    scaled = sils.Problem.least_squares(scale * case.M, scale * case.b, 2, exact)
    assert sils.solve_sdp(scaled, method, 1e-6).matrix() == pytest.approx(plain, abs=1e-4)


@pytest.mark.parametrize("method", ["qp", "admm", "scs"])
def test_a_starved_solve_says_so(method):
    problem = models.model3(30, 40, 4).problem(exact_sparsity=False)
    with pytest.warns(RuntimeWarning, match="did not converge"):
        assert (
            sils.solve_sdp(problem, method, max_iterations=1 if method == "qp" else 20).status
            == "iteration_limit"
        )


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("size", [0.05, 0.3, 2])
def test_the_projection_on_K_is_the_nearest_point(exact, size):
    Z = size * np.random.default_rng(0).standard_normal((7, 7))
    Z, W = Z + Z.T, cp.Variable((7, 7), symmetric=True)
    trace = cp.trace(W) == 3 if exact else cp.trace(W) <= 3
    K = [W[0, 0] == 1, trace, cp.sum(cp.abs(W[1:, 1:])) <= 4, cp.diag(W) <= 1, cp.diag(W) >= 0]
    cp.Problem(cp.Minimize(cp.sum_squares(W - Z)), K).solve(cp.SCS, eps=1e-9)
    assert polytope.project(Z, 2, exact) == pytest.approx(W.value, abs=1e-6)


@pytest.mark.parametrize("method", ["admm", "scs", "cgal"])
def test_a_dense_method_refuses_what_cannot_fit(method):
    problem = sils.Problem.least_squares(np.ones((1, 1_000_000)), [1], 3)
    with pytest.raises(MemoryError, match=r"GB.*d = 1,000,000.*solve\(\)"):
        sils.solve_sdp(problem, method)


def test_the_qp_route_refuses_other_problems():
    with pytest.raises(ValueError, match="at-most form and a convex cost"):
        sils.solve_sdp(random_problem(0, d=5, kind="indefinite"), "qp")


@pytest.mark.parametrize(("d", "number"), [(50, 8), (100, 9)])
@pytest.mark.slow
def test_values_without_c_lie_just_above_the_printed_ones(real_data, d, number):
    for row in datasets.printed_table(number).itertuples():
        problem = sils.Problem.quadratic(real_data(f"bqp{d}", row.instance), np.zeros(d), row.sigma)
        result = sils.solve_sdp(problem)
        assert 1e-4 * row.sdp_obj <= result.value - row.sdp_obj <= 5 * row.sigma
        assert result.lower_bound <= BEST_KNOWN[d, row.instance][[2, 5, 10, 20].index(row.sigma)]


@pytest.mark.parametrize("tight", [False, True])
@pytest.mark.parametrize("steps", [1, 2, 3])
def test_scs_stopped_at_once_warns_and_still_bounds(steps, tight):
    for seed in range(8):
        problem = random_problem(seed, d=6)
        with pytest.warns(RuntimeWarning, match="did not converge"):
            result = sils.solve_sdp(problem, "scs", max_iterations=steps, tight=tight)
        assert result.status == "iteration_limit" and result.lower_bound <= brute_force(problem) + 1e-12


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_during_scs_is_an_interrupt():
    script = """
import os, signal, threading, scs, sils_helpers as sils
from sils_helpers import models
solve = scs.solve
def announced(*arguments, **options):
    threading.Timer(1.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    return solve(*arguments, **options)
scs.solve = announced
signal.signal(signal.SIGINT, signal.default_int_handler)
sils.solve_sdp(models.model2(20, 60, 5).problem(), "scs", 1e-14)
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert ended.stderr.strip().endswith("KeyboardInterrupt")

import cvxpy as cp
import numpy as np
import pytest

import sils_helpers as sils
from sils_helpers import models
from sils_helpers._relaxation import admm
from sils_helpers._relaxation.cone import Projection

TRACES = [(np.inf, False), (2, False), (2, True), (100, False), (100, True)]


def symmetric(seed):
    A = np.random.default_rng(seed).standard_normal((9, 9))
    return A + A.T


def projected(Z, trace, exact):
    F = Projection(*np.linalg.eigh(Z), trace, exact).F
    return F @ F.T


@pytest.mark.parametrize(("trace", "exact"), TRACES)
def test_the_projection_is_the_nearest_point_that_scs_finds(trace, exact):
    Z, W = symmetric(0), cp.Variable((9, 9), PSD=True)
    limit = [cp.trace(W) == trace] if exact else [cp.trace(W) <= min(trace, 1e3)]
    cp.Problem(cp.Minimize(cp.sum_squares(W - Z)), limit).solve(cp.SCS, eps=1e-9)
    assert projected(Z, trace, exact) == pytest.approx(W.value, abs=1e-6)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize(("trace", "exact"), TRACES)
def test_the_estimate_errs_by_the_square_of_the_move(trace, exact, unit):
    Z, move, trace = unit * symmetric(1), unit * 1e-5 * symmetric(2), unit * trace
    cone, truth = Projection(*np.linalg.eigh(Z), trace, exact), projected(Z + move, trace, exact)
    assert np.abs(cone.nearby(Z + move) - truth).max() < 1e-8 * unit
    assert np.abs(cone.F @ cone.F.T - truth).max() > 1e-6 * unit  # standing still would fail


def test_near_a_negative_definite_matrix_the_estimate_is_zero():
    assert not Projection(*np.linalg.eigh(-np.eye(4))).nearby(-2 * np.eye(4)).any()


@pytest.mark.parametrize("tight", [False, True])
def test_the_estimates_add_few_steps_and_leave_the_value(tight, monkeypatch):
    problems = [models.model3(12, 25, 3, 1.0, seed).problem() for seed in range(6)]
    quick = [sils.solve_sdp(problem, tight=tight) for problem in problems]
    monkeypatch.setattr(admm, "ESTIMATED_STEPS", 0)
    plain = [sils.solve_sdp(problem, tight=tight) for problem in problems]
    assert [r.value for r in quick] == pytest.approx([r.value for r in plain], rel=3e-4)
    assert sum(r.iterations for r in quick) < 1.3 * sum(r.iterations for r in plain)

import numpy as np
import pytest
from references import random_problem
from scipy.stats import binom

import sils_helpers as sils

DRAWS, C = 400_000, 0.3


def relaxation_of(factor):
    return sils.Relaxation(0.0, -np.inf, "optimal", "given", 0, factor)


@pytest.fixture(scope="module")
def factor():
    U = np.random.default_rng(0).standard_normal((6, 3))
    return U / np.linalg.norm(U, axis=1, keepdims=True) * np.sqrt([[1], [0.9], [0.6], [0.3], [0.15], [0.05]])


@pytest.mark.parametrize("T", [1.0, 2.0, 6.0])
def test_samples_have_the_moments_of_lemma_2(factor, T):
    problem = sils.Problem.quadratic(np.eye(5), np.zeros(5), 2)
    x = sils.randomized_rounding(problem, relaxation_of(factor), DRAWS, T=T, C=C).samples.astype(float)
    assert not x[:, 4].any()  # its diagonal is under C^2
    x, W, rng = x[:, :4], (factor @ factor.T)[:5, :5], np.random.default_rng(1)
    p = np.append(1, 2 / 3 * W.diagonal()[1:])
    z = rng.multivariate_normal(np.zeros(5), W, DRAWS) * (rng.random((DRAWS, 5)) < p) / p
    y, off = np.clip(z / T, -1, 1), ~np.eye(4, dtype=bool)
    assert z.T @ z / DRAWS == pytest.approx(W + np.diag(W.diagonal() * (1 / p - 1)), abs=0.04)  # 2A, 2B
    assert (x**2).mean(axis=0) == pytest.approx(np.abs(y[:, 1:]).mean(axis=0), abs=0.004)  # 2C
    assert (x.T @ x)[off] / DRAWS == pytest.approx((y.T @ y)[1:, 1:][off] / DRAWS, abs=0.003)  # 2D
    assert x.mean(axis=0) == pytest.approx(y[:, 0] @ y[:, 1:] / DRAWS, abs=0.004)
    assert x.any(axis=0).sum() <= 2 / C**2  # 2E
    u, root, tail = np.sqrt(W.diagonal()[1:]), np.sqrt(2 * np.pi), np.exp(-2 * C**2 * T**2 / 9)
    growth = 2 / root * (2 * T / 3 + 3 / (2 * C * T)) + 2 / np.pi
    pairs = tail * (2 * np.add.outer(u**2, u**2) / (root * C * T) + 2 * growth * np.outer(u, u))
    assert (np.abs(x.T @ x / DRAWS - W[1:, 1:] / T**2) <= pairs)[off].all()  # 2F
    assert (np.abs(x.mean(axis=0) - W[0, 1:] / T**2) <= tail * (2 * u**2 / (root * C * T) + growth * u)).all()


def test_without_clipping_the_moments_are_those_of_W_over_T_squared(factor):
    problem, W = sils.Problem.quadratic(np.eye(5), np.zeros(5), 2), factor @ factor.T
    x = sils.randomized_rounding(problem, relaxation_of(factor), 2_000_000, T=6, C=C).samples[:, :2] * 1.0
    assert 36 * x.mean(axis=0) == pytest.approx(W[0, 1:3], abs=0.03)
    assert 36 * np.mean(x[:, 0] * x[:, 1]) == pytest.approx(W[1, 2], abs=0.02)


@pytest.mark.parametrize("sigma", [2, 5, 10])
def test_infeasible_draws_are_rarer_than_the_exact_tail(sigma):
    problem = sils.Problem.quadratic(np.eye(40), np.zeros(40), sigma)
    factor = np.diag(np.sqrt(np.append(1, np.full(40, sigma / 40))))
    infeasible = 1 - sils.randomized_rounding(problem, relaxation_of(factor), 20_000).feasible.mean()
    assert infeasible <= binom.sf(sigma, 40, 2 / 3 * sigma / 40) <= np.exp(-sigma / 18)


@pytest.mark.parametrize("method", ["admm", "cgal"])
def test_best_is_always_feasible_and_no_worse_than_any_feasible_draw(method):
    for seed in range(32):
        problem = random_problem(seed)
        rounding = sils.randomized_rounding(problem, sils.solve_sdp(problem, method, 1e-2), 20, seed)
        assert problem.is_feasible(rounding.best) and problem.is_feasible(rounding.greedy)
        assert rounding.best_objective <= rounding.objectives[rounding.feasible].min(initial=np.inf) + 1e-12

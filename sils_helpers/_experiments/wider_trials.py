"""Trials for the notebooks that go beyond the paper."""

import warnings
from typing import Any

import numpy as np

from .. import _checks, baselines, models
from .._problem import Problem
from .._recovery.verdict import recovers
from .._relaxation.methods import solve_sdp
from .._rounding import randomized_rounding
from .._search.solve import solve
from .._search.tabu import Walk, largest_signs, pursue

TIGHT_GAP = 1e-3  # relative; a miss is usually several percent, so the count hardly depends on it


def breakdown_trial(n: int, d: int, sigma: int, noise: float, seconds: float, seed: int) -> dict[str, Any]:
    """On Model 3: which methods return z*, and whether `solve` proves an optimum in `seconds`.

    Parameters
    ----------
    n, d : int
        The numbers of rows and columns.
    sigma : int
        The number of non-zeros, which lie on a random support.
    noise : float
        The standard deviation of the noise.
    seconds : float
        The time limit of `solve`.
    seed : int
        For the instance and the methods.

    Returns
    -------
    dict of str to bool
        Whether each of "CGAL + Algorithm 1", "rounded Lasso", "matching pursuit", "tabu search" and "solve"
        returned z*, and whether `solve` had a "proof". The problem is in the at-most form.
    """
    from sklearn.linear_model import orthogonal_mp

    instance = models.model3(n, d, sigma, noise, seed, support="random")
    M, b, problem = instance.M, instance.b, instance.problem(exact_sparsity=False)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Orthogonal matching pursuit ended prematurely")
        pursuit = orthogonal_mp(M / np.linalg.norm(M, axis=0), b, n_nonzero_coefs=sigma)
    best = solve(problem, seconds, seed, progress=False)
    answers = {
        "CGAL + Algorithm 1": randomized_rounding(problem, solve_sdp(problem, "cgal"), 1000, seed).best,
        "rounded Lasso": largest_signs(
            baselines.lasso(M, b, max(noise, 0.1) * np.sqrt(np.log(d) / n)), sigma
        ),
        "matching pursuit": np.sign(pursuit),
        "tabu search": Walk(problem).search(np.zeros(d), 10 * sigma, np.random.default_rng(seed)),
        "solve": best.x,
    }
    found = {method: bool(np.array_equal(x, instance.z)) for method, x in answers.items()}
    return found | {"proof": best.status == "optimal"}


def tightness_trial(model: int, n: int, d: int, sigma: int, noise: float, seed: int) -> dict[str, Any]:
    """On Model 2 or 3: is z* the solution of the paper's SDP, of the tighter one, and of SILS'?

    Each feasible set holds the next, so a yes for one is a yes for those after it. The tighter relaxation
    has no witness, so either counts if its valid bound is within 0.1% (TIGHT_GAP) of the cost of z*.

    Parameters
    ----------
    model : {2, 3}
        Which of the paper's models to draw from.
    n, d : int
        The numbers of rows and columns.
    sigma : int
        The number of non-zeros.
    noise : float
        The standard deviation of the noise.
    seed : int
        For the instance. `sweep` supplies it.

    Returns
    -------
    dict of str to bool
        The answers, under "SDP", "tight SDP" and "integer optimum". "decided" is False if `solve`, in its
        two seconds, returned z* without a proof.
    """
    make: Any = models.model2 if _checks.whole("model", model, 2, 3) == 2 else models.model3
    instance = make(n, d, sigma, noise, seed)
    problem = instance.problem()
    paper = tight = optimum = decided = recovers(problem, instance.z, max_iterations=100).outcome == "yes"
    if not paper:
        best = solve(problem, 2, seed, progress=False)
        optimum = np.array_equal(best.x, instance.z)
        decided = not optimum or best.status == "optimal"
        tight = optimum and _bound_meets(problem, best.objective, tight=True)
        paper = tight and _bound_meets(problem, best.objective, tight=False)
    answers = {"SDP": paper, "tight SDP": tight, "integer optimum": optimum, "decided": decided}
    return {name: bool(answer) for name, answer in answers.items()}


def _bound_meets(problem: Problem, objective: float, tight: bool) -> bool:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the SDP did not converge")  # its bound is still valid
        bound = solve_sdp(problem, tol=TIGHT_GAP / 2, max_iterations=600, tight=tight).lower_bound
    return bound >= (1 - TIGHT_GAP) * objective


def detection_trial(chips: int, users: int, active: int, snr_db: float, seed: int) -> dict[str, Any]:
    """One symbol period of multiuser detection: the share of active users' bits that each method misses.

    Parameters
    ----------
    chips : int
        The length of each user's random code, and so the number of rows. A code has norm 1.
    users : int
        The number of users, and so of columns.
    active : int
        How many of them send a bit. Every method is told this number.
    snr_db : float
        One user's signal-to-noise ratio in decibels: the noise has standard deviation 10^(-snr_db / 20).
    seed : int
        For the instance and the methods.

    Returns
    -------
    dict of str to float
        That share for "matched filter", "rounded Lasso", "OMP" (matching pursuit), "EP" (expectation
        propagation), "SDP + Algorithm 1" and "solve". Swaps improve the answers of OMP and EP.
    """
    rng = np.random.default_rng(seed)
    codes = rng.choice([-1.0, 1.0], (chips, users)) / np.sqrt(chips)
    noise = 10 ** (-snr_db / 20)
    instance = models.plant(codes, active, noise, rng)
    problem = Problem.least_squares(codes, instance.b, active, exact_sparsity=True)
    penalty = noise * np.sqrt(np.log(users)) / (2 * chips)
    answers = {
        "matched filter": largest_signs(instance.b @ codes, active),
        "rounded Lasso": largest_signs(baselines.lasso(codes, instance.b, penalty), active),
        "OMP": baselines.swaps(problem, pursue(problem, np.inf)),
        "EP": baselines.swaps(problem, baselines.expectation_propagation(problem, noise)),
        "SDP + Algorithm 1": randomized_rounding(problem, solve_sdp(problem, tol=1e-2), 200, seed).best,
        "solve": solve(problem, 10, seed, progress=False).x,
    }
    return {method: float(np.mean((x != instance.z)[instance.z != 0])) for method, x in answers.items()}

import itertools
from collections import Counter

import numpy as np
import pytest
from references import random_problem, scs

import sils_helpers as sils
from sils_helpers import conditions, models

MODELS = [models.model1, models.model2, models.model3]


def instance(seed):
    rng = np.random.default_rng(seed)
    n, d, sigma = int(4 * 2 ** rng.uniform(0, 7)), int(rng.integers(5, 13)), int(rng.integers(1, 4))
    return MODELS[seed % 3](n, d, sigma, rng.choice([0, 0.5, 1.5]), seed)


@pytest.mark.slow
def test_on_2100_instances_witnesses_check_and_no_condition_holds_without_recovery():
    seen = Counter()
    for seed in range(2100):
        case = instance(seed)
        problem = case.problem()
        verdict = sils.recovers(problem, case.x)
        seen[verdict.outcome] += 1
        if verdict.outcome == "undecided":  # an exact fit with n < d may have neither kind of witness
            assert len(case.b) < problem.d and problem.objective(case.x) < 1e-20, seed
        else:
            assert sils.check_witness(problem, case.x, verdict.outcome, verdict.witness), seed
        slow = [conditions.check_a, conditions.check_e, conditions.check_lemma1][seed // 3 % 3]
        for report in (check(problem, case.x) for check in (conditions.check_b, conditions.check_c, slow)):
            seen[report.name] += report.holds
            assert verdict.outcome == "yes" or not report.holds, (seed, report)
            if report.holds and report.name != "C":
                assert sils.check_witness(problem, case.x, "yes", report.certificate), (seed, report)
    assert seen["undecided"] <= 0.01 * 2100
    assert min(seen[key] for key in ("yes", "no", "A", "B", "C", "E", "Lemma 1")) >= 100


@pytest.mark.slow
def test_no_verdict_contradicts_a_tight_scs_solve():
    for seed in range(0, 2100, 14):
        case = instance(seed)
        problem, w = case.problem(), np.append(1, case.x)
        outcome, (value, W) = sils.recovers(problem, case.x).outcome, scs(problem, 1e-9)
        at_lift = np.abs(W - np.outer(w, w)).max() < 1e-5
        assert outcome == "undecided" or at_lift == (outcome == "yes"), seed
        assert outcome != "yes" or value == pytest.approx(problem.objective(case.x), abs=1e-6)


@pytest.mark.slow
def test_verdicts_on_any_problem_and_form_agree_with_scs():
    seen = Counter()
    for seed in range(120):
        problem = random_problem(seed)
        best = sils.solve(problem)
        outcome, w = sils.recovers(problem, best.x).outcome, np.append(1, best.x)
        value, W = scs(problem, 1e-9)
        seen[outcome, problem.exact_sparsity] += 1
        if outcome == "yes":
            assert np.abs(W - np.outer(w, w)).max() < 1e-3, seed
        if value < best.objective - 1e-4:
            assert outcome == "no", seed
    assert all(seen[key] for key in itertools.product(["yes", "no"], [True, False]))


@pytest.mark.parametrize(
    ("d", "sigma", "noise"), [(8, 1, 0.3), (4, 4, 0.3), (1, 1, 0.1), (8, 3, 0.0), (60, 2, 0.0)]
)
def test_edge_sizes_and_no_noise_are_recovered(d, sigma, noise):
    case = models.model3(50, d, sigma, noise)
    assert sils.recovers(case.problem(), case.x).outcome == "yes"


@pytest.mark.parametrize("sign", [1, -1])
def test_a_duplicate_column_is_never_yes(sign):
    case = models.model3(200, 8, 2, 0.1)
    case.M[:, -1] = sign * case.M[:, 0]
    assert sils.recovers(case.problem(), case.x).outcome == "no"


def test_zero_columns_are_decided():
    for seed in range(10):
        case = models.model3(100, 8, 2, 0.5, seed)
        case.M[:, -1] = 0
        assert sils.recovers(case.problem(), case.x).outcome != "undecided"
    assert (
        sils.recovers(sils.Problem.least_squares(np.zeros((3, 3)), [1, 1, 1], 1, True), [1, 0, 0]).outcome
        == "no"
    )


def test_the_checker_rejects_false_witnesses():
    case = models.model3(100, 8, 2, 0.3)
    problem, x, w = case.problem(), case.x, np.append(1, case.x)
    Y, rival = sils.recovers(problem, x).witness, np.append(1, np.roll(x, 3))
    projector = np.eye(9) - np.outer(w, w) / 3  # has the right null space, but is no set of prices
    for fake in (-Y, Y + np.eye(9), projector, problem.cost_matrix(), Y[1:, 1:], Y * np.nan, None):
        assert not sils.check_witness(problem, x, "yes", fake)
    assert not sils.check_witness(problem, -x, "yes", Y)
    nearly = (1 - 1e-6) * np.outer(w, w) + 1e-6 * np.outer(rival, rival)
    for fake in (np.outer(w, w), np.outer(rival, rival), nearly, 0.9 * np.outer(w, w)):
        assert not sils.check_witness(problem, x, "no", fake)


def test_an_infeasible_x_is_refused():
    with pytest.raises(ValueError, match="exactly 2 non-zeros"):
        sils.recovers(models.model3(10, 3, 2).problem(), [1, 0, 0])

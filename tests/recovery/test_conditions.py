import numpy as np
import pytest
import scs

import sils_helpers as sils
from sils_helpers import conditions, models

CHECKERS = [
    conditions.check_lemma1,
    conditions.check_a,
    conditions.check_b,
    conditions.check_c,
    conditions.check_e,
]


@pytest.mark.parametrize("check", CHECKERS)
@pytest.mark.parametrize(("d", "sigma"), [(8, 2), (8, 1), (3, 3)])
@pytest.mark.parametrize("scale", [1e-4, 1, 1e4])
def test_with_ample_data_each_holds_at_any_scale_and_rejects_a_wrong_sign(check, d, sigma, scale):
    case = models.model3(3000, d, sigma, 0.3)
    problem = sils.Problem.least_squares(scale * case.M, scale * case.b, sigma, True)
    report = check(problem, case.x)
    assert report.holds and min(report.margins.values()) > -1e-9 * max(1, scale**2)
    assert check is conditions.check_c or sils.check_witness(problem, case.x, "yes", report.certificate)
    assert not check(problem, -case.x).holds


def test_a_grid_over_delta_and_mu2_never_beats_the_closed_form_for_B():
    for seed in range(20):
        case = models.model3(150, 8, 2, 0.5, seed)
        G, y, x = case.M.T @ case.M / 150, -case.b @ case.M / 150, case.x[:2]
        least, Y11, v = np.linalg.eigvalsh(G[:2, :2])[0], -y[:2] @ x, np.abs(y[2:]).max()
        delta, mu2 = np.meshgrid(np.linspace(1e-3, 1, 150), np.linspace(-2, 0, 150))
        mu3 = (least + (-x * (y[:2] + G[:2, :2] @ x)).min() - delta) / 2
        allowed = (mu2 <= delta - least) & (np.abs(G[2:, :2] + np.outer(y[2:], x) / 2).max() <= mu3)
        size = np.abs(G[2:, 2:] + mu2[..., None, None] * np.eye(6)).max(axis=(2, 3))
        b2 = mu3 - size - v**2 / Y11 - v**2 * (2 * y[:2] @ y[:2] / Y11**2 - 1) / (2 * delta)
        assert conditions.check_b(case.problem(), case.x).margins["B2"] == pytest.approx(
            b2[allowed].max(), abs=0.02
        )
        assert conditions.check_b(case.problem(), case.x).margins["B2"] >= b2[allowed].max() - 1e-9


def test_D_is_the_limit_of_B():
    case, index = models.toeplitz(400_000, 6, 2, correlation=0.2), np.arange(6)
    limit = conditions.check_d(0.2 ** np.abs(index - index[:, None]), case.z, case.x)
    assert limit.margins["D3"] == pytest.approx(
        conditions.check_b(case.problem(), case.x).margins["B2"], abs=0.02
    )


def test_the_at_most_form_is_refused():
    case = models.model3(20, 5, 2)
    with pytest.raises(ValueError, match="exact_sparsity=True"):
        conditions.check_a(case.problem(False), case.x)


@pytest.mark.parametrize("check", [conditions.check_a, conditions.check_lemma1])
def test_a_search_does_not_depend_on_the_one_before_even_if_scs_fails(check, monkeypatch):
    first, second = (models.model3(80, 9, 2, 0.5, seed) for seed in (0, 1))
    deltas = [check(case.problem(), case.x).delta for case in (second, first, second)]
    assert deltas[0] == deltas[2] != deltas[1]
    solve = scs.SCS.solve

    def failing(*arguments, **options):
        answer = solve(*arguments, **options)
        answer["info"]["status_val"] = scs.FAILED
        return answer

    monkeypatch.setattr(scs.SCS, "solve", failing)
    assert check(second.problem(), second.x).delta < 1e-3 * deltas[0]

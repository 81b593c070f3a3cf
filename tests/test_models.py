import numpy as np
import pytest

from sils_helpers import models


@pytest.mark.parametrize("make", [models.model1, models.model2, models.model3, models.toeplitz])
def test_seeded_with_the_stated_noise(make):
    first, again, other = (make(4000, 6, 2, 0.5, seed) for seed in (1, 1, 2))
    assert np.array_equal(first.b, again.b) and not np.array_equal(first.b, other.b)
    assert np.std(first.b - first.M @ first.z) == pytest.approx(0.5, rel=0.05)
    assert first.problem().is_feasible(first.x)


@pytest.mark.parametrize("entries", ["gaussian", "rademacher", "uniform"])
def test_entries_have_unit_variance(entries):
    M = models.model3(50_000, 4, 1, entries=entries).M
    assert M.T @ M / len(M) == pytest.approx(np.eye(4), abs=0.03)


def test_model2_has_the_papers_covariance():
    M = models.model2(200_000, 5, 2).M
    Sigma = np.block([[1.2 * np.eye(2), np.ones((2, 3))], [np.ones((3, 2)), 1.05 * 2 + np.eye(3)]])
    assert M.T @ M / len(M) == pytest.approx(Sigma, abs=0.03)


def test_toeplitz_has_the_papers_covariance():
    M, index = models.toeplitz(100_000, 5, 2).M, np.arange(5)
    assert M.T @ M / len(M) == pytest.approx(0.6 ** np.abs(index - index[:, None]), abs=0.02)


def test_model1_wants_the_signs_of_the_large_entries():
    instance = models.model1(5, 6, 2, tail=0.9)
    assert np.abs(instance.z).tolist() == [2, 2, 0.9, 0.9, 0.9, 0.9]
    assert np.array_equal(instance.x, np.trunc(instance.z / 2))

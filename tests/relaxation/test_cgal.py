import tracemalloc

import numpy as np
import pytest
from references import plain_cgal, random_problem
from scales import CASES, COSTS, exact_optimum, scaled_problem

import sils_helpers as sils
from sils_helpers import datasets, models
from sils_helpers._relaxation import cgal, multiplier


@pytest.mark.parametrize("make", [models.model2, models.model3])
@pytest.mark.parametrize(
    ("d", "beta0", "steps", "tolerance"),
    [
        (30, 0.01, 20, 1e-8),
        (30, 1.0, 6, 1e-8),
        (8, 0.01, 40, 1e-6),
        (520, 0.01, 8, 5e-3),
        (320, 0.3, 5, 5e-3),
    ],
)
def test_cgal_follows_its_dense_formulas(make, d, beta0, steps, tolerance):
    problem = make(120, d, 5, support="random").problem(exact_sparsity=False)
    result, W = (
        sils.solve_sdp(problem, "cgal", max_iterations=steps, beta0=beta0),
        plain_cgal(problem, steps, beta0),
    )
    assert (result.status, result.iterations) == ("iteration_limit", steps)
    assert np.abs(result.matrix() - W).max() < tolerance
    Q = problem.cost_matrix()
    assert result.value == pytest.approx(np.vdot(Q, result.matrix()) + Q[0, 0] * (1 - result.matrix()[0, 0]))


@pytest.mark.parametrize("seed", range(24))
def test_cgal_follows_its_dense_formulas_on_every_kind_of_problem(seed):
    problem = random_problem(seed)
    result = sils.solve_sdp(problem, "cgal", max_iterations=5)
    assert result.matrix() == pytest.approx(plain_cgal(problem, 5), abs=1e-6)


@pytest.mark.parametrize("guess", [0.0, 0.3, 1e3])
@pytest.mark.parametrize("radius", [0.5, 300, 1e6])
def test_the_threshold_found_in_blocks_is_the_one_found_by_sorting(radius, guess):
    A = np.random.default_rng(0).standard_normal((60, 3))
    sizes = np.sort(np.abs(A @ A.T), axis=None)[::-1]
    expected = max(0, ((sizes.cumsum() - radius) / np.arange(1, sizes.size + 1)).max())
    blocks = [(A @ A.T)[start : start + 7, start:] for start in range(0, 60, 7)]
    assert multiplier.l1_threshold(blocks, radius, guess) == pytest.approx(expected)


@pytest.mark.parametrize("make", [models.model2, models.model3, models.toeplitz])
@pytest.mark.parametrize(("sigma", "beta0", "exact"), [(1, 0.01, False), (2, 1.0, True), (6, 0.01, False)])
def test_storing_only_the_heavy_rows_changes_nothing(make, sigma, beta0, exact, monkeypatch):
    monkeypatch.setattr(multiplier, "BLOCK_ENTRIES", 200)  # three rows to a block
    problem = make(30, 90, sigma).problem(exact_sparsity=exact)
    result = sils.solve_sdp(problem, "cgal", max_iterations=10, beta0=beta0)
    assert result.matrix() == pytest.approx(plain_cgal(problem, 10, beta0), abs=1e-5)


def test_light_rows_are_stored_before_a_long_run_compresses_its_factor(monkeypatch):
    problem = models.model3(40, 12, 1).problem(exact_sparsity=False)
    monkeypatch.setattr(multiplier, "BLOCK_ENTRIES", 0)
    result = sils.solve_sdp(problem, "cgal", max_iterations=45)
    assert result.matrix() == pytest.approx(plain_cgal(problem, 45), abs=1e-5)


def test_with_independent_columns_cgal_needs_less_than_one_dense_matrix():
    problem = models.model3(100, 6000, 5).problem(exact_sparsity=False)
    tracemalloc.start()
    sils.solve_sdp(problem, "cgal", max_iterations=5)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * 6000**2  # half of one in float32


def test_cgal_ends_when_its_lowest_eigenvalue_is_in_a_cluster_near_zero():
    rng = np.random.default_rng(0)
    case = models.plant(rng.standard_normal(400) + 0.3 * rng.standard_normal((20, 400)), 5)
    result = sils.solve_sdp(case.problem(exact_sparsity=False), "cgal", max_iterations=50)
    assert result.iterations == 50 and result.matrix().trace() <= 6 + 1e-6


def test_cgal_accepts_a_large_cost_that_is_zero():
    assert sils.solve_sdp(sils.Problem.quadratic(np.zeros((400, 400)), np.zeros(400), 3), "cgal").value == 0


@pytest.mark.parametrize("unit", [1e-40, 1e40])
def test_cgal_ignores_the_units_of_the_data(unit):
    case = models.model3(40, 20, 3)
    plain, scaled = (sils.Problem.least_squares(s * case.M, s * case.b, 3) for s in (1, unit))
    assert sils.solve_sdp(scaled, "cgal").matrix() == pytest.approx(plain_cgal(plain), abs=1e-8)


@pytest.mark.parametrize("cost", COSTS)
@pytest.mark.parametrize("case", CASES)
def test_cgals_bound_holds_on_badly_scaled_data(case, cost):
    for seed, size in enumerate([1e-9, 1e6, 1e12]):
        problem = scaled_problem(seed, case, size, cost, exact=seed == 1, d=5, sigma=2)
        assert sils.solve_sdp(problem, "cgal", max_iterations=4).lower_bound <= exact_optimum(problem)[0]


@pytest.mark.slow
def test_cgal_gives_the_values_and_means_of_tables_11_to_13(real_data):
    errors, ratios = [], []
    for row in (row for number in (11, 12, 13) for row in datasets.printed_table(number).itertuples()):
        c = np.random.default_rng(row.instance).standard_normal(row.d)  # the paper's own c is not printed
        problem = sils.Problem.quadratic(real_data(f"bqp{row.d}", row.instance), c, row.sigma)
        result = sils.solve_sdp(problem, "cgal")
        errors.append(abs(result.value / row.sdp_obj - 1))
        ratios.append(sils.randomized_rounding(problem, result, C=0.1).objectives.mean() / row.alg1_mean)
    assert len(errors) == 24
    assert np.median(errors) < 0.005
    assert max(errors) < 0.025
    assert np.median(ratios) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("rank", [0, 1, 40])
def test_lanczos_finds_the_lowest_eigenpair_beneath_a_few_huge_ones(rank):
    rng = np.random.default_rng(rank)
    huge = rng.standard_normal((400, rank)) * np.geomspace(1, 0.01, rank)  # as in the gene data
    A = huge @ huge.T + np.diag(np.append(-0.5, np.zeros(399)))
    least, u = cgal._lowest_eigenpair(A.astype(np.float32).dot, rng.standard_normal(400))
    values, vectors = np.linalg.eigh(A)
    assert least == pytest.approx(values[0], abs=1e-4)
    assert abs(u @ vectors[:, 0]) == pytest.approx(1, abs=1e-6)


def test_cgal_does_not_depend_on_where_its_arrays_lie_in_memory():
    problem, spacers, values = models.model2(100, 901, 5).problem(exact_sparsity=False), [], set()
    for k in range(8):
        spacers.append(np.empty(40_000 + 2 * k))
        values.add(sils.solve_sdp(problem, "cgal", max_iterations=8).value)
    assert len(values) == 1


def test_cgal_has_the_same_outcome_every_time():
    problem = sils.Problem.least_squares(np.eye(3, 400), [1, 0, 0], 2)  # Lanczos ends early on so low a rank
    first, second = (sils.solve_sdp(problem, "cgal", max_iterations=5).matrix() for _ in range(2))
    assert np.array_equal(first, second)

import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from sils_helpers import SparseIntegerRegressor, models


@parametrize_with_checks([SparseIntegerRegressor(sigma=2)])
def test_scikit_learns_checks(estimator, check):
    check(estimator)  # raises if the check fails


def test_a_grid_search_over_a_pipeline_finds_sigma_and_z():
    case = models.model3(200, 10, 3, 0.3)
    pipeline = make_pipeline(StandardScaler(), SparseIntegerRegressor(exact_sparsity=True))
    search = GridSearchCV(pipeline, {"sparseintegerregressor__sigma": [1, 2, 3, 4]})
    best = search.fit(pd.DataFrame(case.M).add_prefix("x"), case.b).best_estimator_[-1]
    assert best.sigma == 3 and np.array_equal(best.coef_, case.z) and best.status_ == "optimal"


def test_an_unproven_fit_warns():
    case = models.model3(30, 300, 10)
    with pytest.warns(ConvergenceWarning, match="not proven"):
        SparseIntegerRegressor(10, time_limit=0.05).fit(case.M, case.b)

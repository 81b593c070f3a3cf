"""Lasso and the Dantzig selector."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import _checks

FOLDS = 10
DANTZIG_LEVELS = np.geomspace(1, 1e-3, 13)


def lasso(M: Any, b: Any, penalty: float | None = None) -> np.ndarray:
    """Minimise |Mz - b|^2 / (2n) + penalty |z|_1. Without a penalty, 10-fold cross-validation picks one."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.linear_model import Lasso, LassoLarsCV

    M, b = _data(M, b)
    if penalty is not None:
        alpha = _checks.positive("penalty", penalty)
        return Lasso(alpha, fit_intercept=False, tol=1e-9, max_iter=200_000).fit(M, b).coef_
    with warnings.catch_warnings():
        # LARS warns when a path ends by fitting its fold exactly, as it must when n < d.
        warnings.simplefilter("ignore", ConvergenceWarning)
        return LassoLarsCV(fit_intercept=False, cv=min(FOLDS, len(b))).fit(M, b).coef_


def dantzig(M: Any, b: Any, eta: float | None = None) -> np.ndarray:
    """Minimise |z|_1 with |M'(Mz - b)|_inf <= eta. Without an eta, 10-fold cross-validation picks one."""
    M, b = _data(M, b)
    eta = _cross_validated_eta(M, b) if eta is None else _checks.positive("eta", eta, or_zero=True)
    return next(dantzig_path(M, b, np.array([eta])))


def metrics(estimate: Any, z: Any, M: Any, threshold: float = 1e-4) -> dict[str, float]:
    """The paper's four measures. An entry counts as non-zero above `threshold`.

    `recovery_rate` is the share of z's support among the estimate's sigma largest non-zeros;
    ties go to the lower index.
    """
    M = _checks.matrix("M", M)
    because = f"M has {M.shape[1]} columns"
    estimate, z = (_checks.vector(*pair, M.shape[1], because) for pair in [("estimate", estimate), ("z", z)])
    found, true = np.abs(estimate) > _checks.positive("threshold", threshold, or_zero=True), z != 0
    if not (M @ z).any():
        raise ValueError("the measures are relative to Mz, which is zero")
    top = np.argsort(-np.abs(estimate), kind="stable")[: true.sum()]
    return {
        "nonzeros": int(found.sum()),
        "true_positive_rate": float(found[true].mean()),
        "recovery_rate": float((found & true)[top].mean()),
        "prediction_error": float(np.square(M @ (estimate - z)).sum() / np.square(M @ z).sum()),
    }


def _data(M: Any, b: Any) -> tuple[np.ndarray, np.ndarray]:
    M = _checks.matrix("M", M)
    return M, _checks.vector("b", b, len(M), f"M has {len(M)} rows")


def _cross_validated_eta(M: np.ndarray, b: np.ndarray) -> float:
    from sklearn.model_selection import KFold

    etas, errors = np.abs(b @ M).max() * DANTZIG_LEVELS, np.zeros(len(DANTZIG_LEVELS))
    for train, test in KFold(min(FOLDS, len(b))).split(M):
        path = dantzig_path(M[train], b[train], etas * len(train) / len(b))
        errors += [np.square(M[test] @ z - b[test]).sum() for z in path]
    return float(etas[errors.argmin()])


def dantzig_path(M: np.ndarray, b: np.ndarray, etas: np.ndarray) -> Iterator[np.ndarray]:
    """The linear program for each eta, with z split by sign. HiGHS starts each from the last."""
    import highspy

    d, scale = M.shape[1], np.square(M).sum(axis=0).max() or 1.0
    G, c = M.T @ M / scale, b @ M / scale
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("presolve", "off")
    highs.addVars(2 * d, np.zeros(2 * d), np.full(2 * d, np.inf))
    highs.changeColsCost(2 * d, np.arange(2 * d), np.ones(2 * d))
    highs.addRows(
        d, c, c, 2 * d * d, 2 * d * np.arange(d), np.tile(np.arange(2 * d), d), np.hstack([G, -G]).ravel()
    )
    for eta in etas / scale:
        for row, centre in enumerate(c.tolist()):
            highs.changeRowBounds(row, centre - eta, centre + eta)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"the Dantzig selector ended with status {highs.getModelStatus().name}")
        parts = np.array(highs.getSolution().col_value)
        yield parts[:d] - parts[d:]

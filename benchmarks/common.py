"""What the benchmarks share. Importing this limits BLAS to one thread."""

import math
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cvxpy  # noqa: F401  (loaded now, so that no timing includes it)
import numpy as np
from threadpoolctl import threadpool_limits

from sils_helpers import models

sys.path.append(str(Path(__file__).parents[1] / "tests"))  # for references.py
threadpool_limits(1)


def timed(function: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    began = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - began


def grid_sample(count: int) -> list[models.Instance]:
    """Instances drawn evenly from the grids of Figures 3-5 at d = 100 and sigma = 5."""
    rng, log_d, cases = np.random.default_rng(0), math.log(100), []
    for seed in range(count):
        noise = rng.choice([0.5, 1.0, 1.5])
        make, n = [
            (models.model1, rng.integers(1, 17) / 4 * 100 * log_d),
            (models.model2, rng.integers(1, 16) * noise**2 * 25 * log_d),
            (models.model3, rng.integers(1, 17) / 8 * (25 + noise**2) * log_d),
        ][seed % 3]
        cases.append(make(math.ceil(n), 100, 5, noise, seed))
    return cases


def table_instance(family: str, d: int, sigma: int = 20) -> models.Instance:
    """An instance like those of Tables 2-4."""
    if family == "toeplitz":
        return models.toeplitz(math.ceil(12.5 * sigma * math.log(d)), d, sigma)
    return getattr(models, family)(math.ceil(4 * sigma * math.log(d)), d, sigma, support="random")

"""Running one trial at many points."""

import itertools
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import joblib
import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from .. import _checks
from .._progress import Progress
from . import cache, cluster

BATCH = 25
Row = dict[str, Any]
Trial = Callable[..., Row | list[Row]]


def grid(**axes: Any) -> list[Row]:
    """Every combination of the given values. A single value is an axis of length one.

    Parameters
    ----------
    **axes : scalar or sequence
        The values of each coordinate, under its name.

    Returns
    -------
    list of dict
        The points, for `sweep`. The last axis varies fastest.
    """
    lists = [[values] if np.ndim(values) == 0 else list(values) for values in axes.values()]
    return [dict(zip(axes, point, strict=True)) for point in itertools.product(*lists)]


def trial_seed(seed: int, coordinates: Row, repeat: int) -> int:
    """A function of its arguments alone, with 1 and 1.0 the same coordinate."""
    numbers = (int, float, np.number)
    canonical = {name: float(v) if isinstance(v, numbers) else v for name, v in coordinates.items()}
    return int(cache.digest([seed, canonical, repeat])[:15], 16)


def sweep(
    trial: Trial,
    points: Iterable[Row],
    repeats: int = 1,
    seed: int = 0,
    *,
    paired: Sequence[str] = (),
    shared: Mapping[str, Any] | None = None,
    jobs: int | None = None,
) -> pd.DataFrame:
    """Call `trial(**point, **shared, seed=...)` `repeats` times at each point.

    This package's trials are cached. Other trials always run, since we cannot tell when their code has
    changed. If SILS_SCHEDULER names a Dask scheduler, its workers run the trials.

    Parameters
    ----------
    trial : callable
        It returns a row, as a dict, or a list of rows.
    points : iterable of dict
        The trial's keywords at each point, as from `grid`.
    repeats : int, default=1
        The number of trials at each point.
    seed : int, default=0
        Not negative. A trial's seed comes from it, its point and its repeat.
    paired : sequence of str, default=()
        Coordinates left out of a trial's seed, so that points which differ only in them see the same
        instance.
    shared : mapping, optional
        Keywords for every trial. They affect no seed, and get no column.
    jobs : int, optional
        The number of local processes. Unless given, SILS_JOBS, or else one for each core.

    Returns
    -------
    DataFrame
        Each row with its point and its `repeat`, in the order of the points. The `cached` column marks
        rows, and so times, that come from an earlier run.
    """
    repeats, seed = _checks.whole("repeats", repeats), _checks.whole("seed", seed, 0)
    jobs = int(os.environ.get("SILS_JOBS") or joblib.cpu_count()) if jobs is None else jobs
    name, shared, jobs = getattr(trial, "__name__", "trial"), dict(shared or {}), _checks.whole("jobs", jobs)
    batches = [(p, list(range(i, min(i + BATCH, repeats)))) for p in points for i in range(0, repeats, BATCH)]
    if not batches:
        raise ValueError("the sweep has no points: a list of parameter values is empty")
    keys, done = [], {}
    if getattr(trial, "__module__", "").startswith("sils_helpers."):
        common = cache.digest([cache.code_version(), name, seed, sorted(paired), shared])
        keys = [cache.digest([common, batch]) for batch in batches]
        done = {i: rows for i, key in enumerate(keys) if (rows := cache.read(key)) is not None}
    cached = set(done)
    missing = [(i, batch) for i, batch in enumerate(batches) if i not in cached]
    tasks = [partial(_run_batch, i, trial, *batch, seed, paired, shared) for i, batch in missing]
    if tasks:
        with Progress(name.strip("_"), len(batches)) as progress:
            for i, rows in cluster.completed(tasks, jobs, os.environ.get("SILS_SCHEDULER")):
                if keys:
                    cache.write(keys[i], rows)
                done[i] = rows
                progress.show(len(done), f"{len(done)} of {len(batches)} batches")
    return pd.DataFrame([row | {"cached": i in cached} for i in sorted(done) for row in done[i]])


def _run_batch(
    index: int, trial: Trial, point: Row, repeats: list[int], seed: int, paired: Sequence[str], shared: Row
) -> tuple[int, list[Row]]:
    coordinates, rows = {name: value for name, value in point.items() if name not in paired}, []
    with threadpool_limits(1):
        for repeat in repeats:
            result = trial(**point, **shared, seed=trial_seed(seed, coordinates, repeat))
            found = result if isinstance(result, list) else [result]
            rows += [point | {"repeat": repeat} | row for row in found]
    return index, rows

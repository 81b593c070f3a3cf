"""Running tasks on this machine's cores, or on a Dask cluster."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import joblib

from .cache import code_version

PATIENCE = 5  # seconds for a scheduler to answer; its workers get twice as long
Result = TypeVar("Result")


def connect(address: str) -> Any:
    """A client of a scheduler that has workers, all running this same code."""
    try:
        from distributed import Client
    except ImportError:
        raise RuntimeError("a scheduler needs the cluster extra: pip install '.[cluster]'") from None
    try:
        client = Client(address, timeout=PATIENCE)
    except (OSError, ValueError) as error:
        raise ConnectionError(f"no Dask scheduler answers at {address}: {error}") from None
    try:
        client.wait_for_workers(1, timeout=2 * PATIENCE)
        answers = client.run(code_version, on_error="return")
        if odd := [worker for worker, answer in answers.items() if answer != code_version()]:
            raise RuntimeError(f"{odd[0]} lacks sils, or has another version of it or of its solvers")
    except Exception as error:
        client.close()
        message = f"the workers of the Dask scheduler at {address} cannot be used: {error}"
        raise ConnectionError(message) from None
    return client


def completed(tasks: Sequence[Callable[[], Result]], jobs: int, scheduler: str | None) -> Iterator[Result]:
    """Each task's result, as soon as it is ready."""
    if not scheduler:
        pool = joblib.Parallel(1 if len(tasks) == 1 else jobs, return_as="generator_unordered", batch_size=1)
        with warnings.catch_warnings():
            # joblib replaces a worker whose memory has grown, between tasks, and loses no work by it.
            warnings.filterwarnings("ignore", "A worker stopped while some jobs were given")
            yield from pool(joblib.delayed(task)() for task in tasks)
        return
    # Not joblib's Dask backend, which keeps the work in this process if the cluster has one thread.
    with connect(scheduler) as client:
        from distributed import as_completed

        for future in as_completed([client.submit(task, pure=False) for task in tasks]):
            yield future.result()

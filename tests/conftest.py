import os
import subprocess
import sys

import matplotlib
import pytest
from threadpoolctl import threadpool_limits

from sils_helpers import _storage, datasets

matplotlib.use("Agg")
threadpool_limits(1)
# Tests never download: they use the files that are already here, or skip.
os.environ.setdefault("SILS_DATA_DIR", str(_storage.cache_folder() / "datasets"))


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SILS_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("SILS_JOBS", "1")
    for name in ("SILS_OUT", "SILS_SCHEDULER"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def real_data():
    def load(name, instance=1):
        try:
            return datasets.load(name, instance).matrix
        except FileNotFoundError:
            pytest.skip(f"needs the real {name} file in SILS_DATA_DIR")

    return load


@pytest.fixture
def command(tmp_path):
    """Run `sils ...` in a new process, outside the checkout."""

    def run(*arguments):
        line = [sys.executable, "-m", "sils_helpers", *map(str, arguments)]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, timeout=900)

    return run

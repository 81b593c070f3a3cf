"""The record of a run."""

import json
import platform
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any

import joblib
import psutil

from .. import _storage

PACKAGES = "sils numpy scipy cvxpy scs piqp highspy pyscipopt scikit-learn pandas matplotlib papermill"
Manifest = dict[str, Any]


def hardware() -> dict[str, Any]:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    return {
        "processor": model[1] if model else platform.processor(),
        "cores": joblib.cpu_count(),
        "memory_gb": round(psutil.virtual_memory().total / 2**30),
        "system": f"{platform.system()} {platform.machine()}",
    }


def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in PACKAGES.split()}


def earlier_notebooks(out: Path) -> dict[str, Any]:
    """The records already in `out`, which stay in the manifest until their notebooks run again."""
    try:
        manifest = json.loads((out / "manifest.json").read_text(encoding="utf-8"))
        newer, notebooks = manifest["format_version"] > _storage.FORMAT_VERSION, dict(manifest["notebooks"])
    except FileNotFoundError:
        return {}
    except (ValueError, KeyError, TypeError):
        remedy = "move it, or choose another --out"
        raise ValueError(f"{out / 'manifest.json'} is not a sils manifest; {remedy}") from None
    if newer:
        raise ValueError(f"{out} was written by a newer sils; choose another --out")
    return notebooks

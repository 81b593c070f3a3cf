"""An earlier release's notebooks at full size, in that release and in this one. It needs the git history.

The machine's speed drifts, so the two run at the same time, on a core each. Whichever is slower ends with the
machine to itself. The default runs then follow in turn, on both cores. All start from a cold cache.
"""

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from release import RELEASE, ROOT

GROUPS = {
    "The course, without the models": tuple(f"0{k}" for k in range(9)),
    "The three models": ("09", "10", "11"),
    "Tables 1-7": tuple(f"table_0{k}" for k in range(1, 8)),
    "Tables 8-13": ("table_08", "table_09", "table_1"),
    "Beyond the paper": ("how", "multiuser", "tighter"),
    "All": ("",),
}


def reproduce(checkout: Path, out: Path, *arguments: str) -> dict[str, Any]:
    """The run's manifest."""
    line = [sys.executable, "-m", "sils_helpers", "reproduce", *arguments, "--out", str(out)]
    env = os.environ | {"PYTHONPATH": str(checkout)}
    subprocess.run(
        [*line, "--cache", str(out / "cache")], cwd=checkout, env=env, check=True, stdout=sys.stderr
    )
    return json.loads((out / "manifest.json").read_text(encoding="utf-8"))


def row(name: str, old: float, new: float) -> None:
    print(f"{name:48} {old:8.0f} {new:8.0f} {new / old:6.2f}", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(2) as pool:
        folder = Path(name)
        archive = subprocess.check_output(["git", "archive", "--prefix=release/", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        names = sorted(path.stem for path in folder.glob("release/notebooks/**/*.ipynb"))
        sides, full = {"old": folder / "release", "new": ROOT}, [*names, "--preset", "paper", "--jobs", "1"]
        runs = list(pool.map(lambda side: reproduce(sides[side], folder / side, *full)["notebooks"], sides))
        print(
            f"{f'{len(names)} notebooks at full size, seconds on one core':48} {RELEASE:>8} {'now':>8}  ratio"
        )
        for group, starts in GROUPS.items():
            row(group, *(sum(run[n]["seconds"] for n in names if n.startswith(starts)) for run in runs))
        old, new = (reproduce(sides[side], folder / f"{side}-default", "--jobs", "2") for side in sides)
        counts = f"{len(old['notebooks'])} and {len(new['notebooks'])}"
        row(f"The default run of {counts}, on two cores", old["seconds"], new["seconds"])


if __name__ == "__main__":
    main()

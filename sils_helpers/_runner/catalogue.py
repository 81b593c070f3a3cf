"""The notebooks in reading order, and the parameters that a run gives each."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from .. import _storage
from .._notebook.parameters import PATHS, convert, defaults_in, unknown

READING_ORDER = (  # a notebook goes where the first of these patterns finds it
    "* theory/* beyond/rivals beyond/fewest* beyond/why* tables/* beyond/how* beyond/tighter* "
    "beyond/multiuser* beyond/unit* beyond/ternary* beyond/*"
)


@dataclass(frozen=True)
class Entry:
    path: Path
    relative: Path
    title: str
    defaults: dict[str, Any]
    injected: dict[str, Any]  # by an earlier run, if this is an executed copy

    @property
    def name(self) -> str:
        return self.path.stem


def notebook_folder() -> Path:
    return _storage.collection() / "notebooks"


def entry(path: Path, relative: Path) -> Entry:
    try:
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        title = "".join(cells[0]["source"]).splitlines()[0].lstrip("# ")
        tagged = [(cell["metadata"].get("tags", []), "".join(cell["source"])) for cell in cells]
        defaults = defaults_in("\n".join(code for tags, code in tagged if "parameters" in tags))
        injected = defaults_in("\n".join(code for tags, code in tagged if "injected-parameters" in tags))
        return Entry(path, relative, title, defaults, {k: v for k, v in injected.items() if k not in PATHS})
    except (ValueError, LookupError, TypeError, SyntaxError) as error:
        raise ValueError(f"{path} is not a notebook that can be run: {error}") from None


def entries() -> list[Entry]:
    root = notebook_folder()
    paths = (path for pattern in READING_ORDER.split() for path in sorted(root.glob(f"{pattern}.ipynb")))
    return [entry(path, path.relative_to(root)) for path in dict.fromkeys(paths)]


def select(names: list[str]) -> list[Entry]:
    """Each name is a notebook's file, its name or whole words of it, or a folder of the collection."""
    known, chosen = entries(), list[Entry]()
    for name in names:
        if name.endswith(".ipynb") and Path(name).is_file():
            found = [entry(Path(name).resolve(), Path(Path(name).name))]
        else:
            words = f"_{Path(name).stem}_"
            found = [e for e in known if words in f"_{e.name}_" or name.rstrip("/") == e.relative.parent.name]
        if not found:
            raise ValueError(f"unknown notebook {unknown(name, [e.name for e in known])}")
        chosen += [e for e in found if e not in chosen]
    if len({e.name for e in chosen}) < len(chosen):
        raise ValueError("two notebooks have the same name, and would overwrite each other's results")
    return chosen or known


def parameters(chosen: list[Entry], preset: str, overrides: dict[str, str]) -> dict[str, dict[str, Any]]:
    """For each notebook: the preset's values, then those overrides that it takes, converted and checked."""
    known = sorted({name for e in chosen for name in e.defaults})
    for name in overrides:
        if name not in known:
            raise ValueError(f"unknown parameter {unknown(name, known)}")
    presets = yaml.safe_load((notebook_folder() / "presets.yaml").read_text(encoding="utf-8"))[preset]
    plan = {}
    for e in chosen:
        values = presets.get(e.name, {}) | {name: v for name, v in overrides.items() if name in e.defaults}
        try:
            plan[e.name] = {name: convert(name, v, e.defaults.get(name, v)) for name, v in values.items()}
        except ValueError as error:
            raise ValueError(f"{e.name}: {error}") from None
    return plan

"""Converting papermill's parameters to the types of their defaults, and rejecting the rest."""

import ast
import difflib
import math
import re
from pathlib import Path
from typing import Any

import yaml

INJECTED = "# Parameters\n"  # how papermill begins the cell that it adds
PATHS = {"PAPERMILL_INPUT_PATH", "PAPERMILL_OUTPUT_PATH"}  # from its --inject-paths


def assignments(source: str) -> list[str]:
    statements = [node for node in ast.parse(source).body if isinstance(node, ast.Assign)]
    return [target.id for node in statements for target in node.targets if isinstance(target, ast.Name)]


def defaults_in(source: str) -> dict[str, Any]:
    """The literal values that a parameters cell assigns."""
    return {
        node.targets[0].id: ast.literal_eval(node.value)
        for node in ast.parse(source).body
        if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name) and _is_literal(node.value)
    }


def _is_literal(node: ast.expr) -> bool:
    try:
        ast.literal_eval(node)
    except ValueError:
        return False
    return True


def unknown(name: str, known: list[str]) -> str:
    close = difflib.get_close_matches(name, known, 1)
    hint = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(known)}"
    return f"{name!r}: {hint}"


def convert(name: str, value: Any, default: Any) -> Any:
    """`value` with the type of `default`. Text is parsed, and one value will do for a list."""
    if isinstance(default, list):
        if isinstance(value, str):
            try:
                text = value.strip().replace("(", "[").replace(")", "]")
                value = yaml.safe_load(text if text.startswith("[") else f"[{text}]")
            except yaml.YAMLError:
                message = f"parameter {name} must be a list such as {default}, not {value!r}"
                raise ValueError(message) from None
        values = list(value) if isinstance(value, list | tuple) else [value]
        if not values and default and not isinstance(default[0], list):
            raise ValueError(f"parameter {name} must have at least one value")
        return [convert(name, item, default[0]) for item in values] if default else values
    if isinstance(default, bool):
        if str(value).lower() not in ("true", "false"):
            raise ValueError(f"parameter {name} must be true or false, not {value!r}")
        return str(value).lower() == "true"
    if isinstance(default, int | float):
        try:
            number = math.nan if isinstance(value, bool) else float(value)
        except (TypeError, ValueError):
            number = math.nan
        if not 0 <= number < math.inf or (isinstance(default, int) and number % 1):
            kind = "a whole number" if isinstance(default, int) else "a number"
            if not (-math.inf < number < 0 and name.endswith("_db")):  # only decibels can be negative
                raise ValueError(f"parameter {name} must be {kind} that is not negative, not {value!r}")
        return value if type(value) is type(default) else type(default)(number)
    if not isinstance(default, str):
        return value
    if isinstance(value, list | dict) or (value is None and default):
        raise ValueError(f"parameter {name} must be text, not {value!r}")
    return "" if value is None else str(value)


def plain(value: Any) -> Any:
    """A setting as JSON can hold it: an array as a list, and a path or any other object as its text."""
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value := value.tolist() if hasattr(value, "tolist") else value, list | tuple | range):
        return [*map(plain, value)]
    return value if isinstance(value, int | float | None) else str(value)


def resolve(namespace: dict[str, Any]) -> dict[str, Any]:
    """Find the parameters cell, and papermill's after it, among the cells run or in an exported script."""
    cells = namespace.get("In", [])[:-1]
    if not cells and "__file__" in namespace:
        cells = re.split(r"(?m)^# In\[.*\]:\n+", Path(namespace["__file__"]).read_text(encoding="utf-8"))
    place = max((k for k, cell in enumerate(cells) if cell.startswith("# Settings")), default=None)
    if place is None:
        raise RuntimeError("run the parameters cell first; its first line must begin with '# Settings'")
    injected = next((cell for cell in cells[place:] if cell.startswith(INJECTED)), "")
    names, defaults = assignments(cells[place]), defaults_in(cells[place])
    for name in assignments(injected):
        if name not in {*names, *PATHS}:
            raise ValueError(f"unknown parameter {unknown(name, names)}")
    given = set(assignments(injected)) & set(defaults)
    return {n: convert(n, namespace[n], defaults[n]) if n in given else namespace[n] for n in names}

"""From rows of cells to named numeric columns: the title, the header, the row labels and the numbers."""

import sys
from collections import Counter
from collections.abc import Sequence

import numpy as np

from .cells import COULD_BE_THOUSANDS, MISSING, Rows, is_text, looks_numeric, quoted, to_number

INDEX_NAMES = {"", "unnamed: 0", "...1"}
DOUBTFUL_INDEX_NAMES = {"index", "id", "row", "x", "#"}


def read_table(
    rows: Rows, target: str | None, header: bool | None, index: bool | None, notes: list[str]
) -> tuple[list[str], np.ndarray]:
    """`header` and `index` say if there is a row of names and a column of labels; None finds out."""
    rows, places = _crop(rows, range(1, sys.maxsize))
    rows, places = _crop(_without_title(rows, _width(rows), notes), places)
    width = _width(rows)
    if gaps := sorted(set(range(places[0], places[-1])) - set(places)):
        notes.append(f"blank columns were skipped: {', '.join(map(str, gaps[:10]))}")
    names = None
    if _has_header(rows[0], target) if header is None else header:
        (_, names), rows = rows[0], rows[1:]
        names = names[: _length(names)]
        if not rows:
            raise ValueError("the table has a header but no rows of numbers")
        if len(names) == width - 1:  # R's write.table does not name its column of row labels
            names = ["", *names]
        width = len(names)
    else:
        notes.append("there is no header, so columns are named by their position")
    first = int(_has_index(rows, names, places) if index is None else index)
    if first:
        notes.append(f"column {places[0]} holds row labels, and is not part of M")
    labels = [(names[j] if names else "") or f"column {places[j]}" for j in range(width)]
    seen: dict[str, int] = {}
    for j, label in enumerate(labels):
        if seen.setdefault(label, j) < j:
            raise ValueError(f"header, column {places[j]}: the name {quoted(label)} is used twice")
    if width - first < 2:
        raise ValueError("the table needs at least two columns: one or more for M, and one for b")
    return labels[first:], _numbers(rows, names or [""] * width, first, places, notes)


def _length(cells: list[str]) -> int:
    return next((j for j in range(len(cells), 0, -1) if cells[j - 1]), 0)


def _width(rows: Rows) -> int:
    """The commonest length of a row; on a tie, that of the last."""
    return Counter(_length(cells) for _, cells in reversed(rows[-200:])).most_common(1)[0][0]


def _crop(rows: Rows, places: Sequence[int]) -> tuple[Rows, list[int]]:
    """Drop blank rows and columns. `places` holds each column's number in the file."""
    rows = [row for row in rows if any(row[1])]
    if not rows:
        raise ValueError("the file is empty")
    used = sorted({j for _, cells in rows for j, cell in enumerate(cells) if cell})
    if len(used) <= used[-1]:
        rows = [(number, [cells[j] for j in used if j < len(cells)]) for number, cells in rows]
    return rows, [places[j] for j in used]


def _without_title(rows: Rows, width: int, notes: list[str]) -> Rows:
    """A title starts with words, and is narrower than the table or stands above a row of names."""
    start = 0
    while start + 1 < len(rows):
        filled, below = (
            [cell for cell in rows[start][1] if cell],
            [cell for cell in rows[start + 1][1] if cell],
        )
        names_below = len(below) >= width - 1 and all(map(is_text, below))
        narrow = len(filled) < width - 1 or (len(filled) == 1 and width == 2)
        if filled[0] == "#" and len(filled) == width + 1 and not names_below:  # numpy.savetxt's header
            return [(rows[start][0], filled[1:]), *rows[start + 1 :]]
        if not is_text(filled[0]) or not (narrow or names_below):
            break
        if len(filled) == width and all(map(is_text, filled)) and not filled[0].startswith("#"):
            raise ValueError(
                f"row {rows[start + 1][0]}, column 1: {quoted(below[0])} is not a number, "
                f"and row {rows[start][0]} could be the header too; delete one of them"
            )
        notes.append(f"row {rows[start][0]} is a title, and was skipped: {quoted(' '.join(filled))}")
        start += 1
    return rows[start:]


def _counts_up(cells: list[str], starts: tuple[int, ...] = (0, 1)) -> bool:
    return any(cells == [str(start + k) for k in range(len(cells))] for start in starts)


def _has_header(row: tuple[int, list[str]], target: str | None) -> bool:
    number, cells = row[0], row[1][: _length(row[1])]
    words, numbers = [c for c in cells if is_text(c)], [c for c in cells if looks_numeric(c)]
    if words and (not numbers or target in words):
        return True
    numbered = len(numbers) >= 2 and _counts_up(numbers)
    if numbered and (words or not cells[0]):  # pandas numbers the columns that have no name
        return True
    choice = "pass --header if this row holds names, or --no-header if it holds data"
    if len(numbers) == len(cells) >= 3 and _counts_up(numbers, (0,)):
        raise ValueError(f"row {number}, columns 1-{len(cells)}: 0, 1, 2, ... is ambiguous; {choice}")
    if words:
        column = cells.index(words[0]) + 1
        raise ValueError(
            f"row {number}, column {column}: {quoted(words[0])} is not a number, but others are; {choice}"
        )
    return False


def _has_index(rows: Rows, names: list[str] | None, places: list[int]) -> bool:
    column = [cells[0] for _, cells in rows]
    if names is not None and names[0].lower() in INDEX_NAMES:
        if all(cell.isdecimal() or is_text(cell) for cell in column):
            return True
        doubt = "it has no name, but does not look like row labels"
    elif len(rows) > 2 and _counts_up(column) and (names is None or names[0].lower() in DOUBTFUL_INDEX_NAMES):
        doubt = "it counts the rows"
    elif len(rows) > 1 and all(map(is_text, column)):
        doubt = f"{quoted(column[0])} is not a number"
    else:
        return False
    choice = "pass --index if the column holds row labels, or --no-index if it holds data"
    raise ValueError(f"row {rows[0][0]}, column {places[0]}: {doubt}; {choice}")


def _decimal_mark(rows: Rows, first: int, places: list[int]) -> str:
    """A comma, if commas outnumber points and cannot all be thousands separators."""
    cells = [
        (number, j, cell) for number, row in rows for j, cell in enumerate(row) if "," in cell and j >= first
    ]
    commas = [entry for entry in cells if looks_numeric(entry[2])]
    if not commas or len(commas) < sum("." in cell for _, row in rows for cell in row[first:]):
        return "."
    if all(COULD_BE_THOUSANDS.fullmatch(cell) for _, _, cell in commas):
        number, j, cell = commas[0]
        raise ValueError(
            f"row {number}, column {places[j]}: the comma in {quoted(cell)} "
            "could mark decimals or thousands; "
            "save the file with decimal points and no thousands separators"
        )
    return ","


def _numbers(rows: Rows, names: list[str], first: int, places: list[int], notes: list[str]) -> np.ndarray:
    decimal, width = _decimal_mark(rows, first, places), len(names)
    if decimal == ",":
        notes.append("commas were read as decimal marks")
    table = np.empty((len(rows), width - first))
    for i, (number, cells) in enumerate(rows):
        if _length(cells) > width:
            raise ValueError(
                f"row {number}, column {places[_length(cells) - 1]}: the table has only {width} columns"
            )
        cells = (cells + [""] * width)[first:width]
        values = [to_number(cell, decimal) for cell in cells]
        if None in values:
            j = values.index(None)
            cause = f"{quoted(cells[j])} is not a number"
            if cells[j].lower() in MISSING:
                cause = "the value is missing"
            elif looks_numeric(cells[j]):
                cause = f"{quoted(cells[j])} does not use the decimal mark {decimal!r} of the other cells"
            name = f" ({quoted(names[first + j])})" if names[first + j] else ""
            raise ValueError(f"row {number}, column {places[first + j]}{name}: {cause}")
        table[i] = values
    return table

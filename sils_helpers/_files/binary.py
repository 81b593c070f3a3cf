"""Workbooks, NumPy archives and Matlab files. No pickle is ever loaded."""

import contextlib
import math
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .cells import MAX_BINARY_BYTES, MAX_ENTRIES, MAX_TEXT_BYTES, Rows, refuse_over

MAX_SHEET_CELLS = 20_000_000


@contextlib.contextmanager
def reading(kind: str) -> Iterator[None]:
    """These libraries raise errors of many types on a damaged file."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about styles and other parts that we do not read
            yield
    except Exception as error:
        raise ValueError(
            f"cannot be read as {kind}: {' '.join(str(error).split()) or 'it is damaged'}"
        ) from None


def members(path: Path) -> dict[str, int]:
    with reading("a zip archive"), zipfile.ZipFile(path) as archive:
        return {entry.filename: entry.file_size for entry in archive.infolist()}


def read_workbook(path: Path, sheet: str | None) -> Rows:
    import openpyxl

    refuse_over(sum(members(path).values()), MAX_TEXT_BYTES, "the unpacked workbook")
    sheets, cells = dict[str, Rows](), 0
    with reading("a workbook"), path.open("rb") as file:
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        for page in (page for page in book.worksheets if sheet in (None, page.title)):
            page.reset_dimensions()
            for number, row in enumerate(page.iter_rows(values_only=True), 1):
                if (cells := cells + len(row) + 1) > MAX_SHEET_CELLS:
                    raise ValueError(f"it is over the limit of {MAX_SHEET_CELLS:,} cells")
                if any(value is not None for value in row):
                    sheets.setdefault(page.title, []).append(
                        (number, ["" if v is None else str(v).strip() for v in row])
                    )
    if len(sheets) > 1:
        raise ValueError(f"several sheets hold data; choose one of {list(sheets)} with --sheet")
    if sheet is not None and sheet not in book.sheetnames:
        raise ValueError(f"there is no sheet {sheet!r}; the workbook has {book.sheetnames}")
    return next(iter(sheets.values()), [])


def read_npz(path: Path) -> tuple[Any, Any]:
    sizes = {name.removesuffix(".npy"): size for name, size in members(path).items()}
    _require_M_and_b(sizes)
    refuse_over(sizes["M"] + sizes["b"], MAX_BINARY_BYTES, "the unpacked data")
    with reading("numeric arrays"), np.load(path, allow_pickle=False) as archive:
        return archive["M"], archive["b"]


def read_mat(path: Path, head: bytes) -> tuple[Any, Any]:
    from scipy.io import loadmat, whosmat

    if head.startswith((b"MATLAB 7.3", b"\x89HDF", b"# Created by Octave")):
        raise ValueError(
            "Matlab's v7.3 and Octave's own formats are not read; use save('data.mat', 'M', 'b', '-v7')"
        )
    with reading("a Matlab file"):
        shapes = {name: shape for name, shape, _ in whosmat(str(path), appendmat=False)}
    _require_M_and_b(shapes)
    if max(math.prod(shapes["M"]), math.prod(shapes["b"])) > MAX_ENTRIES:
        raise ValueError(f"M has shape {shapes['M']}, and the limit is {MAX_ENTRIES:,} entries")
    with reading("a Matlab file"):
        content = loadmat(str(path), appendmat=False, variable_names=["M", "b"])
    return content["M"], content["b"]


def _require_M_and_b(names: dict[str, Any]) -> None:
    if "M" not in names or "b" not in names:
        raise ValueError(f"arrays named M and b are needed, but the file holds {list(names)[:10]}")

"""The rows, cells and numbers of a CSV file, by the reader that the function library uses.

The extension module is imported only on use, since a suite that reads no CSV file should not wait for it.
"""

import csv
from collections.abc import Iterable, Iterator
from pathlib import Path

from drmax.suite.text import InputError

LARGEST_FILE = 64 << 20  # bytes
PADDING = " \t\n\u00a0\u200b\ufeff\x1a"  # what the reader trims from a cell

Record = tuple[int, list[str]]  # the line, and the cells without the empty ones at the end


def read_text(path: Path) -> str:
    from drmax import _core

    try:
        with path.open("rb") as file:
            content = file.read(LARGEST_FILE + 1)
        if len(content) > LARGEST_FILE:
            raise InputError(f"{path} is larger than {LARGEST_FILE >> 20} MB, which is the limit")
        return _core.csv_text(content)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    except _core.DataError as error:
        raise InputError(f"{path}: {error}") from None


def records(text: str, separator: str) -> Iterator[Record]:
    """The rows that are neither empty nor comments. A damaged row raises csv.Error, after those before it."""
    from drmax import _core

    rows: list[Record] = []
    fault = None
    try:
        _core.add_records(rows, text, separator)
    except _core.DataError as error:
        fault = csv.Error(str(error))
    for line, cells in rows:
        if not (cells[0].startswith("# ") or (cells[0], separator) == ("#", " ")):  # an indented or quoted comment
            yield line, cells
    if fault:
        raise fault


def readings(cell: str) -> dict[str, float]:
    """The finite value of a cell under each decimal mark that gives it one. 1,234 has two."""
    from drmax import _core

    return {mark: value for mark in ".," if (value := _core.parse_number(cell, mark)) is not None}


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that these cells prove to be in use: 1,5 proves the comma, but 1,500 nothing."""
    return {mark for values in map(readings, cells) if len(values) == 1 for mark in values}

"""A CSV file with a row for each model, as people save it. docs/suites.md lists the forms that are read."""

import contextlib
import csv
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from drmax.suite.cells import Record, decimal_marks, read_text, readings, records
from drmax.suite.text import InputError

SEPARATORS = "\t;|, "  # on a tie the earlier one wins: "a;1,5" is a name and a decimal
NO_VALUE = {"", "-", "\u2013", "\u2014", "?", "na", "n/a", "#n/a", "nan", "null", "none"}
FORMULA_START = "'*[-=+@]"  # a spreadsheet would compute such a cell, unless an apostrophe comes first
MODEL_HEADINGS = ("model", "model name", "name", "file", "file name", "filename", "instance", "problem", "path")


def as_text_cell(text: str) -> str:
    """What to write so that both a spreadsheet and read_sheet() give back `text`."""
    return f"'{text}" if re.match(FORMULA_START, text) else text


@dataclass(frozen=True)
class Row:
    place: str  # the file and the line, for messages
    cells: dict[str, str]  # by column
    marks: set[str]  # the decimal marks that the file is known to use

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")

    def model(self) -> str:
        name = self.cells["model"]
        return name[1:] if re.match(f"'{FORMULA_START}", name) else name

    def text(self, column: str) -> str:
        cell = self.cells.get(column, "")
        return "" if cell.lower() in NO_VALUE else cell

    def number(self, column: str) -> float | None:
        if not (cell := self.text(column)):
            return None
        values = readings(cell)
        if not values:
            raise self.error(f"the {column} {cell!r} is not a number; write one such as 1234.5, or nothing")
        if len(set(values.values())) == 1:
            return next(iter(values.values()))
        if len(self.marks) != 1:
            raise self.error(
                f"{cell} may mean {min(values.values(), key=abs):g} or {max(values.values(), key=abs):g}; "
                "add a 0 if these are decimals, or else drop the separator"
            )
        return values[next(iter(self.marks))]


def _readable_records(text: str, separator: str) -> Iterator[Record]:
    """For trying a separator: under a wrong one, the quotation marks need not pair up."""
    with contextlib.suppress(csv.Error):
        yield from records(text, separator)


def _header(cells: Sequence[str], headings: Mapping[str, str]) -> list[str] | None:
    """The column that each cell heads, or "" for one that we do not read; None if this row is no header."""
    columns = [headings.get(" ".join(re.findall(r"[^\W_]+", cell.lower())), "") for cell in cells]
    return columns if "model" in columns and len(set(columns) - {""}) > 1 else None


def _below_header(text: str, headings: Mapping[str, str]) -> tuple[str, list[str], list[Record]] | None:
    """The separator, the columns and the rows of a file that has a header. All above it is a title."""
    for separator in SEPARATORS:
        for line, cells in _readable_records(text, separator):
            if columns := _header(cells, headings):
                if twice := [column for column in columns if column and columns.count(column) > 1]:
                    raise csv.Error(f"line {line} has two columns for the {twice[0]}; rename or remove one")
                return (
                    separator,
                    columns,
                    [row for row in records(text, separator) if row[0] > line and row[1] != cells],
                )
    return None


def _without_header(text: str, column_of: Callable[[str], str | None]) -> tuple[str, list[str], list[Record]]:
    """The same for a file whose rows each hold a name, and then cells that show by their content what they are."""

    def is_data(record: Record) -> bool:
        return any(map(column_of, record[1][1:]))

    separator = max(SEPARATORS, key=lambda separator: sum(map(is_data, _readable_records(text, separator))))
    found = list(records(text, separator))
    first = next((k for k, record in enumerate(found) if is_data(record)), None)
    if first is None:
        raise csv.Error("it has no header with the columns that are needed, such as model,objective,status")
    if any(len(cells) > 1 for _, cells in found[:first]):  # an unknown header, or a damaged row
        line, cells = next(record for record in found if len(record[1]) > 1)
        raise csv.Error(f"line {line}, {cells}, is neither a model's row nor a header such as model,objective,status")
    columns, rows = ["model"], []
    for line, (name, *cells) in found[first:]:
        named = {"model": name}
        for cell in (cell for cell in cells if cell.lower() not in NO_VALUE):
            column = column_of(cell)
            if column is None or column in named:
                raise csv.Error(f"line {line} has {cell!r} where it makes no sense; correct it, or add a header")
            named[column] = cell
        columns += [column for column in named if column not in columns]
        rows.append((line, [named.get(column, "") for column in columns]))
    return separator, columns, rows


def read_sheet(
    path: Path, headings: Mapping[str, Sequence[str]], column_of: Callable[[str], str | None] = lambda _: None
) -> list[Row]:
    """The rows of a file. `headings` lists the ways to head each column but the model's; other columns are ignored.

    Where there is no header, `column_of` tells to which column a cell belongs.
    """
    text = read_text(path)
    spellings = {word: column for column, words in {"model": MODEL_HEADINGS, **headings}.items() for word in words}
    try:
        separator, columns, found = _below_header(text, spellings) or _without_header(text, column_of)
    except csv.Error as error:
        raise InputError(f"{path}: {error}") from None

    marks: set[str] = set()
    rows = []
    for line, cells in found:
        named = {column: cell for column, cell in zip(columns, cells, strict=False) if column}
        row = Row(f"{path}, line {line}", named, marks)
        if len(cells) > len(columns):
            raise row.error(
                f"{len(cells)} cells stand under {len(columns)} headings; put quotes around a cell that "
                f"holds a {separator!r}"
            )
        if any("\n" in cell for cell in named.values()):
            raise row.error("a quoted cell goes on in the next line; close or remove the quotation mark")
        if not named.get("model"):
            raise row.error("the model's name is missing")
        marks.update(decimal_marks(cell for column, cell in named.items() if column != "model"))
        rows.append(row)
    # Spreadsheets separate by semicolons where the comma is the decimal mark, so there 1.234 proves nothing.
    if not marks and separator != ";" and not any("," in row.text(c) for row in rows for c in headings):
        marks.add(".")
    if not rows:
        raise InputError(f"{path} has a header, but no rows")
    return rows

"""Which of a model's variables goes with which column, or row, of its data."""

import contextlib
from collections.abc import Hashable, Sequence
from pathlib import Path

from drmax import _core
from drmax._tables import Labels

_SEPARATORS = "\t;|, "
_MOST_BYTES = 256 << 20  # as for the solver, which refuses a larger file


def _counts(labels: Labels) -> bool:
    return list(labels) in (list(range(len(labels))), list(range(1, len(labels) + 1)))


def in_order_of(labels: Labels, keys: Sequence[Hashable], name: str) -> Sequence[Hashable]:
    """The keys in the order of the labels, if they are the same as text. Labels that have nothing to do with them, or
    that only count, go by position. Labels that match in part are a mistake."""
    if isinstance(labels, range):
        return keys
    if set(labels) == set(keys):
        return labels
    by_text = {str(key): key for key in keys}
    strangers = [label for label in labels if str(label) not in by_text]
    if not strangers and len({str(label) for label in labels}) == len(keys):
        return [by_text[str(label)] for label in labels]
    if 0 < len(strangers) < len(labels) and not (_counts(labels) or _counts(keys)):
        raise ValueError(
            f"the data of {name} have the label {strangers[0]!r}, which is no index of the variable, though other "
            "labels are; correct it, or pass a list of the variables in the order of the data"
        )
    return keys


def _records(text: str, separator: str) -> list[list[str]]:
    records: list[tuple[int, list[str]]] = []
    with contextlib.suppress(_core.DataError):  # the solver reports a damaged file
        _core.add_records(records, text, separator)
    return [cells for _, cells in records]


def labels_in(path: Path, keys: Sequence[Hashable], of_columns: bool, header: bool | None) -> Labels:
    """The words in a CSV file that head its last columns, or name its last rows, if any of them is a key."""
    if len(keys) < 2 or (_counts(keys) and not header):
        return range(0)
    with path.open("rb") as file, contextlib.suppress(_core.DataError):
        text = _core.csv_text(file.read(1 << 22 if of_columns else _MOST_BYTES))
        for separator in _SEPARATORS:
            records = _records(text, separator)
            if of_columns:
                labels = next((cells for cells in records if len(cells) >= len(keys)), [])[-len(keys) :]
            else:
                labels = [cells[0] for cells in records[-len(keys) :] if len(cells) > 1]
            may_be_data = all(_core.parse_number(label, ".") is not None for label in labels)
            if set(labels) & set(map(str, keys)) and (not may_be_data or (header and of_columns)):
                return labels
    return range(0)

"""Users' matrices and vectors, with their labels: NumPy's, SciPy's and pandas's, without importing the last two."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from drmax._numbers import Vector, numbers

Labels: TypeAlias = Sequence[Hashable]  # a range if the user gave none


@dataclass(frozen=True)
class Compressed:
    """The entries that are not 0, row by row."""

    firsts: NDArray[np.intp]
    columns: NDArray[np.intp]
    values: Vector

    @property
    def rows(self) -> NDArray[np.intp]:
        return np.repeat(np.arange(self.firsts.size - 1), np.diff(self.firsts))


@dataclass(frozen=True)
class Table:
    entries: Vector | Compressed
    rows: Labels
    columns: Labels

    def full(self) -> Vector:
        if not isinstance(self.entries, Compressed):
            return self.entries
        matrix = np.zeros((len(self.rows), len(self.columns)))
        matrix[self.entries.rows, self.entries.columns] = self.entries.values
        return matrix

    def compressed(self) -> Compressed:
        if isinstance(self.entries, Compressed):
            return self.entries
        rows, columns = np.nonzero(self.entries)
        firsts = np.searchsorted(rows, np.arange(len(self.rows) + 1))
        return Compressed(firsts, np.ascontiguousarray(columns), self.entries[rows, columns])


def _fault(value: float, least: float, most: float) -> str:
    if np.isnan(value):
        return "is missing (NaN); fill it in, as with 0, or drop it"
    if np.isinf(value):
        return f"is {value}; make it finite"
    return (
        f"is {value:g}, but must be at least {least:g}"
        if value < least
        else f"is {value:g}, but must be at most {most:g}"
    )


def _first_fault(values: Vector, least: float, most: float) -> int | None:
    """Its place in the flattened array. A good array is passed with no copy."""
    low, high = max(least, np.finfo(float).min), min(most, np.finfo(float).max)
    if values.size == 0 or (values.min() >= low and values.max() <= high):
        return None
    return int(np.argmin((values >= low) & (values <= high)))


def _numbers_of_frame(frame: Any, name: str) -> Vector:
    if not all(dtype.kind in "biuf" for dtype in frame.dtypes):
        for label, column in frame.items():
            if (
                column.dtype.kind not in "biufO"
                or column.dropna().map(lambda cell: isinstance(cell, str | bytes)).any()
            ):
                raise ValueError(
                    f"the column {label!r} of {name} holds no numbers; drop it, or make it the index with set_index"
                )
    return numbers(frame.to_numpy(dtype=float, na_value=np.nan), name)


def table_of(matrix: Any, name: str, least: float = -np.inf, most: float = np.inf) -> Table:
    """A full matrix of floats in C's order is not copied."""
    is_frame, is_sparse = hasattr(matrix, "columns"), hasattr(matrix, "tocsr")
    data = _numbers_of_frame(matrix, name) if is_frame else matrix if is_sparse else numbers(matrix, name)
    if len(data.shape) != 2 or 0 in data.shape:
        raise ValueError(f"{name} has the shape {data.shape}, but must be a matrix with rows and columns")
    rows, columns = (matrix.index.tolist(), matrix.columns.tolist()) if is_frame else map(range, data.shape)
    entries: Vector | Compressed
    if is_sparse:
        own = matrix.tocsr(copy=True)
        own.sum_duplicates()
        own.eliminate_zeros()
        entries = Compressed(own.indptr.astype(np.intp), own.indices.astype(np.intp), numbers(own.data, name))
    else:
        entries = np.ascontiguousarray(data)
    values = entries.values if isinstance(entries, Compressed) else entries
    if (k := _first_fault(values, least, most)) is not None:
        i, j = (entries.rows[k], entries.columns[k]) if isinstance(entries, Compressed) else divmod(k, len(columns))
        raise ValueError(f"in {name}, row {rows[i]!r} and column {columns[j]!r} {_fault(values.flat[k], least, most)}")
    return Table(entries, rows, columns)


def distinct(labels: Labels, name: str) -> Labels:
    if len(set(labels)) < len(labels):
        raise ValueError(f"the label {Counter(labels).most_common(1)[0][0]!r} occurs twice among {name}; rename one")
    return labels


def places_of(wanted: Iterable[Hashable], labels: Labels, name: str) -> list[int]:
    places = {label: k for k, label in enumerate(labels)}
    try:
        return [places[label] for label in wanted]
    except KeyError as error:
        (label,) = error.args
        raise ValueError(
            f"{name} names {label!r}, which is not among {_some(labels)}{_of_another_type(label, labels)}"
        ) from None


def _of_another_type(label: Hashable, labels: Labels) -> str:
    """read_csv makes text of the numbers in a header, and not of those in an index."""
    twins = [each for each in labels if str(each) == str(label)]
    return f"; {label!r} and {twins[0]!r} differ in type, so convert one side, as with rename(str)" if twins else ""


def _some(labels: Labels) -> str:
    return ", ".join(map(repr, labels[:4])) + (", ..." if len(labels) > 4 else "")


def vector_of(values: Any, labels: Labels, name: str, least: float = -np.inf, most: float = np.inf) -> Vector:
    """A number for each label. A dictionary or a pandas Series goes by its labels, and one number stands for all."""
    if hasattr(values, "columns") and values.shape[1] == 1:  # as read_csv gives it
        values = values.iloc[:, 0]
    if hasattr(values, "keys") and not hasattr(values, "columns"):
        keys = list(values.keys())
        cells = list(values.values()) if isinstance(values, Mapping) else values.to_numpy(dtype=object, na_value=np.nan)
        # A Series that was never given labels goes by position, and so does any for data that have none.
        is_plain = (
            not isinstance(values, Mapping)
            and set(keys) != set(labels)
            and (isinstance(labels, range) or keys == list(range(len(keys))))
        )
        if keys != list(labels) and not is_plain:
            known = dict(zip(distinct(keys, f"those of {name}"), cells, strict=True))
            if missing := [label for label in labels if label not in known]:
                raise ValueError(f"{name} has nothing for {_some(missing)}{_of_another_type(missing[0], keys)}")
            cells = [known[label] for label in labels]
        values = cells
    vector = numbers(values, name)
    if vector.shape not in ((), (len(labels),)):
        raise ValueError(
            f"{name} has the shape {vector.shape}, but needs a number for each of {len(labels)}: {_some(labels)}"
        )
    vector = np.broadcast_to(vector, len(labels)).copy()
    if (k := _first_fault(vector, least, most)) is not None:
        raise ValueError(f"in {name}, {labels[k]!r} {_fault(vector[k], least, most)}")
    return vector


def amounts_of(given: Any, labels: Labels, name: str) -> Vector:
    """As `vector_of`; but a set, or a list with a string in it, names the chosen labels. Other lists are amounts."""
    if isinstance(given, Set) or (isinstance(given, list | tuple) and any(isinstance(each, str) for each in given)):
        given = np.bincount(np.array(places_of(given, labels, name), np.intp), minlength=len(labels))
    return vector_of(given, labels, name)


def by_label(constraint: Any, items: Labels) -> Any:
    """A matrix that is a frame or a Series with the items' labels goes by them, and has 0 for the others."""
    if not (isinstance(constraint, tuple | list) and len(constraint) == 3 and hasattr(constraint[0], "reindex")):
        return constraint
    matrix, *sides = constraint
    if matrix.ndim == 2:
        sides = [side[matrix.index] if _has_labels(side, matrix.index) else side for side in sides]
    labels = list(matrix.keys())
    if labels != list(range(len(items))) or set(labels) == set(items):
        places_of(labels, items, "a constraint")
        matrix = matrix.reindex(list(items), axis=matrix.ndim - 1, fill_value=0)
    return matrix, *sides


def _has_labels(side: Any, labels: Any) -> bool:
    return hasattr(side, "reindex") and labels.is_unique and set(side.index) == set(labels)

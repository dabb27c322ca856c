"""The extension module, whose sources are in python/binding. A bad option or model raises ValueError."""

from collections.abc import Callable
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from drmax._numbers import Vector

__version__: str
OPERATIONS: dict[str, int]

class Options:
    outlev: int
    checkpoint: bytes
    resume: bytes
    logfile: bytes
    report: bytes
    def set(self, name: str, value: bytes, /) -> None: ...

class Model:
    @overload
    def __init__(self, path: bytes, library: bytes, /) -> None: ...
    @overload
    def __init__(
        self,
        minimize: bool,
        values_only: bool,
        lower: Vector,
        upper: Vector,
        integer: NDArray[np.bool_],
        start: Vector | None,
    ) -> None: ...
    def add_function(
        self, function: Callable[[Vector], tuple[float, Vector | None]], columns: NDArray[np.intp] | None
    ) -> None: ...
    def set_formula(
        self, ops: NDArray[Any], counts: NDArray[Any], operands: NDArray[Any], numbers: Vector, root: int, /
    ) -> None: ...
    def set_row_node(self, row: int, node: int, /) -> None: ...
    def set_names(self, variables: list[str], rows: list[str], /) -> None: ...
    def add_call(self, node: int, function: Callable[[Vector], tuple[float, Vector | None]], /) -> None: ...
    def add_benefits(self, node: int, benefits: Vector) -> None: ...
    def add_sparse_benefits(
        self, node: int, firsts: NDArray[np.intp], sites: NDArray[np.intp], benefits: Vector
    ) -> None: ...
    def add_criterion(self, node: int, name: str, matrix: Vector, /) -> None: ...
    def add_rows(
        self,
        row: NDArray[np.intp],
        column: NDArray[np.intp],
        value: Vector,
        lower: Vector,
        upper: Vector,
        function: Callable[[int, Vector], tuple[float, Vector]] | None,
        /,
    ) -> None: ...
    def solve(
        self,
        options: Options,
        should_stop: Callable[[dict[str, Any]], bool] | None,
        write: Callable[[str], None] | None,
        search: Callable[[Session], None] | None,
        catch_ctrl_c: bool,
    ) -> dict[str, Any]:
        """The fields of a Result, and under "report" the JSON report if the options ask for one."""

class ObjectiveOf:
    def __init__(self, model: Model, options: Options, /) -> None: ...
    def __call__(self, x: Vector, /) -> float: ...

class ObjectiveError(Exception): ...

class Session:
    """See solver/session.h."""

    nodes: int
    open_nodes: int
    seconds_left: float
    def search(self, seconds: float, /) -> None: ...
    def over(self) -> bool: ...
    def lend(self, nodes: int, /) -> tuple[int, bytes] | None: ...
    def settle(self, ticket: int, result: bytes, /) -> None: ...
    def take_back(self, ticket: int, /) -> None: ...
    def fail(self, reason: str, /) -> None: ...

class WorkerSession:
    def __init__(self, model: Model, options: Options, /) -> None: ...
    def search(self, batch: bytes, seconds: float, /) -> bytes: ...

class DataError(Exception):
    """A fault in a CSV file. See functions/csv for the three functions below."""

def csv_text(content: bytes, /) -> str: ...
def add_records(records: list[tuple[int, list[str]]], text: str, separator: str, /) -> None: ...
def parse_number(cell: str, mark: str, /) -> float | None: ...

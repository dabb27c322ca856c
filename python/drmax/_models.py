"""The three kinds of model. Each can be pickled, and then opened on a machine that shares no disk with this one."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from drmax import _core
from drmax._arrays import Domain
from drmax._files import function_library
from drmax._function import Function
from drmax._graph import Graph
from drmax._sums import Objective

OptionValue: TypeAlias = float | str | os.PathLike[str] | None


@dataclass(frozen=True)
class FunctionModel:
    functions: list[Function]  # the objective, or its summands
    domain: Domain
    minimize: bool

    def open(self) -> _core.Model:
        model = _model_on(self.domain, self.minimize, values_only=self.functions[0].jac is False)
        for function in self.functions:
            model.add_function(function, function.columns)
        return model


@dataclass(frozen=True)
class FormulaModel:
    graph: Graph
    root: int
    domain: Domain
    minimize: bool
    objective: Objective | None = None  # if it is one from data

    @property
    def functions(self) -> list[Any]:
        """Those in Python that it calls."""
        return [arguments[0] for method, arguments in self.graph.calls.values() if method == "add_call"]

    def open(self) -> _core.Model:
        values_only = any(isinstance(each, Function) and each.jac is False for each in self.functions)
        model = _model_on(self.domain, self.minimize, values_only)
        self.graph.hand_to(model, self.root)
        names = [
            each.name + (f"[{k}]" if each.lower.size > 1 else "")
            for each in self.domain.rows
            for k in range(each.lower.size)
        ]
        items = self.objective.items if self.objective and not isinstance(self.objective.items, range) else ()
        model.set_names([str(item).encode(errors="replace").decode() for item in items], names)
        return model


def _model_on(domain: Domain, minimize: bool, values_only: bool) -> _core.Model:
    model = _core.Model(minimize, values_only, domain.lower, domain.upper, domain.integer, domain.start)
    first = 0
    for rows in domain.rows:
        model.add_rows(rows.row, rows.column, rows.value, rows.lower, rows.upper, rows.function)
        for k, node in enumerate(rows.nodes):
            model.set_row_node(first + k, node)
        first += rows.lower.size
    return model


@dataclass(frozen=True)
class FileModel:
    path: str | os.PathLike[str]

    def open(self) -> _core.Model:
        return _core.Model(os.fsencode(self.path), os.fsencode(function_library()))


Model: TypeAlias = FunctionModel | FormulaModel | FileModel


def core_options(options: Mapping[str, OptionValue]) -> _core.Options:
    """Checks the options against the solver's table. None leaves an option at its default."""
    checked = _core.Options()
    for name, value in options.items():
        if value is not None:
            checked.set(name, os.fsencode(value if isinstance(value, os.PathLike | bytes) else str(value)))
    return checked

"""The two kinds of model. Each can be pickled, and then opened on a machine that shares no disk with this one."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from drmax import _core
from drmax._arrays import Domain
from drmax._files import function_library
from drmax._objective import Objective

OptionValue: TypeAlias = float | str | os.PathLike[str] | None


@dataclass(frozen=True)
class FunctionModel:
    functions: list[Objective]  # the objective, or its summands
    domain: Domain
    minimize: bool

    def open(self) -> _core.Model:
        domain = self.domain
        values_only = self.functions[0].jac is False
        model = _core.Model(self.minimize, values_only, domain.lower, domain.upper, domain.integer, domain.start)
        for function in self.functions:
            model.add_function(function, function.columns)
        for rows in domain.rows:
            model.add_rows(rows.row, rows.column, rows.value, rows.lower, rows.upper, rows.function)
        return model


@dataclass(frozen=True)
class FileModel:
    path: str | os.PathLike[str]

    def open(self) -> _core.Model:
        return _core.Model(os.fsencode(self.path), os.fsencode(function_library()))


Model: TypeAlias = FunctionModel | FileModel


def core_options(options: Mapping[str, OptionValue]) -> _core.Options:
    """Checks the options against the solver's table. None leaves an option at its default."""
    checked = _core.Options()
    for name, value in options.items():
        if value is not None:
            checked.set(name, os.fsencode(value if isinstance(value, os.PathLike | bytes) else str(value)))
    return checked

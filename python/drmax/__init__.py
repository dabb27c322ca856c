"""Certified global optima of DR-submodular functions."""

import importlib
from typing import TYPE_CHECKING

from drmax._files import compiled_folder, executable, function_library

__all__ = [
    "Conflict",
    "Progress",
    "Result",
    "Selection",
    "Sweep",
    "executable",
    "function_library",
    "maximize",
    "minimize",
    "select",
    "solve",
    "sweep",
]
__version__: str

if str(compiled_folder()) not in __path__:  # in a checkout, the extension module lies in the build folder
    __path__.append(str(compiled_folder()))

if TYPE_CHECKING:
    from drmax import objectives as objectives
    from drmax import plot as plot
    from drmax._optimize import maximize, minimize, solve
    from drmax._result import Conflict, Progress, Result, Selection
    from drmax._select import select
    from drmax._sweep import Sweep, sweep
else:
    # The commands `drmax` and `drmax-suite` must not wait for NumPy and the solver's libraries to load.
    _HOMES = {
        "__version__": "_core",
        "Progress": "_result",
        "Result": "_result",
        "Conflict": "_result",
        "Selection": "_result",
        "Sweep": "_sweep",
        "select": "_select",
        "sweep": "_sweep",
        "maximize": "_optimize",
        "minimize": "_optimize",
        "solve": "_optimize",
    }

    def __getattr__(name: str) -> object:
        if name in ("objectives", "plot"):
            return importlib.import_module(f"drmax.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'drmax' has no attribute {name!r}")
        return getattr(importlib.import_module(f"drmax.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_HOMES})

"""Compares traces with the functions that they came from, at the point that is returned."""

from dataclasses import replace
from typing import Any

import numpy as np

from drmax._arrays import Domain
from drmax._function import Function
from drmax._numbers import Vector, numbers
from drmax._result import Result

_AGREEMENT = 1e-7  # of the values, or of 1


def _fault(result: Result, x: Vector, functions: list[Function], region: Domain, feastol: float) -> str:
    values = [numbers(function.at(x), "the value of fun").item() for function in functions]
    if values and not abs(sum(values) - (result.fun or 0)) <= _AGREEMENT * (1 + sum(map(abs, values))):
        return f"fun gives {sum(values)} at the best point, but its trace gives {result.fun}"
    for rows in region.rows:
        if rows.function and rows.function.is_traced:
            own = rows.function.values(x)
            if not (np.maximum(rows.lower - own, own - rows.upper) <= feastol + _AGREEMENT * (1 + abs(own))).all():
                return f"the best point meets the trace of {rows.name}, but not the function itself"
    return ""


def checked(result: Result, functions: list[Function], region: Domain, options: dict[str, Any]) -> Result:
    """Without its certificate, if they disagree. `functions` are the objective's that were traced."""
    feastol = float(options.get("feastol") or 1e-6)
    with np.errstate(all="ignore"):
        fault = "" if result.x is None else _fault(result, result.x, functions, region, feastol)
    if not fault:
        return result
    message = (
        f"{result.message.partition(':')[0]}: refused, the objective failed\n{fault}. A traced function must do the "
        "same on symbols as on numbers, at every call: fix its random numbers, and keep no state in it."
    )
    return replace(result, message=message, success=False, status="objective_failed", bound=None, gap=None, trace=[])

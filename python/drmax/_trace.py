"""Runs a user's NumPy function once on symbols, which gives its formula."""

import sysconfig
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from drmax._graph import Graph
from drmax._symbols import UntraceableError, node_of, variables_of

_LIBRARIES = (sysconfig.get_path("purelib"), str(Path(__file__).parent))


def traced(fun: Callable[[Any], Any], graph: Graph, name: str) -> list[int]:
    """A node for each number that the function returns."""
    try:
        nodes = [node_of(graph, each) for each in np.asarray(fun(variables_of(graph)), dtype=object).flat]
    except (TypeError, ValueError, AttributeError, IndexError) as error:
        cause = next((each for each in (error, error.__cause__) if isinstance(each, UntraceableError)), error)
        raise _failure(name, *graph.refusal or (str(cause), traceback.extract_tb(error.__traceback__))) from error
    if graph.refusal:
        raise _failure(name, *graph.refusal)
    return nodes


def _failure(name: str, reason: str, frames: traceback.StackSummary) -> TypeError:
    own = [frame for frame in frames if not frame.filename.startswith(_LIBRARIES)]
    code = f", in `{own[-1].line}`" if own and own[-1].line else ""
    place = f" at line {own[-1].lineno} of {own[-1].filename}{code}" if own else ""
    return TypeError(f"{name} cannot be traced{place}: {reason}. Or else give its gradient, or say jac=False")

"""drmax from Pyomo: importing this module registers `SolverFactory("drmax")`.

It also offers the functions of the shipped library as Pyomo expressions. Each takes a CSV file, an array or a frame.
Their keyword `header` says whether the file has a header, which matters where that consists of numbers.
"""

import contextlib
import functools
import hashlib
import json
import math
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.tempfiles import TempfileManager
from pyomo.opt import ProblemSense, TerminationCondition
from pyomo.solvers.plugins.solvers.ASL import ASL

from drmax._files import executable, function_library
from drmax._matching import in_order_of, labels_in
from drmax._signals import gets_ctrl_c
from drmax._tables import Labels, table_of

__all__ = ["facility_location", "log_det", "multilinear", "softmax", "trace_inverse"]

# Pyomo reads every 4xx code as maxIterations, and every 5xx code as an internal error.
_TERMINATION = {
    "interrupted": TerminationCondition.userInterrupt,
    "time_limit": TerminationCondition.maxTimeLimit,
    "evaluation_limit": TerminationCondition.maxEvaluations,
    "node_limit": TerminationCondition.maxIterations,
    "memory_limit": TerminationCondition.resourceInterrupt,
    "stalled": TerminationCondition.other,
    "unsupported": TerminationCondition.invalidProblem,
    "outside_class": TerminationCondition.invalidProblem,
    "objective_failed": TerminationCondition.error,
    "bad_input": TerminationCondition.error,
}


@contextlib.contextmanager
def _passing_ctrl_c_to(process: subprocess.Popen[str]) -> Iterator[None]:
    """Unless the program has a handler of its own. Any exception ends the process."""
    takes_over = gets_ctrl_c()
    if takes_over:
        signal.signal(signal.SIGINT, lambda number, _: process.send_signal(number))
    try:
        yield
    except BaseException:
        process.kill()
        raise
    finally:
        if takes_over:
            signal.signal(signal.SIGINT, signal.default_int_handler)


class _Solver(ASL):  # type: ignore[misc]
    """Pyomo's interface to ASL solvers, with what the .sol file cannot tell it taken from the JSON report."""

    def __init__(self, **keywords: Any) -> None:
        super().__init__(**{**keywords, "type": "drmax"})
        self._metasolver = False
        self.options.solver = "drmax"

    def _default_executable(self) -> str:
        return str(executable())

    def warm_start_capable(self) -> bool:
        return True

    def _presolve(self, *arguments: Any, **keywords: Any) -> None:
        # Pyomo's own time limit kills the solver, and the best point with it.
        if (seconds := keywords.pop("timelimit", None)) is not None:
            self.options.timelim = seconds
        keywords.pop("warmstart", None)  # the variables' values are always written, and are the start
        keywords.setdefault("symbolic_solver_labels", True)
        super()._presolve(*arguments, **keywords)

    def create_command_line(self, executable: str, problem_files: list[str]) -> Any:
        if not self.options.report:
            self.options.report = TempfileManager.create_tempfile(suffix=".drmax.json")
        command = super().create_command_line(executable, problem_files)
        # The options are all among the arguments, so the user's own `drmax_options` can stay in force.
        command.env["drmax_options"] = os.environ.get("drmax_options", "")  # noqa: SIM112
        return command

    def _execute_command(self, command: Any) -> tuple[int, str]:
        """Pyomo's own kills the solver at Ctrl-C. This passes it on, and so the solver writes its best point."""
        started, lines = time.monotonic(), []
        with (
            subprocess.Popen(
                command.cmd,
                env=command.env,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                errors="replace",
            ) as process,
            _passing_ctrl_c_to(process),
        ):
            for line in process.stdout or ():
                lines.append(line)
                if self._tee:
                    print(line, end="", flush=True)
        self._last_solve_time = time.monotonic() - started
        return process.returncode, "".join(lines)

    def process_output(self, exit_status: int) -> Any:
        results = super().process_output(exit_status)
        text = Path(self.options.report).read_text(encoding="utf-8")
        if text:  # a bad option may end the run before `report` is read
            _add_report(results, json.loads(text))
        results.solver.name = "drmax"
        results.solver.message = results.solver.termination_message = results.solver.message.replace("\\x3a", ":")
        return results

    def _postsolve(self) -> Any:
        results = super()._postsolve()
        if self._load_solutions and results.solver.status == pyo.SolverStatus.error:
            raise ValueError(results.solver.message)  # Pyomo would raise one too, but without the reason
        return results


def _add_report(results: Any, report: dict[str, Any]) -> None:
    solver, problem = results.solver, results.problem
    solver.termination_condition = _TERMINATION.get(report["status"], solver.termination_condition)
    solver.statistics.branch_and_bound.number_of_bounded_subproblems = report["nodes"]
    lower, upper = report["objective"], report["bound"]
    if report["sense"] == "minimize":
        lower, upper = upper, lower
    problem.sense = ProblemSense.minimize if report["sense"] == "minimize" else ProblemSense.maximize
    problem.lower_bound = -math.inf if lower is None else lower
    problem.upper_bound = math.inf if upper is None else upper


pyo.SolverFactory.register("drmax", doc="Certified global optima of DR-submodular functions")(_Solver)


@functools.cache
def _imported(name: str) -> Any:
    return pyo.ExternalFunction(library=str(function_library()), function=f"drmax_{name}", name=name)


@functools.cache
def _folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="drmax-")


def _saved(matrix: Any, name: str) -> tuple[Path, Labels]:
    """A file with the matrix, for as long as this process lives; and the labels of its items."""
    table = table_of(np.asarray(matrix)[:, None] if np.ndim(matrix) == 1 else matrix, f"the data of {name}")
    entries = table.full()
    path = Path(_folder().name, f"{hashlib.sha256(entries.tobytes()).hexdigest()[:24]}-{entries.shape[1]}.csv")
    if not path.exists():
        np.savetxt(path, entries, fmt="%.17e", delimiter=",")
    return path, {"facility_location": table.columns, "multilinear": range(0)}.get(name, table.rows)


def _call(name: str, data: Any, header: bool | None, x: Any, *parameters: float) -> Any:
    # Iterating over an indexed component gives its indices, which would pass for constants.
    is_indexed = hasattr(x, "values") and callable(x.values)
    keys = list(x.keys()) if is_indexed else []
    labels: Labels = range(0)
    if not isinstance(data, str | os.PathLike):
        (data, labels), header = _saved(data, name), False
    elif name != "multilinear":
        labels = labels_in(Path(data), keys, name == "facility_location", header)
    arguments = [x[key] for key in in_order_of(labels, keys, name)] if is_indexed else x
    options = [] if header is None else ["header=yes" if header else "header=no"]
    return _imported(name)(str(Path(data).resolve(strict=True)), *options, *parameters, *arguments)


def multilinear(table: Any, x: Iterable[Any], *, header: bool | None = None) -> Any:
    """The expected value of the set function in `table`, if item i is chosen with probability x[i]."""
    return _call("multilinear", table, header, x)


def facility_location(values: Any, x: Iterable[Any], *, header: bool | None = None) -> Any:
    """The sum over clients (the rows of `values`) of the expected best site, if site j opens with probability x[j]."""
    return _call("facility_location", values, header, x)


def log_det(experiments: Any, x: Iterable[Any], ridge: float, *, header: bool | None = None) -> Any:
    """log det(ridge I + sum of x[i] v v'), where v is row i of `experiments`."""
    return _call("log_det", experiments, header, x, ridge)


def trace_inverse(experiments: Any, x: Iterable[Any], ridge: float, *, header: bool | None = None) -> Any:
    """The trace of the inverse of the matrix of `log_det`. An A-optimal design minimises it."""
    return _call("trace_inverse", experiments, header, x, ridge)


def softmax(kernel: Any, x: Iterable[Any], *, header: bool | None = None) -> Any:
    """log det(diag(x) (L - I) + I), where `kernel` holds the positive semidefinite matrix L."""
    return _call("softmax", kernel, header, x)

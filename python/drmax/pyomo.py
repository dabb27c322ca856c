"""drmax from Pyomo: importing this module registers `SolverFactory("drmax")`.

It also offers the functions of the shipped library as Pyomo expressions. Their keyword `header` says whether the CSV
file has a header, which matters where that consists of numbers.
"""

import functools
import json
import math
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from pyomo.common.tempfiles import TempfileManager
from pyomo.opt import ProblemSense, TerminationCondition
from pyomo.solvers.plugins.solvers.ASL import ASL

from drmax._files import executable, function_library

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


class _Solver(ASL):  # type: ignore[misc]
    """Pyomo's interface to ASL solvers, with what the .sol file cannot tell it taken from the JSON report."""

    def __init__(self, **keywords: Any) -> None:
        super().__init__(**{**keywords, "type": "drmax"})
        self._metasolver = False
        self.options.solver = "drmax"

    def _default_executable(self) -> str:
        return str(executable())

    def _presolve(self, *arguments: Any, **keywords: Any) -> None:
        # Pyomo's own time limit kills the solver, and the best point with it.
        if (seconds := keywords.pop("timelimit", None)) is not None:
            self.options.timelim = seconds
        keywords.setdefault("symbolic_solver_labels", True)
        super()._presolve(*arguments, **keywords)

    def create_command_line(self, executable: str, problem_files: list[str]) -> Any:
        if not self.options.report:
            self.options.report = TempfileManager.create_tempfile(suffix=".drmax.json")
        command = super().create_command_line(executable, problem_files)
        # The options are all among the arguments, so the user's own `drmax_options` can stay in force.
        command.env["drmax_options"] = os.environ.get("drmax_options", "")  # noqa: SIM112
        return command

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


def _call(name: str, file: str | os.PathLike[str], header: bool | None, x: Any, *parameters: float) -> Any:
    # Iterating over an indexed component gives its indices, which would pass for constants.
    arguments = x.values() if hasattr(x, "values") and callable(x.values) else x
    options = [] if header is None else ["header=yes" if header else "header=no"]
    return _imported(name)(str(Path(file).resolve(strict=True)), *options, *parameters, *arguments)


def multilinear(table: str | os.PathLike[str], x: Iterable[Any], *, header: bool | None = None) -> Any:
    """The expected value of the set function in the CSV file `table`, if item i is chosen with probability x[i]."""
    return _call("multilinear", table, header, x)


def facility_location(values: str | os.PathLike[str], x: Iterable[Any], *, header: bool | None = None) -> Any:
    """The sum over clients (the rows of `values`) of the expected best site, if site j opens with probability x[j]."""
    return _call("facility_location", values, header, x)


def log_det(experiments: str | os.PathLike[str], x: Iterable[Any], ridge: float, *, header: bool | None = None) -> Any:
    """log det(ridge I + sum of x[i] v v'), where v is row i of the CSV file `experiments`."""
    return _call("log_det", experiments, header, x, ridge)


def trace_inverse(
    experiments: str | os.PathLike[str], x: Iterable[Any], ridge: float, *, header: bool | None = None
) -> Any:
    """The trace of the inverse of the matrix of `log_det`. An A-optimal design minimises it."""
    return _call("trace_inverse", experiments, header, x, ridge)


def softmax(kernel: str | os.PathLike[str], x: Iterable[Any], *, header: bool | None = None) -> Any:
    """log det(diag(x) (L - I) + I), where the CSV file `kernel` holds the positive semidefinite matrix L."""
    return _call("softmax", kernel, header, x)

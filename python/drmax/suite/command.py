"""The command line of drmax-suite."""

import argparse
import contextlib
import io
import json
import os
import re
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from drmax._files import executable
from drmax.suite.comparison import compare
from drmax.suite.expectations import Expectation, read_expectations
from drmax.suite.processes import in_parallel
from drmax.suite.results import Result, as_csv, as_junit, table
from drmax.suite.runner import Outcome, Solver
from drmax.suite.text import InputError, printable, write_whole

PASSED, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
DEFAULT_TIMELIM = 600
GRACE = 10  # seconds past its time limit, after which a solver counts as hung

TIMELIM = re.compile(r"""(?:^|\s)(?:timelim|timelimit|lim:time)[\s=]+["']?([^\s"']+)""", re.IGNORECASE)
FILE_OPTION = re.compile(r"(?:^|\s)(?:tech:)?(report|logfile|checkpoint|resume)[\s=]", re.IGNORECASE)


def positive(text: str) -> float:
    if not float(text) > 0:
        raise ValueError(text)
    return float(text)


def count(text: str) -> int:
    return int(positive(str(int(text))))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="drmax-suite",
        usage="%(prog)s FOLDER [key=value ...] [flags]\n       %(prog)s --compare OLD.csv NEW.csv",
        description="Solves every .nl file below a folder. Exits with 0 if each is solved, or is as expected.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("folder", nargs="?", type=Path, metavar="FOLDER")
    add("options", nargs="*", metavar="key=value", help=f"solver options; timelim is {DEFAULT_TIMELIM} by default")
    add("--expect", type=Path, metavar="FILE", help="a CSV file with the columns model, and objective or status")
    add("--csv", type=Path, metavar="FILE", help="write the results as CSV")
    add("--junit", type=Path, metavar="FILE", help="write the results as JUnit XML")
    add("--reports", type=Path, metavar="FOLDER", help="keep each model's JSON report, which holds its solution")
    add("--jobs", type=count, metavar="N", help="models at a time (default: one for each core)")
    add("--timeout", type=positive, metavar="SECONDS", help=f"when to kill a solver (default: timelim + {GRACE})")
    add("--solver", metavar="PATH", help="another drmax executable than this package's")
    add("--scheduler", metavar="ADDRESS", help="solve on the workers of this Dask scheduler")
    add("--compare", nargs=2, type=Path, metavar=("OLD", "NEW"), help="compare two files that --csv wrote")
    return parser


def _find_models(folder: Path) -> dict[str, Path]:
    """By their paths below the folder. Hidden files, such as the ._ copies that macOS leaves, are no models."""

    def refuse(error: OSError) -> None:
        raise InputError(f"the folder {error.filename} cannot be read: {error.strerror}")

    models: dict[str, Path] = {}
    for parent, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = [name for name in folders if not name.startswith(".")]
        paths = (Path(parent, name) for name in files if name.lower().endswith(".nl") and not name.startswith("."))
        models |= {path.relative_to(folder).as_posix(): path for path in paths}
    if not models:
        raise InputError(f"there is no .nl file below {folder}")
    return dict(sorted(models.items()))


def _solver(arguments: argparse.Namespace) -> Solver:
    for option in arguments.options:
        if "=" not in option:
            raise InputError(f"{option} is no option: give one folder, and then options as key=value")
    # The solver reads its variable first and the last value wins, so our defaults go at the start of the variable.
    variable = f"timelim={DEFAULT_TIMELIM} threads=1 {os.environ.get('drmax_options', '')}"  # noqa: SIM112
    assignments = " ".join([variable, *arguments.options])
    if match := FILE_OPTION.search(assignments):
        raise InputError(f"the option {match[1]} names one file, which all models would share; leave it out")
    timelim = TIMELIM.findall(assignments)[-1]
    try:
        timeout = arguments.timeout or float(timelim) + GRACE
    except ValueError:
        raise InputError(f"timelim must be a number of seconds, not {timelim!r}") from None
    if not arguments.scheduler and not shutil.which(arguments.solver or executable()):
        raise InputError(f"the solver {arguments.solver or executable()} is missing, or is not executable")
    return Solver(
        arguments.options, timeout, [arguments.solver] if arguments.solver else [], {"drmax_options": variable}
    )


def _prepare_outputs(arguments: argparse.Namespace) -> None:
    """Finds out before any solve that the results could not be kept, or would replace an input."""
    files = [path for path in (arguments.csv, arguments.junit) if path]
    named = [path.resolve() for path in (*files, arguments.expect) if path]
    if len(set(named)) < len(named):
        raise InputError("--expect, --csv and --junit must name different files")
    if arguments.reports:
        arguments.reports.mkdir(parents=True, exist_ok=True)
        files.append(arguments.reports / "report.json")
    for path in files:
        if path.is_dir() or path.suffix.lower() == ".nl":
            raise InputError(f"{path} is a folder or a model; name a file for the results")
        is_device = path.exists() and not path.is_file()
        if not is_device and not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
            raise InputError(f"{path} cannot be written: its folder is missing or read-only")


def _solve_all(models: dict[str, Path], solver: Solver, arguments: argparse.Namespace) -> dict[str, Outcome]:
    """After an interrupt, the outcomes so far."""
    cluster = None
    if arguments.scheduler:
        from drmax.suite.cluster import Cluster  # only this needs the extension module and NumPy

        cluster = Cluster(arguments.scheduler, solver)
    solve = cluster.solve if cluster else solver.solve
    jobs = arguments.jobs or (cluster and cluster.threads()) or len(os.sched_getaffinity(0))
    outcomes = {}
    with (
        contextlib.suppress(KeyboardInterrupt),
        in_parallel(lambda name: solve(models[name]), list(models), jobs, cluster.close if cluster else None) as done,
    ):
        for name, outcome in done:
            outcomes[name] = outcome
    return outcomes


def _write_outputs(results: Sequence[Result], arguments: argparse.Namespace) -> None:
    if arguments.csv:
        write_whole(arguments.csv, as_csv([result.fields() for result in results]))
    if arguments.junit:
        write_whole(arguments.junit, as_junit(results, arguments.folder.resolve().name))
    for result in results if arguments.reports else ():
        if result.outcome.status != "missing":
            path = (arguments.reports / result.model).with_suffix(".json")
            path.parent.mkdir(parents=True, exist_ok=True)
            report = result.outcome.report or {"status": result.outcome.status, "message": result.outcome.message}
            write_whole(path, json.dumps(report, indent=1) + "\n")


def _run(arguments: argparse.Namespace) -> int:
    models = _find_models(arguments.folder)
    expectations = read_expectations(arguments.expect, models) if arguments.expect else {}
    solver = _solver(arguments)
    _prepare_outputs(arguments)

    finished = _solve_all(models, solver, arguments)
    outcomes = dict.fromkeys(models, Outcome("skipped", "the run was interrupted")) | finished
    for name in expectations:
        hint = "" if name.isascii() else "; if its letters are garbled, save that file as UTF-8"
        outcomes.setdefault(name, Outcome("missing", f"{arguments.expect} lists it, but it is not in the folder{hint}"))
    results = [
        Result(name, outcome, expectations.get(name, Expectation()).fault(outcome))
        for name, outcome in outcomes.items()
    ]
    try:
        _write_outputs(results, arguments)
    finally:
        print(table(results))
    if len(finished) < len(models):
        return INTERRUPTED
    return FAILED if any(result.fault for result in results) else PASSED


def main(words: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_intermixed_args(words)
    if bool(arguments.folder) == bool(arguments.compare):
        parser.error("give either a folder of models or --compare")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if arguments.folder:
            return _run(arguments)
        text, agreeable = compare(*arguments.compare)
        print(text)
        return PASSED if agreeable else FAILED
    except (InputError, OSError) as error:
        print(f"drmax-suite: {printable(str(error))}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED

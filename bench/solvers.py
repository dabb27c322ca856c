"""How each solver is run and timed."""

import hashlib
import json
import math
import signal
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from statistics import median
from typing import Any

from bench.instances import Instance
from bench.runs import ABSOLUTE_GAP, GAPS, LOOSE, MEMORY, TIGHT, Run, gap_between
from bench.scip_process import OUT_OF_MEMORY
from drmax import executable
from drmax.suite.command import GRACE
from drmax.suite.processes import run_process
from drmax.suite.runner import Outcome, Solver

ABLATION = {  # with structure=0, these parts are disabled
    "the paper's cut alone": "twosided,sections,contraction,local,ipopt",
    "+ two-sided cuts": "sections,contraction,local,ipopt",
    "+ sections": "contraction,local,ipopt",
    "+ contraction": "local,ipopt",
    "+ local search": "ipopt",
    "all but two-sided cuts": "twosided",
    "all but sections": "sections",
    "all but the contraction": "contraction",
}
OPTIONS = {
    "auto": [],
    "sbb": ["method=sbb"],
    "black box": ["structure=0"],
    "concave black box": ["structure=0", "concave=1"],
    **{name: ["structure=0", f"disable={parts}"] for name, parts in ABLATION.items()},
}
SOLVERS_OF_GROUP = {
    "paper": ("auto", "black box", "sbb", "Ipopt", "SCIP"),
    "quadratic": ("auto", "black box", "sbb", "Ipopt", "SCIP"),
    "scaling": ("auto",),
    "functions": ("auto",),
    "ablation": ("auto", "black box", *ABLATION),
}
SOLVERS_OF_OTHER_GROUPS = ("auto", "Ipopt", "SCIP")

NO_LOCAL_OPTIMUM = 1  # the exit status of local_solve
REPEATS = 5
LONG_RUN = 0.3  # seconds; a longer run is timed once
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
SCIP_STATUSES = {"optimal": "optimal", "gaplimit": "optimal", "running": "limit"}


def solvers_of(instance: Instance) -> tuple[str, ...]:
    return SOLVERS_OF_GROUP.get(instance.group, SOLVERS_OF_OTHER_GROUPS)


@cache
def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def _local_solve() -> Path:
    return executable().with_name("local_solve")


@dataclass(frozen=True)
class Job:
    instance: Instance
    solver: str
    limit: float

    @property
    def program(self) -> str:
        return "scip" if self.solver == "SCIP" else "drmax"

    def fingerprint(self) -> str:
        """Changes with the model's file and with the program that solves it."""
        if self.solver == "SCIP":
            return f"{_digest(self.instance.path)} {version('pyscipopt')}"
        return f"{_digest(self.instance.path)} {_digest(_local_solve() if self.solver == 'Ipopt' else executable())}"

    def unfinished(self, gap: float, status: str = "limit", **known: Any) -> Run:
        return Run(self.instance.name, self.solver, gap, self.limit, status, self.limit, **known)

    def measure(self) -> list[Run]:
        return {"SCIP": _measure_scip, "Ipopt": _measure_ipopt}.get(self.solver, _measure_drmax)(self)


def _trace(states: Iterable[dict[str, Any]]) -> list[tuple[float, float]]:
    """The moments at which the gap has shrunk by a twentieth."""
    trace: list[tuple[float, float]] = []
    for state in states:
        gap = gap_between(state["objective"], state["bound"])
        if gap < (0.95 * trace[-1][1] if trace else math.inf):
            trace.append((state["seconds"], gap))
    return trace


def _solve(job: Job, gap: float, wrapper: Iterable[str] = ()) -> Outcome:
    options = [
        *OPTIONS[job.solver],
        f"mipgap={gap}",
        f"timelim={job.limit}",
        "threads=1",
        "outlev=0",
    ]
    environment = {**ONE_THREAD, "drmax_options": ""}
    return Solver(options, job.limit + GRACE, [*wrapper, str(executable())], environment).solve(job.instance.path)


def drmax_at(job: Job, gap: float) -> Run:
    # A child's peak memory starts from its parent's, so the small program `time` stands between Python and drmax.
    with tempfile.NamedTemporaryFile("r") as peak:
        first = _solve(job, gap, ["time", "--quiet", "--format=%M", f"--output={peak.name}"])
        kilobytes = peak.read().strip()
    run = job.unfinished(
        gap,
        first.status,
        **{
            key: first.report[key]
            for key in ("sense", "objective", "bound", "nodes", "evaluations", "assumption")
            if key in first.report
        },
        megabytes=int(kilobytes) / 1024 if kilobytes else None,
        message="" if first.status in ("optimal", "limit") else first.message,
        trace=_trace(first.report.get("trace", [])),
    )
    if not run.closed or first.seconds is None:
        return run
    timed = [first] if first.seconds > LONG_RUN else [_solve(job, gap) for _ in range(REPEATS)]
    if failure := next((outcome for outcome in timed if outcome.status not in ("optimal", "limit")), None):
        return replace(run, status=failure.status, message=failure.message)
    return replace(run, seconds=median(outcome.seconds or job.limit for outcome in timed))


def _measure_drmax(job: Job) -> list[Run]:
    """A solver that does not reach the loose gap is not tried on the tight one."""
    loose = drmax_at(job, LOOSE)
    return [loose, drmax_at(job, TIGHT) if loose.closed else replace(loose, gap=TIGHT)]


def _measure_ipopt(job: Job) -> list[Run]:
    ended = run_process([_local_solve(), job.instance.path], job.limit + GRACE, ONE_THREAD)
    if ended.timed_out or ended.status == NO_LOCAL_OPTIMUM:
        return [job.unfinished(TIGHT)]
    if ended.status != 0:
        return [job.unfinished(TIGHT, "error", message=ended.output.strip())]
    return [replace(job.unfinished(TIGHT, "optimal"), seconds=float(ended.output.split()[-1]))]


def _scip_on(job: Job, form: str, path: Path) -> list[Run]:
    """Both gaps from one solve."""
    script = Path(__file__).with_name("scip_process.py")
    with tempfile.NamedTemporaryFile("r") as log:
        limits = map(str, (job.limit, TIGHT, ABSOLUTE_GAP, MEMORY))
        ended = run_process([sys.executable, script, path, log.name, *limits], math.inf, ONE_THREAD)
        states = [json.loads(line) for line in log if line.endswith("\n")]
    last = states[-1] if states else {"status": "running"}
    status, message = SCIP_STATUSES.get(last["status"], last["status"]), ""
    if ended.status == OUT_OF_MEMORY:
        status = "out of memory"
    elif ended.status not in (0, -signal.SIGPROF):
        status, message = "error", f"exit status {ended.status}: {ended.output.strip()[-200:]}"

    def run_at(gap: float) -> Run:
        within = (
            s
            for s in states
            if s["status"] in ("optimal", "gaplimit") or gap_between(s["objective"], s["bound"]) <= gap
        )
        reached = next((state for state in within if state["seconds"] <= job.limit), None)
        known = {key: value for key, value in (reached or last).items() if key not in ("status", "seconds")}
        run = job.unfinished(gap, form=form, trace=_trace(states) if gap == TIGHT else [], **known)
        if reached:
            return replace(run, status="optimal", seconds=reached["seconds"])
        return run if status == "optimal" else replace(run, status=status, message=message)

    return [run_at(gap) for gap in GAPS]


def _measure_scip(job: Job) -> list[Run]:
    """Only the better form counts, so the natural one need not run for longer than the lifted one took."""
    if not job.instance.lifted_path:
        return _scip_on(job, "natural", job.instance.path)
    lifted = _scip_on(job, "lifted", job.instance.lifted_path)
    return lifted + _scip_on(replace(job, limit=lifted[-1].seconds), "natural", job.instance.path)

"""Runs drmax and SCIP side by side, and rewrites the tables and plots of docs/benchmarks.md.

What is stored and still holds is not measured again: a rerun goes on after an interrupt, and after a change
to drmax it leaves SCIP alone. Exits with 1 on a contradiction or a failed run.
"""

import argparse
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tqdm import tqdm

from bench import instances, plots, tables
from bench.checks import exit_status
from bench.instances import Instance
from bench.results import Results
from bench.runs import Store
from bench.solvers import ABLATION, Job, solvers_of
from drmax._files import compiled_folder
from drmax.suite.command import INTERRUPTED, count, positive
from drmax.suite.processes import in_parallel
from drmax.suite.results import as_csv
from drmax.suite.text import write_whole

DOCS = Path(__file__).resolve().parent.parent / "docs"
PROGRAMS = ("drmax", "scip")
FUNCTION_SECONDS = 60


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    add = parser.add_argument
    add("paths", nargs="*", type=Path, metavar="PATH", help="further models: see docs/benchmarks.md")
    add("--quick", action="store_true", help="a few tiny models; the page and plots go to the work folder")
    add("--seeds", nargs="+", type=int, help="default: 11 12")
    add("--seconds", type=positive, default=10, help="the time limit of drmax and SCIP (default: 10)")
    add("--short-seconds", type=positive, default=1, help="that of sbb and of the ablation (default: 1)")
    add("--jobs", type=count, default=1, help="runs at a time; give each a core of its own (default: 1)")
    add("--programs", nargs="*", choices=PROGRAMS, default=PROGRAMS, help="measure only these; with none, only report")
    add(
        "--groups",
        nargs="+",
        metavar="GROUP",
        help=f"measure only these: {', '.join(instances.KINDS)}, or a folder's name",
    )
    add("--work", type=Path, metavar="FOLDER", help="for models and results (default: benchmark in the build folder)")
    return parser


def _plan(arguments: argparse.Namespace) -> list[Instance]:
    folder = arguments.work / "models"
    folder.mkdir(parents=True, exist_ok=True)
    kinds, seeds = (instances.QUICK_KINDS, [11]) if arguments.quick else (instances.KINDS, [11, 12])
    plan = list(instances.generated(kinds, arguments.seeds or seeds, folder))
    plan += [instance for path in arguments.paths for instance in instances.given(path, folder)]
    if unknown := set(arguments.groups or ()) - {instance.group for instance in plan}:
        raise ValueError(f"there is no group {', '.join(unknown)}")
    return plan


def _jobs(plan: list[Instance], arguments: argparse.Namespace) -> list[Job]:
    """drmax comes first, and then SCIP on one seed after the other, so that a run that is cut short is of use."""
    jobs = {}
    for instance in plan:
        for solver in solvers_of(instance) if instance.group in (arguments.groups or [instance.group]) else ():
            limit = arguments.short_seconds if solver in ("sbb", *ABLATION) else arguments.seconds
            if instance.group == "functions":
                limit = max(limit, FUNCTION_SECONDS)
            jobs[instance.name, solver] = Job(instance, solver, limit)
    wanted = (job for job in jobs.values() if job.program in arguments.programs)
    return sorted(wanted, key=lambda job: (job.program, job.instance.seed or 0))


def _write_models(jobs: list[Job], processes: int) -> None:
    missing = {job.instance.path: job.instance for job in jobs if not job.instance.path.exists()}
    with ProcessPoolExecutor(processes) as pool:
        written = pool.map(instances.write, missing.values())
        list(tqdm(written, "writing models", len(missing), leave=False, disable=None))


def _measure(jobs: list[Job], store: Store, processes: int) -> None:
    todo = [job for job in jobs if not store.serves(job.instance.name, job.solver, job.fingerprint(), job.limit)]
    print(f"{len(jobs) - len(todo)} of {len(jobs)} measurements are stored; making {len(todo)}", flush=True)
    with in_parallel(Job.measure, todo, processes) as finished:
        for job, runs in finished:
            store.add(job.program, job.fingerprint(), runs)


def _report(results: Results, work: Path, docs: Path) -> None:
    if rows := list(results.rows()):
        write_whole(work / "results.csv", as_csv(rows))
    page = tables.fill_in((DOCS / "benchmarks.md").read_text(encoding="utf-8"), results)
    write_whole(docs / "benchmarks.md", page)
    plots.draw(results, docs / "img")
    print(tables.paper(results), tables.cost(results), "Losses to SCIP:", tables.losses(results), sep="\n\n")
    print(f"\nAll results are in {work / 'results.csv'}, and the tables in {docs / 'benchmarks.md'}")


def main(words: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_args(words)
    arguments.work = (
        arguments.work or compiled_folder() / ("benchmark-quick" if arguments.quick else "benchmark")
    ).resolve()
    try:
        plan = _plan(arguments)
        jobs = _jobs(plan, arguments)
        _write_models(jobs, arguments.jobs)
        _measure(jobs, Store(arguments.work), arguments.jobs)
    except (ValueError, OSError) as error:
        parser.error(str(error))
    except KeyboardInterrupt:
        print("Stopped. The same command goes on; with a bare --programs it reports what is there.", file=sys.stderr)
        return INTERRUPTED
    results = Results(plan, Store(arguments.work))
    _report(results, arguments.work, arguments.work if arguments.quick else DOCS)
    return exit_status(results.faults())


if __name__ == "__main__":
    sys.exit(main())

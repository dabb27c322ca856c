"""Measures what a second thread and a second Dask worker buy, and estimates larger clusters from the overheads.

Run it on a quiet machine with at least two cores: PYTHONPATH=python python -m bench.parallel [MODEL ...]
"""

import argparse
import math
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import distributed
import psutil

import drmax
from bench.markdown import duration, figure, markdown, percent, show_section
from bench.processes import in_own_process
from drmax._cluster import LONGEST_SLICE, local_cluster
from models.cut import maximum_cut

MODELS = ("160", "200")
TOTAL_SECONDS = 180  # shared by all runs
NETWORK = 1e9 / 8  # bytes a second at the coordinator, assumed for the estimate
LARGER_CLUSTERS = (16, 256)
EMPTY_TASKS = 100


@dataclass(frozen=True)
class Traffic:
    """What a search on a cluster moved and cost, summed over its tasks."""

    tasks: int
    batch_bytes: int
    result_bytes: int
    busy: float  # seconds that the workers spent within tasks
    idle: float  # seconds that they spent between two tasks
    coordinator: float  # processor seconds of the coordinator and the scheduler, less what they take when idle
    empty_task: float  # the same for one task that does nothing

    def speedup(self, workers: int) -> float:
        """Nodes per second over those of one busy worker, once the slices have reached their full length.

        Bytes grow with a slice, and so does the coordinator's work beyond an empty task; the pause between two
        tasks is scaled like that work. The workers, the coordinator or its network then set the pace.
        """
        stretch = LONGEST_SLICE / self.busy  # from all tasks of the run to one of full length
        transport = stretch * (self.batch_bytes + self.result_bytes) / NETWORK
        on_bytes = stretch * max(0, self.coordinator - self.tasks * self.empty_task)
        cycle = LONGEST_SLICE + self.idle / self.tasks + on_bytes + transport
        return LONGEST_SLICE / max(cycle / workers, self.empty_task + on_bytes, transport)


@dataclass(frozen=True)
class Run:
    result: drmax.Result
    bytes_of_an_open_node: float | None = None
    traffic: Traffic | None = None

    @property
    def rate(self) -> float:
        return self.result.nodes / self.result.seconds


class _WeighingClient(distributed.Client):  # type: ignore[misc]
    batch_bytes = 0

    def submit(self, task: Any, *arguments: Any, **keywords: Any) -> Any:
        self.batch_bytes += sum(len(argument) for argument in arguments if isinstance(argument, bytes))
        return super().submit(task, *arguments, **keywords)


def _with_threads(path: Path, threads: int, seconds: float) -> Run:
    """The memory of an open node is the growth of the process while their number doubles to its peak."""
    process = psutil.Process()
    samples: list[tuple[int, int]] = []

    def weigh(state: drmax.Progress) -> None:
        if not samples or state.open_nodes > samples[-1][0]:
            samples.append((state.open_nodes, process.memory_info().rss))

    result = drmax.solve(path, threads=threads, timelim=seconds, callback=weigh)
    most, memory = samples[-1] if samples else (0, 0)
    half, memory_at_half = next((sample for sample in samples if 2 * sample[0] >= most), (0, 0))
    return Run(result, (memory - memory_at_half) / (most - half) if most - half >= 100 else None)


def with_threads(path: Path, threads: int, seconds: float) -> Run:
    return in_own_process(_with_threads, path, threads, seconds)


def _idle_and_empty_cost(client: Any) -> tuple[float, float]:
    """The share of a core that this process takes when idle, and the processor seconds of an empty task."""
    start = time.process_time()
    time.sleep(1)
    idle, start = time.process_time() - start, time.process_time()
    for _ in range(EMPTY_TASKS):
        client.submit(int, pure=False).result()
    return idle, (time.process_time() - start) / EMPTY_TASKS


def with_workers(path: Path, workers: int, seconds: float) -> Run:
    """The workers have started before the clock does."""
    with local_cluster(workers) as cluster, _WeighingClient(cluster, set_as_default=False) as client:
        client.wait_for_workers(workers)
        idle_share, empty_task = _idle_and_empty_cost(client)
        at_first_batch = [0.0, 0.0]

        def note_clocks(_: drmax.Progress) -> None:
            if client.batch_bytes == 0:
                at_first_batch[:] = time.process_time(), time.monotonic()

        with distributed.get_task_stream(client) as stream:
            result = drmax.solve(path, client=client, timelim=seconds, callback=note_clocks)
            cost = time.process_time() - at_first_batch[0] - idle_share * (time.monotonic() - at_first_batch[1])
    if not stream.data:
        return Run(result)
    spans: dict[str, list[float]] = {}
    for task in stream.data:
        spans.setdefault(task["worker"], []).extend(task["startstops"][-1][end] for end in ("start", "stop"))
    busy = sum(sum(times[1::2]) - sum(times[::2]) for times in spans.values())
    idle = sum(max(times) - min(times) for times in spans.values()) - busy
    result_bytes = sum(task["nbytes"] for task in stream.data)
    return Run(result, None, Traffic(len(stream.data), client.batch_bytes, result_bytes, busy, idle, cost, empty_task))


def measure(path: Path, seconds: float) -> dict[str, Run]:
    runs = {
        "1 thread": with_threads(path, 1, seconds),
        "2 threads": with_threads(path, 2, seconds),
        "1 worker": with_workers(path, 1, seconds),
        "2 workers": with_workers(path, 2, seconds),
    }
    results = [run.result for run in runs.values()]
    intervals = [sorted((each.fun, each.bound)) for each in results if each.fun is not None and each.bound is not None]
    if len(intervals) < len(results):
        raise SystemExit(f"{path} got no point or no bound:\n" + "\n".join(each.message for each in results))
    low, high = max(interval[0] for interval in intervals), min(interval[1] for interval in intervals)
    if low > high and not math.isclose(low, high, rel_tol=1e-6, abs_tol=1e-6):
        raise SystemExit(f"The runs on {path} contradict each other: the optimum lies in each of {intervals}")
    return runs


def _speed_row(model: str, name: str, run: Run, alone: Run) -> list[str]:
    result = run.result
    closing = duration(result.seconds) if result.success else f"{percent(result.gap or math.inf)} left"
    memory = figure(run.bytes_of_an_open_node) if run is alone and run.bytes_of_an_open_node else ""
    ratio = f"{run.rate / alone.rate:.2f}" if alone.rate else "-"
    return [model, name, f"{result.nodes:,}", figure(run.rate), ratio, closing, memory]


def _traffic_row(model: str, traffic: Traffic) -> list[str]:
    sizes = (figure(total / traffic.tasks / 1e3) for total in (traffic.batch_bytes, traffic.result_bytes))
    times = (duration(max(0, total) / traffic.tasks) for total in (traffic.busy, traffic.idle, traffic.coordinator))
    estimates = (f"≈ {traffic.speedup(workers):.0f}" for workers in LARGER_CLUSTERS)
    return [model, str(traffic.tasks), *sizes, *times, *estimates]


def report(models: dict[str, dict[str, Run]], seconds: float) -> str:
    speed = markdown(
        ["Model", "Search", "Nodes", "Nodes/s", "Over 1 thread", "Time to close", "Bytes per open node"],
        (_speed_row(model, *item, runs["1 thread"]) for model, runs in models.items() for item in runs.items()),
        labels=2,
    )
    headings = ["Model", "Tasks", "kB out", "kB back", "Search", "Pause", "Coordinator"]
    traffic = markdown(
        [*headings, *(f"Estimate, {workers} workers" for workers in LARGER_CLUSTERS)],
        (_traffic_row(model, each) for model, runs in models.items() if (each := runs["2 workers"].traffic)),
    )
    return f"Each run had at most {seconds:.3g} s.\n\n{speed}\n\nThe mean task, with two workers:\n\n{traffic}"


def _path_of(model: str, folder: Path) -> Path:
    if Path(model).is_file():
        return Path(model)
    if not model.isdecimal():
        raise ValueError(f"{model} is neither a file nor a number of nodes")
    maximum_cut(int(model), seed=1).write(str(folder / f"cut-{model}.nl"))
    return folder / f"cut-{model}.nl"


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.parallel", description=__doc__)
    parser.add_argument(
        "models", nargs="*", default=MODELS, metavar="MODEL", help="an .nl file, or the nodes of a maximum cut"
    )
    parser.add_argument("--seconds", type=float, help=f"the limit of each run; by default {TOTAL_SECONDS} s for all")
    parser.add_argument("--page", type=Path, help="the page to put the tables in, such as docs/benchmarks.md")
    given = parser.parse_args(arguments)
    seconds = given.seconds or TOTAL_SECONDS / 4 / len(given.models)
    with tempfile.TemporaryDirectory() as folder:
        try:
            paths = [_path_of(model, Path(folder)) for model in given.models]
        except ValueError as error:
            parser.error(str(error))
        text = report({f"`{path.stem}`": measure(path, seconds) for path in paths}, seconds)
    show_section("parallel", text, given.page)


if __name__ == "__main__":
    main()

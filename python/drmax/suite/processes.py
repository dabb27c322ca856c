"""Runs processes side by side, times them, and leaves none behind."""

import contextlib
import os
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from tqdm import tqdm

Task = TypeVar("Task")
Answer = TypeVar("Answer")

OUTPUT_KEPT = 1 << 16  # bytes, at the end of what a process prints

_running: set[int] = set()
_stopping = threading.Event()


@dataclass(frozen=True)
class Exit:
    status: int  # minus the signal's number, if a signal ended the process
    timed_out: bool
    seconds: float  # from start to exit
    output: str


def _kill_group(leader: int) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(leader, signal.SIGKILL)


def run_process(command: Sequence[str | Path], timeout: float, environment: Mapping[str, str]) -> Exit:
    """Runs a command with these additions to the environment. After `timeout` it is killed, with its children."""
    variables = {**os.environ, **environment}
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, env=variables, process_group=0
        )
        _running.add(process.pid)
        # Popen.wait(timeout) polls, which would blur a solve of a few milliseconds.
        timer = threading.Timer(0 if _stopping.is_set() else timeout, _kill_group, [process.pid])
        if timer.interval < threading.TIMEOUT_MAX:
            timer.start()
        status = process.wait()
        seconds = time.perf_counter() - start
        timer.cancel()
        _running.discard(process.pid)
        output.seek(max(0, output.seek(0, os.SEEK_END) - OUTPUT_KEPT))
        timed_out = status == -signal.SIGKILL and seconds >= timeout
        return Exit(status, timed_out, seconds, output.read().decode(errors="replace"))


@contextlib.contextmanager
def in_parallel(
    work: Callable[[Task], Answer], tasks: Sequence[Task], jobs: int, abandon: Callable[[], None] | None = None
) -> Iterator[Iterator[tuple[Task, Answer]]]:
    """Gives each task with its answer as they finish, under a progress bar.

    Leaving the block, as Ctrl-C and SIGTERM do by KeyboardInterrupt, kills the processes that `work` still runs.
    `abandon` must release whatever else it may be waiting for. Call this from the main thread.
    """
    pool = ThreadPoolExecutor(jobs)
    former_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        futures = {pool.submit(work, task): task for task in tasks}
        with tqdm(as_completed(futures), total=len(tasks), unit="run", leave=False, disable=None) as finished:
            yield ((futures[future], future.result()) for future in finished)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        _stopping.set()
        for leader in _running.copy():
            _kill_group(leader)
        if abandon:
            abandon()
        pool.shutdown()
        _stopping.clear()
        signal.signal(signal.SIGTERM, former_handler)

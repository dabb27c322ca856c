"""The search on a Dask cluster. The caller's process keeps the open nodes, and lends them out in batches.

A lent node counts in the bound until its result is back. So whatever happens to a task, no bound becomes false.
"""

import concurrent.futures
import contextlib
import math
import numbers
import os
import time
import uuid
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

try:
    import distributed
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("a search on a cluster needs Dask: pip install distributed", name=error.name) from error

from drmax import _core
from drmax._models import Model, OptionValue
from drmax._worker import Searcher, search_batch

_LOOPBACK = "127.0.0.1"
_HEAD_START = 0.2  # seconds of search at home: a small model never leaves it, and a large one gets nodes to lend
_POLL = 0.05  # seconds between two looks at the limits
_CENSUS = 0.5  # seconds between two counts of the workers
_SLICE_SHARE = 0.1  # of the time so far: a stop loses little, and a long search spends little on transport
_SHORTEST_SLICE, LONGEST_SLICE = 0.1, 5.0
# Of the nodes that a worker searches in a slice. A node that has travelled has lost its warm start, so a larger batch
# is slower; with a smaller one the workers go deep while better nodes wait, and the bound lags.
_BATCH_SHARE = 0.25
_LARGEST_BATCH = 4e6  # bytes
_MOST_LOSSES = 3  # of batches in a row, each after all of Dask's own retries


def chosen(client: Any, workers: Any) -> Any:
    """The cluster that the two arguments name. They are checked even if the model turns out too small to need it."""
    if client is not None and workers is not None:
        raise ValueError("give either client, for a cluster that runs, or workers, to start a local one")
    if client is None:
        if (
            not isinstance(workers, numbers.Integral)
            or isinstance(workers, bool)
            or not (int(workers) > 0 or workers == -1)
        ):
            raise ValueError(f"workers must be a positive whole number, or -1 for all cores, not {workers!r}")
        return int(workers)
    if not isinstance(client, distributed.Client | str):
        raise TypeError(f"client must be a dask.distributed.Client or a scheduler's address, not {client!r}")
    return client


def search(session: _core.Session, model: Model, options: Mapping[str, OptionValue], client: Any) -> None:
    """Runs the session to its end. `client` is a client, a scheduler's address, or a number of local workers."""
    session.search(_HEAD_START)
    if session.over():
        return
    searcher = Searcher(model, options)
    with connection(client) as connected, contextlib.closing(_Lender(session, searcher, connected)) as lender:
        while not session.over():
            lender.step()


@contextlib.contextmanager
def connection(client: Any) -> Iterator[Any]:
    with contextlib.ExitStack() as stack:
        if isinstance(client, int):
            client = stack.enter_context(local_cluster(client))
        if not isinstance(client, distributed.Client):
            client = stack.enter_context(distributed.Client(client, set_as_default=False))
        yield client


def local_cluster(workers: int) -> Any:
    """Single-threaded processes, one for each core if `workers` is -1. Only this machine can reach them."""
    cluster = distributed.LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        host=_LOOPBACK,
        dashboard_address=f"{_LOOPBACK}:0",
        worker_dashboard_address=f"{_LOOPBACK}:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=None,
        preload=["import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)"],  # Ctrl-C is for the caller alone
    )
    cluster.scale(len(os.sched_getaffinity(0)) if workers == -1 else workers)  # they start while the search goes on
    return cluster


class _Lender:
    """Keeps one batch out for each worker. Dask places the tasks, moves their bytes, and repeats a lost one."""

    def __init__(self, session: _core.Session, searcher: Searcher, client: Any) -> None:
        self._session = session
        self._client = client
        self._executor = client.get_executor(pure=False)
        self._name = f"drmax-{uuid.uuid4().hex}"
        self._tickets: dict[concurrent.futures.Future[bytes], int] = {}
        self._request: concurrent.futures.Future[int] | None = None
        self._workers = 0
        self._next_census = self._start = time.monotonic()
        self._nodes_at_start = session.nodes
        self._bytes_of_a_node = 1.0
        self._losses = 0
        # The scheduler hands a plugin to each worker that joins later, even if it has lost one just now.
        with contextlib.suppress(OSError):
            client.register_plugin(searcher, name=self._name)

    def step(self) -> None:
        self._count_workers()
        if self._workers == 0:
            self._ask_for_workers()
            self._search_at_home()
        else:
            self._lend()
            self._collect()

    def close(self) -> None:
        if self._client.status == "running":
            with contextlib.suppress(OSError):
                self._executor.shutdown(wait=False)
                self._client.unregister_worker_plugin(self._name)

    def _count_workers(self) -> None:
        if self._client.status != "running":
            if self._workers > 0:
                warnings.warn("the Dask scheduler is lost; the search goes on in this process", stacklevel=1)
            self._workers = 0
        elif time.monotonic() >= self._next_census:
            with contextlib.suppress(OSError):  # a busy scheduler must not keep us from the limits
                self._workers = len(self._client.nthreads(callback_timeout=_CENSUS))
            self._next_census = time.monotonic() + _CENSUS
            if self._request is not None and self._request.done():
                self._request = None

    def _ask_for_workers(self) -> None:
        """An adaptive cluster starts a worker only for a task that waits."""
        if self._request is None and self._client.status == "running":
            with contextlib.suppress(OSError):
                self._request = self._executor.submit(int)

    def _search_at_home(self) -> None:
        while self._tickets:
            self._session.take_back(self._tickets.popitem()[1])
        self._session.search(_POLL)

    def _lend(self) -> None:
        elapsed = time.monotonic() - self._start
        seconds = min(max(_SLICE_SHARE * elapsed, _SHORTEST_SLICE), LONGEST_SLICE, self._session.seconds_left)
        nodes_in_a_slice = (self._session.nodes - self._nodes_at_start) / elapsed / self._workers * seconds
        most = min(max(8, _BATCH_SHARE * nodes_in_a_slice), _LARGEST_BATCH / self._bytes_of_a_node)
        while (idle := self._workers - len(self._tickets)) > 0:
            nodes = max(1, math.ceil(min(most, self._session.open_nodes / idle)))
            if (loan := self._session.lend(nodes)) is None:
                return
            ticket, batch = loan
            self._bytes_of_a_node = len(batch) / nodes
            # A worker returns early while the tree is too small to give everyone a batch.
            limit = seconds if nodes > 1 else min(seconds, _SHORTEST_SLICE)
            self._tickets[self._executor.submit(search_batch, self._name, batch, limit)] = ticket

    def _collect(self) -> None:
        done, _ = concurrent.futures.wait(self._tickets, _POLL, concurrent.futures.FIRST_COMPLETED)
        for future in done:
            ticket = self._tickets.pop(future)
            try:
                self._session.settle(ticket, future.result())
                self._losses = 0
            except _core.ObjectiveError as error:
                self._session.fail(str(error))
            except concurrent.futures.CancelledError:
                self._session.take_back(ticket)
            except distributed.KilledWorker:
                self._session.take_back(ticket)
                self._losses += 1
                if self._losses == _MOST_LOSSES:
                    raise

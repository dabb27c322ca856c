"""What runs on a Dask worker. The model arrives once, as a plugin; after that, only batches of nodes travel."""

import functools
import tempfile
import threading
from collections.abc import Mapping
from pathlib import Path

import cloudpickle
import distributed

from drmax import _core
from drmax._models import FileModel, Model, OptionValue, core_options
from drmax._packed_file import PackedFile


class Searcher(distributed.WorkerPlugin):  # type: ignore[misc]
    """One session for each worker process. The first task makes it, so that the event loop never waits for it."""

    def __init__(self, model: Model, options: Mapping[str, OptionValue]) -> None:
        self._options = dict(options)
        try:
            self._model: bytes = cloudpickle.dumps(PackedFile.of(model) if isinstance(model, FileModel) else model)
        except TypeError as error:
            raise TypeError(f"fun, jac and args travel to the workers, but cannot be pickled: {error}") from error

    def setup(self, worker: object) -> None:
        self._lock = threading.Lock()

    def search(self, batch: bytes, seconds: float) -> bytes:
        with self._lock:
            return self._session.search(batch, seconds)

    @functools.cached_property
    def _session(self) -> _core.WorkerSession:
        model = cloudpickle.loads(self._model)
        if isinstance(model, PackedFile):
            self._folder = tempfile.TemporaryDirectory(prefix="drmax-", dir=distributed.get_worker().local_directory)
            model = model.unpack(Path(self._folder.name))
        return _core.WorkerSession(model.open(), core_options(self._options))


def search_batch(name: str, batch: bytes, seconds: float) -> bytes:
    """The task. Its result has the nodes that are still open, and any better point."""
    searcher: Searcher | None = distributed.get_worker().plugins.get(name)
    if searcher is None:
        return batch  # the solve is over, or the plugin is still on its way
    return searcher.search(batch, seconds)

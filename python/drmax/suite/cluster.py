"""Solves on the workers of a Dask scheduler. A model travels with its task, so they need no shared disk."""

import tempfile
from pathlib import Path

from drmax._models import FileModel
from drmax._packed_file import PackedFile
from drmax.suite.runner import Outcome, Solver
from drmax.suite.text import InputError


def _solve_copy(solver: Solver, model: PackedFile) -> Outcome:
    with tempfile.TemporaryDirectory(prefix="drmax-suite-") as folder:
        return solver.solve(Path(model.unpack(Path(folder)).path))


class Cluster:
    def __init__(self, address: str, solver: Solver) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: pip install distributed") from None
        try:
            self._client = Client(address, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        self._solver = solver

    def threads(self) -> int:
        return sum(self._client.nthreads().values())

    def solve(self, model: Path) -> Outcome:
        """Waits for the answer. If a worker is lost, Dask gives its model to another."""
        try:
            packed = PackedFile.of(FileModel(model))
            outcome: Outcome = self._client.submit(_solve_copy, self._solver, packed, pure=False).result()
        except Exception as error:  # Dask passes on whatever a worker raised, and has several kinds of its own
            return Outcome("error", f"{type(error).__name__}: {error}")
        return outcome

    def close(self) -> None:
        self._client.close()

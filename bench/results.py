"""The stored runs on the benchmark's models, as the tables and the plots select them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from bench.checks import faults_of
from bench.instances import Instance
from bench.runs import TIGHT, Run, Store
from bench.solvers import solvers_of


@dataclass(frozen=True)
class Results:
    instances: Sequence[Instance]
    store: Store

    def where(self, wanted: Callable[[Instance], bool]) -> "Results":
        return Results(list(filter(wanted, self.instances)), self.store)

    def of_groups(self, *groups: str) -> "Results":
        return self.where(lambda instance: instance.group in groups)

    def having(self, *solvers: str) -> "Results":
        """The models on which all these solvers have run. Only such models are compared."""
        return self.where(
            lambda instance: all(s in solvers_of(instance) and self.store.runs(instance.name, s) for s in solvers)
        )

    def split(self, key: Callable[[Instance], Any]) -> dict[Any, "Results"]:
        parts: dict[Any, list[Instance]] = {}
        for instance in self.instances:
            parts.setdefault(key(instance), []).append(instance)
        return {value: Results(instances, self.store) for value, instances in parts.items()}

    def best(self, solver: str, gap: float = TIGHT) -> list[Run]:
        """A run for each model that has one."""
        return [run for instance in self.instances if (run := self.store.best(instance.name, solver, gap))]

    def all_runs(self) -> list[Run]:
        pairs = dict.fromkeys((instance.name, solver) for instance in self.instances for solver in solvers_of(instance))
        return [run for pair in pairs for run in self.store.runs(*pair)]

    def rows(self) -> Iterable[dict[str, Any]]:
        return ({key: value for key, value in asdict(run).items() if key != "trace"} for run in self.all_runs())

    def faults(self) -> list[str]:
        return faults_of(part.all_runs() for part in self.split(lambda instance: instance.name).values())

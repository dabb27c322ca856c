"""What is measured of a solve, and the store that lets a benchmark be stopped and continued."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

GAPS = LOOSE, TIGHT = 0.05, 1e-4
ABSOLUTE_GAP = 1e-6
MEMORY = 6 << 30  # bytes of address space for another solver: SCIP can take all that a machine has


def gap_between(objective: float | None, bound: float | None) -> float:
    """drmax's relative gap, by which every solver is measured."""
    if objective is None or bound is None:
        return math.inf
    distance = abs(bound - objective)
    return 0 if distance <= ABSOLUTE_GAP else distance / abs(objective) if objective else math.inf


@dataclass(frozen=True)
class Run:
    """A solver's attempt to reach a gap."""

    model: str
    solver: str
    gap: float
    limit: float
    status: str  # as the suite's runner names it, or "out of memory"
    seconds: float  # the limit, if the gap was not reached
    form: str = "natural"
    sense: str = "maximize"
    objective: float | None = None
    bound: float | None = None
    nodes: int | None = None
    evaluations: int | None = None
    megabytes: float | None = None
    assumption: str | None = None
    message: str = ""  # for a run that did not end in good order
    trace: list[tuple[float, float]] = field(default_factory=list)  # seconds, and the gap then

    @property
    def closed(self) -> bool:
        return self.status == "optimal"

    @property
    def gap_left(self) -> float:
        return gap_between(self.objective, self.bound)

    def rank(self) -> tuple[bool, float]:
        """Less is better: the time if the gap was reached, and otherwise what is left of it."""
        return (False, self.seconds) if self.closed else (True, self.gap_left)


class Store:
    """A file of JSON lines for each program. A line holds a solver's runs on a model, and replaces any earlier one."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._entries: dict[tuple[str, str], tuple[str, list[Run]]] = {}
        for path in folder.glob("*.jsonl"):
            for line in path.read_text().splitlines():
                try:
                    entry = json.loads(line)
                except ValueError:  # an empty line, or one that a kill cut short
                    continue
                self._keep(entry["fingerprint"], [Run(**run) for run in entry["runs"]])

    def _keep(self, fingerprint: str, runs: list[Run]) -> None:
        self._entries[runs[0].model, runs[0].solver] = fingerprint, runs

    def add(self, program: str, fingerprint: str, runs: list[Run]) -> None:
        with (self._folder / f"{program}.jsonl").open("a") as file:
            file.write("\n" + json.dumps({"fingerprint": fingerprint, "runs": [asdict(run) for run in runs]}))
        self._keep(fingerprint, runs)

    def runs(self, model: str, solver: str) -> Sequence[Run]:
        return self._entries.get((model, solver), ("", []))[1]

    def best(self, model: str, solver: str, gap: float = TIGHT) -> Run | None:
        """The better of the model's forms."""
        return min((run for run in self.runs(model, solver) if run.gap == gap), key=Run.rank, default=None)

    def serves(self, model: str, solver: str, fingerprint: str, limit: float) -> bool:
        """Whether the same program has run on the same file, and this limit would not let it get further."""
        stored, runs = self._entries.get((model, solver), ("", []))
        failed = any(run.status in ("error", "crashed") for run in runs)
        return (
            stored == fingerprint
            and not failed
            and (any(r.closed and r.gap == TIGHT for r in runs) or runs[0].limit >= limit)
        )

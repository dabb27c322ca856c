"""The benchmark's models: which there are, and how each is written as an .nl file."""

import importlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import pyomo.environ as pyo

from drmax import function_library
from models.families import WITH_CONTEST, Setting

PAPER_FAMILIES = ("cover", "cap", "inf", "inf_id")
KINDS = {
    "paper": [f"{family}-{n}-{budget}" for family, n, budget in product(PAPER_FAMILIES, range(5, 10), (2, 3, 4))],
    "quadratic": [f"quad-{n}-{rows}" for n, rows in product((3, 5, 7, 9), (2, 4))],
    "medium": [
        *("cap-12-4", "inf-12-4", "inf_id-12-4", "cover-15-4", "cover-20-5"),
        *("spread-50-10", "spread_id-50-10", "viral-9-3", "quad-10-5", "quad-20-10"),
    ],
    "large": [
        *("cap-14-4", "inf-14-4", "cover-30-6", "cover-50-10", "cover-100-20", "cover_id-50-8", "cover_id-100-8"),
        *("spread-200-40", "spread_id-200-20", "viral-30-6", "quad-30-15"),
    ],
    "scaling": ["spread-200-40", "spread-2000-400"],
    "ablation": [*(f"{family}-{n}-3" for family, n in product(PAPER_FAMILIES, (5, 9))), "quad-9-4"],
    "functions": ["capacitated_table-18-4", "d_optimal-20-6", "facility_location-20-4", "determinantal-15-5"],
}
QUICK_KINDS = {
    "paper": ["cover-3-2", "inf_id-3-2"],
    "medium": ["quad-4-2"],
    "scaling": ["spread-5-1", "spread-20-4"],
    "ablation": ["inf_id-3-2"],
    "functions": ["facility_location-5-2"],
}
MODEL_OF_DATA = {".json": "d_optimal", ".csv": "facility_location"}


@dataclass(frozen=True)
class Instance:
    group: str
    kind: str  # FAMILY-N-BUDGET, or the name of a given file
    path: Path
    seed: int | None = None
    data: Path | None = None  # a given file from which the model is built

    @property
    def name(self) -> str:
        return f"{self.group}/{self.kind}" if self.seed is None else f"{self.kind}-{self.seed}"

    @property
    def family(self) -> str:
        return self.group if self.seed is None else self.kind.split("-")[0]

    @property
    def n(self) -> int:
        return int(self.kind.split("-")[1])

    @property
    def lifted_path(self) -> Path | None:
        has_one = self.seed is not None and self.family in WITH_CONTEST
        return self.path.with_suffix(".lifted.nl") if has_one else None


def generated(kinds: dict[str, list[str]], seeds: Sequence[int], folder: Path) -> Iterator[Instance]:
    for seed, group in product(seeds, kinds):
        yield from (Instance(group, kind, folder / f"{kind}-{seed}.nl", seed) for kind in kinds[group])


def given(path: Path, folder: Path) -> list[Instance]:
    """The .nl files at a path, as a group with their folder's name; or the model of a data file."""
    path = path.resolve()
    if path.is_file() and path.suffix in MODEL_OF_DATA:
        return [Instance("functions", path.stem, folder / f"{path.name}.nl", data=path)]
    files = sorted(path.glob("*.nl")) if path.is_dir() else [path]
    if not files or not all(file.is_file() and file.suffix == ".nl" for file in files):
        raise ValueError(f"{path} is not an .nl, .json or .csv file, nor a folder with .nl files")
    if files[0].parent.name in KINDS:
        raise ValueError(f"the benchmark has its own group {files[0].parent.name}; rename the folder")
    return [Instance(file.parent.name, file.stem, file) for file in files]


def _model(instance: Instance) -> pyo.ConcreteModel:
    if instance.group != "functions":
        return Setting.parse(instance.name).build()
    family = MODEL_OF_DATA[instance.data.suffix] if instance.data else instance.family
    module = importlib.import_module(f"models.functions.{family}")
    files = function_library(), instance.path.with_suffix(".data.csv")
    if instance.data:
        return module.from_file(*files, instance.data)
    return module.build(*files, *map(int, instance.name.split("-")[1:]))


def write(instance: Instance) -> None:
    """The model's own file appears last and in one step, so that it marks the work as done."""
    if instance.lifted_path:
        Setting.parse(instance.name).build_lifted().write(str(instance.lifted_path))
    draft = instance.path.with_suffix(".draft.nl")
    _model(instance).write(str(draft))
    draft.replace(instance.path)

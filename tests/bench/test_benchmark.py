import csv
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pyomo.environ as pyo
import pytest

from bench import solvers, tables
from bench.__main__ import main
from bench.checks import contradictions, failures
from bench.instances import Instance
from bench.markdown import NOTHING
from bench.results import Results
from bench.runs import GAPS, TIGHT, Run, Store
from bench.solvers import Job

ROOT = Path(__file__).resolve().parents[2]
CLOSED = Run("cover-5-2-1", "auto", TIGHT, limit=10, status="optimal", seconds=0.01, objective=100, bound=100.01)
STOPPED = replace(CLOSED, solver="SCIP", status="limit", seconds=10, objective=99, bound=120)


def results_of(folder, *runs):
    store = Store(folder)
    for solver in {run.solver for run in runs}:
        store.add("any", "", [replace(run, gap=gap) for run in runs if run.solver == solver for gap in GAPS])
    return Results([Instance("paper", "cover-5-2", Path(), seed=1)], store)


def test_the_quick_mode_fills_every_table_and_is_not_measured_twice(tmp_path, drmax_exe, capsys):
    (tmp_path / "own").mkdir()
    shutil.copy(ROOT / "models/small/quad-5-2-1.nl", tmp_path / "own")
    words = [str(tmp_path / "own"), "--quick", "--jobs=2", "--short-seconds=0.2", f"--work={tmp_path}"]
    manual = (ROOT / "docs/benchmarks.md").read_bytes()
    assert main(words) == 0
    assert (ROOT / "docs/benchmarks.md").read_bytes() == manual

    page = (tmp_path / "benchmarks.md").read_text()
    for table in tables.TABLES:
        assert f"<!-- begin {table.__name__} -->\n{NOTHING}" not in page
    assert all((tmp_path / image).is_file() for image in re.findall(r"img/benchmark_\w+\.png", page))
    with (tmp_path / "results.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if float(row["gap"]) == TIGHT]
    assert all(row["status"] == "optimal" and float(row["megabytes"]) > 1 for row in rows if row["solver"] == "auto")
    by_scip = {(row["model"], row["form"]) for row in rows if row["solver"] == "SCIP"}
    assert by_scip >= {("cover-3-2-11", "lifted"), ("cover-3-2-11", "natural"), ("own/quad-5-2-1", "natural")}

    capsys.readouterr()
    assert main(words) == 0
    assert "making 0\n" in capsys.readouterr().out


def test_a_run_of_scip_that_is_stopped_counts_at_its_limit():
    job = Job(Instance("own", "cap", ROOT / "models/small/cap-5-2-1.nl"), "SCIP", limit=0.05)
    assert {(run.status, run.seconds) for run in job.measure()} == {("limit", 0.05)}


def test_a_run_of_scip_that_fills_its_memory_counts_at_its_limit_and_is_no_failure(tmp_path, monkeypatch):
    """SCIP multiplies out a product of 40 factors."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(40), bounds=(0, 1))
    m.budget = pyo.Constraint(expr=sum(m.x.values()) <= 3)
    m.missed = pyo.Objective(expr=pyo.prod(1 - (0.5 + i / 100) * x for i, x in m.x.items()))
    m.write(str(tmp_path / "product.nl"))
    monkeypatch.setattr(solvers, "MEMORY", 1 << 30)
    runs = Job(Instance("own", "product", tmp_path / "product.nl"), "SCIP", limit=60).measure()
    assert {(run.status, run.seconds) for run in runs} == {("out of memory", 60)}
    assert not list(failures(runs))


@pytest.mark.parametrize(("sense", "sign"), [("maximize", 1), ("minimize", -1)])
@pytest.mark.parametrize(
    ("objective", "bound", "count"),
    [(99, 120, 0), (100.0101, 120, 0), (100.02, 120, 1), (90, 99.9, 1), (None, 99.9, 1), (None, None, 0)],
)
def test_a_point_beyond_a_bound_is_a_contradiction(sense, sign, objective, bound, count):
    ours = replace(CLOSED, sense=sense, objective=sign * 100, bound=sign * 100.01)
    theirs = replace(STOPPED, sense=sense, objective=objective and sign * objective, bound=bound and sign * bound)
    assert len(list(contradictions([ours, theirs]))) == count


def test_a_stored_contradiction_fails_the_benchmark(tmp_path, capsys):
    for run in (CLOSED, replace(STOPPED, bound=99.5)):
        Store(tmp_path).add("any", "", [replace(run, model="quad-4-2-11", gap=gap) for gap in GAPS])
    assert main(["--quick", f"--work={tmp_path}", "--programs"]) == 1
    assert "auto has a point at 100, beyond the bound 99.5 of SCIP" in capsys.readouterr().err


def test_a_ratio_over_a_timed_out_run_is_marked_as_a_lower_bound(tmp_path):
    results = results_of(tmp_path, CLOSED, replace(CLOSED, solver="sbb"), STOPPED)
    assert "| 0/1 | ≥ 10 s | ≥ 1,000 |" in tables.paper(results)
    assert "none" in tables.losses(results)


def test_the_better_form_counts_and_a_loss_is_listed(tmp_path):
    results = results_of(tmp_path, CLOSED, STOPPED, replace(CLOSED, solver="SCIP", form="lifted", seconds=0.005))
    assert "| `cover-5-2-1` | 1e-4 | 10 ms | 5 ms | under 50 ms |" in tables.losses(results)


def test_a_stored_run_serves_until_its_program_changes_or_more_time_could_help(tmp_path):
    Store(tmp_path).add("drmax", "old", [CLOSED])
    with (tmp_path / "drmax.jsonl").open("a") as file:
        file.write('\n{"fingerprint": "cut sh')
    Store(tmp_path).add("drmax", "old", [STOPPED])
    store = Store(tmp_path)
    assert store.serves(CLOSED.model, "auto", "old", limit=600)
    assert not store.serves(CLOSED.model, "auto", "new", limit=10)
    assert store.serves(CLOSED.model, "SCIP", "old", limit=10)
    assert not store.serves(CLOSED.model, "SCIP", "old", limit=600)

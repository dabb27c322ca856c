import json
import math
import subprocess
import sys
from fractions import Fraction
from itertools import product
from pathlib import Path
from random import Random

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.optimize import linprog, minimize

from models.capacitated import served_demand
from models.covering import random_coverage
from models.facility_defence import facility_defence
from models.families import FAMILIES, WITH_CONTEST, Setting

ROOT = Path(__file__).resolve().parents[2]
KEPT = {
    "facility_defence": facility_defence,
    **{f"small/{f}-5-2-1": Setting(f, 5, 2, 1).build for f in ("quad", "cover", "cap", "inf", "inf_id")},
}


def objective_at(model, point):
    for variable, value in zip(model.component_data_objects(pyo.Var), point, strict=False):
        variable.set_value(float(value), skip_validation=True)
    return pyo.value(next(model.component_data_objects(pyo.Objective)))


def best_local_optimum(model):
    n = model.nvariables()

    def slacks(point):
        objective_at(model, point)
        return [row.uslack() for row in model.component_data_objects(pyo.Constraint)]

    settings = {"bounds": [(0, 1)] * n, "constraints": {"type": "ineq", "fun": slacks}, "method": "SLSQP"}
    scale = objective_at(model, np.ones(n))
    optima = [minimize(lambda x: -objective_at(model, x) / scale, start, tol=1e-10, **settings) for start in np.eye(n)]
    return max(-scale * optimum.fun for optimum in optima if min(slacks(optimum.x)) > -1e-8)


@pytest.mark.parametrize("name", KEPT)
def test_a_kept_model_is_what_its_generator_writes_and_is_solved(name, drmax_exe, tmp_path):
    model = KEPT[name]()
    model.write(str(tmp_path / "new.nl"), io_options={"symbolic_solver_labels": True})
    for suffix in (".col", ".row"):
        assert (tmp_path / f"new{suffix}").read_text() == (ROOT / f"models/{name}{suffix}").read_text()
    optimum = best_local_optimum(model)
    for path in (tmp_path / "new.nl", ROOT / f"models/{name}.nl"):
        subprocess.run([drmax_exe, "-oout.sol", path, "report=report.json"], cwd=tmp_path, check=True)
        report = json.loads((tmp_path / "report.json").read_text())
        assert report["code"] == 0
        assert report["objective"] == pytest.approx(optimum, rel=1e-4)
        assert report["bound"] >= optimum * (1 - 1e-7)
        point = [report["solution"][variable.name] for variable in model.component_data_objects(pyo.Var)]
        assert objective_at(model, point) == pytest.approx(report["objective"], rel=1e-12)


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_rises_with_diminishing_returns(family):
    model, rng = Setting(family, 4, 2, 3).build(), np.random.default_rng(0)
    for step in np.tile(0.2 * np.eye(4), (5, 1)):
        low, high = np.sort(rng.uniform(0, 0.8, (2, 4)), axis=0)
        gain_low, gain_high = (objective_at(model, x + step) - objective_at(model, x) for x in (low, high))
        assert gain_low + 1e-10 >= gain_high >= -1e-10


def test_the_sum_over_seed_sets_equals_its_closed_form():
    point = np.random.default_rng(0).random(6)
    by_subsets, closed = (objective_at(Setting(family, 6, 2, 4).build(), point) for family in ("inf", "spread"))
    assert by_subsets == pytest.approx(closed, rel=1e-12)


@pytest.mark.parametrize("family", WITH_CONTEST)
def test_the_lifted_form_is_the_same_model(family):
    setting, point = Setting(family, 4, 2, 3), np.random.default_rng(0).random(4)
    lifted = setting.build_lifted()
    value = objective_at(lifted, [*point, *(point / (point + 2 / 4))])
    assert all(math.isclose(pyo.value(row.body), row.ub, abs_tol=1e-12) for row in lifted.contest.values())
    assert value == pytest.approx(objective_at(setting.build(), point), rel=1e-12)


def test_the_served_demand_is_the_optimum_of_the_assignment_lp():
    n, capacity, rng = 9, Fraction(50, 3), Random(0)
    coverage = random_coverage(n, seed=1)
    served = served_demand(n, coverage, capacity)
    for available in ({*rng.sample(range(n), size)} for size in range(2, n + 1)):
        arcs = [(i, group) for i, group in product(available, coverage) if i in group]
        rows = [[i == k for i, _ in arcs] for k in available] + [[g == k for _, g in arcs] for k in coverage]
        sides = [float(capacity)] * len(available) + list(coverage.values())
        assert served(available) == pytest.approx(-linprog([-1] * len(arcs), rows, sides).fun)


@pytest.mark.parametrize("name", ["cover-5-2", "cover-0-2-1", "colour-5-2-1", "cap-40-2-1"])
def test_a_bad_name_is_explained(name):
    with pytest.raises(ValueError, match=name):
        Setting.parse(name)


def test_the_command_writes_a_model_with_its_name_files(tmp_path):
    subprocess.run([sys.executable, "-m", "models", "viral_id-4-2-7", "--to", tmp_path], cwd=ROOT, check=True)
    assert {path.name for path in tmp_path.iterdir()} == {f"viral_id-4-2-7.{ending}" for ending in ("nl", "col", "row")}

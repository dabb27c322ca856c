"""Each example is solved through Pyomo, and checked by a method that uses neither drmax nor the library."""

import itertools
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.optimize import LinearConstraint, minimize

from models.capacitated import capacitated
from models.functions import capacitated_table, d_optimal, determinantal, facility_location

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def data(tmp_path):
    return tmp_path / "my data.csv"


@pytest.fixture
def certify(drmax_exe):
    """Gives the optimum and its bound."""

    def solve(model, **options):
        model.bestbound = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        solver = pyo.SolverFactory("asl:drmax", executable=str(drmax_exe))
        results = solver.solve(model, options={"timelim": 60, **options})
        assert results.solver.id == 0, results.solver.message
        (objective,) = model.component_data_objects(pyo.Objective)
        value, bound = pyo.value(objective), model.bestbound[objective]
        assert bound <= value + 1.001e-4 * abs(value)
        return value, bound

    return solve


def assert_brackets(certificate, optimum):
    value, bound = certificate
    assert value - 1e-6 * abs(optimum) <= optimum <= bound + 1e-10 * abs(optimum)


def choices(n, k):
    return np.array(list(itertools.combinations(range(n), k)))


def test_table_and_formula_agree(certify, library, data):
    table, formula = capacitated_table.build(library, data, n=9, budget=3), capacitated(9, 3, seed=1)
    for point in np.random.default_rng(1).random((3, 9)):
        for model in (table, formula):
            model.x.set_values(dict(enumerate(point)))
        assert pyo.value(table.objective) == pytest.approx(pyo.value(formula.served), rel=1e-12)
    by_table, by_formula = certify(table), certify(formula)
    assert max(by_table[0], by_formula[0]) <= min(by_table[1], by_formula[1]) * (1 + 1e-6)


def test_binary_design_matches_enumeration(certify, library, data):
    chosen = d_optimal.random_experiments(20, seed=1)[choices(20, 6)]
    information = chosen.swapaxes(1, 2) @ chosen + d_optimal.RIDGE * np.eye(d_optimal.PARAMETERS)
    assert_brackets(certify(d_optimal.build(library, data)), np.linalg.slogdet(information)[1].max())


def test_balanced_design_is_the_best_for_comparing_pairs(certify, library, data, tmp_path):
    """By symmetry and concavity the weights are equal, and Kirchhoff's theorem counts the 5^3 spanning trees."""
    vectors = [(np.eye(5)[i] - np.eye(5)[j])[:4].tolist() for i, j in choices(5, 2)]
    source = tmp_path / "design.json"
    source.write_text(f'{{"vectors": {vectors}, "budget": 4, "ridge": 1e-12}}')
    assert_brackets(certify(d_optimal.from_file(library, data, source), concave=1), np.log(0.4**4 * 5**3))


@pytest.mark.parametrize("binary", [True, False])
def test_facility_location_matches_enumeration(certify, library, data, binary):
    optimum = facility_location.random_benefits(20, seed=1)[:, choices(20, 4)].max(axis=2).sum(axis=0).max()
    assert_brackets(certify(facility_location.build(library, data, binary=binary)), optimum)


def test_covering_reads_distances(certify, library, data, tmp_path):
    source = tmp_path / "distances.csv"
    source.write_text("tract,population,a,b,c\nnorth,10,100,6000,9000\nmid,7,4000,5000,9000\nsouth,12,9000,10,10\n")
    assert_brackets(certify(facility_location.from_file(library, data, source, budget=1)), 19)


def test_determinantal_process_matches_multistart(certify, library, data):
    excess = determinantal.random_kernel(15, seed=1) - np.eye(15)

    def negative(x):
        mixture = x[:, None] * excess + np.eye(15)
        return -np.linalg.slogdet(mixture)[1], -np.diag(excess @ np.linalg.inv(mixture))

    limits = {"bounds": [(0, 1)] * 15, "constraints": LinearConstraint(np.ones(15), ub=5), "tol": 1e-12}
    starts = np.random.default_rng(1).dirichlet(np.ones(15), 40).clip(max=0.2) * 5
    best = max(-minimize(negative, start, jac=True, method="SLSQP", **limits).fun for start in starts)
    assert_brackets(certify(determinantal.build(library, data)), best)


def test_a_witness_reaches_the_user(drmax_exe, library, data):
    model = capacitated_table.build(library, data, n=2, budget=1)
    data.write_text("Wert\r\n0\r\n1,5\r\n1\r\n3\r\n", encoding="utf-16")
    results = pyo.SolverFactory("asl:drmax", executable=str(drmax_exe)).solve(model, load_solutions=False)
    assert 500 <= results.solver.id < 600
    assert "adding {1} to {} gains 1.5 (lines 2 and 3)" in results.solver.message


def test_the_command_solves_an_example(drmax_exe):
    command = [sys.executable, "-m", "models.functions", "d_optimal", "--n", "8", "--build", drmax_exe.parent]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert len(re.findall(r"^x\[\d\] = 1$", output, re.MULTILINE)) == 6


def test_the_manual_leads_from_c_to_a_certified_optimum(drmax_exe, tmp_path):
    blocks = dict(reversed(re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/functions.md").read_text(), re.DOTALL)))
    (tmp_path / "seen.c").write_text(blocks["c"])
    (tmp_path / "sensors.py").write_text(blocks["python"])
    path = os.pathsep.join([str(drmax_exe.parent), str(Path(sys.executable).parent), os.environ["PATH"]])
    run = subprocess.run(
        ["sh", "-ec", blocks["sh"]], cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert run.stdout == blocks["text"], run.stderr

    # A multilinear function under a whole budget has a whole optimum, which enumeration finds.
    t = (np.arange(200) + 0.5) / 200
    reach = 0.9 * np.exp(-(((t - (np.arange(10)[:, None] + 0.5) / 10) / 0.15) ** 2))
    shares = (1 - (1 - reach[choices(10, 3)]).prod(axis=1)) @ (0.5 + t) / 200
    assert f"optimal with sensors {choices(10, 3)[shares.argmax()].tolist()}\nshare {shares.max():.3f}," in run.stdout

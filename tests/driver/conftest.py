"""Small Pyomo models, and a way to run the executable on their files."""

import json
import os
import random
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pyomo.environ as pyo
import pytest


@dataclass
class Run:
    status: int
    stdout: str
    stderr: str
    sol: str | None
    report: dict | None


@pytest.fixture
def drmax(drmax_exe, tmp_path):
    """Runs the executable in `tmp_path`, and collects model.sol and the report."""

    def run(*arguments, env=None, **popen):
        sol, report = tmp_path / "model.sol", tmp_path / "report.json"
        command = [drmax_exe, *arguments[:1], f"report={report}", *arguments[1:]]
        environment = {k: v for k, v in os.environ.items() if k != "AMPLFUNC"} | (env or {})
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=60, **popen
        )
        return Run(
            done.returncode,
            done.stdout,
            done.stderr,
            sol.read_text() if sol.is_file() else None,
            json.loads(report.read_text()) if report.is_file() else None,
        )

    return run


@pytest.fixture
def write(tmp_path):
    """Writes a Pyomo model to model.nl, with its name files."""

    def write_model(model) -> Path:
        model.write(str(tmp_path / "model.nl"), io_options={"symbolic_solver_labels": True})
        return tmp_path / "model.nl"

    return write_model


@pytest.fixture
def peaks():
    """The maximum is 3, at (1, 0); there is a local one of 2 at (0, 1)."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(0, 1), initialize=0)
    model.y = pyo.Var(bounds=(0, 1), initialize=1)
    model.budget = pyo.Constraint(expr=model.x + model.y <= 1.5)
    model.gain = pyo.Objective(expr=3 * model.x + 2 * model.y - 4 * model.x * model.y, sense=pyo.maximize)
    return model


@pytest.fixture(scope="session")
def hard_nl(tmp_path_factory):
    """The text of a non-concave quadratic that takes far longer than any test."""
    draw, n = random.Random(1), 150
    model = pyo.ConcreteModel()
    model.x = x = pyo.Var(range(n), bounds=(0, 1))
    pairs = [(i, j) for i in range(n) for j in range(i) if draw.random() < 0.3]
    cut = sum(draw.randint(1, 9) * (x[i] + x[j] - 2 * x[i] * x[j]) for i, j in pairs)
    model.cut = pyo.Objective(expr=cut, sense=pyo.maximize)
    path = tmp_path_factory.mktemp("hard") / "hard.nl"
    model.write(str(path))
    return path.read_text()

"""Run by scripts/check-packages with the Python of a fresh environment that is not activated.

It solves one model in every way that the package offers: the most of 1 - (1 - x/2)(1 - 3y/4) with x + y <= 1.5.
"""

import importlib.metadata
import json
import math
import re
import subprocess
import sys
import tempfile
import urllib.parse
from pathlib import Path

import pyomo.environ as pyo

import drmax
import drmax.pyomo

OPTIMUM = 0.8125
COMMANDS = Path(sys.executable).parent
PACKAGE = Path(drmax.__file__).parent
ON_EVERY_LINUX = re.compile(r"ld-linux|lib(c|m|dl|z|pthread|gcc_s|stdc\+\+)\.so")


def run(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def is_optimal(value):
    return math.isclose(value, OPTIMUM, rel_tol=1e-4)


def model(objective=lambda x: 1 - (1 - x[0] / 2) * (1 - 0.75 * x[1])):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(2), bounds=(0, 1))
    m.budget = pyo.Constraint(expr=m.x[0] + m.x[1] <= 1.5)
    m.success = pyo.Objective(expr=objective(m.x), sense=pyo.maximize)
    return m


def check_files(folder):
    model().write(str(folder / "guards.nl"))
    run(COMMANDS / "drmax", folder / "guards.nl", f"report={folder / 'report.json'}")
    assert is_optimal(json.loads((folder / "report.json").read_text())["objective"])
    assert is_optimal(drmax.solve(folder / "guards.nl").fun)
    assert "guards" in run(COMMANDS / "drmax-suite", folder)


def check_pyomo(folder):
    (folder / "table.csv").write_text("0\n0.5\n0.75\n0.875\n")
    for m in model(), model(lambda x: drmax.pyomo.multilinear(folder / "table.csv", x)):
        results = pyo.SolverFactory("drmax").solve(m)
        assert pyo.check_optimal_termination(results)
        assert is_optimal(pyo.value(m.success))
        assert is_optimal(results.problem.upper_bound)


def check_callable():
    def success(x):
        return 1 - (1 - x[0] / 2) * (1 - 0.75 * x[1]), [0.5 * (1 - 0.75 * x[1]), 0.75 * (1 - x[0] / 2)]

    result = drmax.maximize(success, [(0, 1), (0, 1)], ([1, 1], None, 1.5))
    assert result.success
    assert is_optimal(result.fun)


def check_self_contained():
    """No library comes from a Debian solver package, and each bundled one has its copyright file."""
    for binary in drmax.executable(), *PACKAGE.glob("*.so"):
        for name, path in re.findall(r"(\S+) => (.*)", run("ldd", binary)):
            assert ON_EVERY_LINUX.match(name) or path.startswith(str(PACKAGE)), f"{binary.name} loads {name}: {path}"

    (metadata,) = PACKAGE.parent.glob("drmax-*.dist-info")
    bundled = json.loads((metadata / "sboms" / "auditwheel.cdx.json").read_text())["components"]
    packages = {urllib.parse.unquote(each["name"]) for each in bundled} - {"drmax"}
    assert packages
    for source in run("dpkg-query", "--show", "--showformat=${source:Package} ", *packages).split():
        assert (metadata / "licenses" / "bundled" / f"{source}.copyright").is_file(), f"no licence of {source}"


if __name__ == "__main__":
    assert PACKAGE.is_relative_to(sys.prefix)
    assert (PACKAGE / "py.typed").is_file()
    assert drmax.__version__ == importlib.metadata.version("drmax")
    assert drmax.__version__ in run(COMMANDS / "drmax", "--version")
    with tempfile.TemporaryDirectory() as scratch:
        check_files(Path(scratch))
        check_pyomo(Path(scratch))
    check_callable()
    if "--self-contained" in sys.argv:
        check_self_contained()

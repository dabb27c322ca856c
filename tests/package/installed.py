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
from pathlib import Path

import pyomo.environ as pyo

import drmax
import drmax.pyomo

OPTIMUM = 0.8125
COMMANDS = Path(sys.executable).parent
PACKAGE = Path(drmax.__file__).parent
ON_EVERY_LINUX = re.compile(r"ld-linux|lib(c|m|dl|rt|pthread|gcc_s)\.so")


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


def check_no_mpi():
    for binary in drmax.executable(), *PACKAGE.glob("*.so"):
        assert not re.search(r"libmpi(ch)?\.so", run("ldd", binary)), f"{binary.name} loads MPI"


def check_portable(compiler, folder):
    """Of the system it needs only glibc, and an old one serves. The code inside has its copyright files."""
    for binary in drmax.executable(), *PACKAGE.glob("*.so"):
        for name, path in re.findall(r"(\S+) => (.*)", run("ldd", binary)):
            assert ON_EVERY_LINUX.match(name) or path.startswith(str(PACKAGE)), f"{binary.name} loads {name}: {path}"

    # This system's libgcc, and its libstdc++ for NumPy, would not load there. Those of the compiler stand in.
    glibc = compiler / "x86_64-conda-linux-gnu/sysroot/lib64"
    loader = [glibc / "ld-linux-x86-64.so.2", "--library-path", f"{glibc}:{compiler}/lib"]
    assert "optimal solution" in run(*loader, drmax.executable(), folder / "guards.nl")
    solve = f"import drmax, platform; print(platform.libc_ver()[1], drmax.solve({str(folder / 'guards.nl')!r}).fun)"
    version, objective = run(*loader, sys.executable, "-c", f"import sys; sys.path[:] = {sys.path}; {solve}").split()
    assert version == "2.28"
    assert is_optimal(float(objective))

    (metadata,) = PACKAGE.parent.glob("drmax-*.dist-info")
    licences = {path.stem for path in (metadata / "licenses" / "bundled").glob("*.copyright")}
    assert licences >= {"clp", "coinor-cbc", "coinor-ipopt", "mumps", "lapack", "libamplsolver", "gcc-12", "nanobind"}


if __name__ == "__main__":
    assert PACKAGE.is_relative_to(sys.prefix)
    assert (PACKAGE / "py.typed").is_file()
    assert drmax.__version__ == importlib.metadata.version("drmax")
    assert drmax.__version__ in run(COMMANDS / "drmax", "--version")
    with tempfile.TemporaryDirectory() as scratch:
        check_files(Path(scratch))
        check_pyomo(Path(scratch))
        if sys.argv[1:2] == ["--on-glibc-of"]:
            check_portable(Path(sys.argv[2]), Path(scratch))
    check_callable()
    check_no_mpi()

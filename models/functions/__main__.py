"""Builds a model that calls the function library, and solves it through Pyomo."""

import argparse
import importlib
import sys
import tempfile
from pathlib import Path

import pyomo.environ as pyo

MODELS = ("capacitated_table", "d_optimal", "facility_location", "determinantal")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m models.functions", description=__doc__)
    parser.add_argument("model", choices=MODELS)
    parser.add_argument("options", nargs="*", metavar="KEY=VALUE", help="options of drmax")
    parser.add_argument("--n", type=int, help="the number of variables")
    parser.add_argument("--budget", type=float)
    parser.add_argument("--seed", type=int)
    parser.add_argument("--source", type=Path, help="your own data: JSON for d_optimal, CSV for facility_location")
    parser.add_argument("--build", type=Path, default=Path("build"), help="the folder of drmax and its library")
    arguments = parser.parse_intermixed_args()

    module = importlib.import_module(f"models.functions.{arguments.model}")
    given = {key: value for key in ("n", "budget", "seed", "source") if (value := vars(arguments)[key]) is not None}
    library, executable = arguments.build / "libdrmax_functions.so", arguments.build / "drmax"
    if not (library.is_file() and executable.is_file()):
        parser.error(f"{executable} or {library} is missing: build them, or name their folder with --build")
    if arguments.source and not hasattr(module, "from_file"):
        parser.error(f"{arguments.model} reads no --source")

    with tempfile.TemporaryDirectory() as folder:
        try:
            model = (module.from_file if arguments.source else module.build)(library, Path(folder, "data.csv"), **given)
        except (OSError, ValueError, KeyError, TypeError) as error:
            parser.error(f"cannot build {arguments.model}: {error!r}")
        solver = pyo.SolverFactory("asl:drmax", executable=str(executable))
        solver.options.update(option.partition("=")[::2] for option in arguments.options)
        results = solver.solve(model, tee=True, load_solutions=False)
    if not pyo.check_optimal_termination(results):
        return 1
    model.solutions.load_from(results)
    print(*(f"{x.name} = {x.value:.6g}" for x in model.x.values() if x.value > 1e-6), sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())

"""Solves a model with the executable, and judges the report without trusting any of it."""

import json
import subprocess
import tempfile
from math import inf
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tests.random import nl
from tests.random.brute_force import best_point
from tests.random.kinds import draw

DEFAULTS = {"timelim": "5", "threads": "1", "outlev": "0", "mipgap": "1e-4", "mipgapabs": "1e-6", "feastol": "1e-6"}
PATIENCE = 20  # seconds beyond the time limit


class Verdict(NamedTuple):
    kind: str
    seed: int
    options: str
    # closed, open, refused or false; excused if it is open or refused, and need not close. For a near miss: caught,
    # missed, misled (missed, and the bound is false) or false.
    outcome: str
    detail: str
    assumption: str | None


def rounding(model, value):
    """What a bound or a value may be off by."""
    return 1e-8 * model.scale + 1e-12 * abs(value)


def fault_of_point(model, x, objective, feastol):
    if not all(v.bounds[0] <= t <= v.bounds[1] for v, t in zip(model.variables, x, strict=True)):
        return "the point is outside its bounds"
    if any(v.integer and t != round(t) for v, t in zip(model.variables, x, strict=True)):
        return "an integer variable is not whole"
    for row in model.rows:
        products = [a * x[j] for j, a in row.coefficients.items()]
        violation = max(row.lower - sum(products), sum(products) - row.upper)
        if violation > feastol + 1e-12 * sum(map(abs, products)):
            return f"the point violates a row by {violation:.3g}"
    value = model.values(np.array([x]))[0]
    if value == -inf or (objective is not None and abs(value - objective) > rounding(model, value)):
        return f"the objective is {value} at the point, not {objective}"
    return None


def fault_of_claims(model, best, code, objective, bound, options):
    """`best` is brute force's point and value. All values are those of the maximisation."""
    if 200 <= code < 300:
        return f"called infeasible, but {best[0].tolist()} is feasible" if best and best[1] > -inf else None
    if 300 <= code < 400:
        return None if model.unbounded and best else "called unbounded"
    if code < 200 and (objective is None or bound is None):
        return "called optimal without a point or a bound"
    if code < 200:
        allowed = max(float(options["mipgapabs"]), float(options["mipgap"]) * abs(objective))
        if abs(bound - objective) > allowed * (1 + 1e-9):
            return f"called optimal with the objective {objective} and the bound {bound}"
    if bound is not None and best and model.unbounded:
        return f"the bound {bound} for an unbounded model"
    if bound is not None and best and bound < best[1] - rounding(model, best[1]):
        return f"the bound {bound} cuts off {best[1]} at {best[0].tolist()}, by {(best[1] - bound) / model.scale:.2g}"
    return None


def judge(model, best, report, options):
    """The outcome, and what to say of it."""
    sign, code = -1 if model.minimize else 1, report["code"]
    objective, bound = (None if report[key] is None else sign * report[key] for key in ("objective", "bound"))
    if report["solution"]:
        x = [report["solution"][f"x{j}"] for j in range(len(model.variables))]
        if fault := fault_of_point(model, x, objective, float(options["feastol"])):
            return "false", fault
    fault = fault_of_claims(model, best, code, objective, bound, options)
    if model.outside_class:
        if report["assumption"] == "proved":
            return "false", "a near miss is reported as proved"
        return ("caught", "") if code >= 500 else ("misled", fault) if fault else ("missed", "")
    if fault:
        return "false", fault
    if code < 400:
        return "closed", ""
    if model.may_refuse or (best is not None and best[1] == -inf):
        return "excused", ""
    return "open" if code < 500 else "refused", " ".join(report["message"].split())


def solve(executable, path, options):
    """The report, or a sentence on why there is none."""
    report = path.with_suffix(".json")
    report.unlink(missing_ok=True)
    command = [executable, path, "-AMPL", f"report={report}", *map("=".join, options.items())]
    try:
        run = subprocess.run(command, capture_output=True, timeout=float(options["timelim"]) + PATIENCE)
    except subprocess.TimeoutExpired:
        return "the time limit was ignored"
    if run.returncode != 0 or not report.exists():
        return f"exit status {run.returncode}: {(run.stdout + run.stderr).decode(errors='replace').strip()[-300:]}"
    return json.loads(report.read_bytes())


def check(executable, option_sets, kind, seed):
    """A verdict for each set of options, such as "structure=0 nodelim=3"."""
    model, verdicts = draw(kind, seed), []
    best = best_point(model)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.nl")
        nl.write(model, path)
        for words in option_sets:
            options = DEFAULTS | dict(word.split("=", 1) for word in words.split())
            report = solve(executable, path, options)
            if isinstance(report, str):
                verdicts.append(Verdict(kind, seed, words, "false", report, None))
            else:
                verdicts.append(Verdict(kind, seed, words, *judge(model, best, report, options), report["assumption"]))
    return verdicts

"""Solves a model under audit, and judges the report without trusting any of it."""

import json
import os
import subprocess
import tempfile
from math import inf
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tests.random import nl
from tests.random.brute_force import first_with_value, known_points
from tests.random.expression import evaluate, is_affine
from tests.random.kinds import draw
from tests.random.rewrites import rewritten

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
    checks: int = 0  # of a step against a point


def rounding(model, value):
    """What a bound or a value may be off by."""
    near_a_pole = 1e-10 * abs(value) * min(abs(value) / model.scale, 1e4) if model.has_poles else 0
    return (1e-8 + model.noise) * model.scale + 1e-12 * abs(value) + near_a_pole


def is_within(v, t):
    """An integer variable's bound that matches a whole number to 9 digits counts as that number."""
    slack = 1e-9 * abs(t) if v.integer else 0
    return v.bounds[0] - slack <= t <= v.bounds[1] + slack


def fault_of_own_variables(model, x, objective, feastol):
    """Of those that the file adds to the model's: for names, demands, an epigraph and reported values."""
    variables, rows, goals = nl.bodies(model)
    if not all(map(is_within, variables, x)):
        return "the point is outside its bounds"
    for row in rows:
        parts = [evaluate(row.expression, np.array([x]))[0], *(a * x[j] for j, a in row.linear.items())]
        violation = max(row.sides[0] - sum(parts), sum(parts) - row.sides[1])
        allowed = rounding(model, max(map(abs, parts))) + feastol * (
            row.loose or bool(model.names) or is_affine(row.expression)
        )
        if max(row.linear, default=0) >= len(model.variables) and not violation <= allowed:
            return f"the point violates a defining row by {violation:.3g}"
    if model.epigraph and objective is not None:
        parts = [a * x[j] for j, a in goals[0].linear.items()]
        if abs(sum(parts) - objective) > rounding(model, max(map(abs, parts))):
            return f"the objective is {sum(parts)} at the point, not {objective}"
    return None


def fault_of_point(model, x, objective, feastol):
    if not all(is_within(v, t) for v, t in zip(model.variables, x, strict=True)):
        return "the point is outside its bounds"
    if any(v.integer and t != round(t) for v, t in zip(model.variables, x, strict=True)):
        return "an integer variable is not whole"
    for row in model.rows:
        products = [a * x[j] for j, a in row.coefficients.items()]
        violation = max(row.lower - sum(products), sum(products) - row.upper)
        if violation > feastol + 1e-12 * sum(map(abs, products)):
            return f"the point violates a row by {violation:.3g}"
    # A name that stays a variable is off by up to `feastol`, and so is what it stands in, at some slope.
    value = model.values(np.array([x]), feastol * (100 if model.names else 1 + 1e-6))[0]
    allowed = rounding(model, value) + 100 * feastol * model.scale * bool(model.names)
    if value == -inf or (objective is not None and abs(value - objective) > allowed):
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


def fault_of_steps(model, best, report):
    """A false step, or a contradiction that the solver has met. A witness against the class withdraws all steps."""
    if report["code"] == 500:
        return report["message"]
    steps = dict(report.get("false_steps", {})) if report["code"] not in (530, 540) else {}
    if model.borderline and report["assumption"] != "proved":
        steps = {}  # on its sliver, no cut need hold
    objective = report["objective"] and (-1 if model.minimize else 1) * report["objective"]
    if best and best[1] > -inf and objective is not None and objective > best[1] + rounding(model, best[1]):
        steps.pop("dominance", None)  # brute force has missed the optimum
    return "; ".join(f"a false step in {step}: {fault}" for step, fault in steps.items())


def judge(model, best, report, options):
    """The outcome, and what to say of it."""
    sign, code = -1 if model.minimize else 1, report["code"]
    objective, bound = (None if report[key] is None else sign * report[key] for key in ("objective", "bound"))
    if report["solution"]:
        x = [report["solution"][f"x{j}"] for j in range(len(report["solution"]))]
        feastol = float(options["feastol"])
        is_plain_row = model.epigraph and is_affine(model.expression)  # which need not be tight
        fault = fault_of_point(model, x[: len(model.variables)], None if is_plain_row else objective, feastol)
        if fault := fault or fault_of_own_variables(model, x, report["objective"], feastol):
            return "false", fault
    fault = fault_of_claims(model, best, code, objective, bound, options) or fault_of_steps(model, best, report)
    if model.outside_class and report["class"] == "general" and report["assumption"] == "proved":
        return ("false", fault) if fault else ("caught", "")
    if model.outside_class and not (model.borderline and report["assumption"] == "proved"):
        if report["assumption"] == "proved":
            return "false", "a near miss is reported as proved"
        return ("caught", "") if code >= 500 else ("misled", fault) if fault else ("missed", "")
    if fault:
        return "false", fault
    if model.outside_class:
        return "missed", ""
    if code < 400:
        return "closed", ""
    if model.may_refuse or (best is not None and best[1] == -inf):
        return "excused", ""
    return "open" if code < 500 else "refused", " ".join(report["message"].split())


def solve(executable, path, points, options):
    """The report, with the audit's findings; or a sentence on why there is none."""
    command = [executable, path, *map("=".join, options.items())]
    libraries = executable.with_name("libdrmax_functions.so"), executable.parent / "tests" / "libblack_boxes.so"
    environment = os.environ | {"AMPLFUNC": "\n".join(map(str, libraries))}
    patience = float(options["timelim"]) + PATIENCE
    try:
        run = subprocess.run(command, input=points, capture_output=True, text=True, timeout=patience, env=environment)
    except subprocess.TimeoutExpired:
        return "the time limit was ignored"
    if run.returncode != 0:
        return f"exit status {run.returncode}: {(run.stdout + run.stderr).strip()[-300:]}"
    report, end = json.JSONDecoder().raw_decode(run.stdout)
    checks, *steps = run.stdout[end:].strip().splitlines()
    return report | {"checks": int(checks), "false_steps": dict(step.split(": ", 1) for step in steps)}


def points_text(model, points, sole, order):
    """What tests/audit/main.cpp reads."""
    lines = []
    for k, (x, value) in enumerate(
        zip(nl.completed(model, points).tolist(), model.values(points).tolist(), strict=True)
    ):
        numbers = [-value if model.minimize else value, rounding(model, value), int(sole and k == 0)]
        if value > -inf:
            lines.append(" ".join(map(repr, [*numbers, *(x[j] for j in order)])) + "\n")
    return "".join(lines)


def instance(kind, seed, rewrite):
    """A model, its known points, whether the first is its sole optimum, and the rewrites that made it."""
    model, names = draw(kind, seed), []
    known = known_points(model)
    if rewrite:
        model, known, names = rewritten(model, known, seed)
    return model, *known, names


def check(executable, option_sets, kind, seed, rewrite=False):
    """A verdict for each set of options, such as "structure=0 nodelim=3"."""
    model, points, sole, _ = instance(kind, seed, rewrite)
    best, verdicts = first_with_value(model, points), []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.nl")
        text = points_text(model, points, sole, nl.write(model, path))
        for words in option_sets:
            options = DEFAULTS | {"check": "2" if model.needs_proof else "1"}
            options |= dict(word.split("=", 1) for word in words.split())
            report = solve(executable, path, text, options)
            if isinstance(report, str):
                verdicts.append(Verdict(kind, seed, words, "false", report, None))
            else:
                outcome = judge(model, best, report, options)
                verdicts.append(Verdict(kind, seed, words, *outcome, report["assumption"], report["checks"]))
    return verdicts

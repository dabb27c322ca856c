"""Writes a model as an .nl file. A modelling system would take longer than the solve, and offer fewer forms."""

from itertools import accumulate
from math import inf
from random import Random
from typing import NamedTuple

import numpy as np

from tests.random.expression import OPERATIONS, Expr, evaluate, substituted, total, uses, variable
from tests.random.model import Variable

COUNTED = ("min", "max", "sum")


class Body(NamedTuple):
    """A row or an objective: an expression plus a linear part."""

    expression: object
    linear: dict[int, float]
    sides: tuple[float, float] = (-inf, inf)
    loose: bool = False  # a point need only meet it within `feastol`

    def nonlinear_variables(self):
        return {node.operands[0] for node in uses(self.expression) if node.op == "x"}


def row_body(row):
    if not row.as_expression:
        return Body(0.0, row.coefficients, (row.lower, row.upper))
    halves = total(a / 2 * variable(j) for j, a in row.coefficients.items())
    return Body(2 * halves, {}, (row.lower, row.upper))


def named_nodes(model):
    """Operands come first, so that one name may stand in the row of another."""
    roots = total([model.expression, *(demand.expression for demand in model.demands)])
    nodes = [node for node in uses(roots) if node.op != "x" and node is not roots]
    chosen = Random(len(nodes)).sample(range(len(nodes)), min(len(nodes), model.names))
    return [nodes[k] for k in sorted(chosen)]


def add_names(model, variables, rows):
    """Returns a function that writes an expression with these names."""
    known = {}
    for node in named_nodes(model):
        weight = (1.0, -1.0, 0.3)[len(variables) % 3]
        rows.append(Body(weight * substituted(node, {}, known), {len(variables): -weight}, (0, 0), loose=True))
        known[node] = variable(len(variables))
        variables.append(Variable(0.0 if node.op in ("sqrt", "exp") else -inf, inf))
    return lambda expression: substituted(expression, {}, known)


def add_demand(demand, expression, variables, rows):
    side, own = demand.side, {len(variables): -1.0}
    linear, sides = {
        "lower": ({}, (side, inf)),
        "upper": ({}, (-inf, -side)),
        "named": (own, (0, 0)),
        "ceiling": (own, (0, inf)),
        "slack": (own, (side, side)),
    }[demand.form]
    rows.append(Body(-expression if demand.form == "upper" else expression, linear, sides, loose=True))
    if linear:
        variables.append(Variable(0.0 if demand.form == "slack" else side, inf))


def bodies(model):
    """The variables, rows and objectives of the file."""
    sign = -1 if model.minimize else 1
    variables, rows = list(model.variables), [row_body(row) for row in model.rows]
    slopes = {j: sign * v.slope for j, v in enumerate(variables) if v.slope}
    with_names = add_names(model, variables, rows) if model.names else lambda expression: expression
    for demand in model.demands:
        add_demand(demand, with_names(demand.expression), variables, rows)
    objective = Body(with_names(-model.expression if model.minimize else model.expression), slopes)
    if model.epigraph:
        level = {len(variables): model.epigraph_weight}
        variables.append(Variable(-inf, inf))
        if model.epigraph_shares:
            level[len(variables)] = -1.0 if model.minimize else 1.0
            variables.append(Variable(0.0, inf))
        sides = (0, 0) if model.epigraph == "=" else (-inf, 0) if model.minimize else (0, inf)
        rows.append(Body(objective.expression, slopes | {j: -a for j, a in level.items()}, sides))
        objective = Body(0.0, level)
    for report in model.reports:
        rows.append(Body(report, {len(variables): -1.0}, (0, 0)))
        variables.append(Variable(-inf, inf))
    rows.sort(key=lambda row: not isinstance(row.expression, Expr))
    return variables, rows, [objective, Body(5.0, {0: -1.0})][: model.objectives]


def completed(model, points):
    """The points, with the values of the file's own variables at which their rows are tight."""
    own = [evaluate(node, points) for node in named_nodes(model)] if model.names else []
    for demand in model.demands:
        if demand.form not in ("lower", "upper"):
            own.append(evaluate(demand.expression, points) - (demand.side if demand.form == "slack" else 0))
    if model.epigraph:
        own.append((-1 if model.minimize else 1) * model.values(points) / model.epigraph_weight)
        own += [np.zeros(len(points))] * model.epigraph_shares
    return np.column_stack([points, *own, *(evaluate(report, points) for report in model.reports)])


def sides_line(lower, upper):
    if lower == upper:
        return f"4 {lower!r}"
    if lower == -inf:
        return "3" if upper == inf else f"1 {upper!r}"
    return f"2 {lower!r}" if upper == inf else f"0 {lower!r} {upper!r}"


class File:
    def __init__(self, model, path=None):
        self.model, self.path = model, path
        calls = [node.operands[0] for node in uses(model.expression) if node.op == "call"]
        self.functions = sorted({call.name for call in calls})
        self.strings = {call: self.string_of(call, k) for k, call in enumerate(calls)}
        self.variables, self.rows, self.objectives = bodies(model)
        in_rows = [row.nonlinear_variables() for row in self.rows]
        in_objectives = [objective.nonlinear_variables() for objective in self.objectives]
        self.nonlinear = set().union(*in_rows), set().union(*in_objectives)
        self.order = sorted(range(len(self.variables)), key=self.group)
        self.column = {j: k for k, j in enumerate(self.order)}
        self.jacobian = list(map(self.entries, self.rows, in_rows))
        self.gradients = list(map(self.entries, self.objectives, in_objectives))
        counts = uses(model.expression) if model.defined_variables and not model.names else {}
        shared = [node for node, count in counts.items() if count > 1 and node.op != "x"]
        self.defined = {node: len(self.variables) + k for k, node in enumerate(shared)}

    def string_of(self, call, number):
        if isinstance(call.data, str):
            return call.data
        table = self.path.with_suffix(f".{number}.csv").absolute()
        np.savetxt(table, call.data, fmt="%.17e", delimiter=",")
        return str(table)

    def group(self, j):
        """The format's order: nonlinear in both, in rows, in objectives, then linear; each with its integers last."""
        return 4 * (j not in self.nonlinear[0]) + 2 * (j not in self.nonlinear[1]) + self.variables[j].integer

    def entries(self, body, nonlinear):
        return sorted((self.column[j], body.linear.get(j, 0.0)) for j in nonlinear | body.linear.keys())

    def header(self):
        groups = [self.group(j) for j in self.order]
        both, rows_only, objectives_only = (groups.count(g) + groups.count(g + 1) for g in (0, 2, 4))
        ranges = sum(-inf < row.sides[0] < row.sides[1] < inf for row in self.rows)
        equalities = sum(row.sides[0] == row.sides[1] for row in self.rows)
        curved = [sum(isinstance(body.expression, Expr) for body in part) for part in (self.rows, self.objectives)]
        yield "g3 1 1 0"
        for numbers in (
            (len(self.variables), len(self.rows), len(self.objectives), ranges, equalities, *[0] * self.model.by_jump),
            curved,
            (0, 0),
            (both + rows_only, both + rows_only + objectives_only if objectives_only else both, both),
            (0, len(self.functions), 0, 1),
            (0, *map(groups.count, (7, 1, 3, 5))),
            (sum(map(len, self.jacobian)), sum(map(len, self.gradients))),
            (0, 0),
            (0, len(self.defined), 0, 0, 0) if self.model.epigraph else (0, 0, len(self.defined), 0, 0),
        ):
            yield " " + " ".join(map(str, numbers))

    def text(self, node):
        if not isinstance(node, Expr):
            return f"n{node!r}"
        if node.op == "x":
            return f"v{self.column[node.operands[0]]}"
        return f"v{self.defined[node]}" if node in self.defined else self.operation(node)

    def operation(self, node):
        size = len(node.operands)
        if node.op == "call":
            call, *numbers = node.operands
            head = f"f{self.functions.index(call.name)} {size}\nh{len(self.strings[call])}:{self.strings[call]}"
            return "\n".join([head, *map(self.text, numbers)])
        count = [str(size)] if node.op in COUNTED else [str(size // 2)] if node.op == "piecewise" else []
        return "\n".join([f"o{OPERATIONS[node.op][0]}", *count, *map(self.text, node.operands)])

    def suffixes(self):
        """As Pyomo writes ordered sets."""
        members = [
            (self.column[j], number if ordered.width == 1 else -number, place)
            for number, ordered in enumerate(self.model.sets, 1)
            for place, j in enumerate(ordered.members, 1)
        ]
        for name, field in (("sosno", 1), ("ref", 2)) if members else ():
            yield from (f"S0 {len(members)} {name}", *(f"{member[0]} {member[field]}" for member in members))

    def expressions(self):
        for node, index in self.defined.items():
            yield f"V{index} 0 0\n{self.operation(node)}"
        for i, row in enumerate(self.rows):
            yield f"C{i}\n{self.text(row.expression)}"
        for i, objective in enumerate(self.objectives):
            yield f"O{i} {int(not self.model.minimize)}\n{self.text(objective.expression)}"

    def starts_and_sides(self):
        variables = [self.variables[j] for j in self.order]
        if starts := [f"{k} {v.start!r}" for k, v in enumerate(variables) if v.start is not None]:
            yield from (f"x{len(starts)}", *starts)
        if self.rows:
            yield from ("r", *(sides_line(*row.sides) for row in self.rows))
        yield from ("b", *(sides_line(*v.bounds) for v in variables))

    def linear_parts(self):
        columns = [k for entries in self.jacobian for k, _ in entries]
        yield f"k{len(self.order) - 1}"
        yield from map(str, accumulate(map(columns.count, range(len(self.order) - 1))))
        for letter, part in (("J", self.jacobian), ("G", self.gradients)):
            for i, entries in enumerate(part):
                if entries:
                    yield from (f"{letter}{i} {len(entries)}", *(f"{k} {a!r}" for k, a in entries))

    def whole_text(self):
        declared = [f"F{k} 1 -1 {name}" for k, name in enumerate(self.functions)]
        parts = (
            self.header(),
            declared,
            self.suffixes(),
            self.expressions(),
            self.starts_and_sides(),
            self.linear_parts(),
        )
        return "".join(f"{line}\n" for part in parts for line in part)


def write(model, path):
    """Writes the file and its names. Variable j is called xj, and the file's own come last. Returns their order."""
    file = File(model, path)
    path.write_text(file.whole_text())
    path.with_suffix(".col").write_text("".join(f"x{j}\n" for j in file.order))
    return file.order

"""Expressions that NumPy evaluates at many points at once, with the operation codes of the .nl format."""

from functools import reduce

import numpy as np


def piecewise_linear(*operands):
    """Slopes and breakpoints in turn, then the argument. The value at 0 is 0."""
    *numbers, x = operands
    edges = [-np.inf, *numbers[1::2], np.inf]
    pieces = zip(numbers[::2], edges, edges[1:], strict=False)
    return sum(slope * (np.clip(x, low, high) - np.clip(0, low, high)) for slope, low, high in pieces)


OPERATIONS = {
    "+": (0, np.add),
    "-": (1, np.subtract),
    "*": (2, np.multiply),
    "/": (3, np.divide),
    "^": (5, np.power),
    "min": (11, lambda *operands: reduce(np.minimum, operands)),
    "max": (12, lambda *operands: reduce(np.maximum, operands)),
    "floor": (13, np.floor),
    "ceil": (14, np.ceil),
    "abs": (15, np.abs),
    "negate": (16, np.negative),
    "or": (20, np.logical_or),
    "and": (21, np.logical_and),
    "<": (22, np.less),
    "<=": (23, np.less_equal),
    "==": (24, np.equal),
    ">=": (28, np.greater_equal),
    ">": (29, np.greater),
    "!=": (30, np.not_equal),
    "not": (34, np.logical_not),
    "if": (35, np.where),
    "tanh": (37, np.tanh),
    "tan": (38, np.tan),
    "sqrt": (39, np.sqrt),
    "sinh": (40, np.sinh),
    "sin": (41, np.sin),
    "log10": (42, np.log10),
    "log": (43, np.log),
    "exp": (44, np.exp),
    "cosh": (45, np.cosh),
    "cos": (46, np.cos),
    "atanh": (47, np.arctanh),
    "atan2": (48, np.arctan2),
    "atan": (49, np.arctan),
    "asinh": (50, np.arcsinh),
    "asin": (51, np.arcsin),
    "acosh": (52, np.arccosh),
    "acos": (53, np.arccos),
    "sum": (54, lambda *operands: reduce(np.add, operands)),
    "piecewise": (64, piecewise_linear),
}


def operator(op, swapped=False):
    return lambda self, other: Expr(op, other, self) if swapped else Expr(op, self, other)


class Expr:
    """An operation on expressions and plain numbers, or the variable with the index `operands[0]`."""

    __slots__ = ("op", "operands")

    def __init__(self, op, *operands):
        self.op, self.operands = op, operands

    __add__, __radd__ = operator("+"), operator("+", swapped=True)
    __sub__, __rsub__ = operator("-"), operator("-", swapped=True)
    __mul__, __rmul__ = operator("*"), operator("*", swapped=True)
    __truediv__, __rtruediv__ = operator("/"), operator("/", swapped=True)
    __pow__, __rpow__ = operator("^"), operator("^", swapped=True)
    __lt__, __le__, __ge__, __gt__ = map(operator, ("<", "<=", ">=", ">"))

    def __neg__(self):
        return Expr("negate", self)

    def __repr__(self):
        if self.op == "x":
            return f"x{self.operands[0]}"
        if self.op.isalnum():
            return f"{self.op}({', '.join(map(repr, self.operands))})"
        return f"({self.operands[0]!r} {self.op} {self.operands[1]!r})"


class Call:
    """An imported function. Its string is a word, or names a file that holds a matrix. It is the first operand of its
    expressions, and `value` takes a row of the others for each point."""

    def __init__(self, name, data, value):
        self.name, self.data, self.value = name, data, value

    def __call__(self, *operands):
        return Expr("call", self, *operands)

    def __repr__(self):
        return f"{self.name} of {np.asarray(self.data).tolist()}"


def function(op):
    return lambda *operands: Expr(op, *operands)


variable, minimum, maximum, absolute, where = map(function, ("x", "min", "max", "abs", "if"))
sqrt, log, exp, sin, tanh = map(function, ("sqrt", "log", "exp", "sin", "tanh"))


def total(terms):
    terms = list(terms)
    return Expr("sum", *terms) if len(terms) > 2 else reduce(lambda a, b: a + b, terms or [0.0])


def product(factors):
    return reduce(lambda a, b: a * b, factors)


def substituted(expression, images, known):
    """With images[j] for variable j. Nodes that were shared still are, through `known`."""
    if not isinstance(expression, Expr):
        return expression
    if expression.op == "x":
        return images.get(expression.operands[0], expression)
    if expression not in known:
        known[expression] = Expr(expression.op, *(substituted(e, images, known) for e in expression.operands))
    return known[expression]


def applied(op, operands):
    """As ASL has it: NaN if it is not finite, or if an operand that is needed has no value."""
    if op == "call":
        call, *numbers = operands
        rows = np.column_stack(np.broadcast_arrays(*numbers))
        result = np.where(np.isfinite(rows).all(axis=1), call.value(rows), np.nan)
        return np.where(np.isfinite(result), result, np.nan)
    result, first = OPERATIONS[op][1](*operands), operands[0]
    if op in ("and", "or"):
        operands = first, np.where((first != 0) == (op == "and"), operands[1], 0)
    has_value = reduce(np.logical_and, map(np.isfinite, [result, first] if op == "if" else [result, *operands]))
    return np.where(has_value, result, np.nan)


def evaluate(expression, points):
    """The value at each row of `points`; minus infinity where there is none."""
    known = {}

    def value(node):
        if not isinstance(node, Expr):
            return node
        if node.op == "x":
            return points[:, node.operands[0]]
        if node not in known:
            known[node] = applied(node.op, list(map(value, node.operands)))
        return known[node]

    with np.errstate(all="ignore"):
        values = value(expression) + np.zeros(len(points))
    return np.where(np.isfinite(values), values, -np.inf)


def is_affine(expression):
    if not isinstance(expression, Expr) or expression.op == "x":
        return True
    varying = [isinstance(operand, Expr) for operand in expression.operands]
    is_sum = expression.op in ("+", "-", "sum", "negate")
    keeps = {"*": sum(varying) == 1, "/": not varying[-1]}.get(expression.op, is_sum)
    return keeps and all(map(is_affine, expression.operands))


def uses(expression):
    """How often each node is an operand, in an order in which operands come first."""
    counts = {}

    def visit(node):
        if isinstance(node, Expr):
            if node not in counts:
                for operand in node.operands:
                    visit(operand)
            counts[node] = counts.get(node, 0) + 1

    visit(expression)
    return counts

"""Symbols that NumPy takes for numbers, and that write what is done with them into a graph."""

import functools
import math
import traceback
from collections.abc import Callable, Iterable
from typing import Any, NoReturn

import numpy as np

from drmax import _core
from drmax._graph import Graph


class UntraceableError(TypeError):
    """Its message says what to write instead."""


_CONDITIONS = {"less", "less_equal", "equal", "logical_and", "logical_or", "logical_not"}
_KEEP_TRUTHS = {"multiply", "minimum", "maximum", "absolute", "if"}
_OF_NAN = "it relies on NaN; write np.where, np.minimum or np.maximum so that every part has a value"


def _node(op: str, *operands: Any) -> "Symbol":
    graph = next(each.graph for each in operands if isinstance(each, Symbol))
    is_truth = op in _CONDITIONS or (op in _KEEP_TRUTHS and _are_truths(operands[op == "if" :]))
    return (_Truth if is_truth else Symbol)(graph, graph.node(op, [node_of(graph, each) for each in operands]))


def _are_truths(operands: Iterable[Any]) -> bool:
    return all(isinstance(each, _Truth | bool | np.bool_) for each in operands)


def _refuse_sum_of_truths(operands: Iterable[Any]) -> None:
    if _are_truths(operands):
        raise UntraceableError("it adds conditions, which NumPy may take for `or`; write a | b, or 1 * a + b")


def node_of(graph: Graph, number: Any) -> int:
    if isinstance(number, Symbol):
        return number.node
    if not math.isfinite(number):
        raise UntraceableError(f"it computes with the constant {number}; use finite numbers")
    return graph.constant(float(number))


def _gathered(name: str, operands: Iterable[Any]) -> Any:
    """A sum, minimum or maximum as one node, without the numbers that cannot change it."""
    neutral = {"add": 0.0, "minimum": math.inf, "maximum": -math.inf}[name]
    kept = [each for each in operands if isinstance(each, Symbol) or each != neutral]
    if not any(isinstance(each, Symbol) for each in kept):
        return getattr(np, name).reduce(np.array([neutral, *kept], float))
    if len(kept) > 1:
        return _node(name, *kept)
    return Symbol(kept[0].graph, kept[0].node) if name == "add" else kept[0]


def _where(condition: Any, yes: Any, no: Any) -> Any:
    return _node("if", condition, yes, no) if isinstance(condition, Symbol) else yes if condition else no


_ALIASES = {"fabs": "absolute", "float_power": "power", "invert": "logical_not"}
_ALIASES |= {"bitwise_and": "logical_and", "bitwise_or": "logical_or"}
_COMPOSED: dict[str, Callable[..., Any]] = {
    "positive": lambda a: a,
    "conjugate": lambda a: a,
    "real": lambda a: a,
    "imag": lambda _: 0.0,
    "square": lambda a: a**2,
    "reciprocal": lambda a: 1 / a,
    "log1p": lambda a: np.log(1 + a),
    "log2": lambda a: np.log(a) / math.log(2),
    "expm1": lambda a: np.exp(a) - 1,
    "exp2": lambda a: 2**a,
    "hypot": lambda a, b: np.sqrt(a**2 + b**2),
    "logaddexp": lambda a, b: np.log(np.exp(a) + np.exp(b)),
    "greater": lambda a, b: _node("less", b, a),
    "greater_equal": lambda a, b: _node("less_equal", b, a),
    "not_equal": lambda a, b: _node("logical_not", _node("equal", a, b)),
    "clip": lambda a, low, high: np.minimum(np.maximum(a, low), high),
    # Those of scipy.special:
    "expit": lambda a: 1 / (1 + np.exp(-a)),
    "xlogy": lambda a, b: _where(a == 0, 0, a * np.log(b)),
    "entr": lambda a: _where(a > 0, -a * np.log(a), 0),
}


def _applied(ufunc: np.ufunc, *operands: Any) -> Any:
    if not any(isinstance(each, Symbol) for each in operands):
        return ufunc(*operands)
    name = _ALIASES.get(ufunc.__name__, ufunc.__name__)
    if name in ("fmin", "fmax", "isnan", "isfinite"):
        raise UntraceableError(_OF_NAN)
    if name in ("add", "subtract"):
        _refuse_sum_of_truths(operands)
    if name in ("add", "minimum", "maximum"):
        return _gathered(name, operands)
    if name in _COMPOSED:
        return _COMPOSED[name](*operands)
    if name not in _core.OPERATIONS:
        raise UntraceableError(f"drmax has no bounds for {name}; write it with other functions")
    return _node(name, *operands)


def _objects(value: Any) -> Any:
    dense = value.toarray() if hasattr(value, "toarray") else value
    return np.asarray(dense).astype(object, copy=False)


def _wrapped(value: Any) -> Any:
    if not isinstance(value, np.ndarray) or value.dtype != object:
        return value
    return value.view(Symbols) if value.ndim else value.item()


def _elementwise(function: Callable[..., Any], *operands: Any) -> Any:
    with np.errstate(all="ignore"):
        return _wrapped(np.frompyfunc(function, len(operands), 1)(*map(_objects, operands)))


def _along_last_axis(function: Callable[[Any], Any], array: Any) -> Any:
    result = np.empty(array.shape[:-1], object)
    for place in np.ndindex(result.shape):
        result[place] = function(array[place])
    return result


def _reduced(name: str, array: Any, axis: Any = 0, keepdims: bool = False, **more: Any) -> Any:
    if more.get("where", True) is not True:
        raise UntraceableError("it passes where= to a reduction; use np.where inside it")
    axes = tuple(range(array.ndim)) if axis is None else tuple(np.atleast_1d(axis))
    moved = np.moveaxis(array, axes, range(-len(axes), 0))
    lines = moved.reshape(*moved.shape[: moved.ndim - len(axes)], math.prod(array.shape[k] for k in axes))
    initial = np.asarray(more.get("initial")).item()
    first = [initial] if isinstance(initial, Symbol | int | float) else []
    result = _along_last_axis(lambda line: _gathered(name, [*first, *line]), lines)
    return _wrapped(np.expand_dims(result, axes) if keepdims else result)


def _product(a: Any, b: Any) -> Any:
    """Of matrices or vectors. A zero leaves no trace."""
    a, b = _objects(a), _objects(b)
    if max(a.ndim, b.ndim) > 2 or min(a.ndim, b.ndim) == 0 or a.shape[-1] != b.shape[0]:
        return _wrapped(np.matmul(a, b))

    def inner(left: Any, right: Any) -> Any:
        pairs = zip(left, right, strict=True)
        counted = (pair for pair in pairs if all(isinstance(each, Symbol) or each != 0 for each in pair))
        if len(left) > 1 and any(isinstance(each, Symbol) for each in (*left, *right)):
            _refuse_sum_of_truths((*left, *right))
        return _gathered("add", (p * q for p, q in counted))

    result = np.empty(a.shape[:-1] + b.shape[1:], object)
    for place in np.ndindex(result.shape):
        result[place] = inner(a[place[: a.ndim - 1]], b.T[place[a.ndim - 1 :]])
    return _wrapped(result)


def _ufunc(_self: Any, ufunc: np.ufunc, method: str, *inputs: Any, out: Any = None, **keywords: Any) -> Any:
    name = _ALIASES.get(ufunc.__name__, ufunc.__name__)
    if np.dtype(keywords.pop("dtype", None)) not in (float, object):
        raise UntraceableError("it computes in another type than float; leave out dtype")
    if method == "__call__" and not keywords:
        result = _product(*inputs) if name == "matmul" else _elementwise(functools.partial(_applied, ufunc), *inputs)
    elif method == "reduce" and name in ("add", "minimum", "maximum"):
        result = _reduced(name, _objects(inputs[0]), **keywords)
    else:
        result = _wrapped(getattr(ufunc, method)(*map(_objects, inputs), **keywords))
    if out is None:
        return result
    if out[0].dtype != object:
        raise UntraceableError("it adds to an array of numbers in place; write a = a + b, or start from 0 * x")
    out[0][...] = result
    return out[0]


def _operator(ufunc: np.ufunc, swapped: bool = False) -> Callable[..., Any]:
    def method(self: "Symbol", *others: Any) -> Any:
        operands = (*others, self) if swapped else (self, *others)
        is_scalar = all(isinstance(each, Symbol | float | int) for each in others)
        return _applied(ufunc, *operands) if is_scalar else _ufunc(self, ufunc, "__call__", *operands)

    return method


class Symbol:
    """One number that depends on x."""

    __slots__ = ("graph", "node")

    def __init__(self, graph: Graph, node: int) -> None:
        self.graph, self.node = graph, node

    __array_ufunc__ = _ufunc
    __add__, __radd__ = _operator(np.add), _operator(np.add, swapped=True)
    __sub__, __rsub__ = _operator(np.subtract), _operator(np.subtract, swapped=True)
    __mul__, __rmul__ = _operator(np.multiply), _operator(np.multiply, swapped=True)
    __truediv__, __rtruediv__ = _operator(np.divide), _operator(np.divide, swapped=True)
    __pow__, __rpow__ = _operator(np.power), _operator(np.power, swapped=True)
    __neg__, __pos__, __abs__ = _operator(np.negative), _operator(np.positive), _operator(np.absolute)
    __lt__, __le__, __eq__ = _operator(np.less), _operator(np.less_equal), _operator(np.equal)
    __gt__, __ge__, __ne__ = _operator(np.greater), _operator(np.greater_equal), _operator(np.not_equal)
    __and__, __or__, __invert__ = _operator(np.logical_and), _operator(np.logical_or), _operator(np.logical_not)

    def __array_function__(self, function: Callable[..., Any], _types: Any, arguments: Any, keywords: Any) -> Any:
        return function(
            *(np.asarray(each).view(Symbols) if isinstance(each, Symbol) else each for each in arguments), **keywords
        )

    def __getattr__(self, name: str) -> Callable[..., Any]:
        """On a plain array of objects, NumPy calls the method that bears its function's name."""
        ufunc = getattr(np, name, None) if not name.startswith("_") else None
        if not isinstance(ufunc, np.ufunc):
            raise AttributeError(f"it asks a single number for .{name}; use np.{name}, or leave it out")
        return functools.partial(_applied, ufunc, self)

    def _refuse(self, reason: str) -> NoReturn:
        """The graph keeps it too, since pandas catches the error and goes on as if two values differed."""
        self.graph.refusal = self.graph.refusal or (reason, traceback.extract_stack())
        raise UntraceableError(reason)

    def __bool__(self) -> NoReturn:
        self._refuse("it branches on x; write np.where, np.minimum or np.maximum")

    def __hash__(self) -> NoReturn:
        self._refuse("it looks x up in a dictionary, a set or a cache; write np.where")

    def __float__(self) -> NoReturn:
        raise UntraceableError(
            "it turns x into a plain number; use NumPy's functions and not math's, and make new arrays by "
            "np.zeros_like(x) or np.stack"
        )

    __int__ = __index__ = __float__


class _Truth(Symbol):
    """A condition, which NumPy holds as a boolean."""

    __slots__ = ()


def _norm(x: Any, ord: Any = None, axis: Any = None) -> Any:
    if ord not in (None, 1, 2, np.inf) or (ord is not None and axis is None and x.ndim > 1):
        raise UntraceableError("only the norms 1, 2 and infinity of vectors are known; write this one out")
    return abs(x).sum(axis) if ord == 1 else abs(x).max(axis) if ord == np.inf else np.sqrt((x**2).sum(axis))


_FUNCTIONS: dict[Callable[..., Any], Callable[..., Any]] = {
    np.where: functools.partial(_elementwise, _where),
    np.dot: lambda a, b: _product(a, b) if np.ndim(a) and np.ndim(b) else a * b,
    np.linalg.norm: _norm,
}


class Symbols(np.ndarray[Any, np.dtype[np.object_]]):
    """An array of symbols and numbers. NumPy itself indexes and reshapes it."""

    __array_ufunc__ = _ufunc

    def __array_function__(self, function: Callable[..., Any], types: Any, arguments: Any, keywords: Any) -> Any:
        if function.__name__.startswith("nan"):
            raise UntraceableError(_OF_NAN)
        if function in _FUNCTIONS:
            return _FUNCTIONS[function](*arguments, **keywords)
        return _wrapped(super().__array_function__(function, (Symbols,), arguments, keywords))


def variables_of(graph: Graph) -> Symbols:
    symbols = np.empty(graph.variables.size, object)
    symbols[:] = [Symbol(graph, node) for node in graph.variables.tolist()]
    return symbols.view(Symbols)

"""Evaluates a cost function's syntax tree as Python would, but only what is listed here.

Every step takes bounded time and memory: numbers are bounded, and sequences cannot be multiplied.
"""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.pydcop.inlining import unsupported
from mpi_discsp.model.domain import Label

Evaluator: TypeAlias = Callable[[Sequence[Label]], Any]  # The name _i stands for item i.

_MOST_BITS = 1024
_YAML_TRUTHS = frozenset(("yes", "no", "on", "off"))


def _arithmetic(function: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def bounded(a: Any, b: Any) -> Any:
        if not isinstance(a, int | float) or not isinstance(b, int | float):
            raise TypeError("arithmetic on something that is not a number")
        if function is operator.pow and abs(b) > _MOST_BITS and abs(a) > 1:
            raise OverflowError("a number is too large")
        result = function(a, b)
        if isinstance(result, int) and result.bit_length() > _MOST_BITS:
            raise OverflowError("a number is too large")
        return result

    return bounded


def _unambiguous(value: Any) -> Any:
    """pyDCOP reads a bare `on` as true, where we keep the word. So its truth is not guessed."""
    if isinstance(value, str) and value.lower() in _YAML_TRUTHS:
        remedy = "Write true and false in the domain, or compare with the word in quotes"
        raise InputError(f"the word {value!r} is used as a truth value", remedy)
    return value


def _equal(a: Any, b: Any) -> bool:
    if isinstance(a, int) or isinstance(b, int):
        return bool(_unambiguous(a) == _unambiguous(b))
    return bool(a == b)


def _truth(value: Any) -> bool:
    return bool(_unambiguous(value))


def _contains(item: Any, collection: Any) -> bool:
    if isinstance(collection, str):
        return item in collection
    return any(_equal(item, member) for member in collection)


def _round(number: float, digits: int | None = None) -> float:
    if digits is not None and abs(digits) > 100:
        raise OverflowError("too many digits")
    return round(number, digits)


_OPERATORS: Mapping[type[ast.AST], Callable[..., Any]] = {
    ast.Add: _arithmetic(operator.add),
    ast.Sub: _arithmetic(operator.sub),
    ast.Mult: _arithmetic(operator.mul),
    ast.Div: _arithmetic(operator.truediv),
    ast.FloorDiv: _arithmetic(operator.floordiv),
    ast.Mod: _arithmetic(operator.mod),
    ast.Pow: _arithmetic(operator.pow),
    ast.BitAnd: _arithmetic(operator.and_),
    ast.BitOr: _arithmetic(operator.or_),
    ast.BitXor: _arithmetic(operator.xor),
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Not: lambda a: not _truth(a),
    ast.Eq: _equal,
    ast.NotEq: lambda a, b: not _equal(a, b),
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.In: _contains,
    ast.NotIn: lambda a, b: not _contains(a, b),
}
_FUNCTIONS: Mapping[str, Callable[..., Any]] = {
    **{function.__name__: function for function in (abs, min, max, len, int, float, set)},
    "sum": lambda items: sum(items),  # It takes no start, with which it could join lists.
    "round": _round,
    "pow": _OPERATORS[ast.Pow],
    "bool": _truth,
    "any": lambda items: any(map(_truth, items)),
    "all": lambda items: all(map(_truth, items)),
}
_COLLECTIONS: Mapping[type[ast.AST], Callable[..., Any]] = {
    ast.List: list,
    ast.Tuple: tuple,
    ast.Set: set,
}


def evaluator(node: ast.expr) -> Evaluator:
    match node:
        case ast.Constant(int() | float() | str() | None as constant):
            return lambda values: constant
        case ast.Name(name):
            return operator.itemgetter(int(name[1:]))
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            return _applied(_OPERATORS[type(sign)], operand)
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            return _applied(_OPERATORS[type(sign)], left, right)
        case ast.Compare(left, signs, others) if all(type(sign) in _OPERATORS for sign in signs):
            pairs = zip(signs, [left, *others], others, strict=False)
            tests = [_applied(_OPERATORS[type(sign)], a, b) for sign, a, b in pairs]
            return tests[0] if len(tests) == 1 else _connected(tests, stops_at=False)
        case ast.BoolOp(connective, operands):
            return _connected(list(map(evaluator, operands)), isinstance(connective, ast.Or))
        case ast.IfExp(test, then, otherwise):
            condition, yes, no = map(evaluator, (test, then, otherwise))
            return lambda values: yes(values) if _truth(condition(values)) else no(values)
        case ast.List(items) | ast.Tuple(items) | ast.Set(items):
            collection = _COLLECTIONS[type(node)]
            return _applied(lambda *members: collection(members), *items)
        case ast.Dict(keys, items) if None not in keys:
            parts = [*filter(None, keys), *items]
            return _applied(lambda *row: dict(zip(row, row[len(keys) :], strict=False)), *parts)
        case ast.Subscript(container, index):
            return _applied(operator.getitem, container, index)
        case ast.Call(ast.Name(name), arguments):
            if name not in _FUNCTIONS:
                remedy = suggestion(name, _FUNCTIONS, f"Choose from {', '.join(_FUNCTIONS)}")
                raise InputError(f"the function {name!r} is not supported", remedy)
            return _applied(_FUNCTIONS[name], *arguments)
    raise unsupported(node)


def _applied(function: Callable[..., Any], *operands: ast.expr) -> Evaluator:
    parts = [evaluator(operand) for operand in operands]
    if len(parts) == 2:
        left, right = parts
        return lambda values: function(left(values), right(values))
    return lambda values: function(*[part(values) for part in parts])


def _connected(parts: list[Evaluator], stops_at: bool) -> Evaluator:
    """Python's `and` and `or` give the operand that decides."""

    def evaluate(values: Sequence[Label]) -> Any:
        for part in parts:
            if _truth(result := part(values)) == stops_at:
                break
        return result

    return evaluate

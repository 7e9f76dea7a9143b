"""What the syntax tree of an expression means."""

from __future__ import annotations

import ast
from collections.abc import Callable, Mapping
from functools import reduce
from itertools import combinations
from typing import Final

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.toml.syntax import as_written, parse_expression, too_deep
from mpi_discsp.formats.toml.terms import (
    GLOBAL_FUNCTIONS,
    RELATIONS,
    Cases,
    Literal,
    Sorts,
    Symbolic,
    Term,
    selection,
)
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import AllDifferent, Constraint, Element, Predicate
from mpi_discsp.model.constraints.distinct_terms import DistinctTerms
from mpi_discsp.model.constraints.flexible_cumulative import FlexibleCumulative, Use
from mpi_discsp.model.expressions.tree import Call, Expr, Op, Var, call, magnitude
from mpi_discsp.model.recognise import require
from mpi_discsp.model.scheduling.modes import Task
from mpi_discsp.model.scheduling.planning import Planner

MAX_NODES: Final = 5 * 10**6  # It bounds one expression, once its shorthands are spelt out.
MAX_PAIRWISE: Final = 700  # It bounds the terms of a constraint that is spelt out pair by pair.
_LONG_SUM: Final = 8  # A sum with fewer operators keeps its subtractions as they were written.

_OPERATORS: Mapping[type[ast.AST], Op] = {
    **{ast.Add: Op.ADD, ast.Sub: Op.SUB, ast.Mult: Op.MUL, ast.Pow: Op.POW},
    **{ast.FloorDiv: Op.FLOOR_DIV, ast.Mod: Op.FLOOR_MOD, ast.And: Op.AND, ast.Or: Op.OR},
    **RELATIONS,
}
_FIXED = {"abs": (Op.ABS, 1), "div": (Op.DIV, 2), "mod": (Op.MOD, 2), "pow": (Op.POW, 2)}
_LISTED = {"min": Op.MIN, "max": Op.MAX, "sum": Op.ADD, "all": Op.AND, "any": Op.OR}
_OF_TASKS: Mapping[str, Callable[[Task], Expr]] = {
    "start": lambda task: Var(task.start),
    "end": Task.end,
    "present": Task.presence,
}
_FUNCTIONS = (*_FIXED, *_LISTED, "all_different", "cumulative", "element", *_OF_TASKS)
_USAGE = {
    **dict.fromkeys(("div", "mod", "pow"), "a, b"),
    **dict.fromkeys(("min", "max"), "a, b, ..."),
    **{"abs": "a", "element": "[a, b, ...], index"},
    **dict.fromkeys(_OF_TASKS, "task"),
}
_NOTATION = (
    "Use + - * // % **, comparisons, and, or, not, in, if/else, [a, b][i] or the functions "
    f"{', '.join(_FUNCTIONS)}. To count, write sum([a == 1, b == 1])"
)


class Notation:
    """Adds constraints, given as text, to a builder."""

    def __init__(
        self,
        builder: ProblemBuilder,
        planner: Planner | None = None,
        aliases: Mapping[str, str] | None = None,
    ) -> None:
        self._aliases = aliases or {}
        self._builder, self._planner, self._sorts = builder, planner, Sorts(builder)

    def require(self, text: str, name: str = "") -> None:
        tree = parse_expression(text)
        try:
            constraint = self._global(tree) or Predicate(self.expression(tree))
        except RecursionError:
            raise too_deep() from None
        if isinstance(constraint, Predicate):
            require(self._builder, constraint.expr, name)
        else:
            self._builder.add(constraint, name)

    def number(self, text: str) -> Expr:
        try:
            return self.expression(parse_expression(text))
        except RecursionError:
            raise too_deep() from None

    def expression(self, tree: ast.expr) -> Expr:
        expr = self._number(tree)
        if _size(expr, {}) > MAX_NODES:
            raise InputError(f"an expression has more than {MAX_NODES:,} parts", "Split it")
        magnitude(expr, lambda x: self._builder.domain(x).magnitude)
        return expr

    def _global(self, tree: ast.expr) -> Constraint | None:
        """Return the constraint of a kind of its own that the whole expression is, if any."""
        sides = [tree.left, *tree.comparators] if isinstance(tree, ast.Compare) else [tree]
        if any(map(_global_function, sides)):
            from mpi_discsp.formats.toml.global_notation import global_constraint

            return global_constraint(tree, self._builder, self._term)
        match tree:
            case ast.Call(ast.Name("all_different"), arguments, []):
                terms = [self._term(item) for item in _items(arguments)]
                variables = [term.index for term in terms if isinstance(term, Var | Symbolic)]
                if len(set(variables)) == len(terms) and len(set(map(type, terms))) == 1:
                    return AllDifferent(tuple(variables))
                sums = tuple(term for term in terms if isinstance(term, int | Var | Call))
                if len(sums) == len(terms) and DistinctTerms.suits(sums):
                    return DistinctTerms(sums)
            case ast.Call(ast.Name("cumulative"), arguments, []):
                return self._cumulative(arguments)
            case ast.Compare(left, [ast.Eq()], [right]):
                return self._element(left, right) or self._element(right, left)
        return None

    def _element(self, lookup: ast.expr, result: ast.expr) -> Element | None:
        if not (parts := _lookup(lookup)):
            return None
        index, first = self._term(parts[1]), 0
        match index:
            case Call(Op.SUB | Op.ADD as op, (Var() as variable, int(shift))):
                index, first = variable, shift if op is Op.SUB else -shift
        terms = [index, self._term(result), *map(self._term, parts[0])]
        plain = [term for term in terms if isinstance(term, int | Var)]
        if len(plain) < len(terms) or len(plain) == 2:
            return None
        return Element(tuple(plain[2:]), plain[0], plain[1], first)

    def _cumulative(self, arguments: list[ast.expr]) -> Constraint:
        remedy = "Write cumulative([starts], [durations], [demands], capacity)"
        lists = [item.elts for item in arguments[:3] if isinstance(item, ast.List | ast.Tuple)]
        if len(arguments) != 4 or len(lists) != 3 or len(set(map(len, lists))) != 1:
            raise InputError("cumulative needs three lists of one length and a number", remedy)
        starts, durations, demands = ([*map(self._number, items)] for items in lists)
        variables = [start.index for start in starts if isinstance(start, Var)]
        if len(variables) != len(starts):
            raise InputError("the starts of cumulative are not all variables", remedy)
        durations = [*map(self._amount, lists[1], durations)]
        capacity = self._amount(arguments[3], self._number(arguments[3]))
        uses = [*map(self._use, starts, durations, lists[2], demands)]
        uses = [use for use in uses if use.duration != 0 and use.demand != 0]
        resource = FlexibleCumulative.of(uses, capacity)
        return (resource.as_fixed() or resource) if uses else Predicate(1)

    def _use(self, start: Expr, duration: Expr, node: ast.expr, demand: Expr) -> Use:
        """A demand such as `2 * (mode == 1)` is made only in that mode."""
        match demand:
            case Call(Op.MUL, (amount, Call(Op.EQ, (Var() as selector, int(mode))))):
                return Use(start, duration, self._amount(node, amount), selector, mode)
        return Use(start, duration, self._amount(node, demand))

    def _amount(self, node: ast.expr, amount: Expr) -> Expr:
        least = self._builder.domain(amount.index).low if isinstance(amount, Var) else amount
        if not isinstance(least, int) or least < 0:
            remedy = "Give a whole number or a variable, which is 0 or more"
            raise InputError(f"{as_written(node)} is not an amount", remedy)
        return amount

    def _number(self, node: ast.expr) -> Expr:
        return self._sorts.number(self._term(node))

    def _term(self, node: ast.expr) -> Term:
        if name := _global_function(node):
            from mpi_discsp.formats.toml.global_notation import misuse

            raise misuse(name, "cannot be a part of a larger expression")
        if parts := _lookup(node):
            index = self._number(parts[1])
            return self._choice([(call(Op.EQ, index, i), x) for i, x in enumerate(parts[0])])
        match node:
            case ast.Constant(bool(label) | str(label) | float(label)):
                return Literal(label, node)
            case ast.Constant(int(number)):
                return number
            case ast.Name(name):
                return self._variable(self._aliases.get(name, name), node)
            case ast.UnaryOp(ast.USub(), ast.Constant(int(amount) | float(amount))):
                return -amount if isinstance(amount, int) else Literal(-amount, node)
            case ast.UnaryOp(ast.UAdd(), operand):
                return self._number(operand)
            case ast.UnaryOp(ast.USub() | ast.Not() as sign, operand):
                return call(Op.NOT if isinstance(sign, ast.Not) else Op.NEG, self._number(operand))
            case ast.BinOp(_, ast.Add() | ast.Sub()):
                return self._sum(node)
            case ast.BinOp(left, ast.Mult(), right):
                a, b = self._number(left), self._number(right)
                factors = a.operands if isinstance(a, Call) and a.op is Op.MUL else [a]
                return call(Op.MUL, *factors, b)
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                return call(_OPERATORS[type(operator)], self._number(left), self._number(right))
            case ast.BinOp(_, ast.Div()):
                raise InputError("/ gives fractions", "Write // to round down, or multiply out")
            case ast.BoolOp(connective, operands):
                return call(_OPERATORS[type(connective)], *map(self._number, operands))
            case ast.Compare():
                return self._comparison(node)
            case ast.IfExp(test, then, otherwise):
                return self._conditional(self._number(test), then, otherwise)
            case ast.Call(ast.Name(function), arguments, []):
                return self._function(function, arguments)
        raise InputError(f"{as_written(node)} is not supported", _NOTATION)

    def _variable(self, name: str, node: ast.expr) -> Term:
        builder = self._builder
        if name not in builder.variables:
            if name in ("true", "false"):
                return Literal(name == "true", node)
            if name in builder.symbols:
                raise InputError(f"there is no variable {name!r}", "Put a value in 'quotes'")
        index = builder.find(name)
        return Symbolic(index, name) if builder.domain(index).symbolic else Var(index)

    def _sum(self, node: ast.expr) -> Expr:
        """Python nests a + b + c to the left. Flat, a long sum stays within the depth limit."""
        signed: list[tuple[Op, Expr]] = []
        while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
            signed.append((_OPERATORS[type(node.op)], self._number(node.right)))
            node = node.left
        first = self._number(node)
        signed.reverse()
        if len(signed) < _LONG_SUM and any(op is Op.SUB for op, _ in signed):
            return reduce(lambda total, term: call(term[0], total, term[1]), signed, first)
        return call(Op.ADD, first, *(x if op is Op.ADD else call(Op.NEG, x) for op, x in signed))

    def _comparison(self, node: ast.Compare) -> Expr:
        left, parts = self._term(node.left), []
        for operator, operand in zip(node.ops, node.comparators, strict=True):
            if isinstance(operator, ast.In | ast.NotIn) and len(node.ops) == 1:
                return self._membership(left, operand, isinstance(operator, ast.In))
            if type(operator) not in _OPERATORS:
                raise InputError(f"{as_written(node)} is not supported", "Join the tests with and")
            right = self._term(operand)
            parts.append(self._sorts.compare(_OPERATORS[type(operator)], left, right))
            left = right
        return parts[0] if len(parts) == 1 else call(Op.AND, *parts)

    def _membership(self, term: Term, collection: ast.expr, inside: bool) -> Expr:
        compare = self._sorts.compare
        match collection:
            case ast.List(items) | ast.Tuple(items) | ast.Set(items):
                tests = [compare(Op.EQ if inside else Op.NE, term, self._term(x)) for x in items]
            case ast.Call(ast.Name("range"), [_] | [_, _] as bounds, []):
                low, stop = [0, *map(self._number, bounds)][-2:]
                if inside:
                    return call(Op.AND, compare(Op.GE, term, low), compare(Op.LT, term, stop))
                return call(Op.OR, compare(Op.LT, term, low), compare(Op.GE, term, stop))
            case _:
                remedy = "Write x in [1, 3] or x in range(1, 4)"
                raise InputError(f"{as_written(collection)} is not a list", remedy)
        return call(Op.OR if inside else Op.AND, *tests) if tests else int(not inside)

    def _conditional(self, test: Expr, then: ast.expr, otherwise: ast.expr) -> Term:
        a, b = self._term(then), self._term(otherwise)
        if isinstance(a, int | Var | Call) and isinstance(b, int | Var | Call):
            return call(Op.IF, test, a, b)
        return Cases(((test, a), (call(Op.NOT, test), b)))

    def _choice(self, cases: list[tuple[Expr, ast.expr]]) -> Term:
        if not cases:
            raise InputError("an empty list is indexed", "Give it items")
        terms = [(test, self._term(node)) for test, node in cases]
        numbers = [(test, term) for test, term in terms if isinstance(term, int | Var | Call)]
        return selection(numbers) if len(numbers) == len(terms) else Cases(tuple(terms))

    def _task(self, node: ast.expr) -> Task:
        term = self._term(node)
        if not (isinstance(term, Var) and self._planner and term.index in self._planner.durations):
            raise InputError(f"{as_written(node)} is not a task", "Give it a duration")
        return self._planner.described(term.index)

    def _function(self, name: str, arguments: list[ast.expr]) -> Expr:
        if name not in _FUNCTIONS:
            known = (*_FUNCTIONS, *GLOBAL_FUNCTIONS)
            remedy = suggestion(name, known, f"Choose from {', '.join(known)}")
            raise InputError(f"there is no function {name!r}", remedy)
        items = _items(arguments)
        if name in _FIXED and len(arguments) == _FIXED[name][1]:
            return call(_FIXED[name][0], *map(self._number, arguments))
        if name in _LISTED and items:
            return call(_LISTED[name], *map(self._number, items))
        if name in ("sum", "any", "all"):
            return int(name == "all")
        if name in _OF_TASKS and len(arguments) == 1:
            return _OF_TASKS[name](self._task(arguments[0]))
        if name == "cumulative":
            constraint = self._cumulative(arguments)
            _check_pairwise(name, len(constraint.scope))
            return constraint.as_expression()
        if name == "all_different":
            _check_pairwise(name, len(items))
            pairs = combinations(map(self._term, items), 2)
            tests = [self._sorts.compare(Op.NE, *pair) for pair in pairs]
            return call(Op.AND, *tests) if tests else 1
        raise InputError(f"{name} has the wrong arguments", f"Write {name}({_USAGE[name]})")


def _global_function(node: ast.expr) -> str | None:
    match node:
        case ast.Call(ast.Name(name)) if name in GLOBAL_FUNCTIONS:
            return name
    return None


def _check_pairwise(name: str, size: int) -> None:
    if size > MAX_PAIRWISE:
        remedy = "Make it a constraint of its own, on distinct variables"
        raise InputError(f"{name} has more than {MAX_PAIRWISE} terms here", remedy)


def _items(arguments: list[ast.expr]) -> list[ast.expr]:
    """f(a, b) and f([a, b]) mean the same."""
    match arguments:
        case [ast.List(items) | ast.Tuple(items)]:
            return items
    return arguments


def _lookup(node: ast.expr) -> tuple[list[ast.expr], ast.expr] | None:
    """Return the items and the index of [a, b][i] or element([a, b], i)."""
    match node:
        case ast.Subscript(ast.List(items) | ast.Tuple(items), index):
            return items, index
        case ast.Call(ast.Name("element"), [ast.List(items) | ast.Tuple(items), index], []):
            return items, index
    return None


def _size(expr: Expr, known: dict[int, int]) -> int:
    """Return the number of nodes, counting a shared part each time that it is used."""
    if not isinstance(expr, Call):
        return 1
    if id(expr) not in known:
        known[id(expr)] = 1 + sum(_size(operand, known) for operand in expr.operands)
    return known[id(expr)]

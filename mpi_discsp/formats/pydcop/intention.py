"""Reads an intention constraint, which is a function in Python's notation.

The usual shape, a penalty under some condition, keeps its structure and needs no enumeration.
Any other function is evaluated for every combination of values, and becomes a table, unless
it has many and is plain arithmetic on whole numbers.
"""

from __future__ import annotations

import ast
import math
from array import array
from collections.abc import Mapping
from contextlib import nullcontext, suppress
from itertools import islice, product
from typing import Final

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.costs import Costs
from mpi_discsp.formats.pydcop.inlining import inlined, normal_name
from mpi_discsp.formats.pydcop.interpreter import Evaluator, evaluator
from mpi_discsp.formats.toml.notation import Notation
from mpi_discsp.model.arrays import BoolArray, IntArray
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.domain import Domain, Label
from mpi_discsp.model.expressions.tree import Expr
from mpi_discsp.model.recognise import require
from mpi_discsp.model.tables import require_table

MAX_STEPS: Final = 10**8  # It bounds combinations times parts of functions, over a whole file.
_MOST_LISTED: Final = 2**12  # Plain arithmetic with more combinations stays an expression.
# Of a function too large to evaluate, so many values of each variable and rows are still tried.
_CORNER_VALUES, _CORNER_ROWS = 4, 256


class Intentions:
    def __init__(self, builder: ProblemBuilder, fixed: Mapping[str, Label], costs: Costs) -> None:
        self._builder, self._costs = builder, costs
        self._fixed = {normal_name(name): label for name, label in fixed.items()}
        self._names = list(builder.variables)
        self._variables = {normal_name(name): index for index, name in enumerate(self._names)}
        self._tables: dict[tuple[str, tuple[Domain, ...]], NDArray[np.float64]] = {}
        self._steps = 0

    def require(self, text: str, name: str) -> None:
        places: dict[int, int] = {}  # It gives each variable's place in the function's scope.

        def resolve(word: str) -> ast.expr:
            if word in self._fixed:
                return ast.Constant(self._fixed[word])
            if word not in self._variables:
                remedy = suggestion(word, self._variables, "Declare it, or put a value in quotes")
                raise InputError(f"there is no variable {word!r}", remedy)
            return ast.Name(f"_{places.setdefault(self._variables[word], len(places))}", ast.Load())

        try:
            tree = inlined(text, resolve)
            terms = tree, list(places), name
            if not (self._add_condition(*terms) or self._add_amount(*terms)):
                self._add_table(*terms)
        except RecursionError:
            raise InputError("a function is nested too deep", "Split it") from None
        except ValueError as error:  # Python will not spell a number of thousands of digits
            if isinstance(error, InputError):
                raise
            raise InputError("a number in the function is too large", "Scale it down") from None

    def _expression(self, tree: ast.expr, scope: list[int]) -> Expr | None:
        aliases = {f"_{place}": self._names[variable] for place, variable in enumerate(scope)}
        with suppress(InputError):
            if all(map(self._is_plain, scope)):
                return Notation(self._builder, aliases=aliases).expression(tree)
        return None

    def _add_condition(self, tree: ast.expr, scope: list[int], name: str) -> bool:
        """If it names several costs, only the table tells whether each can really occur."""
        levels: set[float] = set()
        condition, objective = _free_of_cost(tree, levels), self._costs.objective
        if condition is None or (penalty := self._costs.penalty_among(levels)) is None:
            return False
        if (expr := self._expression(condition, scope)) is None:
            return False
        if objective is None:
            self._costs.accept(levels)
        with objective.softened(penalty, name) if objective else nullcontext():
            require(self._builder, expr, name)
        return True

    def _add_amount(self, tree: ast.expr, scope: list[int], name: str) -> bool:
        is_large = math.prod(len(self._builder.domain(x)) for x in scope) > _MOST_LISTED
        if not (self._costs.objective and is_large and _is_exact(tree)):
            return False
        if (expr := self._expression(tree, scope)) is not None:
            self._costs.objective.amount(expr, name)
        return expr is not None

    def _is_plain(self, variable: int) -> bool:
        """Say whether its values are equal just when their codes are.

        In Python, 1 == 1.0 == True.
        """
        domain = self._builder.domain(variable)
        sorts = {type(self._builder.symbols[code]) for code in domain} if domain.symbolic else {str}
        return sorts in ({str}, {bool})

    def _add_table(self, tree: ast.expr, scope: list[int], name: str) -> None:
        domains, objective = tuple(map(self._builder.domain, scope)), self._costs.objective
        key = ast.dump(tree), domains
        if key not in self._tables:
            self._tables[key] = self._tabulate(tree, scope, name)
        costs = self._costs.sign * self._tables[key]
        if objective and scope:
            objective.table(scope, _rows(domains, costs != 0), costs[costs != 0].tolist(), 0, name)
        elif objective and costs[0] < math.inf:
            objective.amount(1, name, float(self._tables[key][0]))
        elif scope:
            allowed = 2 * int(np.count_nonzero(costs)) >= len(costs)
            rows = _rows(domains, (costs == 0) == allowed)
            require_table(self._builder, scope, rows, allowed, name)
        else:
            require(self._builder, int(costs[0] == 0), name)

    def _tabulate(self, tree: ast.expr, scope: list[int], name: str) -> NDArray[np.float64]:
        """Return the function's value for each combination."""
        builder, evaluate = self._builder, evaluator(tree)
        domains = [builder.domain(variable) for variable in scope]
        steps = math.prod(map(len, domains)) * sum(1 for _ in ast.walk(tree))
        affordable = self._steps + steps <= MAX_STEPS
        self._steps += steps
        values = [[builder.symbols[c] for c in d] if d.symbolic else d for d in domains]
        if not affordable or not steps:  # A corner still shows most optimisation problems.
            values = [list(islice(labels, _CORNER_VALUES)) for labels in values]
        levels: set[float] = set()
        costs = array("d")
        for row in islice(product(*values), None if affordable else _CORNER_ROWS):
            costs.append(self._cost(evaluate, row, scope))
            if costs[-1] not in levels and not self._costs.objective:
                levels.add(costs[-1])
                self._costs.accept(levels)
        if not affordable:
            remedy = "Write it as 'PENALTY if CONDITION else 0' or as a sum, with whole numbers"
            raise InputError(f"{name!r} has too many combinations of values to evaluate", remedy)
        return np.frombuffer(costs, np.float64)

    def _cost(self, evaluate: Evaluator, row: tuple[Label, ...], scope: list[int]) -> float:
        try:
            cost = evaluate(row)
            if isinstance(cost, int | float):
                return float(cost)
            reason = "it returns nothing" if cost is None else "its result is not a number"
        except InputError:
            raise
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            reason = f"{type(error).__name__}: {str(error)[:80]}"
        where = ", ".join(f"{self._names[x]} = {v!r}" for x, v in zip(scope[:6], row, strict=False))
        cause = f"the function fails{' for ' if where else ''}{where} ({reason})"
        raise InputError(cause, "Make it return a number for all values")


def _rows(domains: tuple[Domain, ...], is_chosen: BoolArray) -> IntArray:
    chosen = np.flatnonzero(is_chosen)
    rows = np.empty((len(chosen), len(domains)), np.int64)
    if not len(chosen):
        return rows
    for column, domain in reversed(list(enumerate(domains))):
        chosen, places = np.divmod(chosen, len(domain))
        rows[:, column] = np.fromiter(domain, np.int64)[places]
    return rows


def _free_of_cost(node: ast.expr, levels: set[float]) -> ast.expr | None:
    """Return a condition that holds just when the cost is 0, if the costs are constants.

    Those constants are added to `levels`.
    """
    if (cost := _constant(node)) is not None:
        levels.add(cost)
        return ast.Constant(int(cost == 0))
    match node:
        case ast.IfExp(test, then, otherwise) if _is_exact(test, tested=True):
            yes, no = _free_of_cost(then, levels), _free_of_cost(otherwise, levels)
            return _either(test, yes, no) if yes and no else None
        case ast.Compare() | ast.UnaryOp(ast.Not()):
            return _free_of_cost(ast.IfExp(node, ast.Constant(1), ast.Constant(0)), levels)
        case ast.BinOp(ast.Compare() as test, ast.Mult(), scale) | ast.BinOp(
            scale, ast.Mult(), ast.Compare() as test
        ) if (cost := _constant(scale)) is not None and math.isfinite(cost):
            return _free_of_cost(ast.IfExp(test, scale, ast.Constant(0)), levels)
    return None


def _either(test: ast.expr, yes: ast.expr, no: ast.expr) -> ast.expr:
    """Return `yes if test else no`, with and, or and not if possible, as those get faster kinds."""
    opposite = ast.UnaryOp(ast.Not(), test)
    for condition, contrary, fixed, other in ((test, opposite, yes, no), (opposite, test, no, yes)):
        if isinstance(fixed, ast.Constant):
            if fixed.value:
                return ast.BoolOp(ast.Or(), [condition, other])
            return ast.BoolOp(ast.And(), [contrary, other])
    return ast.IfExp(test, yes, no)


def _constant(node: ast.expr) -> float | None:
    match node:
        case ast.Constant(float(number)):
            return number
        case ast.Constant(int(whole)) if whole.bit_length() < 1000:
            return float(whole)
        case ast.Call(ast.Name("float"), [ast.Constant("inf" | "-inf" as word)]):
            return float(word)
        case ast.UnaryOp(ast.USub(), operand) if (cost := _constant(operand)) is not None:
            return -cost
    return None


def _is_exact(node: ast.expr, tested: bool = False) -> bool:
    """Say whether our notation gives it Python's value, or if it is tested, Python's truth."""
    match node:
        case ast.Constant(int() | str()) | ast.Name():
            return True
        case ast.BoolOp(_, operands):
            return tested and all(_is_exact(operand, tested) for operand in operands)
        case ast.UnaryOp(sign, operand):
            return _is_exact(operand, tested=isinstance(sign, ast.Not))
        case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult(), right):
            return _is_exact(left) and _is_exact(right)
        case ast.BinOp(left, ast.FloorDiv() | ast.Mod() | ast.Pow(), ast.Constant(int(right))):
            return right > 0 and _is_exact(left)
        case ast.Compare(left, [ast.In() | ast.NotIn()], [ast.List(items) | ast.Tuple(items)]):
            return all(map(_is_exact, [left, *items]))
        case ast.Compare(left, _, others):
            return all(map(_is_exact, [left, *others]))
        case ast.IfExp(test, then, otherwise):
            return _is_exact(test, tested=True) and _is_exact(then) and _is_exact(otherwise)
        case ast.Call(ast.Name("min" | "max" | "sum"), [ast.List(items)]):
            return bool(items) and all(map(_is_exact, items))
        case ast.Call(ast.Name("abs"), [_] as items) | ast.Call(
            ast.Name("min" | "max"), [_, _, *_] as items
        ):
            return all(map(_is_exact, items))
    return False

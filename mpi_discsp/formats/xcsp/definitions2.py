"""What XCSP 2 constraints refer to: relations, predicates and cost functions."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import product

import numpy as np

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.costs import Costs, RankedError
from mpi_discsp.formats.words import shown
from mpi_discsp.formats.xcsp.functional import parse_expression
from mpi_discsp.formats.xcsp.limits import MAX_TRIED
from mpi_discsp.formats.xcsp.posting import Poster, looks_numeric
from mpi_discsp.formats.xcsp.tree import Node
from mpi_discsp.formats.xcsp.tuples import barred_rows, cost, priced_rows
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.folding import fold, is_truth_value
from mpi_discsp.model.expressions.tree import (
    Call,
    Expr,
    Op,
    Var,
    call,
    evaluate,
    magnitude,
    variables_of,
)

_MAX_ARITY = 10**6


class Relation:
    def __init__(self, node: Node, poster: Poster, reading: Costs) -> None:
        self._poster, self._reading, self._name = poster, reading, node.attribute("name")
        self._arity, semantics = node.number("arity", 0), node.attribute("semantics")
        if not 0 < self._arity <= _MAX_ARITY:
            raise InputError("the relation's arity is missing or out of range", "Give 1 or more")
        if semantics not in ("supports", "conflicts", "soft"):
            remedy = "Give supports, conflicts or soft"
            raise InputError(f"the semantics {shown(semantics)} is not supported", remedy)
        self.is_cost = semantics == "soft"
        if self.is_cost:
            self._costs = priced_rows(node.content(), self._arity, node.line)
            forbidding = "-inf" if reading.sign < 0 else "inf"
            self._default = cost(node.attributes.get("defaultCost", forbidding))
            self._accepted: set[tuple[Domain, ...]] = set()
            self._table = self._zero_cost_table()
        else:
            rows = barred_rows(poster, node.content(), self._arity, node.line)
            self._table = rows, semantics == "supports"

    def _zero_cost_table(self) -> tuple[IntArray, bool]:
        allowed = self._default != 0
        rows = [row for row, level in self._costs.items() if (level == 0) == allowed]
        return np.array(rows, np.int64).reshape(-1, self._arity), allowed

    def post(self, scope: Sequence[Var]) -> None:
        if len(scope) != self._arity:
            cause = f"{shown(self._name)} is on {self._arity} variables, not {len(scope)}"
            raise InputError(cause, "Correct the scope")
        if self.is_cost and (objective := self._reading.objective):
            self._poster.spend(len(self._costs))
            rows, sign = np.array(list(self._costs), np.int64), self._reading.sign
            costs = [sign * level for level in self._costs.values()]
            indices, rows = [x.index for x in scope], rows.reshape(-1, self._arity)
            objective.table(indices, rows, costs, sign * self._default, self._poster.name)
            return
        if self.is_cost:
            domains = tuple(self._poster.builder.domain(x.index) for x in scope)
            if domains not in self._accepted:
                self._reading.accept(self._levels(domains))
                self._accepted.add(domains)
        self._poster.table(scope, *self._table)

    def _levels(self, domains: tuple[Domain, ...]) -> set[float]:
        """Return the costs that can arise. The default cannot if every combination is listed."""
        self._poster.spend(len(self._costs))
        levels = [
            level
            for row, level in self._costs.items()
            if all(value in domain for value, domain in zip(row, domains, strict=True))
        ]
        if len(levels) < math.prod(map(len, domains)):
            levels.append(self._default)
        return set(levels)


class Formula:
    """A predicate, which must be true, or a function, which gives a cost."""

    def __init__(self, node: Node, poster: Poster, reading: Costs) -> None:
        self._poster, self._reading, self._name = poster, reading, node.attribute("name")
        self.is_cost = node.tag == "function"
        node.elements("parameters", "expression")
        words = node.child("parameters").content().split()
        formals = words[1::2]
        if len(words) != 2 * len(set(formals)) or set(words[::2]) - {"int"}:
            remedy = "Write them as 'int X int Y', each name once"
            raise node.child("parameters").error("the parameters are malformed", remedy)
        self._places = {formal: Var(place) for place, formal in enumerate(formals)}
        functional, sizes = node.child("expression").child("functional"), list[int]()
        try:
            self._body = parse_expression(functional.content(), self._atom, sizes.append)
        except InputError as error:
            raise error.at(line=functional.line) from None
        self._size = sum(sizes)

    def _atom(self, word: str) -> Expr:
        if word in self._places:
            return self._places[word]
        if looks_numeric(word) or word in ("true", "false"):
            return self._poster.atom(word)
        remedy = suggestion(word, self._places, "Add it to <parameters>")
        raise InputError(f"{shown(word)} is not a parameter of {shown(self._name)}", remedy)

    def post(self, arguments: Sequence[Expr]) -> None:
        if len(arguments) != len(self._places):
            cause = f"{shown(self._name)} takes {len(self._places)} parameters"
            raise InputError(f"{cause} and is given {len(arguments)}", "Correct them")
        self._poster.spend(self._size)
        expr = _substituted(self._body, arguments)
        if self.is_cost and self._reading.objective:
            self._reading.objective.amount(expr, self._poster.name)
            return
        if self.is_cost:
            self._accept(expr)
        self._poster.require(call(Op.EQ, expr, 0) if self.is_cost else expr)

    def _accept(self, expr: Expr) -> None:
        domain = self._poster.builder.domain
        magnitude(expr, lambda x: max(-domain(x).low, domain(x).high, 0))
        if (evident := _evident_levels(fold(expr))) is not None:
            with suppress(RankedError):  # Some of those levels may never arise.
                self._reading.accept(evident)
                return
        scope, levels = variables_of(expr), set[float]()
        combinations = math.prod(len(domain(x)) for x in scope)
        if combinations > MAX_TRIED:
            raise RankedError
        self._poster.spend(combinations * self._size)
        for values in product(*map(domain, scope)) if combinations else ():
            with suppress(ZeroDivisionError):
                levels.add(evaluate(expr, dict(zip(scope, values, strict=True))))
        self._reading.accept(levels)


def _substituted(expr: Expr, arguments: Sequence[Expr]) -> Expr:
    if isinstance(expr, Call):
        return Call(expr.op, tuple([_substituted(part, arguments) for part in expr.operands]))
    return arguments[expr.index] if isinstance(expr, Var) else expr


def _evident_levels(expr: Expr) -> set[float] | None:
    """Return all the values that it could take, if its form shows them."""
    if isinstance(expr, int):
        return {expr}
    if is_truth_value(expr):
        return {0, 1}
    match expr:
        case Call(Op.IF, (_, then, otherwise)):
            one, other = _evident_levels(then), _evident_levels(otherwise)
            return one | other if one and other else None
        case Call(Op.MUL, (int(factor), part) | (part, int(factor))):
            levels = _evident_levels(part)
            return {factor * level for level in levels} if levels else None
    return None

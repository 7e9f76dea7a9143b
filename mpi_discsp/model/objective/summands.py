"""Turns each term of an objective into multiples of variables, which partial sums then add up.

A *cost variable* is added wherever a term is not linear. It is bound only from below, by what it
stands for, so its greatest value always does.
"""

from __future__ import annotations

import math
from typing import Final, NamedTuple

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.model.arrays import distinct
from mpi_discsp.model.constraints import Clause, Constraint, Table
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.folding import fold
from mpi_discsp.model.expressions.linear_form import Sum
from mpi_discsp.model.expressions.ranges import range_of
from mpi_discsp.model.expressions.tree import Expr, Op, Var, call, evaluate, variables_of
from mpi_discsp.model.limits import MAX_SPAN
from mpi_discsp.model.lowering.additions import Additions
from mpi_discsp.model.objective.excusing import Excusing
from mpi_discsp.model.objective.grids import all_rows, cost_grid
from mpi_discsp.model.objective.terms import Amount, CostTable, Penalty, Term
from mpi_discsp.model.pacing import CONSTRAINT, announce
from mpi_discsp.model.parts.parties import Parties

_MOST_LISTED_ROWS: Final = 2**14  # A larger table gets a flag for each of its costs.
_FLAG: Final = Domain.between(0, 1)


class Summand(NamedTuple):
    """It is `factor * (variable - best)`, which lies between 0 and `span`."""

    variable: int
    factor: int
    best: int
    span: int


class Summands:
    """The terms that were added cost `base` plus the summands."""

    def __init__(self, additions: Additions, parties: Parties) -> None:
        self._additions, self._parties = additions, parties
        self._factors: dict[int, int] = {}  # The key is a variable.
        self._constant = 0
        self.costs: list[int] = []  # These are the cost variables.

    def payer(self, variable: int) -> int:
        """Return the agent who adds up a cost on a variable. A keeper does so itself."""
        owner = self._additions.owner(variable)
        return owner if self._parties.holds(owner) else self._parties.agent

    def cost_variable(self, domain: Domain, beside: int) -> Var:
        return self.cost_variable_at(domain, self.payer(beside))

    def cost_variable_at(self, domain: Domain, agent: int) -> Var:
        variable = self._additions.hidden_at(domain, agent)
        self.costs.append(variable.index)
        return variable

    def add_multiple(self, variable: Var, factor: int) -> None:
        self._factors[variable.index] = self._factors.get(variable.index, 0) + factor

    def add(self, term: Term) -> None:
        announce(CONSTRAINT)
        match term:
            case Amount(expr):
                self._add_amount(expr)
            case Penalty(constraint, weight):
                self.add_penalty(constraint, weight)
            case CostTable():
                self._add_table(term)

    def add_penalty(self, constraint: Constraint, weight: int) -> None:
        if not constraint.scope:
            self._constant += 0 if constraint.holds(()) else weight
        elif isinstance(constraint, Clause) and len(constraint.scope) == 1:
            is_wanted = constraint.holds({constraint.scope[0]: 1})
            self._constant += weight if is_wanted else 0
            self.add_multiple(Var(constraint.scope[0]), -weight if is_wanted else weight)
        else:
            flag = self.cost_variable(_FLAG, constraint.scope[0])
            Excusing(self._additions, flag).add(constraint)
            self.add_multiple(flag, weight)

    def _add_amount(self, expr: Expr) -> None:
        total = Sum()
        total.add(fold(expr), 1)
        self._constant += total.constant
        for variable, factor in total.terms.items():
            self.add_multiple(Var(variable), factor)
        for factor, part in total.others:
            if not variables_of(part):
                self._constant += factor * evaluate(part, ())
            elif part.op >= Op.LT:
                self._add_test(part, factor)
            elif factor:
                signed = part if factor > 0 else call(Op.NEG, part)
                self.add_multiple(self.at_least(signed), abs(factor))

    def _add_test(self, test: Expr, factor: int) -> None:
        flag = self.cost_variable(_FLAG, variables_of(test)[0])
        Excusing(self._additions, flag).require(call(Op.NOT, test) if factor > 0 else test)
        self._constant += min(factor, 0)
        self.add_multiple(flag, abs(factor))

    def at_least(self, expr: Expr) -> Var:
        """Return a new cost variable that is at least an expression."""
        low, high = range_of(expr, self._additions.domain)
        variable = self.cost_variable(spanning(low, high), variables_of(expr)[0])
        self._additions.require(call(Op.LE, expr, variable))
        return variable

    def _add_table(self, table: CostTable) -> None:
        domains = [*map(self._additions.domain, table.scope)]
        if math.prod(map(len, domains)) > _MOST_LISTED_ROWS:
            self._add_levels(table)
            return
        costs, rows = cost_grid(table, domains).reshape(-1), all_rows(domains)
        levels = distinct(costs)
        self._constant += int(levels[0])
        factor = int(np.gcd.reduce(levels - levels[0]))
        if len(levels) == 2:
            self.add_penalty(Table(table.scope, rows[costs > levels[0]], False), factor)
        elif factor and (levels[-1] - levels[0]) // factor > MAX_SPAN // 2:
            self._constant -= int(levels[0])
            self._add_levels(table)
        elif factor:
            steps = (costs - levels[0]) // factor
            variable = self.cost_variable(Domain.of(distinct(steps).tolist()), table.scope[0])
            self._additions.add(Table((*table.scope, variable.index), np.c_[rows, steps], True))
            self.add_multiple(variable, factor)

    def _add_levels(self, table: CostTable) -> None:
        least = int(table.costs.min(initial=table.default))
        self._constant += least
        if table.default > least:
            self.add_penalty(Table(table.scope, table.rows, True), table.default - least)
        for level in distinct(table.costs[table.costs > least]).tolist():
            rows = table.rows[table.costs == level]
            self.add_penalty(Table(table.scope, rows, False), level - least)

    def listed(self) -> tuple[int, list[Summand]]:
        """Return the base and the summands."""
        base, summands = self._constant, []
        for variable, factor in self._factors.items():
            domain = self._additions.domain(variable)
            best = domain.low if factor > 0 else domain.high
            base += factor * best
            if span := abs(factor) * (domain.high - domain.low):
                summands.append(Summand(variable, factor, best, span))
        return base, summands


def spanning(low: int, high: int) -> Domain:
    if high - low > MAX_SPAN:
        cause = f"a part of the objective takes values that are over {MAX_SPAN:,} apart"
        raise InputError(cause, "Give it a variable of its own, or scale it down")
    return Domain.between(low, high)

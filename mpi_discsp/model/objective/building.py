"""Collects the parts of an objective as a reader meets them, and makes their costs whole.

Fractions are multiplied by the least power of ten that makes them all whole, up to 10 ** 9. They
are rounded if that is not enough, or if the total would be too large.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.errors import InputError
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.builder import ProblemBuilder, regularised
from mpi_discsp.model.constraints import Constraint, Kind, Predicate
from mpi_discsp.model.expressions.tree import PARTIAL, Call, Expr, Op, call, magnitude, variables_of
from mpi_discsp.model.limits import MAX_INTERMEDIATE
from mpi_discsp.model.objective.objective import COLORS, COST, FIRM, MAKESPAN, Objective
from mpi_discsp.model.objective.terms import Amount, CostTable, Penalty, Term
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.tables import require_table

MAX_DECIMALS: Final = 9
_NOISE: Final = 1e-13  # Arithmetic on floats may have put a cost off by this share of it.
_MOST_REACH: Final = MAX_INTERMEDIATE / 4  # The costs may add up to this, with their decimals.
DEFINED: Final = "the objective has a value"


class _Draft(NamedTuple):
    term: Term  # Its costs are still to be filled in.
    numbers: NDArray[np.float64] | Sequence[int]  # These are a factor, a weight, or all costs.
    reach: float  # The term's value is at most so far from 0.


class ObjectiveBuilder:
    """An amount is given with the user's sign. Costs and penalties are bad under either sign.

    Whatever is infinite becomes a constraint of the problem's builder at once.
    """

    def __init__(self, builder: ProblemBuilder) -> None:
        self._builder = builder
        self._drafts: list[_Draft] = []
        self._objective = Objective()
        self._is_stated, self._peak_reach = False, 0
        self.ceiling = math.inf  # Any cost from here on is forbidden, for a term or in total.

    @property
    def is_empty(self) -> bool:
        return not (self._drafts or self._is_stated or self._objective.peaks)

    def state(self, name: str, maximize: bool) -> None:
        """Give the objective its name and sign, before any amount is added."""
        if self._is_stated:
            raise InputError("there are two objectives", "Keep one, or add them up")
        self._is_stated = True
        self._objective = Objective(name, sign=-1 if maximize else 1)

    def amount(self, expr: Expr, name: str = "", factor: float = 1) -> None:
        factor *= self._objective.sign
        self._add(Amount(expr, name), factor, abs(factor) * self._reach(expr))

    def expression(self, expr: Expr, factor: float = 1) -> None:
        """Add an amount. A maximum that is to be small needs no constraint over all its parts."""
        outermost = Op.MAX if self._objective.sign > 0 else Op.MIN
        is_peak = factor == 1 and not self._objective.peaks
        if is_peak and isinstance(expr, Call) and expr.op is outermost:
            self.greatest(expr.operands)
        else:
            self.amount(expr, factor=factor)

    def measure(self, measure: str) -> None:
        if self._objective.sign < 0:
            raise InputError(f"{measure} cannot be maximised", f"Minimise {measure}")
        self._objective = replace(self._objective, measure=measure)

    @contextmanager
    def softened(self, weight: float, name: str) -> Iterator[None]:
        """What is required meanwhile becomes one soft constraint."""
        if not weight >= 0:
            raise InputError(f"a weight is {weight}", "Give a number, 0 or more")
        with self._builder.diverted() as pieces:
            yield
        if len(pieces) > 1:
            pieces = [Predicate(call(Op.AND, *(piece.as_expression() for piece in pieces)))]
        self.penalty(pieces[0] if pieces else Predicate(1), weight, name)

    def greatest(self, exprs: Sequence[Expr]) -> None:
        """Add the greatest of some expressions or, when maximising, the least."""
        for expr in exprs:
            self._builder.check_scope(variables_of(expr))
        self._peak_reach = max(map(self._reach, exprs))
        peaks = exprs if self._objective.sign > 0 else [call(Op.NEG, expr) for expr in exprs]
        self._objective = replace(self._objective, peaks=tuple(peaks))

    def penalty(self, constraint: Constraint, weight: float, name: str = "") -> None:
        assert weight >= 0
        if weight >= self.ceiling:
            self._builder.add(constraint, name)
        elif weight:
            penalty = Penalty(regularised(constraint, self._builder.domain), 1, name)
            self._add(penalty, weight, weight)

    def table(
        self,
        scope: Sequence[int],
        rows: IntArray,
        costs: Sequence[float],
        default: float,
        name: str,
    ) -> None:
        """The rows must differ, and have no wildcards."""
        listed = np.array([*costs, default], np.float64)
        if len(set(scope)) < len(scope):
            firsts = [scope.index(x) for x in scope]
            agree = (rows == rows[:, firsts]).all(axis=1)
            scope, rows = [*dict.fromkeys(scope)], rows[agree][:, sorted(set(firsts))]
            listed = listed[np.append(agree, True)]
        if np.isnan(listed).any() or (listed == -math.inf).any():
            cause = f"{name!r} takes a value that is infinitely good, or is no number"
            raise InputError(cause, "Make it finite, or infinitely bad")
        is_finite = listed < self.ceiling
        if not is_finite.all():
            allowed = not is_finite[-1]
            require_table(self._builder, scope, rows[is_finite[:-1] == allowed], allowed, name)
        if is_finite.any():
            listed[~is_finite] = listed[is_finite].min()
            term = CostTable(tuple(scope), rows, np.empty(0, np.int64), 0, name)
            self._keep(_Draft(term, listed, float(np.abs(listed).max())))

    def _add(self, term: Term, number: float, reach: float) -> None:
        numbers = [number] if isinstance(number, int) else np.array([number], np.float64)
        self._keep(_Draft(term, numbers, reach))

    def _keep(self, draft: _Draft) -> None:
        self._builder.check_scope(draft.term.scope)
        self._drafts.append(draft)

    def _reach(self, expr: Expr) -> int:
        reach = magnitude(expr, lambda x: self._builder.domain(x).magnitude)
        if may_lack_value(expr):
            index = self._builder.add(Predicate(call(Op.EQ, expr, expr)), DEFINED)
            self._builder.prices[index] = FIRM
        return reach

    def attached(self, problem: Problem) -> Problem:
        """Return the problem, which its builder has just built, with the objective."""
        if self.is_empty:
            return problem
        decimals = self._decimals()
        unit, terms, rounded = 10**decimals, [], 0
        for term, numbers, reach in self._drafts:
            if not _are_whole(numbers, unit):  # A factor's error grows with what it multiplies.
                rounded += math.ceil(reach / abs(numbers[0])) if isinstance(term, Amount) else 1
            terms.append(_filled_in(term, numbers, unit))
        most = None if math.isinf(self.ceiling) else math.ceil(self.ceiling * unit) - 1
        objective = replace(
            self._objective,
            terms=tuple(term for term in terms if not isinstance(term, Penalty) or term.weight),
            decimals=decimals,
            rounded=rounded,
            most=most if most is not None and most < MAX_INTERMEDIATE else None,
        )
        if objective.name != COST and not all(isinstance(term, Amount) for term in terms):
            word = "plus" if objective.sign > 0 else "minus"
            objective = replace(objective, name=f"{objective.name} {word} costs")
        return checked(replace(problem, objective=objective))

    def _decimals(self) -> int:
        reach = self._peak_reach + sum(draft.reach for draft in self._drafts)
        if not reach <= _MOST_REACH:
            cause = f"the costs can add up to more than {_MOST_REACH:.1e}"
            raise InputError(cause, "Scale them down, or make the greatest ones hard constraints")
        fractions = [d.numbers for d in self._drafts if isinstance(d.numbers, np.ndarray)]
        numbers = np.concatenate([np.zeros(0), *fractions])
        for decimals in range(MAX_DECIMALS):
            if _are_whole(numbers, 10**decimals) or reach * 10**decimals > _MOST_REACH / 10:
                return decimals
        return MAX_DECIMALS


def _are_whole(numbers: NDArray[np.float64] | Sequence[int], unit: int) -> bool:
    if not isinstance(numbers, np.ndarray):
        return True
    scaled = numbers * unit
    slack = _NOISE * np.maximum(np.abs(scaled), unit)
    return bool((np.abs(scaled - np.rint(scaled)) <= slack).all())


def _filled_in(term: Term, numbers: NDArray[np.float64] | Sequence[int], unit: int) -> Term:
    if isinstance(term, CostTable):
        costs = np.rint(np.multiply(numbers, unit)).astype(np.int64)
        return replace(term, costs=costs[:-1], default=int(costs[-1]))
    number = round(numbers[0] * unit)
    if isinstance(term, Penalty):
        return replace(term, weight=number)
    return term if number == 1 else replace(term, expr=call(Op.MUL, number, term.expr))


def may_lack_value(expr: Expr) -> bool:
    """Say whether it may divide by 0, or take a negative power."""
    if not isinstance(expr, Call) or expr.op >= Op.LT:
        return False
    if expr.op in PARTIAL and not (isinstance(last := expr.operands[1], int) and last > 0):
        return True
    return any(map(may_lack_value, expr.operands))


def checked(problem: Problem) -> Problem:
    """Return the problem, unless its measure means nothing for it."""
    objective = problem.objective
    assert objective is not None
    has_tasks = problem.schedule and problem.schedule.durations
    if objective.measure == MAKESPAN and not (has_tasks or problem.part):
        raise InputError("there are no tasks, and so no makespan", "Minimise an expression")
    if objective.measure == COLORS and (objective.terms or not _is_colouring(problem)):
        cause = (
            "colours can be counted only where all variables have one range, and must just differ"
        )
        raise InputError(cause, "Minimise a variable k, and require n_values([...]) <= k")
    return problem


def _is_colouring(problem: Problem) -> bool:
    """Say whether the values are interchangeable, so that the fewest can be the first ones."""
    columns, domains = problem.constraints, problem.domains
    kinds, offsets = np.asarray(columns.kinds), np.asarray(columns.parameter_offsets)
    rows = np.asarray(columns.parameter_row)[kinds == Kind.NOT_EQUAL]
    only_differ = np.isin(kinds, [Kind.NOT_EQUAL, Kind.ALL_DIFFERENT]).all()
    are_ranges = all(len(domain.intervals) <= 1 and not domain.offset for domain in domains)
    is_one_range = len(domains) <= 1 and are_ranges
    has_offsets = np.asarray(columns.parameters)[offsets[rows]].any()
    return bool(is_one_range and only_differ and not has_offsets)

"""How late a horizon must be so that it rules out no plan.

Take any solution, and keep the values of all that is not a task. If the constraints compare tasks
only with numbers and, by their difference, with each other, then the comparisons that hold are a
system of difference constraints. So are the orders in which tasks use a resource. The least
solution of that system solves the problem too. In it, a task's start is the length of a path that
begins at some *anchor* and leaves each task at most once, by at most that task's *reach*. So the
latest anchor plus the sum of the reaches is enough, for all the constraints and for any subset.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Final, NamedTuple, TypeAlias

from mpi_discsp.model.constraints import AllDifferent, Clause, Constraint, Cumulative, Table
from mpi_discsp.model.constraints.flexible_cumulative import FlexibleCumulative, Use
from mpi_discsp.model.constraints.global_base import Global, values_of
from mpi_discsp.model.expressions.tree import (
    COMPARISONS,
    Call,
    Expr,
    Op,
    Var,
    call,
    magnitude,
    variables_of,
)
from mpi_discsp.model.limits import MAX_SPAN, MAX_VALUE
from mpi_discsp.model.problem import Problem

_MOST_FORMS: Final = 100_000  # An expression with more cases is not analysed.
_MOST_GUESSED: Final = 10**8  # A guess adds no more than this, which is three years in seconds.

Terms: TypeAlias = tuple[tuple[int, int], ...]  # These are tasks, ascending, with coefficients.
# An expression is made by min, max and choices from some sums of terms. Each sum has a part without
# tasks too, which lies in the given range.
Forms: TypeAlias = dict[Terms, tuple[int, int]]


class Extension(NamedTuple):
    """What constraints add to the horizon that durations, lags and releases need."""

    time: int
    is_proven: bool


class _NotDifferencesError(Exception):
    """An expression says more about tasks than difference logic can."""


def extension(problem: Problem, constraints: Iterable[int], release: int, end: int) -> Extension:
    """Without the given constraints, the latest anchor is `release`, and `end` is enough."""
    assert problem.schedule
    durations, columns = problem.schedule.durations, problem.constraints
    needs = _Needs(problem, durations)
    for index in constraints:
        if not durations.keys().isdisjoint(columns.scope(index).tolist()):
            needs.add(columns[index])
    time = max(0, needs.anchor - release)
    time += sum(max(0, reach - durations[task]) for task, reach in needs.reach.items())
    return Extension(time + needs.guess(end + time), needs.is_proven)


class _Needs:
    def __init__(self, problem: Problem, durations: Mapping[int, int]) -> None:
        self._problem, self._tasks = problem, durations
        self.anchor, self.is_proven = 0, True
        self.reach: dict[int, int] = {}
        # These three guide the guess: each task's moduli, and the largest factor and other number.
        self._periods: dict[int, int] = {}
        self._factor = self._amount = 1

    def add(self, constraint: Constraint) -> None:
        match constraint:
            case AllDifferent(variables):
                for variable in variables:
                    self._may_precede(variable, 1)
            case Cumulative(starts, durations):
                for variable, duration in zip(starts, durations, strict=True):
                    self._may_precede(variable, duration)
            case Table(variables, rows):
                cells = rows[:, [variable in self._tasks for variable in variables]]
                self.anchor = max(self.anchor, int(cells.max(initial=0)) + 1)
            case FlexibleCumulative(_, uses, capacity):
                self._add_resource(uses, capacity)
            case Global() if not constraint.has_expression:
                self._give_up(call(Op.ADD, *constraint.terms, *constraint.parameters()))
            case Clause():  # It came from comparisons that tell 0 from 1, and perhaps 1 from 2.
                self.anchor = max(self.anchor, 2)
            case _:
                expr = constraint.as_expression()
                try:
                    self._condition(expr, (True,))
                except _NotDifferencesError:
                    self._give_up(expr)

    def _give_up(self, expr: Expr) -> None:
        self.is_proven = False
        self._note_numbers(expr)

    def _add_resource(self, uses: Sequence[Use], capacity: Expr) -> None:
        amounts = variables_of(capacity, *(term for use in uses for term in use[1:]))
        if not self._tasks.keys().isdisjoint(amounts):
            self._give_up(call(Op.ADD, capacity, *(term for use in uses for term in use)))
        for use in uses:
            (start,) = variables_of(use.start)
            self._may_precede(start, max(0, values_of(use.duration, self._problem.domain).high))

    def _may_precede(self, variable: int, gap: int) -> None:
        if variable in self._tasks:
            self.reach[variable] = max(self.reach.get(variable, 0), gap)
        else:
            self.anchor = max(self.anchor, self._problem.domain(variable).high + gap)

    def _condition(self, expr: Expr, truths: tuple[bool, ...]) -> None:
        """Note what it takes for an expression to keep any of the given truths."""
        if not isinstance(expr, Call) or expr.op < Op.LT:
            expr = Call(Op.NE, (expr, 0))
        if expr.op not in COMPARISONS:
            inner = tuple(truth != (expr.op is Op.NOT) for truth in truths)
            for operand in expr.operands:
                self._condition(operand, inner)
            return
        forms = self._forms(Call(Op.SUB, expr.operands))
        for side, truth in product((-1, 1), truths):
            far, zero, near = (COMPARISONS[expr.op](x, 0) == truth for x in (-side, 0, side))
            # The difference may have to stay on this side of 0, with or without 0 itself.
            if (zero and not far) or (near and not zero):
                for terms, (low, _) in _scaled(forms, side).items():
                    self._at_least(terms, (0 if zero else 1) - low)

    def _at_least(self, terms: Terms, bound: int) -> None:
        """A sum may have to reach a bound. Earlier starts only help if no term is positive."""
        match sorted(terms, key=lambda term: term[1]):
            case [*_, (_, largest)] if largest < 0:
                pass
            case [(_, scale)]:
                self.anchor = max(self.anchor, -(-bound // scale))
            case [(before, negative), (_, scale)] if negative == -scale:
                self._may_precede(before, -(-bound // scale))
            case [_, _]:
                raise _NotDifferencesError

    def _forms(self, expr: Expr) -> Forms:
        if isinstance(expr, Var):
            domain = self._problem.domain(expr.index)
            is_task = expr.index in self._tasks
            return {((expr.index, 1),): (0, 0)} if is_task else {(): (domain.low, domain.high)}
        if not isinstance(expr, Call):
            return {(): (expr, expr)}
        if expr.op >= Op.LT:
            self._condition(expr, (False, True))
            return {(): (0, 1)}
        if expr.op is Op.IF:
            self._condition(expr.operands[0], (False, True))
            return _either(map(self._forms, expr.operands[1:]))
        return self._arithmetic(expr, [self._forms(operand) for operand in expr.operands])

    def _arithmetic(self, expr: Call, parts: list[Forms]) -> Forms:
        numbers = [operand for operand in expr.operands if isinstance(operand, int)]
        match expr.op:
            case Op.ADD:
                return _total(parts)
            case Op.SUB:
                return _total([parts[0], _scaled(parts[1], -1)])
            case Op.NEG:
                return _scaled(parts[0], -1)
            case Op.ABS:
                return _either([parts[0], _scaled(parts[0], -1)])
            case Op.MIN | Op.MAX:
                return _either(parts)
            case Op.MUL if len(numbers) == len(parts) - 1:
                place = [isinstance(operand, int) for operand in expr.operands].index(False)
                return _scaled(parts[place], math.prod(numbers))
        if any(terms for forms in parts for terms in forms):
            raise _NotDifferencesError
        ranges = [forms[()] for forms in parts]
        bounds = [max(-low, high) for low, high in ranges]
        most = magnitude(Call(expr.op, tuple(bounds)), abs)
        return {(): (-most if any(low < 0 for low, _ in ranges) else 0, most)}

    def _note_numbers(self, expr: Expr) -> None:
        if not isinstance(expr, Call):
            self._amount = max(self._amount, self._size(expr))
            return
        if expr.op in (Op.MOD, Op.FLOOR_MOD):
            for task in self._tasks.keys() & variables_of(expr.operands[0]):
                period = math.lcm(self._periods.get(task, 1), self._size(expr.operands[1]))
                self._periods[task] = min(period, _MOST_GUESSED)
        elif expr.op in (Op.MUL, Op.DIV, Op.FLOOR_DIV):
            self._factor = max(self._factor, *map(self._size, expr.operands), 1)
        for operand in expr.operands:
            self._note_numbers(operand)

    def _size(self, expr: Expr) -> int:
        """Return the magnitude of a constant or of a variable that is no task, and otherwise 1."""
        if isinstance(expr, Var) and expr.index not in self._tasks:
            domain = self._problem.domain(expr.index)
            return max(-domain.low, domain.high, 1)
        return max(abs(expr), 1) if isinstance(expr, int) else 1

    def guess(self, end: int) -> int:
        """Return generous room beyond a proven end: for each task to wait out its moduli, and more.

        It stops short of where values would be shifted or the plan would no longer start at 0.
        """
        if self.is_proven:
            return 0
        wanted = 2 * self._factor * (end + self._amount + sum(self._periods.values())) - end
        room = (limit - end for limit in (MAX_VALUE, MAX_SPAN) if limit > end)
        return min(wanted, _MOST_GUESSED, *room)


def _scaled(forms: Forms, factor: int) -> Forms:
    if not factor:
        return {(): (0, 0)}
    scaled: Forms = {}
    for terms, (low, high) in forms.items():
        ends = factor * low, factor * high
        scaled[tuple((task, factor * scale) for task, scale in terms)] = min(ends), max(ends)
    return scaled


def _either(cases: Iterable[Forms]) -> Forms:
    merged: Forms = {}
    for forms in cases:
        for terms, (low, high) in forms.items():
            least, most = merged.get(terms, (low, high))
            merged[terms] = min(least, low), max(most, high)
    return merged


def _total(parts: list[Forms]) -> Forms:
    total: Forms = {(): (0, 0)}
    work = 0
    for forms in parts:
        work += len(total) * len(forms)
        if work > _MOST_FORMS + 2 * len(parts):
            raise _NotDifferencesError
        pairs = product(total.items(), forms.items())
        total = _either({_added(a, b): (x[0] + y[0], x[1] + y[1])} for (a, x), (b, y) in pairs)
    return total


def _added(one: Terms, other: Terms) -> Terms:
    scales = dict(one)
    for task, scale in other:
        scales[task] = scales.get(task, 0) + scale
    terms = tuple(sorted(term for term in scales.items() if term[1]))
    if len(terms) > 2:
        raise _NotDifferencesError
    return terms

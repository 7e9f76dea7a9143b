"""Tasks with alternatives, and the constraints that state their times and needs.

Such a task has a second variable, its *mode*, which counts its alternatives from 0. That of an
optional task may also be LEFT_OUT, and then nothing binds the task.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Final, NamedTuple, TypeAlias

from mpi_discsp.model.constraints import Constraint, Difference, Linear, Predicate
from mpi_discsp.model.constraints.base import shifted
from mpi_discsp.model.constraints.flexible_cumulative import FlexibleCumulative, Use
from mpi_discsp.model.constraints.timing import Timing
from mpi_discsp.model.expressions.logic import all_of, any_of
from mpi_discsp.model.expressions.tree import Expr, Op, Var, call
from mpi_discsp.model.scheduling.schedule import Choice, Window

Demands: TypeAlias = tuple[int, ...]  # There is one for each mode.
MODE_SUFFIX: Final = "_mode"


class Task(NamedTuple):
    """Any task, with or without a choice of modes."""

    start: int
    durations: tuple[int, ...]
    mode: Expr = 0
    is_optional: bool = False

    @classmethod
    def of(cls, start: int, durations: Mapping[int, int], choices: Mapping[int, Choice]) -> Task:
        if (choice := choices.get(start)) is None:
            return cls(start, (durations[start],))
        return cls(start, choice.durations, Var(choice.variable), choice.is_optional)

    def is_fixed(self, amounts: Sequence[int]) -> bool:
        """Say whether an amount for each mode is the same whatever is chosen."""
        return not self.is_optional and len(set(amounts)) == 1

    def chosen(self, amounts: Sequence[int]) -> Expr:
        """Return the amount of the chosen mode, or 0 if the task is left out."""
        least = 0 if self.is_optional else min(amounts)
        more = [(amount - least, m) for m, amount in enumerate(amounts) if amount > least]
        tests = (call(Op.MUL, amount, call(Op.EQ, self.mode, m)) for amount, m in more)
        return call(Op.ADD, *([least] if least else []), *tests) if more else least

    def end(self) -> Expr:
        duration = self.chosen(self.durations)
        if isinstance(duration, int):
            return shifted(self.start, duration)
        return call(Op.ADD, Var(self.start), duration)

    def presence(self) -> Expr:
        return call(Op.GE, self.mode, 0) if self.is_optional else 1

    def uses(self, demands: Demands) -> list[Use]:
        start, sizes = Var(self.start), list(zip(self.durations, demands, strict=True))
        if self.is_fixed(self.durations) and self.is_fixed(demands):
            return [Use(start, *sizes[0])] if min(sizes[0]) else []
        return [Use(start, *size, self.mode, m) for m, size in enumerate(sizes) if min(size)]


def precedence(before: Task, after: Task, lag: int) -> Constraint:
    gaps = tuple(duration + lag for duration in before.durations)
    if before.is_fixed(gaps) and not after.is_optional:
        return Difference(before.start, after.start, gaps[0])
    mode = 0 if before.is_fixed(gaps) else before.mode
    after_mode = after.mode if after.is_optional else 0
    return Timing(Var(before.start), mode, gaps, Var(after.start), after_mode)


def deadline(task: Task, time: int) -> Constraint:
    if task.is_fixed(task.durations):
        return Linear((task.start,), (1,), Op.LE, time - task.durations[0])
    return Timing(Var(task.start), task.mode, task.durations, time)


def release(task: Task, time: int) -> Constraint:
    if task.is_optional:
        return Timing(time, 0, (0,), Var(task.start), task.mode)
    return Linear((task.start,), (-1,), Op.LE, -time)


def resource(users: Mapping[Task, Demands], capacity: int) -> FlexibleCumulative:
    uses = [use for task, demands in users.items() for use in task.uses(demands)]
    return FlexibleCumulative.of(uses, capacity)


def supply(users: Mapping[Task, Demands], capacity: int) -> Constraint:
    """All that the tasks use up is no more than there is."""
    amounts = [task.chosen(demands) for task, demands in users.items()]
    varying = [amount for amount in amounts if not isinstance(amount, int)]
    fixed = sum(amount for amount in amounts if isinstance(amount, int))
    total = call(Op.ADD, *varying, *([fixed] if fixed else [])) if varying else fixed
    return Predicate(call(Op.LE, total, capacity))


def closure(task: Task, demands: Demands, windows: Sequence[Window]) -> Constraint:
    """A task does not use a resource while that is unavailable."""
    clauses = []
    for start, duration, _, selector, mode in task.uses(demands):
        otherwise = [call(Op.NE, selector, mode)] if isinstance(selector, Var) else []
        for begin, end in windows:
            ends_before = call(Op.LE, call(Op.ADD, start, duration), begin)
            clauses.append(any_of([*otherwise, ends_before, call(Op.GE, start, end)]))
    return Predicate(all_of(clauses))

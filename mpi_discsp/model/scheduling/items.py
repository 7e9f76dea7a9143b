"""Reads a constraint back as the precedence, deadline or release that it was made from."""

from __future__ import annotations

from dataclasses import dataclass

from mpi_discsp.model.constraints import Constraint, Difference, Linear
from mpi_discsp.model.constraints.timing import Timing
from mpi_discsp.model.expressions.tree import Op, Var
from mpi_discsp.model.scheduling.schedule import Schedule


@dataclass(frozen=True)
class Precedence:
    before: int
    after: int
    lag: int


@dataclass(frozen=True)
class Deadline:
    task: int
    time: int


@dataclass(frozen=True)
class Release:
    task: int
    time: int


def item_of(constraint: Constraint, schedule: Schedule) -> Precedence | Deadline | Release | None:
    """The schedule must be the problem's own, and not one whose modes are chosen."""

    def first_duration(task: int) -> int:
        choice = schedule.choices.get(task)
        return choice.durations[0] if choice else schedule.durations.get(task, 0)

    match constraint:
        case Difference(before, after, gap) | Timing(Var(before), _, (gap, *_), Var(after)):
            return Precedence(before, after, gap - first_duration(before))
        case Linear((task,), (1,), Op.LE, latest):
            return Deadline(task, latest + first_duration(task))
        case Timing(Var(task), _, _, int(time)):
            return Deadline(task, time)
        case Linear((task,), (-1,), Op.LE, negated):
            return Release(task, -negated)
        case Timing(int(time), _, _, Var(task)):
            return Release(task, time)
    return None

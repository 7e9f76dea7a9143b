"""Which of a problem's variables say when something starts."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mpi_discsp.model.arrays import IntArray, distinct, take_rows
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.problem import Problem


class StartTimes(NamedTuple):
    tasks: IntArray  # They are in ascending order.
    modes: IntArray  # Each task has the variable that holds its mode, or -1.


def start_times(problem: Problem | None) -> StartTimes:
    assert problem is not None
    tasks, choices = _tasks(problem), problem.schedule.choices if problem.schedule else {}
    modes = np.full(len(tasks), -1, np.int64)
    modes[np.searchsorted(tasks, list(choices))] = [choice.variable for choice in choices.values()]
    return StartTimes(tasks, modes)


def _tasks(problem: Problem) -> IntArray:
    """Return the tasks of a plan, or else the variables of any resources."""
    if problem.schedule:
        return np.array(sorted(problem.schedule.durations), np.int64)
    columns = problem.constraints
    resources = np.flatnonzero(columns.kinds[:] == Kind.CUMULATIVE)
    if not len(resources):
        return resources
    return distinct(take_rows(columns.scope_offsets, columns.scopes, resources)[1])

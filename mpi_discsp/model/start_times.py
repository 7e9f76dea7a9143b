"""Which of a problem's variables say when something starts."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mpi_discsp.model.arrays import IntArray, distinct, in_both, take_rows
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.problem import Problem


class StartTimes(NamedTuple):
    tasks: IntArray  # They are in ascending order.
    modes: IntArray  # Each task has the variable that holds its mode, or -1.


def start_times(problem: Problem, parties: Parties) -> StartTimes | None:
    """Return None if there are none. A party is told which foreign variables are tasks."""
    tasks, choices = _tasks(problem), problem.schedule.choices if problem.schedule else {}
    modes = np.full(len(tasks), -1, np.int64)
    chosen = np.array([choice.variable for choice in choices.values()], np.int64)
    modes[np.searchsorted(tasks, list(choices))] = problem.ids_of(chosen)
    if problem.part:
        tasks, modes = (column[problem.is_own[tasks]] for column in (tasks, modes))
    if not parties.any(len(tasks)):
        return None
    if problem.part:
        from mpi_discsp.model.parts.sharing import shared_by_neighbour

        shared = shared_by_neighbour(problem).items()
        letters = {a: problem.ids_of(in_both(tasks, some.variables)) for a, some in shared}
        tasks = np.concatenate([problem.ids_of(tasks), *parties.exchange(letters).values()])
        order = np.argsort(tasks)
        tasks, modes = tasks[order], np.append(modes, np.full(len(tasks) - len(modes), -1))[order]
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

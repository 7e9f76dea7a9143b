"""Which of a problem's variables say when something starts."""

from __future__ import annotations

import numpy as np

from mpi_discsp.model.arrays import IntArray, distinct, take_rows
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.problem import Problem


def start_times(problem: Problem | None) -> IntArray:
    """Return the tasks of a plan, or else the variables of any resources, in ascending order."""
    assert problem is not None
    if problem.schedule:
        return np.array(sorted(problem.schedule.durations), np.int64)
    columns = problem.constraints
    resources = np.flatnonzero(columns.kinds[:] == Kind.CUMULATIVE)
    if not len(resources):
        return resources
    return distinct(take_rows(columns.scope_offsets, columns.scopes, resources)[1])

"""An earlier solution: what of it can seed the agents, and how far a new one is from it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mpi_discsp.model import check
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.constraints import Linear
from mpi_discsp.model.expressions.tree import Op
from mpi_discsp.model.limits import NO_VALUE
from mpi_discsp.model.objective.objective import Objective
from mpi_discsp.model.objective.terms import Penalty
from mpi_discsp.model.problem import Problem


def still_holds(problem: Problem) -> bool:
    if problem.start is None or len(_outside(problem, problem.start)):
        return False
    return not len(check.violated(problem.constraints, problem.start))


def count_faults(problem: Problem) -> int:
    """Count the old values that are missing or not allowed, and the constraints that they break."""
    assert problem.start is not None
    values = seeds(problem)
    lows = np.array([domain.low for domain in problem.domains], np.int64)[problem.domain_of]
    broken = check.violated(problem.constraints, np.where(values == NO_VALUE, lows, values))
    return len(_outside(problem, problem.start)) + len(broken)


def seeds(problem: Problem) -> IntArray:
    """Return the old values, each brought to the nearest of its domain, or else NO_VALUE."""
    assert problem.start is not None
    values, outside = problem.start.copy(), _outside(problem, problem.start)
    for x in outside[values[outside] != NO_VALUE].tolist():
        ends = [end for interval in problem.domain(x).intervals for end in interval]
        values[x] = min(ends, key=lambda end: abs(end - int(values[x])), default=NO_VALUE)
    return values


def moved(problem: Problem, values: IntArray) -> IntArray:
    """Return the own variables that had another value."""
    assert problem.start is not None
    return np.flatnonzero((problem.start != NO_VALUE) & (problem.start != values) & problem.is_own)


def staying_close(problem: Problem) -> Problem:
    """Return the problem with the objective that few variables move."""
    assert problem.start is not None
    old = np.flatnonzero((problem.start != NO_VALUE) & problem.is_own).tolist()
    terms = [Penalty(Linear((x,), (1,), Op.EQ, int(problem.start[x])), 1) for x in old]
    return replace(problem, objective=Objective("moved", terms), start=None)


def _outside(problem: Problem, values: IntArray) -> IntArray:
    return check.outside_domains(problem.domains, np.asarray(problem.domain_of), values)

"""What an agent is told of its problem besides its views. Everything goes by the problem's ids."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.limits import NO_VALUE
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.start_times import StartTimes

if TYPE_CHECKING:
    from mpi_discsp.model.objective.extension import Aim
    from mpi_discsp.model.objective.factors import Factor
    from mpi_discsp.model.scheduling.project import Project


class Tables(NamedTuple):
    """The problem as factors. Their cells add up to `offset + grain * level`, or a little more."""

    by_agent: dict[int, list[Factor]]
    offset: int
    grain: int
    variables: int
    factors: int
    beyond: int  # No solution's cells add up to so much.
    most_values: int  # No domain has more.


class FirstValues(NamedTuple):
    """Some of the user's variables, in ascending order, and their flat values at the start."""

    variables: IntArray
    values: IntArray

    @classmethod
    def of(cls, problem: Problem, values: IntArray) -> FirstValues:
        """Each of the user's values is in its domain, or is NO_VALUE."""
        given = np.flatnonzero(problem.is_own & (values != NO_VALUE))
        offsets = np.array([domain.offset for domain in problem.domains], np.int64)
        return cls(problem.ids_of(given), values[given] - offsets[problem.domain_of[given]])


class Brief(NamedTuple):
    """Its lists may lack what the agent does not see."""

    starts: StartTimes | None  # It is None if no agent has a task.
    firm: IntArray | None  # These constraints are part of every subproblem, if any agent has one.
    aim: Aim | None = None
    tables: Tables | None = None
    first_values: FirstValues | None = None
    stays_close: bool = False  # A solution is to be near the first values, and not compact.
    listed_below: int = 0  # Solutions count as distinct by the variables with ids below this.
    project: Project | None = None  # It is given if a single agent is to shorten a plain project.

    def for_agents(self, agents: range) -> Brief:
        if self.tables is None:
            return self
        own = {agent: some for agent, some in self.tables.by_agent.items() if agent in agents}
        return self._replace(tables=self.tables._replace(by_agent=own))

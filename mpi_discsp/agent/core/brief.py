"""What an agent is told of its problem besides its views. Everything goes by the problem's ids."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from mpi_discsp.model.arrays import IntArray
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


class Brief(NamedTuple):
    starts: StartTimes
    firm: IntArray  # These constraints are part of every subproblem.
    aim: Aim | None = None
    tables: Tables | None = None
    first_values: IntArray | None = None  # The user's variables start with these, as flat values.
    project: Project | None = None  # It is given if a single agent is to shorten a plain project.

    def for_agents(self, agents: range) -> Brief:
        if self.tables is None:
            return self
        own = {agent: some for agent, some in self.tables.by_agent.items() if agent in agents}
        return self._replace(tables=self.tables._replace(by_agent=own))

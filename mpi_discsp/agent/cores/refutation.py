"""What an agent has in hand when its team has refuted the problem."""

from __future__ import annotations

from typing import NamedTuple

from mpi_discsp.agent.core.search import SearchContext
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.lowering.views import AgentViews


class Blame(NamedTuple):
    """One agent's part of an unsolvable subproblem, by the source problem's numbers."""

    variables: IntArray
    constraints: IntArray


class Refutation(NamedTuple):
    views: AgentViews
    context: SearchContext
    blame: Blame
    leader: int  # This agent owns the heaviest constraint.
    breakouts: int
    firm: IntArray | None  # These constraints are part of every subproblem, if any agent has one.

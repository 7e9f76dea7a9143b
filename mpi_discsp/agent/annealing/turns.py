"""Decides when the annealing runs, and when it hands a proposal to the search."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.annealing.schedules import ScheduleAnnealing
from mpi_discsp.agent.annealing.tables import TableAnnealing
from mpi_discsp.agent.core.brief import Brief
from mpi_discsp.agent.core.search import SearchContext
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.lowering.views import AgentViews

_FIRST_STEPS: Final = 32  # It may take so many at the start, and after every gain.
_PRICE_PER_EDGE: Final = 50  # To follow a proposal, the search needs about so much effort.
_PATIENCE: Final = 2  # After a gain it may go on for so many times the effort that the gain took.
# It gets these percentages of the search's effort without copies, in an odd and in an even copy.
_PERCENT_ALONE, _PERCENT_IF_ODD, _PERCENT_IF_EVEN = 30, 100, 10


class Turns:
    """It earns a share of the search's effort, and more by its own gains.

    `price` is about the effort that the search needs to check a proposal.
    """

    def __init__(
        self, annealing: ScheduleAnnealing | TableAnnealing, percent: int, price: int
    ) -> None:
        self.annealing, self._percent, self._price = annealing, percent, price
        self._credit, self._steps = 0, 0
        self._searched = 0  # The search's effort has been booked up to here.
        self._since_gain = self._since_proposal = 0

    def is_due(self, searched: int) -> bool:
        self._credit += (searched - self._searched) * self._percent // 100
        self._searched = searched
        return self._has_credit()

    def _has_credit(self) -> bool:
        return self._credit > 0 or self._steps < _FIRST_STEPS

    def work(self, most: int) -> tuple[int, IntArray | None]:
        """Return the effort, which the search is to count as its own, and perhaps a proposal."""
        spent = 0
        while spent < most and self._has_credit():
            spent += self._step()
        self._searched += spent
        self._since_proposal += spent
        is_ripe = self._credit <= 0 or self._since_proposal >= self._price
        if not (self.annealing.has_proposal and is_ripe):
            return spent, None
        self._since_proposal = 0
        return spent, self.annealing.take_proposal()

    def _step(self) -> int:
        effort = self.annealing.step()
        is_gain, effort = effort < 0, abs(effort)
        self._steps += 1
        self._since_gain += effort
        self._credit -= effort
        if is_gain:
            earned = _PATIENCE * self._since_gain + _FIRST_STEPS * effort
            self._credit, self._since_gain = max(self._credit, 0) + earned, 0
        return effort


def turns_for(brief: Brief, views: AgentViews, context: SearchContext) -> Turns | None:
    """Return None if no annealing suits the problem. Odd copies are for improving, and get more."""
    source, flat, copy = views.source.share, views.flat.share, context.copy
    seed, price = context.seed + copy.number, _PRICE_PER_EDGE * len(flat.constraints.scopes)
    if copy.of == 1:
        percent = _PERCENT_ALONE
    else:
        percent = _PERCENT_IF_ODD if copy.number % 2 else _PERCENT_IF_EVEN
    if (project := brief.project) is not None:
        offset = source.domains[source.domain_of[project.tasks[0].start]].offset
        annealing = ScheduleAnnealing(project, flat.variable_ids, offset, seed)
        return Turns(annealing, percent, price + len(project.tasks) ** 2)
    if (tables := brief.tables) is not None and tables.by_agent:
        (factors,) = tables.by_agent.values()
        return Turns(TableAnnealing(factors, flat, tables.variables, seed), percent, price)
    return None

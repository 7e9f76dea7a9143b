# cython: language_level=3
"""When breakout hands over to the search.

A switch reads only counts and summaries that all agents share, so all decide alike.
"""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.arena import Longs
from mpi_discsp.agent.core.messages import EFFORT, ENDLESS, HEAVIEST_NEXT, RAISES, SIZE
from mpi_discsp.model.arrays import IntArray

SMALL: Final = 11  # a network with fewer edges than 2 to this power is searched in no time
FEW_AGENTS: Final = 4  # with many more, one agent's network understates the problem
FIRST_EFFORT: Final = 12  # for the first stage, per edge
CYCLE_EFFORT: Final = 1500  # what a cycle's messages are worth
FIRST_SEARCH: Final = 2**23  # effort of the first search; each later one gets GROWTH times more
GROWTH: Final = 2
SHARE: Final = 32  # a later stage of breakout gets this fraction of the search's effort


class Switch:
    """After a number of breakout steps or cycles, whichever comes first, and for good."""

    def __init__(self, breakouts: int, cycles: int) -> None:
        self.breakouts = breakouts
        self.cycles = cycles

    def is_due(self, cycles: int, breakouts: int, violations: int, summary: Longs) -> bool:
        """Asked after every detection."""
        return self.is_final(cycles, breakouts)

    def is_final(self, cycles: int, breakouts: int) -> bool:
        return cycles >= self.cycles or breakouts >= self.breakouts

    def search_effort(self, cycles: int, breakouts: int) -> int:
        """How long the search that begins now may run before breakout goes on."""
        return ENDLESS

    def save(self) -> list[int]:
        return []

    def restore(self, saved: IntArray) -> None:
        pass


class AutomaticSwitch(Switch):
    """The paper's dynamic termination control.

    The first stage lasts while violations keep falling, and ends once the weights single out a
    subproblem. After it the phases alternate with doubling budgets, so a wrong guess costs a
    constant factor. Patience grows with the size of the problem, as does the cost of a search and
    the weight that some constraint reaches by chance.
    """

    def __init__(self, breakouts: int, cycles: int, agents: int) -> None:
        Switch.__init__(self, breakouts, cycles)
        self._crowd: int = max(1, agents // FEW_AGENTS)
        self._stage = 0
        self._fewest = ENDLESS  # violations
        self._progress_step = 0  # the breakout step that last brought fewer
        self._milestone = ENDLESS  # violations when the effort was last forgiven
        self._forgiven = 0
        self._size = 0

    def is_due(self, cycles: int, breakouts: int, violations: int, summary: Longs) -> bool:
        self._size = summary[SIZE] * self._crowd
        effort = summary[EFFORT] + CYCLE_EFFORT * cycles
        if violations < self._fewest:
            self._fewest = violations
            self._progress_step = breakouts
        if 2 * violations <= self._milestone:
            self._milestone = violations
            self._forgiven = effort
        if self._stage == 0:
            budget = FIRST_EFFORT * self._size + 4 * CYCLE_EFFORT
            due = effort - self._forgiven > budget or self._singles_out(breakouts, summary)
        else:
            due = effort - self._forgiven > self._budget() // SHARE
        if due:
            self._stage += 1
            self._forgiven = effort
        return due or self.is_final(cycles, breakouts)

    def _singles_out(self, breakouts: int, summary: Longs) -> bool:
        """Equation 2: the heaviest constraint is violated 1 time in q, and an average one with the
        probability p of Equation 1, so their weights differ by (1/q - p) m."""
        patience = 0
        while self._size >> (SMALL + patience):
            patience += 1
        difference = (summary[HEAVIEST_NEXT] >> 32) - 1 - summary[RAISES] // 1024
        stalled = breakouts - self._progress_step >= patience * patience
        return breakouts > 0 and stalled and difference > patience

    def _budget(self) -> int:
        budget = FIRST_SEARCH + FIRST_EFFORT * self._size
        for _ in range(min(self._stage, 30) - 1):
            budget *= GROWTH
        return budget

    def search_effort(self, cycles: int, breakouts: int) -> int:
        return ENDLESS if self.is_final(cycles, breakouts) else self._budget()

    def save(self) -> list[int]:
        progress = [self._fewest, self._progress_step, self._milestone]
        return [self._stage, self._forgiven, self._size, *progress]

    def restore(self, saved: IntArray) -> None:
        self._stage, self._forgiven, self._size = saved[:3]
        self._fewest, self._progress_step, self._milestone = saved[3:]

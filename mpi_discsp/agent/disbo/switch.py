# cython: language_level=3
"""Decides when breakout hands over to the search.

A switch reads only counts and summaries that all agents share, so all decide alike.
"""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Longs
from mpi_discsp.agent.core.codes import ENDLESS
from mpi_discsp.agent.disbo.detection.summary import (
    EFFORT,
    HEAVIEST_NEXT,
    RAISES,
    RAISES_SCALE,
    SIZE,
)
from mpi_discsp.model.arrays import IntArray

SMALL_NETWORK: Final = 2**11  # One with fewer edges is searched in no time.
FEW_AGENTS: Final = 4  # With many more, one agent's network understates the problem.
EFFORT_PER_EDGE: Final = 12  # The first stage of breakout gets this.
CYCLE_EFFORT: Final = 1500  # The messages of a cycle count as this much.
CYCLE_EFFORT_PER_EDGE: Final = 64  # A whole descent on a sparse graph takes well under this.
GROWTH: Final = 2  # Each search gets this many times the effort of the last.
WHOLE: Final = 32  # A later stage of breakout gets so many parts in this of the search's effort.


class Switch:
    """Switches after a number of breakout steps or cycles, whichever comes first, and for good."""

    def __init__(self, breakouts: int, cycles: int) -> None:
        self.breakouts = breakouts
        self.cycles = cycles

    def is_due(self, cycles: int, breakouts: int, violations: int, summary: Longs) -> bool:
        """This is asked after every detection."""
        return self.is_final(cycles, breakouts)

    def is_final(self, cycles: int, breakouts: int) -> bool:
        return cycles >= self.cycles or breakouts >= self.breakouts

    def cycle_effort(self, edges: int) -> int:
        """Return the effort after which an agent with so many edges ends a cycle early."""
        return ENDLESS

    def search_effort(self, cycles: int, breakouts: int) -> int:
        """Return how long the search that begins now may run before breakout goes on."""
        return ENDLESS

    def on_solution(self) -> None:
        """Breakout has found a solution, and is to go on for a better one."""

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

    def __init__(self, breakouts: int, cycles: int, agents: int, first_search: int) -> None:
        Switch.__init__(self, breakouts, cycles)
        self._first_search = first_search
        self.parts = 1
        self._crowd: int = max(1, agents // FEW_AGENTS)
        self._stage = 0
        self._fewest = ENDLESS  # No state so far has had fewer violations.
        self._progress_step = 0  # This breakout step last brought fewer.
        self._milestone = ENDLESS  # There were so many when the effort was last forgiven.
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
            budget = EFFORT_PER_EDGE * self._size + 4 * CYCLE_EFFORT
            due = effort - self._forgiven > budget or self._singles_out(breakouts, summary)
        else:
            due = effort - self._forgiven > self._budget() // WHOLE * self.parts
        if due:
            self._stage += 1
            self._forgiven = effort
        return due or self.is_final(cycles, breakouts)

    def _singles_out(self, breakouts: int, summary: Longs) -> bool:
        """Equation 2: the heaviest constraint is violated 1 time in q, and an average one with the
        probability p of Equation 1, so their weights differ by (1/q - p) m."""
        patience = 0
        size = self._size
        while size >= SMALL_NETWORK:
            size //= 2
            patience += 1
        difference = packing.high(summary[HEAVIEST_NEXT]) - 1 - summary[RAISES] // RAISES_SCALE
        stalled = breakouts - self._progress_step >= patience * patience
        return breakouts > 0 and stalled and difference > patience

    def _budget(self) -> int:
        budget = self._first_search + EFFORT_PER_EDGE * self._size
        for _ in range(min(self._stage, 30) - 1):
            budget *= GROWTH
        return budget

    def cycle_effort(self, edges: int) -> int:
        return self._first_search // 2 + CYCLE_EFFORT_PER_EDGE * edges

    def search_effort(self, cycles: int, breakouts: int) -> int:
        return ENDLESS if self.is_final(cycles, breakouts) else self._budget()

    def on_solution(self) -> None:
        self._fewest = ENDLESS
        self._milestone = ENDLESS

    def save(self) -> list[int]:
        progress = [self._fewest, self._progress_step, self._milestone]
        return [self._stage, self._forgiven, self._size, *progress]

    def restore(self, saved: IntArray) -> None:
        self._stage, self._forgiven, self._size = saved[:3]
        self._fewest, self._progress_step, self._milestone = saved[3:]


class RoundSwitch(AutomaticSwitch):
    """For a copy that stays in breakout. It switches only so that its token can end a round."""

    def __init__(self, agents: int, first_search: int, round_effort: int) -> None:
        AutomaticSwitch.__init__(self, ENDLESS, ENDLESS, agents, first_search)
        self._round_effort = round_effort

    def is_due(self, cycles: int, breakouts: int, violations: int, summary: Longs) -> bool:
        effort = summary[EFFORT] + CYCLE_EFFORT * cycles
        due = effort - self._forgiven > self._round_effort + summary[SIZE]
        if due:
            self._forgiven = effort
        return due

    def search_effort(self, cycles: int, breakouts: int) -> int:
        return 0

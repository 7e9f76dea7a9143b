# cython: language_level=3
"""When a hub whose token has settled sends it on an errand, and to whom.

The agents take turns. The hub earns errands by its own effort, and those that bring nothing new are
dear, so they never take more than a small share of it.
"""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.token.sync_table import SyncTable

MAX_CREDIT: Final = 2**16


class Errands:
    def __init__(self, hub: int, sync: SyncTable, tuning: Tuning) -> None:
        self._hub = hub
        self._sync = sync
        self._idle_price: int = tuning.idle_errand_price
        self._review_period: int = tuning.settling_review
        self._credit = 0
        self._effort = 0  # The token had so much left when it last came or went.
        self._row = 0  # The last errand went to the agent of this row.
        self._rooted = 0  # The agents of so many rows have been visited at level 0.
        self._conflicts = 0  # Since the last review there have been so many, and so many reported.
        self._reported = 0

    def begin(self, effort: int) -> None:
        self._effort = effort

    def visit_all_at_root(self) -> None:
        self._rooted = 0

    def next_at_root(self) -> int:
        """Return an agent that has not yet told the bounds of its public variables, or -1."""
        while self._rooted < self._sync.rows.size:
            self._rooted += 1
            if self._sync.rows.at(self._rooted - 1).agent != self._hub:
                return self._sync.rows.at(self._rooted - 1).agent
        return -1

    def next_affordable(self, effort: int, entries: int) -> int:
        """Return the next agent that lacks some of so many entries, or -1 if none is to go."""
        self._earn(effort)
        rows = self._sync.rows
        if self._credit < 0:
            return -1
        for _ in range(rows.size):
            self._row = (self._row + 1) % rows.size
            if rows.at(self._row).entries < entries and rows.at(self._row).agent != self._hub:
                return rows.at(self._row).agent
        return -1

    def _earn(self, effort: int) -> None:
        self._credit = min(self._credit + self._effort - effort, MAX_CREDIT)
        self._effort = effort

    def on_departure(self, effort: int) -> None:
        self._earn(effort)

    def on_return(self, effort: int, brought_news: bool, brought_conflict: bool) -> None:
        cost = self._effort - effort
        self._credit = max(self._credit, 0)  # An errand that had to be run leaves no debt.
        self._credit -= cost // 2 if brought_news else cost * self._idle_price
        self._effort = effort
        self._reported += brought_conflict

    def is_in_vain(self) -> bool:
        """Count a conflict, and say whether most of the latest were found by other agents."""
        self._conflicts += 1
        if self._conflicts < self._review_period:
            return False
        in_vain = 4 * self._reported > 3 * self._conflicts
        self._conflicts = 0
        self._reported = 0
        return in_vain

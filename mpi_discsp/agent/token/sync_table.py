# cython: language_level=3
"""The token's record of the agents: how much each has seen, and who should be visited.

An agent gets a row when it is first visited or first due. Rows are never removed or reordered.
"""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.containers import IntMap
from mpi_discsp.agent.token.records import SyncRows

FEW_ROWS: Final = 8  # So many are scanned sooner than they are looked up.


class SyncTable:
    def __init__(self) -> None:
        self.rows = SyncRows()
        self._by_agent = IntMap()

    def find(self, agent: int) -> int:
        """Return an agent's row, or -1."""
        if self.rows.size <= FEW_ROWS:
            for row in range(self.rows.size):
                if self.rows.at(row).agent == agent:
                    return row
            return -1
        for row in range(self._by_agent.size, self.rows.size):
            self._by_agent.put(self.rows.at(row).agent, row)
        row = self._by_agent.get(agent)
        assert row < 0 or self.rows.at(row).agent == agent
        return row

    def row_of(self, agent: int) -> int:
        """Return an agent's row, which is added if it has none."""
        row = self.find(agent)
        if row < 0:
            row = self.rows.size
            self.rows.grow_to(row + 1)
            self.rows.at(row).agent = agent
            self.rows.at(row).content_at = -1
        return row

    def on_departure(self, agent: int, entries: int, log_words: int, fact_words: int) -> None:
        """The token leaves an agent, which has all there is."""
        row = self.rows.at(self.row_of(agent))
        row.entries = entries
        row.log_words = log_words
        row.fact_words = fact_words
        row.due = 0

    def mark_due(self, agent: int, position: int) -> None:
        """The entry at a position concerns an agent, who is due unless it has seen it."""
        row = self.rows.at(self.row_of(agent))
        if position >= row.entries:
            row.due = 1

    def on_backjump(self, size: int, was_global_fixpoint: bool) -> None:
        """The trail has been truncated to `size` entries.

        What an agent inferred late lies above its premises, and may be gone while they stay. So an
        agent that had seen more is due again, unless nobody was due at the first undone decision.
        """
        for index in range(self.rows.size):
            row = self.rows.at(index)
            if was_global_fixpoint:
                row.due = 0
            elif row.entries > size:
                row.due = 1
            row.entries = min(row.entries, size)
            if row.content_at > size:
                row.content_at = -1

    def forget_contentment(self) -> None:
        for index in range(self.rows.size):
            self.rows.at(index).content_at = -1

    def least_log_words(self) -> int:
        """Return how much of the nogood log every agent with a row has."""
        least = self.rows.at(0).log_words
        for index in range(1, self.rows.size):
            least = min(least, self.rows.at(index).log_words)
        return least

    def next_due(self, holder: int) -> int:
        """Return the next other agent, going round from the holder, that is due, or -1."""
        start = self.row_of(holder)
        for step in range(1, self.rows.size):
            row = self.rows.at((start + step) % self.rows.size)
            if row.due:
                return row.agent
        return -1

    def next_discontent(self, holder: int, size: int) -> int:
        """Note that the holder is content with the trail, and return one who is not yet, or -1."""
        start = self.row_of(holder)
        self.rows.at(start).content_at = size
        for step in range(1, self.rows.size):
            row = self.rows.at((start + step) % self.rows.size)
            assert row.content_at <= size
            if row.content_at != size:
                return row.agent
        return -1

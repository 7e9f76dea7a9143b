# cython: language_level=3
"""The token's record of the agents: how much each has seen, and who should be visited."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.arena import Longs
from mpi_discsp.agent.core.containers import IntMap, Vec

# A row. An agent has one once it has been visited or has been due.
AGENT: Final = 0
ENTRIES: Final = 1  # of the trail, that it has
NOGOODS: Final = 2  # words of the nogood log, that it has
FACTS: Final = 3  # words of the ledger, that it has
DUE: Final = 4  # 1 if entries that it lacks concern it; a hint, on which no verdict rests
CONTENT: Final = 5  # the trail size at which it had all its values and nothing to infer, or -1
ROW: Final = 6


class Roster:
    def __init__(self) -> None:
        self.words = Vec()
        self._rows = IntMap()
        self._indexed = 0

    def load(self, words: Longs, start: int, stop: int) -> None:
        self.words.size = 0
        self.words.extend(words, start, stop)

    def find(self, agent: int) -> int:
        """Where an agent's row starts, or -1."""
        while self._indexed < self.words.size:
            self._rows.put(self.words.data[self._indexed + AGENT], self._indexed)
            self._indexed += ROW
        return self._rows.get(agent)

    def row(self, agent: int) -> int:
        row = self.find(agent)
        if row < 0:
            row = self.words.size
            self.words.fill(ROW, 0)
            self.words.data[row + AGENT] = agent
            self.words.data[row + CONTENT] = -1
        return row

    def entries(self, row: int) -> int:
        return self.words.data[row + ENTRIES]

    def nogoods(self, row: int) -> int:
        return self.words.data[row + NOGOODS]

    def facts(self, row: int) -> int:
        return self.words.data[row + FACTS]

    def fewest_nogoods(self) -> int:
        fewest = self.words.data[NOGOODS]
        for row in range(0, self.words.size, ROW):
            fewest = min(fewest, self.words.data[row + NOGOODS])
        return fewest

    def sign(self, row: int, entries: int, nogoods: int, facts: int) -> None:
        """The holder has all there is, and has propagated it."""
        self.words.data[row + ENTRIES] = entries
        self.words.data[row + NOGOODS] = nogoods
        self.words.data[row + FACTS] = facts
        self.words.data[row + DUE] = 0

    def concern(self, agent: int, position: int) -> None:
        row = self.row(agent)
        if position >= self.words.data[row + ENTRIES]:
            self.words.data[row + DUE] = 1

    def cut(self, size: int, settled: bool) -> None:
        """What an agent inferred late is lost with the cut, unless nobody was late there."""
        words = self.words.data
        for row in range(0, self.words.size, ROW):
            if settled:
                words[row + DUE] = 0
            elif words[row + ENTRIES] > size:
                words[row + DUE] = 1
            words[row + ENTRIES] = min(words[row + ENTRIES], size)
            if words[row + CONTENT] > size:
                words[row + CONTENT] = -1

    def next_due(self, after: int) -> int:
        """The agent of the next row, going round, that is due; or -1."""
        for step in range(ROW, self.words.size, ROW):
            row = (after + step) % self.words.size
            if self.words.data[row + DUE]:
                return self.words.data[row + AGENT]
        return -1

    def next_discontent(self, after: int, size: int) -> int:
        """The holder is content with a trail of this size. Who is not yet? Or -1."""
        self.words.data[after + CONTENT] = size
        for step in range(ROW, self.words.size, ROW):
            row = (after + step) % self.words.size
            if self.words.data[row + CONTENT] != size:
                return self.words.data[row + AGENT]
        return -1

    def count(self) -> int:
        return self.words.size // ROW

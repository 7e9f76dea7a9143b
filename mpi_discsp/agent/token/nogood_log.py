# cython: language_level=3
"""Nogoods as they travel, and the log from which each agent is sent those that it lacks."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.arrays import Reader, Vec

HEAD_WORDS: Final = 4


class NogoodRecord:
    """In words, this is its length, its serial number, its LBD, its size, and then the names."""

    def __init__(self) -> None:
        self.serial = 0
        self.lbd = 0
        self.clause = Vec()
        self.resolved = Vec()  # These are sent only so that every agent bumps the same literals.

    def begin(self, serial: int, lbd: int) -> None:
        self.serial = serial
        self.lbd = lbd
        self.clause.clear()
        self.resolved.clear()

    def write(self, out: Vec) -> None:
        out.push(HEAD_WORDS + self.clause.size + self.resolved.size)
        out.push(self.serial)
        out.push(self.lbd)
        out.push(self.clause.size)
        out.push_all(self.clause)
        out.push_all(self.resolved)

    def read(self, reader: Reader) -> bool:
        """Become the reader's next record. Returns False if there is none."""
        if reader.remaining() == 0:
            return False
        names = reader.next() - HEAD_WORDS
        serial = reader.next()
        self.begin(serial, reader.next())
        size = reader.next()
        self.clause.extend(reader.take(size), 0, size)
        self.resolved.extend(reader.take(names - size), 0, names - size)
        return True


class NogoodLog:
    """One agent's window on the token's stream of records, from the offset `start` on.

    The window is bounded. An agent that lags behind it misses nogoods, which costs only time.
    """

    def __init__(self, max_words: int) -> None:
        self._max_words = max_words
        self.words = Vec()
        self.start = 0
        self.missed = 0  # So many words have never reached this agent.

    def end(self) -> int:
        return self.start + self.words.size

    def append(self, record: NogoodRecord) -> None:
        record.write(self.words)
        if self.words.size > self._max_words:
            self.drop_until(self.start + self._max_words // 2)

    def drop_until(self, offset: int) -> None:
        """Drop the records that begin before an offset."""
        dropped = 0
        while self.start + dropped < offset and dropped < self.words.size:
            dropped += self.words.at(dropped)
        self.words.drop_front(dropped)
        self.start += dropped

    def write_from(self, offset: int, out: Vec) -> None:
        """Append an offset and the records from there on, as far back as the window goes."""
        first = max(offset, self.start)
        out.push(first)
        out.push_range(self.words, first - self.start, self.words.size)

    def catch_up(self, offset: int, records: Reader, known_to_all: int) -> None:
        """Append the records that begin at an offset, and drop those that nobody lacks."""
        assert offset >= self.end()
        if offset > self.end():
            self.missed += offset - self.end()
            self.words.clear()
            self.start = offset
        else:
            self.drop_until(known_to_all)
        records.copy_to(self.words)

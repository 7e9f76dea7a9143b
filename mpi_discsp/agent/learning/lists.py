# cython: language_level=3
"""A growable list of integers for each side, all in one pool."""

from __future__ import annotations

from mpi_discsp.agent.core.containers import Vec


class Lists:
    """A list that outgrows its room moves to the end of the pool, so no other list is disturbed."""

    def __init__(self) -> None:
        self.pool = Vec()
        self.heads = Vec()  # by list: start, stop, end of its room
        self.count = 0  # any later list is empty

    def start(self, index: int) -> int:
        return self.heads.data[3 * index] if index < self.count else 0

    def stop(self, index: int) -> int:
        return self.heads.data[3 * index + 1] if index < self.count else 0

    def add(self, index: int, first: int, second: int) -> None:
        """Append two words."""
        if index >= self.count:
            self.heads.fill(3 * (index + 1 - self.count), 0)
            self.count = index + 1
        heads = self.heads.data
        stop = heads[3 * index + 1]
        if stop == heads[3 * index + 2]:
            start = heads[3 * index]
            room = max(4, 2 * (stop - start))
            self.pool.reserve(room)
            heads[3 * index] = self.pool.size
            heads[3 * index + 2] = self.pool.size + room
            self.pool.extend(self.pool.data, start, stop)
            stop = self.pool.size
            self.pool.size = heads[3 * index + 2]
        self.pool.data[stop] = first
        self.pool.data[stop + 1] = second
        heads[3 * index + 1] = stop + 2

    def clear(self) -> None:
        self.pool.size = 0
        self.heads.size = 0
        self.count = 0

# cython: language_level=3
"""A hash map and a priority queue, both of integers."""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Arena, Floats, Ints

EMPTY: Final = -(2**62)  # No key may be this.


class IntMap:
    """Maps integers to integers that are not negative, by open addressing.

    Each key is followed by its value in one array, so that a look-up misses the cache only once.
    """

    def __init__(self) -> None:
        self.size = 0
        self._capacity = 16
        self._arena = Arena()
        self._slots = self._arena.new_longs(2 * self._capacity, EMPTY)

    def get(self, key: int) -> int:
        """Return the value, or -1."""
        slot = self._find(key)
        return self._slots[slot + 1] if self._slots[slot] == key else -1

    def put(self, key: int, value: int) -> None:
        assert key != EMPTY and value >= 0
        slot = self._find(key)
        self._slots[slot + 1] = value
        if self._slots[slot] == EMPTY:
            self._slots[slot] = key
            self.size += 1
            if 2 * self.size >= self._capacity:
                self._grow()

    def _find(self, key: int) -> int:
        place = packing.hashed(key, self._capacity)
        while self._slots[2 * place] != key and self._slots[2 * place] != EMPTY:
            place = packing.wrapped(place + 1, self._capacity)
        return 2 * place

    def _grow(self) -> None:
        old = self._slots
        count = self._capacity
        arena = Arena()
        self._capacity = 4 * count
        self._slots = arena.new_longs(2 * self._capacity, EMPTY)
        for place in range(count):
            if old[2 * place] != EMPTY:
                slot = self._find(old[2 * place])
                self._slots[slot] = old[2 * place]
                self._slots[slot + 1] = old[2 * place + 1]
        self._arena = arena


class Heap:
    """Holds items from 0 to capacity - 1 by falling priority. Ties go to the smaller item."""

    def __init__(self, capacity: int) -> None:
        self.size = 0
        self.capacity = 0
        self._arena = Arena()
        self._items: Ints = self._arena.new_ints(0, 0)
        self._place: Ints = self._items
        self._priorities: Floats = self._arena.floats(np.empty(1))
        self.widen(capacity)

    def widen(self, capacity: int) -> None:
        arena = Arena()
        items = arena.ints(np.empty(capacity, np.int32))
        priorities = arena.floats(np.empty(capacity + 1))
        place = arena.new_ints(capacity, -1)
        for at in range(self.size):
            items[at] = self._items[at]
            priorities[at] = self._priorities[at]
            place[items[at]] = at
        self._items = items
        self._priorities = priorities
        self._place = place
        self.capacity = capacity
        self._arena = arena

    def has(self, item: int) -> bool:
        return self._place[item] >= 0

    def top(self) -> int:
        assert self.size > 0
        return self._items[0]

    def top_priority(self) -> float:
        assert self.size > 0
        return self._priorities[0]

    def put(self, item: int, priority: float) -> None:
        """Insert an item, or change its priority."""
        at = self._place[item]
        if at < 0:
            at = self.size
            self.size += 1
        self._settle(at, item, priority)

    def remove(self, item: int) -> None:
        at = self._place[item]
        if at >= 0:
            self._place[item] = -1
            self.size -= 1
            if at < self.size:
                self._settle(at, self._items[self.size], self._priorities[self.size])

    def scale(self, factor: float) -> None:
        for at in range(self.size):
            self._priorities[at] *= factor

    def _settle(self, at: int, item: int, priority: float) -> None:
        """Put an item in the hole at a place, or wherever above or below that it belongs."""
        while at > 0 and not self._precedes(packing.half(at - 1), item, priority):
            self._shift(packing.half(at - 1), at)
            at = packing.half(at - 1)
        while 2 * at + 1 < self.size:
            child = 2 * at + 1
            if child + 1 < self.size and self._precedes(
                child + 1, self._items[child], self._priorities[child]
            ):
                child += 1
            if not self._precedes(child, item, priority):
                break
            self._shift(child, at)
            at = child
        self._items[at] = item
        self._priorities[at] = priority
        self._place[item] = at

    def _precedes(self, at: int, item: int, priority: float) -> bool:
        mine = self._priorities[at]
        return mine > priority or (mine == priority and self._items[at] < item)

    def _shift(self, source: int, target: int) -> None:
        self._items[target] = self._items[source]
        self._priorities[target] = self._priorities[source]
        self._place[self._items[target]] = target

# cython: language_level=3
"""A growable array, a hash map and a priority queue, all of 64-bit integers."""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.core.arena import Arena, Floats, Ints, Longs
from mpi_discsp.model.arrays import IntArray

EMPTY: Final = -(2**62)  # no key may be this
SCATTER: Final = 0x2545F4914F6CDD1D
SHORT: Final = 24  # insertion sort is fastest up to here


class Vec:
    """Items 0 to size - 1 of `data`. Growing moves `data`, so a copy of it must not be kept."""

    def __init__(self) -> None:
        self.size = 0
        self.capacity = 0
        self._arena = Arena()
        self._array: IntArray = np.empty(0, np.int64)
        self.data = self._arena.longs(self._array)

    def push(self, item: int) -> None:
        if self.size == self.capacity:
            self.reserve(1)
        self.data[self.size] = item
        self.size += 1

    def pop(self) -> int:
        self.size -= 1
        return self.data[self.size]

    def reserve(self, extra: int) -> None:
        """Make room for so many more items."""
        if self.size + extra > self.capacity:
            self.capacity = max(32, self.size + extra, 2 * self.capacity)
            arena = Arena()
            self._array = np.empty(self.capacity, np.int64)
            data = arena.longs(self._array)
            for place in range(self.size):
                data[place] = self.data[place]
            self.data = data
            self._arena = arena

    def fill(self, count: int, item: int) -> None:
        """Push an item so many times."""
        self.reserve(count)
        for place in range(self.size, self.size + count):
            self.data[place] = item
        self.size += count

    def extend(self, items: Longs, start: int, stop: int) -> None:
        """Push some items of another array."""
        self.reserve(stop - start)
        data = self.data
        shift = self.size - start
        for place in range(start, stop):
            data[place + shift] = items[place]
        self.size += stop - start

    def push_array(self, items: IntArray) -> None:
        self.reserve(len(items))
        self._array[self.size : self.size + len(items)] = items
        self.size += len(items)

    def load(self, items: IntArray) -> None:
        self.size = 0
        self.push_array(items)

    def window(self, start: int, stop: int) -> IntArray:
        """Some of the room, shared with NumPy until the next growth."""
        return self._array[start:stop]

    def to_array(self) -> IntArray:
        return self._array[: self.size].copy()

    def sort(self) -> None:
        if self.size > 16 * SHORT:
            self._array[: self.size].sort()
        else:
            _quicksort(self.data, 0, self.size)


def _quicksort(items: Longs, start: int, stop: int) -> None:
    while stop - start > SHORT:
        pivot = items[(start + stop) >> 1]
        left = start
        right = stop - 1
        while left <= right:
            while items[left] < pivot:
                left += 1
            while items[right] > pivot:
                right -= 1
            if left <= right:
                items[left], items[right] = items[right], items[left]
                left += 1
                right -= 1
        _quicksort(items, start, right + 1)
        start = left
    for place in range(start + 1, stop):
        item = items[place]
        hole = place
        while hole > start and items[hole - 1] > item:
            items[hole] = items[hole - 1]
            hole -= 1
        items[hole] = item


class IntMap:
    """From integers to integers that are not negative, by open addressing."""

    def __init__(self) -> None:
        self.size = 0
        self._mask = 15
        self._arena = Arena()
        self._slots = self._arena.new_longs(32, EMPTY)  # key, value, key, value...

    def get(self, key: int) -> int:
        """The value, or -1."""
        slot = self._find(key)
        return self._slots[slot + 1] if self._slots[slot] == key else -1

    def put(self, key: int, value: int) -> None:
        slot = self._find(key)
        self._slots[slot + 1] = value
        if self._slots[slot] == EMPTY:
            self._slots[slot] = key
            self.size += 1
            if 2 * self.size > self._mask:
                self._grow()

    def _find(self, key: int) -> int:
        place = (((key ^ (key >> 29)) * SCATTER) >> 30) & self._mask
        while self._slots[2 * place] != key and self._slots[2 * place] != EMPTY:
            place = (place + 1) & self._mask
        return 2 * place

    def _grow(self) -> None:
        old = self._slots
        count = self._mask + 1
        arena = Arena()
        self._slots = arena.new_longs(8 * count, EMPTY)
        self._mask = 4 * count - 1
        for place in range(count):
            if old[2 * place] != EMPTY:
                slot = self._find(old[2 * place])
                self._slots[slot] = old[2 * place]
                self._slots[slot + 1] = old[2 * place + 1]
        self._arena = arena


class Heap:
    """Items 0 to capacity - 1 by falling priority; among equals the smaller item comes first."""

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
        return self._items[0]

    def top_priority(self) -> float:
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
        while at > 0 and not self._precedes((at - 1) >> 1, item, priority):
            self._shift((at - 1) >> 1, at)
            at = (at - 1) >> 1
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

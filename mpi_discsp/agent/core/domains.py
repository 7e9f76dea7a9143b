# cython: language_level=3
"""The domains of a view's variables, without listing their values."""

from __future__ import annotations

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Arena
from mpi_discsp.agent.core.codes import INFINITY
from mpi_discsp.model.view import Share


class Domains:
    """Every method takes a variable. No domain is empty."""

    def __init__(self, share: Share) -> None:
        arena = Arena()
        self._arena: Arena = arena
        count = len(share.domains)
        intervals = sum([len(domain.intervals) for domain in share.domains])
        self._of = arena.ints(share.domain_of)
        self._first = arena.new_longs(count + 1, 0)  # This is each domain's first interval.
        self._sizes = arena.new_longs(count, 0)
        self._lows = arena.new_longs(intervals, 0)
        self._highs = arena.new_longs(intervals, 0)
        self._before = arena.new_longs(intervals, 0)  # So many values lie below each interval.
        at = 0
        for index in range(count):
            for low, high in share.domains[index].intervals:
                self._lows[at] = low
                self._highs[at] = high
                self._before[at] = self._sizes[index]
                self._sizes[index] += high - low + 1
                at += 1
            self._first[index + 1] = at

    def low(self, x: int) -> int:
        return self._lows[self._first[self._of[x]]]

    def high(self, x: int) -> int:
        return self._highs[self._first[self._of[x] + 1] - 1]

    def size(self, x: int) -> int:
        return self._sizes[self._of[x]]

    def has_gaps(self, x: int) -> bool:
        return self._first[self._of[x] + 1] - self._first[self._of[x]] > 1

    def number(self, x: int) -> int:
        """Return a number that is equal for variables whose domains are equal."""
        return self._of[x]

    def ceiling(self, x: int, value: int) -> int:
        """Return the smallest value from this one up, or INFINITY."""
        at = self._reaching(x, value)
        return max(value, self._lows[at]) if at < self._first[self._of[x] + 1] else INFINITY

    def floor(self, x: int, value: int) -> int:
        """Return the largest value from this one down, or -INFINITY."""
        at = self._reaching(x, value)
        if at < self._first[self._of[x] + 1] and self._lows[at] <= value:
            return value
        return self._highs[at - 1] if at > self._first[self._of[x]] else -INFINITY

    def index_of(self, x: int, value: int) -> int:
        """Return how many values lie below this one, or -1 if it is not in the domain."""
        at = self._reaching(x, value)
        if at < self._first[self._of[x] + 1] and self._lows[at] <= value:
            return self._before[at] + value - self._lows[at]
        return -1

    def value_at(self, x: int, index: int) -> int:
        assert 0 <= index < self.size(x)
        first = self._first[self._of[x]]
        last = self._first[self._of[x] + 1] - 1
        while first < last:
            middle = packing.half(first + last + 1)
            if self._before[middle] <= index:
                first = middle
            else:
                last = middle - 1
        return self._lows[first] + index - self._before[first]

    def _reaching(self, x: int, value: int) -> int:
        """Return the first interval that ends at or above a value."""
        first = self._first[self._of[x]]
        stop = self._first[self._of[x] + 1]
        while first < stop:
            middle = packing.half(first + stop)
            if self._highs[middle] < value:
                first = middle + 1
            else:
                stop = middle
        return first

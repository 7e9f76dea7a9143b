# cython: language_level=3
"""The conflict value of every value of one variable (the paper's Definition 8).

It is a sum of linear pieces. A narrow domain gets a cell per value; a wide one is swept from
corner to corner, so a horizon of a million costs no more than one of a hundred.
"""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Arena, Vec
from mpi_discsp.agent.core.codes import INFINITY
from mpi_discsp.agent.core.domains import Domains

NARROW: Final = 128  # A domain that spans less than this gets a cell for each value.


class CostByValue:
    def __init__(self, domains: Domains) -> None:
        self._domains = domains
        self._arena = Arena()
        self._cells = self._arena.new_longs(NARROW, 0)
        self._corners = Vec()  # Each is the pair of a distance from `low` and a change's index.
        self._constant_changes = Vec()
        self._slope_changes = Vec()
        self._x = 0
        self._narrow = False
        self._least = 0
        self.low = 0
        self.high = 0
        self.best = 0  # This is the first value of least cost.

    def reset(self, x: int) -> None:
        self._x = x
        self.low = self._domains.low(x)
        self.high = self._domains.high(x)
        self._narrow = self.high - self.low < NARROW
        self._corners.clear()
        self._constant_changes.clear()
        self._slope_changes.clear()
        if self._narrow:
            for cell in range(self.high - self.low + 1):
                self._cells[cell] = 0

    def add(self, first: int, last: int, cost: int, slope: int) -> None:
        """Charge `cost` at the value `first`, and `slope` more at each value up to `last`."""
        constant = cost - slope * first
        first = max(first, self.low)
        last = min(last, self.high)
        if self._narrow:
            for value in range(first, last + 1):
                self._cells[value - self.low] += constant + slope * value
        elif first <= last:
            self._corner(first, constant, slope)
            self._corner(last + 1, -constant, -slope)

    def add_ridge(self, first: int, last: int, height: int, slope: int) -> None:
        """Charge `slope` times the distance to the outside of a range, up to `height` times."""
        height = min(height, (last - first + 2) // 2)
        top = first + height - 1
        fall = max(last - height + 1, top + 1)
        self.add(first, top, slope, slope)
        self.add(top + 1, fall - 1, slope * height, 0)
        self.add(fall, last, slope * (last - fall + 1), -slope)

    def _corner(self, value: int, constant: int, slope: int) -> None:
        self._corners.push(packing.pair(value - self.low, self._slope_changes.size))
        self._constant_changes.push(constant)
        self._slope_changes.push(slope)

    def gain(self, current: int) -> int:
        """Find `best`, and return how much less it costs than the current value."""
        self.best = INFINITY
        if not self._narrow:
            return self._sweep(current) - self._least
        gapped = self._domains.has_gaps(self._x)
        value = self.low
        while value <= self.high:
            self._offer(value, self._cells[value - self.low])
            value = self._domains.ceiling(self._x, value + 1) if gapped else value + 1
        return self._cells[current - self.low] - self._least

    def _offer(self, value: int, cost: int) -> None:
        if self.best == INFINITY or cost < self._least:
            self.best = value
            self._least = cost

    def _sweep(self, current: int) -> int:
        """Offer the best value of each piece, and return the cost of the current one."""
        self._corner(self.high + 1, 0, 0)
        self._corners.sort()
        constant = 0
        slope = 0
        present = 0
        first = self.low
        for at in range(self._corners.size):
            stop = self.low + packing.high(self._corners.at(at))
            if stop > first:
                if slope < 0:
                    value = self._domains.floor(self._x, stop - 1)
                else:
                    value = self._domains.ceiling(self._x, first)
                if first <= value < stop:
                    self._offer(value, constant + slope * value)
                if first <= current < stop:
                    present = constant + slope * current
                first = stop
            change = packing.low(self._corners.at(at))
            constant += self._constant_changes.at(change)
            slope += self._slope_changes.at(change)
        return present

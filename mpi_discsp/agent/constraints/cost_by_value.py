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
        self.x = 0
        self.narrow = False
        self.least = 0
        self.low = 0
        self.high = 0
        self.best = 0  # This is the first value of least cost.
        # After `list_pieces`, a value from one start up to the next costs constant + slope * value.
        self.starts = Vec()
        self.constants = Vec()
        self.slopes = Vec()

    def reset(self, x: int, low: int, high: int) -> None:
        """Turn to a variable's values between two of them. Any other value is never charged."""
        self.x = x
        self.low = low
        self.high = high
        self.narrow = high - low < NARROW
        self._corners.clear()
        self._constant_changes.clear()
        self._slope_changes.clear()
        if self.narrow:
            for cell in range(self.high - self.low + 1):
                self._cells[cell] = 0

    def add(self, first: int, last: int, cost: int, slope: int) -> None:
        """Charge `cost` at the value `first`, and `slope` more at each value up to `last`."""
        constant = cost - slope * first
        first = max(first, self.low)
        last = min(last, self.high)
        if self.narrow:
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

    def minimise(self) -> None:
        """Find `best` and `least`."""
        self.best = INFINITY
        if not self.narrow:
            self.list_pieces()
            for piece in range(self.slopes.size):
                first = self.starts.at(piece)
                value = self.cheapest(piece, first, self.starts.at(piece + 1) - 1)
                if first <= value < self.starts.at(piece + 1):
                    self._offer(value, self.cost_in(piece, value))
            return
        gapped = self._domains.has_gaps(self.x)
        value = self.low
        while value <= self.high:
            self._offer(value, self._cells[value - self.low])
            value = self._domains.ceiling(self.x, value + 1) if gapped else value + 1

    def _offer(self, value: int, cost: int) -> None:
        if self.best == INFINITY or cost < self.least:
            self.best = value
            self.least = cost

    def draw_best(self, draw: int) -> int:
        """Return one of the values of least cost, each for equally many 32-bit draws.

        `minimise` must have been called.
        """
        ties = 0
        for part in range(self._parts()):
            ties += self._ties_in(part)
        assert ties > 0
        skipped = packing.high(draw * ties)
        part = 0
        while skipped >= self._ties_in(part):
            skipped -= self._ties_in(part)
            part += 1
        if self.narrow:
            return self.low + part
        first = self.cheapest(part, self.starts.at(part), self.starts.at(part + 1) - 1)
        return self._domains.value_at(self.x, self._domains.index_of(self.x, first) + skipped)

    def _parts(self) -> int:
        """Return the number of cells, or else of pieces."""
        return self.high - self.low + 1 if self.narrow else self.slopes.size

    def _ties_in(self, part: int) -> int:
        """Count the values of least cost in a cell or a piece."""
        domains = self._domains
        if self.narrow:
            is_least = self._cells[part] == self.least
            return 1 if is_least and domains.index_of(self.x, self.low + part) >= 0 else 0
        first = self.starts.at(part)
        last = self.starts.at(part + 1) - 1
        value = self.cheapest(part, first, last)
        if not first <= value <= last or self.cost_in(part, value) != self.least:
            return 0
        if self.slopes.at(part) != 0:
            return 1
        last = domains.floor(self.x, last)
        return domains.index_of(self.x, last) - domains.index_of(self.x, value) + 1

    def list_pieces(self) -> None:
        assert not self.narrow
        self._corner(self.high + 1, 0, 0)
        self._corners.sort()
        self.starts.clear()
        self.constants.clear()
        self.slopes.clear()
        self.starts.push(self.low)
        constant = 0
        slope = 0
        for at in range(self._corners.size):
            stop = self.low + packing.high(self._corners.at(at))
            if stop > self.starts.last():
                self.starts.push(stop)
                self.constants.push(constant)
                self.slopes.push(slope)
            change = packing.low(self._corners.at(at))
            constant += self._constant_changes.at(change)
            slope += self._slope_changes.at(change)

    def cheapest(self, piece: int, first: int, last: int) -> int:
        """Return the first value of least cost in a part of a piece. It lies outside if none is."""
        if self.slopes.at(piece) < 0:
            return self._domains.floor(self.x, last)
        return self._domains.ceiling(self.x, first)

    def cost_in(self, piece: int, value: int) -> int:
        return self.constants.at(piece) + self.slopes.at(piece) * value

    def cost_of(self, value: int) -> int:
        """`minimise` or `list_pieces` must have been called."""
        assert self.low <= value <= self.high
        if self.narrow:
            return self._cells[value - self.low]
        return self.cost_in(self.starts.count_up_to(0, self.starts.size, value) - 1, value)

    def effort(self) -> int:
        """Return roughly how many steps the charges so far take to minimise."""
        return (self.high - self.low) // 4 if self.narrow else 4 * self._corners.size

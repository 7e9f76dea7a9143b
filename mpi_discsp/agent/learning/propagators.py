# cython: language_level=3
"""Propagators that look at a whole constraint: their interface, sums, and general expressions."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.arena import Arena
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.core.intervals import Intervals
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.learning.layout import TRUE
from mpi_discsp.agent.learning.trail import Trail
from mpi_discsp.model.arrays import IntArray

MOST_RELAXED: Final = 12  # variables, for trying to leave each out of an explanation


class Propagator:
    """It enforces its constraint where `condition` is true, and falsifies that where it cannot
    hold.

    Once its variables are all fixed, it must fail unless the constraint holds.
    """

    def __init__(self, trail: Trail, condition: int, origin: int) -> None:
        self.trail = trail
        self.condition = condition
        self.origin = origin
        self.arena = Arena()
        self.queued = False
        self.owners = 0  # a bit for each of the agents below 62 that runs it too

    def propagate(self) -> bool:
        raise NotImplementedError

    def refute(self) -> bool:
        """Under the pending premises the constraint cannot hold."""
        if self.condition == TRUE:
            return self.trail.fail(self.origin)
        return self.trail.post(self.trail.negation(self.condition), self.origin)


class Sum(Propagator):
    """sum(factor * side) <= limit, with positive factors."""

    def __init__(
        self, trail: Trail, condition: int, origin: int, terms: IntArray, limit: int
    ) -> None:
        Propagator.__init__(self, trail, condition, origin)
        self._size: int = len(terms) // 2
        self._sides = self.arena.longs(terms[::2])
        self._factors = self.arena.longs(terms[1::2])
        self._limit = limit

    def propagate(self) -> bool:
        trail = self.trail
        bounds = trail.bounds.data
        if trail.is_false(self.condition):
            return True
        trail.checks += self._size
        room = self._limit
        for term in range(self._size):
            room -= self._factors[term] * bounds[self._sides[term]]
        if room < 0:
            self._explain(-1, -room - 1)
            return self.refute()
        for term in range(self._size if trail.is_true(self.condition) else 0):
            side = self._sides[term]
            factor = self._factors[term]
            if factor * (-bounds[side ^ 1] - bounds[side]) > room:
                trail.because_true(self.condition)
                self._explain(term, factor - 1 - room % factor)
                if not trail.post(
                    trail.at_least(side ^ 1, -bounds[side] - room // factor), self.origin
                ):
                    return False
        return True

    def _explain(self, skipped: int, spare: int) -> None:
        """The other terms' bounds, weakened by what the inference can spare."""
        for term in range(self._size):
            if term != skipped:
                side = self._sides[term]
                given = 1 if spare >= self._factors[term] else 0
                spare -= given * self._factors[term]
                self.trail.because(side, self.trail.bounds.data[side] - given, False)


class Formula(Propagator):
    """A node of an expression must have a given truth. Bounds are shaved by interval arithmetic."""

    def __init__(
        self,
        trail: Trail,
        condition: int,
        origin: int,
        network: Network,
        intervals: Intervals,
        node: int,
        wanted: bool,
        places: Vec,
    ) -> None:
        Propagator.__init__(self, trail, condition, origin)
        self._network = network
        self._intervals = intervals
        self._node = node
        self._unwanted: int = 0 if wanted else 1
        self._size: int = places.size // 2
        self._places = self.arena.longs(places.to_array()[::2])  # in the constraint's scope
        self._sides = self.arena.longs(places.to_array()[1::2])

    def propagate(self) -> bool:
        trail = self.trail
        if trail.is_false(self.condition):
            return True
        self._assume_bounds()
        trail.checks += 1
        truth = self._intervals.truth(self._node)
        if truth == self._unwanted:
            self._explain(-1)
            return self.refute()
        for end in range(2 * self._size if truth < 0 and trail.is_true(self.condition) else 0):
            if not self._shave(end >> 1, self._sides[end >> 1] ^ (end & 1)):
                return False
        return True

    def _assume_bounds(self) -> None:
        for item in range(self._size):
            self._assume_own_bounds(item)

    def _assume_own_bounds(self, item: int) -> None:
        bounds = self.trail.bounds.data
        self._intervals.assume(
            self._places[item], bounds[self._sides[item]], -bounds[self._sides[item] ^ 1]
        )

    def _excludes(self, item: int, side: int, low: int, high: int) -> bool:
        """Whether the node surely has the wrong truth while one side lies in a range."""
        if side & 1:
            self._intervals.assume(self._places[item], -high, -low)
        else:
            self._intervals.assume(self._places[item], low, high)
        self.trail.checks += 1
        return self._intervals.truth(self._node) == self._unwanted

    def _shave(self, item: int, side: int) -> bool:
        trail = self.trail
        low = trail.bounds.data[side]
        if not self._excludes(item, side, low, low):
            self._assume_own_bounds(item)
            return True
        last = low
        high = -trail.bounds.data[side ^ 1]
        while last < high:
            middle = (last + high + 1) >> 1
            if self._excludes(item, side, low, middle):
                last = middle
            else:
                high = middle - 1
        self._excludes(item, side, low, last)
        self._explain(item)
        trail.because_true(self.condition)
        trail.because(side, low, False)
        if not trail.post(trail.at_least(side, last + 1), self.origin):
            return False
        self._assume_bounds()
        return True

    def _explain(self, skipped: int) -> None:
        """The other variables' bounds, but for those that make no difference."""
        bounds = self.trail.bounds.data
        for item in range(self._size):
            if item == skipped:
                continue
            side = self._sides[item]
            x = (side >> 1) - 1
            low = self._network.domains.low(x)
            high = self._network.domains.high(x)
            if self._size > MOST_RELAXED or not self._excludes(item, side, low, -bounds[side ^ 1]):
                low = bounds[side]
            if self._size > MOST_RELAXED or not self._excludes(item, side, low, high):
                high = -bounds[side ^ 1]
            self._intervals.assume(self._places[item], low, high)
            self.trail.because(side, low, False)
            self.trail.because(side ^ 1, -high, False)

# cython: language_level=3
"""Finds a value of least cost, where some costs are known only by asking about ranges.

An expression such as `t % 60 == 0` has too many pieces to list on a wide domain. So the pieces of
the other constraints are searched by branch and bound, with the expression's interval arithmetic
as the bound. The search can be left and taken up again.
"""

from __future__ import annotations

from mpi_discsp.agent.constraints.cost_by_value import CostByValue
from mpi_discsp.agent.constraints.violation import Violation, Violations
from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import NO_DRAW
from mpi_discsp.agent.core.domains import Domains


class BestValue:
    """Call `reset`, charge `costs` or `defer` for each constraint, and `begin`. Then call `search`
    until that returns True. At any time `best` is a value that costs `least`."""

    def __init__(self, domains: Domains, violations: Violations) -> None:
        self._domains = domains
        self._violations = violations
        self.costs = CostByValue(domains)
        self.best = 0
        self.least = 0
        self.rival_cost = 0
        self.effort = 0  # It counts the steps since `reset`.
        self._deferred = Vec()  # Each is the pair of a constraint and a place.
        self._weights = Vec()
        self._next_piece = 0
        self._pivot = 0  # A tie goes to the first value from here on, or else to the first of all.
        self._firsts = Vec()  # These ranges of the piece before the next are still to be searched.
        self._lasts = Vec()
        self._is_exact = False  # The last bound is what the deferred constraints cost throughout.

    def reset(self, x: int, low: int, high: int) -> None:
        self.costs.reset(x, low, high)
        self.effort = 0
        self._deferred.clear()
        self._weights.clear()

    def defer(self, c: int, place: int, weight: int) -> None:
        self._deferred.push(packing.pair(c, place))
        self._weights.push(weight)

    def begin(self, rival: int, draw: int) -> None:
        """Look for a value that costs less than a given one. That stays the best if none does.

        A 32-bit draw chooses evenly among the best values. With deferred constraints those cannot
        be counted, so it chooses where in the domain the search for the first of them starts.
        """
        costs = self.costs
        self.effort += costs.effort()
        if self._deferred.size == 0:
            costs.minimise()
            self.rival_cost = costs.cost_of(rival)
            self.least = costs.least
            self.best = rival
            if costs.least < self.rival_cost:
                self.best = costs.best if draw == NO_DRAW else costs.draw_best(draw)
            return
        self._pivot = costs.low
        if draw != NO_DRAW:
            below = self._domains.index_of(costs.x, costs.low)
            values = self._domains.index_of(costs.x, costs.high) + 1 - below
            self._pivot = self._domains.value_at(costs.x, below + packing.high(draw * values))
        costs.list_pieces()
        self.rival_cost = costs.cost_of(rival) + self._deferred_cost(rival, rival)
        self.least = self.rival_cost
        self.best = rival
        self._next_piece = 0
        self._firsts.clear()
        self._lasts.clear()

    def search(self, effort: int) -> bool:
        """Go on for about so many steps. Returns True once `best` is the best."""
        stop = self.effort + effort
        starts = self.costs.starts
        while self._deferred.size and (self._firsts.size or self._next_piece + 1 < starts.size):
            if self.effort >= stop:
                return False
            if self._firsts.size:
                self._examine(self._firsts.pop(), self._lasts.pop())
            else:
                first = starts.at(self._next_piece)
                last = starts.at(self._next_piece + 1) - 1
                self._push(first, min(last, self._pivot - 1))
                self._push(max(first, self._pivot), last)
                self._next_piece += 1
        return True

    def _push(self, first: int, last: int) -> None:
        first = self._domains.ceiling(self.costs.x, first)
        if first <= last:
            self._firsts.push(first)
            self._lasts.push(self._domains.floor(self.costs.x, last))

    def _precedes(self, value: int, other: int) -> bool:
        """Say whether a value wins a tie with another."""
        if (value >= self._pivot) != (other >= self._pivot):
            return value >= self._pivot
        return value < other

    def _examine(self, first: int, last: int) -> None:
        assert not first < self._pivot <= last
        bound = self._bound(first, last)
        loses_tie = self.least == self.rival_cost or self._precedes(self.best, first)
        if bound > self.least or (bound == self.least and loses_tie):
            return
        if self._is_exact:
            value = self.costs.cheapest(self._next_piece - 1, first, last)
            if bound < self.least or self._precedes(value, self.best):
                self.best = value
                self.least = bound
            return
        assert first < last
        middle = (first + last) // 2
        below = self._domains.floor(self.costs.x, middle)
        above = self._domains.ceiling(self.costs.x, middle + 1)
        # The more promising half is pushed last, so that it is searched first.
        if self._bound(above, last) < self._bound(first, below):
            self._push(first, below)
            self._push(above, last)
        else:
            self._push(above, last)
            self._push(first, below)

    def _bound(self, first: int, last: int) -> int:
        piece = self._next_piece - 1
        listed = self.costs.cost_in(piece, self.costs.cheapest(piece, first, last))
        return listed + self._deferred_cost(first, last)

    def _deferred_cost(self, first: int, last: int) -> int:
        total = 0
        self._is_exact = True
        for index in range(self._deferred.size):
            c = packing.high(self._deferred.at(index))
            violation: Violation = self._violations.of(c)
            cost = violation.least_cost(c, packing.low(self._deferred.at(index)), first, last)
            total += self._weights.at(index) * packing.unflagged(cost)
            self._is_exact = self._is_exact and packing.flag(cost) == 1
            self.effort += violation.take_effort()
        return total

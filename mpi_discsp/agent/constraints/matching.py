# cython: language_level=3
"""Finds variables of an all-different that have fewer values among them than their number.

By Hall's theorem there are none just when each variable can be matched to a value of its own. The
matching is kept from call to call, and repaired by augmenting paths. If there is no such path, the
variables that the search for one has reached are the culprits.
"""

from __future__ import annotations

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import UNASSIGNED
from mpi_discsp.agent.core.containers import IntMap
from mpi_discsp.agent.core.domains import Domains
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.encoder import Encoder
from mpi_discsp.agent.lcg.literals import TRUE
from mpi_discsp.agent.lcg.propagation import Propagator, Throttle
from mpi_discsp.agent.lcg.variables import Variables
from mpi_discsp.model.arrays import IntArray


class HallCheck(Propagator):
    """It reads the variables' equality Booleans if they are `listed`, and otherwise their bounds.

    It is throttled, so it is no substitute for a complete propagator.
    """

    def __init__(self, encoder: Encoder, scope: IntArray, listed: bool) -> None:
        Propagator.__init__(self, encoder.trail, TRUE, encoder.origin)
        self._domains: Domains = encoder.network.domains
        self._variables: Variables = encoder.variables
        self._size: int = len(scope)
        self._scope = self.arena.ints(scope)
        self._listed = listed
        self._matched = self.arena.new_ints(self._size, UNASSIGNED)  # The index is a place.
        self._holders = IntMap()  # This is the place that was last matched to each value.
        self._has_matched = False
        self._throttle = Throttle()
        self._reached = Vec()
        self._stamp = 0
        self._stamps = self.arena.new_longs(self._size, 0)
        self._wanted_by = self.arena.new_ints(self._size, -1)  # It would take this place's value.

    def propagate(self) -> bool:
        return self._throttle.skips(self.trail) or self._throttle.note(self._repair())

    def _repair(self) -> bool:
        self.trail.checks += 1 + self._size // 4
        for place in range(self._size):
            if not self._is_possible(self._scope[place], self._matched[place]):
                self._matched[place] = UNASSIGNED
        for place in range(self._size):
            if self._matched[place] == UNASSIGNED:
                if not self._augment(place):
                    return self._fail()
                if self.should_pause():
                    return True
        if not self._has_matched:  # The first matching is a good place for the search to start.
            self._has_matched = True
            for place in range(self._size):
                self._variables.prefer_value(self._scope[place], self._matched[place])
        return True

    def _is_possible(self, x: int, value: int) -> bool:
        view = lit.integer_view(x)
        if not self.bounds.lower(view) <= value <= self.bounds.upper(view):
            return False
        if not self._listed:
            return True
        equal = self._variables.equality(x, self._domains.index_of(x, value))
        return not self.bounds.is_false(equal)

    def _holder(self, value: int) -> int:
        place = self._holders.get(value)
        return place if place >= 0 and self._matched[place] == value else -1

    def _augment(self, start: int) -> bool:
        """Search breadth first. A variable tries the values from its saved one up first."""
        self._stamp += 1
        self._reached.clear()
        self._reach(start, -1)
        visited = 0
        while visited < self._reached.size:
            place = self._reached.at(visited)
            visited += 1
            view = lit.integer_view(self._scope[place])
            low = self.bounds.lower(view)
            high = self.bounds.upper(view)
            saved = max(low, min(self._variables.phase(self._scope[place]), high))
            if self._try_values(place, saved, high) or self._try_values(place, low, saved - 1):
                return True
        return False

    def _reach(self, place: int, wanted_by: int) -> None:
        self._stamps[place] = self._stamp
        self._wanted_by[place] = wanted_by
        self._reached.push(place)

    def _try_values(self, place: int, first: int, last: int) -> bool:
        x = self._scope[place]
        value = self._domains.ceiling(x, first)
        while value <= last:
            self.trail.checks += 1
            if self._is_possible(x, value):
                holder = self._holder(value)
                if holder < 0:
                    self._shift_along_path(place, value)
                    return True
                if self._stamps[holder] != self._stamp:
                    self._reach(holder, place)
            value = self._domains.ceiling(x, value + 1)
        return False

    def _shift_along_path(self, place: int, value: int) -> None:
        while place >= 0:
            freed = self._matched[place]
            self._matched[place] = value
            self._holders.put(value, place)
            place = self._wanted_by[place]
            value = freed

    def _fail(self) -> bool:
        """The reason is that the variables reached have no values but those that they hold."""
        for index in range(self._reached.size):
            x = self._scope[self._reached.at(index)]
            view = lit.integer_view(x)
            if not self._listed:
                self.trail.add_bound_reason(view, self.bounds.lower(view))
                self.trail.add_bound_reason(lit.opposite(view), -self.bounds.upper(view))
                continue
            for number in range(self._domains.size(x)):
                holder = self._holder(self._domains.value_at(x, number))
                if holder < 0 or self._stamps[holder] != self._stamp:
                    self._explain_loss(x, number)
        return self.trail.fail(self.origin)

    def _explain_loss(self, x: int, number: int) -> None:
        """A bound that another agent has set need not have reached this one's Booleans."""
        view = lit.integer_view(x)
        value = self._domains.value_at(x, number)
        if self.bounds.is_false(self._variables.equality(x, number)):
            self.trail.add_reason(lit.negation(self._variables.equality(x, number)))
        elif value < self.bounds.lower(view):
            self.trail.add_bound_reason(view, value + 1)
        else:
            self.trail.add_bound_reason(lit.opposite(view), 1 - value)

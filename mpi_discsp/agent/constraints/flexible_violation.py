# cython: language_level=3
"""The violation of a flexible resource, whose profile holds the uses that happen at present."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.constraints.cost_by_value import CostByValue
from mpi_discsp.agent.constraints.cumulative import CumulativeViolation
from mpi_discsp.agent.constraints.uses import StoredUses
from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import (
    CAPACITY,
    DEMAND,
    DURATION,
    INFINITY,
    MAX_EXCESS,
    MODE,
    NO_PLACE,
    SELECTOR,
    START,
    UNASSIGNED,
)
from mpi_discsp.agent.core.network import Network
from mpi_discsp.model.arrays import IntArray

NO_USE: Final = -1
SEVERAL: Final = -2


class FlexibleViolation(CumulativeViolation):
    """`durations` and `demands` hold those of a use only just after `_span` or `_recall` of it."""

    def __init__(self, network: Network, values: IntArray, graded: bool) -> None:
        CumulativeViolation.__init__(self, network, values, graded)
        self._uses = StoredUses(network)
        most = self._most_uses()
        self.durations = self.arena.new_longs(most, 0)
        self.demands = self.arena.new_longs(most, 0)
        # These say how each use lies in the profile. One that does not has the start UNASSIGNED.
        self._starts = Vec()
        self._durations = Vec()
        self._demands = Vec()
        self._first_uses = self.arena.new_longs(network.constraints, -1)
        # Each mention is the pair of a place and a use. A constraint's are in ascending order.
        self._mentions = Vec()
        self._first_mentions = self.arena.new_longs(network.constraints, 0)
        self._mention_ends = self.arena.new_longs(network.constraints, 0)

    def _most_uses(self) -> int:
        most = 1
        for c in range(self.network.constraints):
            self._uses.load(c)
            most = max(most, self._uses.count)
        return most

    def load(self, c: int) -> None:
        self._uses.load(c)
        self.capacity = self._term(c, CAPACITY, NO_PLACE, 0)
        if self._first_uses[c] < 0:
            self._first_uses[c] = self._starts.size
            self._starts.grow_to(self._starts.size + self._uses.count, UNASSIGNED)
            self._durations.grow_to(self._starts.size, 0)
            self._demands.grow_to(self._starts.size, 0)
            self._index_uses(c)

    def _index_uses(self, c: int) -> None:
        mentions = Vec()
        for use in range(self._uses.count):
            for field in range(MODE):
                place = self._uses.place(self._uses.leaf(use, field))
                if place != NO_PLACE:
                    mentions.push(packing.pair(place, use))
        mentions.sort()
        self._first_mentions[c] = self._mentions.size
        for at in range(mentions.size):
            if at == 0 or mentions.at(at) != mentions.at(at - 1):
                self._mentions.push(mentions.at(at))
        self._mention_ends[c] = self._mentions.size

    def _first_mention(self, c: int, place: int) -> int:
        """Return where the mentions of a place begin, which is where those before it end."""
        start = self._first_mentions[c]
        stop = self._mention_ends[c]
        return start + self._mentions.count_up_to(start, stop, packing.pair(place, 0) - 1)

    def _term(self, c: int, leaf: int, place: int, value: int) -> int:
        """Evaluate a leaf on the present values, except for the given one at a place."""
        found = self._uses.place(leaf)
        if found == NO_PLACE:
            return self._uses.number(leaf)
        return value if found == place else self.value(c, found)

    def _span(self, c: int, use: int, place: int, near: int, far: int) -> int:
        """Work out a use while a place ranges between two values. Returns its start, or UNASSIGNED.

        If `near` is the lower, this is what the use surely takes, and otherwise all that it may.
        """
        uses = self._uses
        mode = uses.number(uses.leaf(use, MODE))
        near_selector = self._term(c, uses.leaf(use, SELECTOR), place, near)
        far_selector = self._term(c, uses.leaf(use, SELECTOR), place, far)
        start = self._term(c, uses.leaf(use, START), place, far)
        duration = self._term(c, uses.leaf(use, DURATION), place, near)
        self.durations[use] = self._term(c, uses.leaf(use, START), place, near) + duration - start
        self.demands[use] = self._term(c, uses.leaf(use, DEMAND), place, near)
        is_known = max(start, duration, self.demands[use]) != UNASSIGNED
        takes_room = min(duration, self.durations[use], self.demands[use]) > 0
        happens = far_selector <= mode <= near_selector
        return start if is_known and takes_room and happens else UNASSIGNED

    def _recall(self, c: int, use: int) -> int:
        """Return the start with which a use lies in the profile."""
        self.durations[use] = self._durations.at(self._first_uses[c] + use)
        self.demands[use] = self._demands.at(self._first_uses[c] + use)
        return self._starts.at(self._first_uses[c] + use)

    def count_tasks(self, c: int) -> int:
        return self._uses.count

    def enter_task(self, c: int, task: int) -> int:
        start = self._span(c, task, NO_PLACE, 0, 0)
        self._starts.set(self._first_uses[c] + task, start)
        self._durations.set(self._first_uses[c] + task, self.durations[task])
        self._demands.set(self._first_uses[c] + task, self.demands[task])
        return start

    def update(self, c: int, place: int, old: int) -> None:
        self.load(c)
        if self._uses.place(CAPACITY) == place:
            self.check(c)
            return
        for at in range(self._first_mention(c, place), self._first_mention(c, place + 1)):
            use = packing.low(self._mentions.at(at))
            self.add_task(c, use, self._recall(c, use), -1)
            self.add_task(c, use, self.enter_task(c, use), 1)

    def takes_part(self, c: int, place: int) -> bool:
        self.load(c)
        for at in range(self._first_mention(c, place), self._first_mention(c, place + 1)):
            use = packing.low(self._mentions.at(at))
            start = self._recall(c, use)
            if start != UNASSIGNED and self.meets_overload(c, use, start):
                return True
        return self._uses.place(CAPACITY) == place

    def charge_place(
        self, c: int, place: int, weight: int, costs: CostByValue, always: bool
    ) -> bool:
        """The start of one use is charged as a task's is, and anything else value by value."""
        use = self._only_use_started_by(c, place)
        if use >= 0:
            start = self._starts.at(self._first_uses[c] + use)
            self.charge_task(c, use, start, weight, costs, always)
        elif use == SEVERAL and costs.narrow:
            value = costs.low
            while value <= costs.high:
                cost = packing.unflagged(self.least_cost(c, place, value, value))
                costs.add(value, value, weight * cost, 0)
                value = self.network.domains.ceiling(costs.x, value + 1)
        return use != SEVERAL or costs.narrow

    def _only_use_started_by(self, c: int, place: int) -> int:
        """Return SEVERAL if a place says more than when one use starts, and NO_USE if less."""
        uses = self._uses
        found = SEVERAL if uses.place(CAPACITY) == place else NO_USE
        for at in range(self._first_mention(c, place), self._first_mention(c, place + 1)):
            use = packing.low(self._mentions.at(at))
            for field in range(DURATION, MODE):
                if uses.place(uses.leaf(use, field)) == place:
                    return SEVERAL
            if self._span(c, use, place, 0, 0) != UNASSIGNED:
                found = use if found == NO_USE else SEVERAL
        return found

    def least_cost(self, c: int, place: int, low: int, high: int) -> int:
        self.load(c)
        self._add_present_uses(c, place, -1)
        least = self._cost_between(c, place, low, high)
        is_exact = low == high or least == self._cost_between(c, place, high, low)
        self._add_present_uses(c, place, 1)
        return packing.flagged(least, is_exact)

    def _add_present_uses(self, c: int, place: int, sign: int) -> None:
        for at in range(self._first_mention(c, place), self._first_mention(c, place + 1)):
            use = packing.low(self._mentions.at(at))
            self.add_task(c, use, self._recall(c, use), sign)

    def _cost_between(self, c: int, place: int, near: int, far: int) -> int:
        """Return the least cost over a range or, if its ends are swapped, the greatest.

        A graded cost leaves out the overload that does not depend on the place.
        """
        capacity = self._term(c, CAPACITY, place, far)
        cost = 0
        if self._uses.place(CAPACITY) == place or not self.graded:
            cost = self._overload(c, capacity)
        first = self._first_mention(c, place)
        stop = self._first_mention(c, place + 1)
        for at in range(first, stop):
            use = packing.low(self._mentions.at(at))
            start = self._span(c, use, place, near, far)
            cost = min(cost + self._added_overload(c, use, start, capacity), INFINITY)
            self.add_task(c, use, start, 1)
        for at in range(first, stop):
            use = packing.low(self._mentions.at(at))
            self.add_task(c, use, self._span(c, use, place, near, far), -1)
        return cost if self.graded else min(cost, 1)

    def _overload(self, c: int, capacity: int) -> int:
        """Without grades, the result only says whether there is any."""
        if capacity == self.capacity and not self.graded:
            return self.is_violated(c)
        cost = 0
        for step in range(self.firsts[c], self.lasts[c]):
            excess = max(0, min(self.loads.at(step) - capacity, MAX_EXCESS))
            cost = min(cost + excess * (self.times.at(step + 1) - self.times.at(step)), INFINITY)
        self.effort += self.lasts[c] - self.firsts[c]
        return cost

    def _added_overload(self, c: int, use: int, start: int, capacity: int) -> int:
        if start == UNASSIGNED:
            return 0
        cost = 0
        end = start + self.durations[use]
        step = self.step_at(c, start)
        while self.times.at(step) < end:
            excess = self.loads.at(step) - capacity
            before = max(0, min(excess, MAX_EXCESS))
            after = max(0, min(excess + self.demands[use], MAX_EXCESS))
            length = min(self.times.at(step + 1), end) - max(self.times.at(step), start)
            cost = min(cost + (after - before) * length, INFINITY)
            step += 1
        return cost

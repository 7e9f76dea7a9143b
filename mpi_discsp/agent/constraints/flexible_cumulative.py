# cython: language_level=3
"""Flexible resources: the time table for uses that may not happen, and pairs on one machine."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

import numpy as np

from mpi_discsp.agent.constraints.cumulative import OverloadCheck, ResourcePropagator, TimeTable
from mpi_discsp.agent.constraints.encoding import KindEncoder
from mpi_discsp.agent.constraints.flexible_violation import FlexibleViolation
from mpi_discsp.agent.constraints.uses import StoredUses, UseBounds
from mpi_discsp.agent.core.codes import (
    DEMAND,
    DURATION,
    MAX_OVERLOAD_TASKS,
    MODE,
    NO_PLACE,
    SELECTOR,
    START,
)
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.encoder import Encoder
from mpi_discsp.agent.lcg.literals import TRUE
from mpi_discsp.model.arrays import IntArray

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit

MAX_PAIRWISE_USES: Final = 128  # A machine with more uses gets no Booleans for their order.


class FlexibleTimeTable(TimeTable):
    """The uses that surely happen are the tasks. Any other is ruled out if it fits nowhere."""

    def __init__(self, encoder: Encoder, starts: IntArray) -> None:
        unknown = np.zeros(len(starts), np.int64)
        TimeTable.__init__(self, encoder, starts, unknown, unknown, 0)
        self._next = 0  # After a pause, the search for blocked uses goes on with this one.

    def propagate(self) -> bool:
        return self._rule_out_too_large() and TimeTable.propagate(self) and self._rule_out_blocked()

    def _rule_out_too_large(self) -> bool:
        uses = self.uses
        assert uses is not None
        for use in range(self.size):
            is_too_large = uses.takes_room(use) and uses.least(use, DEMAND) > uses.capacity()
            if is_too_large and not self.bounds.is_false(uses.presence(use)):
                uses.add_size_reason(use, 1, uses.capacity() + 1)
                uses.add_capacity_reason(uses.capacity())
                if not self.trail.infer(lit.negation(uses.presence(use)), self.origin):
                    return False
        return True

    def _rule_out_blocked(self) -> bool:
        uses = self.uses
        assert uses is not None
        first = self._next
        self._next = 0
        for use in range(first, self.size):
            if use > first and self.should_pause():
                self._next = use
                break
            presence = uses.presence(use)
            if self.bounds.is_true(presence) or self.bounds.is_false(presence):
                continue
            duration = uses.least(use, DURATION)
            demand = uses.least(use, DEMAND)
            may_clash = duration > 0 and 0 < demand <= self.capacity < demand + self.peak
            if may_clash and self._is_blocked(use, duration, demand, False):
                self._is_blocked(use, duration, demand, True)
                uses.add_size_reason(use, duration, demand)
                if not self.trail.infer(lit.negation(presence), self.origin):
                    return False
        return True

    def _is_blocked(self, use: int, duration: int, demand: int, explains: bool) -> bool:
        """Say whether the profile leaves a use no start. If it `explains`, give the premises."""
        view = self.start_views[use]
        start = self.bounds.lower(view)
        latest = self.bounds.upper(view)
        if explains:
            self.trail.add_bound_reason(view, start)
            self.trail.add_bound_reason(lit.opposite(view), -latest)
        for step in range(self.step_at(start), self.steps - 1):
            if self.step_times[step] >= start + duration or start > latest:
                break
            self.trail.checks += 1
            step_end = self.step_times[step + 1]
            if start < step_end and self.step_loads[step] + demand > self.capacity:
                if explains:
                    point = min(step_end, start + duration) - 1
                    self.explain_load(point, max(point, min(step_end - 1, latest)), use, demand)
                start = step_end
        return start > latest


class FlexibleEncoder(KindEncoder):
    def __init__(self, encoder: Encoder) -> None:
        KindEncoder.__init__(self, encoder)
        self._stored = StoredUses(encoder.network)
        self._prepared = 0  # So many uses of the present constraint have their selector listed.

    def prepare(self, c: int) -> bool:
        stored = self._stored
        stored.load(c)
        if self._prepared == stored.count:
            self._prepared = 0
            return True
        place = stored.place(stored.leaf(self._prepared, SELECTOR))
        if place != NO_PLACE and self.variables.can_list(self.network.variable(c, place)):
            mode = stored.number(stored.leaf(self._prepared, MODE))
            self.variables.equals(self.network.variable(c, place), mode)
        self._prepared += 1
        return False

    def encode(self, c: int) -> None:
        self._stored.load(c)
        if self._stored.count == 0:
            return
        uses = UseBounds(self.encoder)
        starts = np.array([self._start(c, use) for use in range(uses.count)], np.int64)
        if self._is_machine(uses):
            for use in range(uses.count):
                for other in range(use):
                    self._keep_apart(uses, other, use)
        else:
            self._add(FlexibleTimeTable(self.encoder, starts), uses)
        if uses.count <= MAX_OVERLOAD_TASKS:
            unknown = np.zeros(uses.count, np.int64)
            self._add(OverloadCheck(self.encoder, starts, unknown, unknown, 0), uses)

    def _start(self, c: int, use: int) -> int:
        return self.network.variable(c, self._stored.place(self._stored.leaf(use, START)))

    def _add(self, propagator: ResourcePropagator, uses: UseBounds) -> None:
        propagator.uses = uses
        uses.subscribe(self.encoder, self.encoder.propagation.add(propagator))

    def _is_machine(self, uses: UseBounds) -> bool:
        """Say whether the uses are few and of fixed sizes, and each fits but no two together do."""
        stored = self._stored
        if uses.count > MAX_PAIRWISE_USES or not uses.has_fixed_capacity():
            return False
        for use in range(uses.count):
            for field in range(DURATION, SELECTOR):
                if stored.place(stored.leaf(use, field)) != NO_PLACE:
                    return False
            demand = uses.least(use, DEMAND)
            if not uses.takes_room(use) or not demand <= uses.capacity() < 2 * demand:
                return False
        return True

    def _exclude_each_other(self, one: int, other: int) -> bool:
        stored = self._stored
        selector = stored.place(stored.leaf(one, SELECTOR))
        is_shared = selector != NO_PLACE and selector == stored.place(stored.leaf(other, SELECTOR))
        mode = stored.number(stored.leaf(one, MODE))
        return is_shared and mode != stored.number(stored.leaf(other, MODE))

    def _keep_apart(self, uses: UseBounds, one: int, other: int) -> None:
        """If both happen, one ends before the other starts."""
        encoder = self.encoder
        if self._exclude_each_other(one, other):
            return
        has_two_starts = uses.view(one, START) != uses.view(other, START)
        if has_two_starts and uses.presence(one) == TRUE and uses.presence(other) == TRUE:
            first = encoder.new_boolean(True)
            self._order(uses, first, one, other)
            self._order(uses, lit.negation(first), other, one)
            return
        if has_two_starts:
            first = self._new_order(uses, one, other)
            second = self._new_order(uses, other, one)
            encoder.clause.push(first)
            encoder.clause.push(second)
        encoder.clause.push(lit.negation(uses.presence(one)))
        encoder.clause.push(lit.negation(uses.presence(other)))
        encoder.add_merged_clause()

    def _new_order(self, uses: UseBounds, before: int, after: int) -> Lit:
        """Return a Boolean that both happen in this order, which is false if either does not."""
        ordered = self.encoder.new_boolean(False)
        self._order(uses, ordered, before, after)
        self.encoder.imply(ordered, uses.presence(before))
        self.encoder.imply(ordered, uses.presence(after))
        return ordered

    def _order(self, uses: UseBounds, condition: Lit, before: int, after: int) -> None:
        gap = uses.least(before, DURATION)
        source = uses.view(before, START)
        self.encoder.add_difference(condition, source, gap, uses.view(after, START))


VIOLATION = FlexibleViolation
ENCODER = FlexibleEncoder

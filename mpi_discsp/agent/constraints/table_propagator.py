# cython: language_level=3
"""Propagates a large table without a Boolean or a clause for each row.

A row is *alive* while every one of its cells is still possible. Each call goes through the live
rows, by way of the place that leaves the fewest. In an allowed table, a value needs a live row that
has it, though of a wide variable only the bounds do. A forbidden table acts once all but one of its
variables are fixed.

An explanation names, for each row that could have helped, one cell that is no longer possible.
Near the top of the search that is far longer than the decisions, and these are given instead.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from mpi_discsp.agent.constraints.table_rows import TableIndex, TableRows
from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import ANY, INFINITY
from mpi_discsp.agent.core.domains import Domains
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.analysis import CoreTracker
from mpi_discsp.agent.lcg.encoder import Encoder
from mpi_discsp.agent.lcg.literals import NO_LITERAL, TRUE
from mpi_discsp.agent.lcg.propagation import Propagator

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit, VarView


class TablePropagator(Propagator):
    """It marks groups in the shared index, by stamps that hold for one call or one explanation."""

    def __init__(self, encoder: Encoder, table: TableRows) -> None:
        Propagator.__init__(self, encoder.trail, TRUE, encoder.origin)
        self._domains: Domains = encoder.network.domains
        self._core: CoreTracker = encoder.solver.core
        scope = encoder.network.view.share.constraints.scope(encoder.constraint)
        self._scope = self.arena.ints(scope)
        self._stamp = 0
        self._narrowest = 0
        self._unsupported = 0  # So many possible groups have not been met in a live row.
        self._exclusions = 0  # So many values are gone from the variables that are open.
        self._register(encoder, table)

    def _register(self, encoder: Encoder, table: TableRows) -> None:
        self._index: TableIndex = table.index()
        self._allowed: bool = table.allowed
        self._arity: int = table.arity
        self._first_booleans = self.arena.new_longs(self._arity, 0)  # It is 0 for a wide variable.
        self._first_slots = self.arena.new_longs(self._arity + 1, 0)  # A listed value has a *slot*.
        self._fixing = self.arena.new_longs(self._arity, NO_LITERAL)  # A wide one's is TRUE.
        slot_groups = Vec()  # It is -1 for a value that is in no row.
        self._unsupported_at = self.arena.new_longs(self._arity, 0)  # The index is a place.
        number = encoder.propagation.add(self)
        self.is_idempotent = self._allowed
        for place in range(self._arity):
            x = self._scope[place]
            if encoder.variables.can_list(x):
                encoder.variables.branch_by_value(x)
                encoder.subscribe_to_values(number, x)
                self._first_booleans[place] = lit.variable(encoder.variables.equality(x, 0))
                for index in range(self._domains.size(x)):
                    slot_groups.push(self._index.group_of(place, self._domains.value_at(x, index)))
            else:
                encoder.subscribe_to_bounds(number, x)
                self.is_idempotent = False
            self._first_slots[place + 1] = slot_groups.size
        self._slot_groups = self.arena.ints(slot_groups.to_array())

    def propagate(self) -> bool:
        open_places = self._mark_possible()
        if not self._allowed and open_places > 1:
            return True
        if not self._visit_live_rows():
            return False
        if self._allowed and self._unsupported:
            for place in range(self._arity):
                if self._unsupported_at[place] and not self._filter(place):
                    return False
        return True

    def _mark_possible(self) -> int:
        """Stamp the groups whose value is possible, and return how many variables are open."""
        index = self._index
        self._stamp = index.new_stamp()
        self._unsupported = 0
        self._exclusions = 0
        fewest = INFINITY
        open_places = 0
        for place in range(self._arity):
            wildcards = index.first_groups.at(place)
            index.possible[wildcards] = self._stamp
            rows = index.sizes[wildcards]
            if self._first_booleans[place]:
                rows += self._mark_values(place)
            else:
                rows += self._mark_range(place)
            self._unsupported += self._unsupported_at[place]
            open_places += self._fixing[place] == NO_LITERAL
            if rows < fewest:
                fewest = rows
                self._narrowest = place
        self.trail.checks += self._arity + (self._first_slots[self._arity] + fewest) // 16
        return open_places

    def _mark_values(self, place: int) -> int:
        index = self._index
        first = self._first_slots[place]
        size = self._first_slots[place + 1] - first
        start = 0
        stop = size
        if self._fixing[place] != NO_LITERAL and self.bounds.is_true(self._fixing[place]):
            start = lit.variable(self._fixing[place]) - self._first_booleans[place]
            stop = start + 1
        rows = 0
        left = 0
        for number in range(start, stop):
            equal = lit.boolean(self._first_booleans[place] + number)
            if self.bounds.is_false(equal):
                continue
            left += 1
            self._fixing[place] = equal
            group = self._slot_groups[first + number]
            if group >= 0:
                index.possible[group] = self._stamp
                rows += index.sizes[group]
        self._unsupported_at[place] = left
        if left > 1:
            self._fixing[place] = NO_LITERAL
            self._exclusions += size - left
        return rows

    def _mark_range(self, place: int) -> int:
        index = self._index
        view = lit.integer_view(self._scope[place])
        first = index.group_up_to(place, self.bounds.lower(view) - 1) + 1
        stop = index.group_up_to(place, self.bounds.upper(view)) + 1
        for group in range(first, stop):
            index.possible[group] = self._stamp
        self._fixing[place] = TRUE if self.bounds.is_fixed(view) else NO_LITERAL
        # Its bounds may be in no row, so one is added that keeps the scan going to the end.
        self._unsupported_at[place] = 1 + stop - first
        return index.starts.at(stop) - index.starts.at(first)

    def _visit_live_rows(self) -> bool:
        index = self._index
        first = index.first_groups.at(self._narrowest)
        for group in range(first, index.first_groups.at(self._narrowest + 1)):
            if index.possible[group] != self._stamp:
                continue
            for at in range(index.starts.at(group), index.starts.at(group + 1)):
                cells = index.rows[at] * self._arity
                place = 0
                while (
                    place < self._arity
                    and index.possible[index.groups[cells + place]] == self._stamp
                ):
                    place += 1
                if place < self._arity:
                    continue
                if self._allowed:
                    self._mark_supported(cells)
                elif not self._avoid(cells):
                    return False
                if self._unsupported == 0:
                    return True
        return True

    def _mark_supported(self, cells: int) -> None:
        index = self._index
        for place in range(self._arity):
            group = index.groups[cells + place]
            if index.supported[group] != self._stamp:
                index.supported[group] = self._stamp
                if group != index.first_groups.at(place):
                    self._unsupported -= 1
                    self._unsupported_at[place] -= 1

    def _filter(self, place: int) -> bool:
        """Take from a variable the values that no live row has."""
        index = self._index
        if index.supported[index.first_groups.at(place)] == self._stamp:
            return True
        if self._first_booleans[place] == 0:
            view = lit.integer_view(self._scope[place])
            return self._tighten(place, view) and self._tighten(place, lit.opposite(view))
        first = self._first_slots[place]
        for number in range(self._first_slots[place + 1] - first):
            group = self._slot_groups[first + number]
            equal = lit.boolean(self._first_booleans[place] + number)
            if self.bounds.is_false(equal):
                continue
            if group >= 0 and index.supported[group] == self._stamp:
                continue
            self._explain_groups(place, max(group, 0), group + 1)
            if not self.trail.push(lit.negation(equal), self.origin):
                return False
        return True

    def _tighten(self, place: int, view: VarView) -> bool:
        """Raise a view of a wide variable to the first value that has a live row."""
        index = self._index
        low = self.bounds.lower(view)
        sign = -1 if lit.is_negated(view) else 1
        if sign < 0:
            start = index.group_up_to(place, -low)
        else:
            start = index.group_up_to(place, low - 1) + 1
        group = start
        bound = INFINITY
        while index.first_groups.at(place) < group < index.first_groups.at(place + 1):
            if index.supported[group] == self._stamp or index.possible[group] != self._stamp:
                bound = sign * index.values.at(group)
                break
            group += sign
        if bound == low:
            return True
        if sign < 0:
            self._explain_groups(place, group + 1, start + 1)
        else:
            self._explain_groups(place, start, group)
        self.trail.add_bound_reason(view, low)
        return self.trail.infer(lit.clamped(view, bound), self.origin)

    def _explain_groups(self, place: int, first: int, stop: int) -> None:
        """Give the reason why the rows of some groups of a place are dead, and those with ANY."""
        index = self._index
        wildcards = index.first_groups.at(place)
        rows = index.sizes[wildcards] + index.starts.at(stop) - index.starts.at(first)
        if 0 < self.trail.decisions.size < min(rows, self._exclusions):
            self._core.explain_by_decisions(self.trail)
            return
        self.trail.checks += rows // 4
        named = index.new_stamp()
        for at in range(index.starts.at(wildcards), index.starts.at(wildcards + 1)):
            self._explain_row(index.rows[at] * self._arity, place, named)
        for at in range(index.starts.at(first), index.starts.at(stop)):
            self._explain_row(index.rows[at] * self._arity, place, named)

    def _explain_row(self, cells: int, skipped: int, named: int) -> None:
        """Make sure that the reason kills a dead row. A fixed variable kills the most at once.

        The reason has the literals of the groups with the stamp. That of ANY stands for all of a
        variable that is fixed or wide.
        """
        index = self._index
        killer = -1
        for place in range(self._arity):
            group = index.groups[cells + place]
            if place == skipped or index.possible[group] == self._stamp:
                continue
            if index.named[group] == named or index.named[index.first_groups.at(place)] == named:
                return
            if killer < 0 or self._fixing[place] != NO_LITERAL:
                killer = place
        assert killer >= 0
        if self._fixing[killer] != NO_LITERAL or self._first_booleans[killer] == 0:
            index.named[index.first_groups.at(killer)] = named
            self._add_whole(killer)
            return
        group = index.groups[cells + killer]
        index.named[group] = named
        number = self._domains.index_of(self._scope[killer], index.values.at(group))
        if number >= 0:
            self.trail.add_reason(lit.negation(lit.boolean(self._first_booleans[killer] + number)))

    def _add_whole(self, place: int) -> None:
        """Add as premises a listed variable's value, or a wide one's bounds."""
        if self._first_booleans[place]:
            self.trail.add_reason(self._fixing[place])
            return
        view = lit.integer_view(self._scope[place])
        self.trail.add_bound_reason(view, self.bounds.lower(view))
        self.trail.add_bound_reason(lit.opposite(view), -self.bounds.upper(view))

    def _avoid(self, cells: int) -> bool:
        """At most one variable is open, and it may not complete a live row that is forbidden."""
        index = self._index
        literal = NO_LITERAL
        for place in range(self._arity):
            cell = index.values.at(index.groups[cells + place])
            if cell != ANY and self._fixing[place] != NO_LITERAL:
                self._add_whole(place)
            elif cell != ANY:
                literal = self._differing(place, cell)
        if literal == NO_LITERAL:
            return self.trail.fail(self.origin)
        return self.trail.infer(literal, self.origin)

    def _differing(self, place: int, cell: int) -> Lit:
        """Return the most that follows from `x != cell`. For a wide variable that may be TRUE."""
        x = self._scope[place]
        if self._first_booleans[place]:
            number = self._domains.index_of(x, cell)
            return lit.negation(lit.boolean(self._first_booleans[place] + number))
        view = lit.integer_view(x)
        if cell == self.bounds.upper(view):
            view = lit.opposite(view)
        elif cell != self.bounds.lower(view):
            return TRUE
        self.trail.add_bound_reason(view, self.bounds.lower(view))
        return lit.at_least(view, self.bounds.lower(view) + 1)

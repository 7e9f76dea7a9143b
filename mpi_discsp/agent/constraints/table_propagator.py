# cython: language_level=3
"""Propagates a large table without a Boolean or a clause for each row.

A row is *alive* while every one of its cells is still possible. In an allowed table, a value needs
a live row that has it, and the last such row is tried first (a residual support). A wide variable
needs one only for its two bounds. A forbidden table acts once all but one variable are fixed.

An explanation names, for each row that could have helped, one cell that is no longer possible.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from mpi_discsp.agent.constraints.table_rows import TableIndex, TableRows
from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import ANY, INFINITY
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.encoder import Encoder
from mpi_discsp.agent.lcg.literals import NO_LITERAL, TRUE
from mpi_discsp.agent.lcg.propagation import Propagator
from mpi_discsp.agent.lcg.variables import Variables

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit, VarView


class TablePropagator(Propagator):
    """All the propagators of a solver share one `TableRows`, which each loads when it runs."""

    def __init__(self, encoder: Encoder, table: TableRows) -> None:
        Propagator.__init__(self, encoder.trail, TRUE, encoder.origin)
        self._network: Network = encoder.network
        self._variables: Variables = encoder.variables
        self._c: int = encoder.constraint
        self._table = table
        self._index: TableIndex = self._table.index()
        arity = self._table.arity
        self._scope = self.arena.ints(self._network.view.share.constraints.scope(self._c))
        self._first_slots = self.arena.new_longs(arity + 1, 0)  # A listed value has a *slot*.
        for place in range(arity):
            x = self._scope[place]
            slots = self._network.domains.size(x) if self._variables.can_list(x) else 0
            self._first_slots[place + 1] = self._first_slots[place] + slots
        self._residues = self.arena.new_ints(self._first_slots[arity], -1)
        self._fixed = self.arena.new_longs(arity, ANY)  # It is ANY for a variable that is open.
        self._chosen = self.arena.new_longs(arity, 0)  # This literal fixes a listed variable.
        self._support = 0  # This is the live row that was found last.
        self._reason = Vec()
        self._stamp = 0  # A slot or a place has the stamp if the reason has its literal.
        self._slot_stamps = self.arena.new_longs(self._first_slots[arity], 0)
        self._place_stamps = self.arena.new_longs(arity, 0)

    def register(self, encoder: Encoder) -> None:
        number = encoder.propagation.add(self)
        for place in range(self._table.arity):
            if self._is_listed(place):
                self._variables.use_values(self._scope[place], True)
                encoder.subscribe_to_values(number, self._scope[place])
            else:
                encoder.subscribe_to_bounds(number, self._scope[place])

    def _is_listed(self, place: int) -> bool:
        return self._first_slots[place + 1] > self._first_slots[place]

    def propagate(self) -> bool:
        table = self._table
        table.load(self._c)
        open_places = self._note_fixed_values()
        if not table.allowed:
            return open_places > 1 or self._exclude_forbidden()
        if open_places == 0:
            return self._has_support(-1, ANY) or self._conclude(NO_LITERAL)
        for place in range(table.arity):
            if self._fixed[place] != ANY:
                continue
            view = lit.integer_view(self._scope[place])
            if self._is_listed(place):
                if not self._filter_values(place):
                    return False
            elif not (self._tighten(place, view) and self._tighten(place, lit.opposite(view))):
                return False
        return True

    def _note_fixed_values(self) -> int:
        """Select the rows that the fixed variables leave, and return how many are open."""
        open_places = 0
        for place in range(self._table.arity):
            x = self._scope[place]
            self._fixed[place] = ANY
            if not self._is_listed(place) and self.bounds.is_fixed(lit.integer_view(x)):
                self._fixed[place] = self.bounds.lower(lit.integer_view(x))
            for index in range(self._first_slots[place + 1] - self._first_slots[place]):
                if self.bounds.is_true(self._variables.equality(x, index)):
                    self._fixed[place] = self._network.domains.value_at(x, index)
                    self._chosen[place] = self._variables.equality(x, index)
                    break
            if self._fixed[place] == ANY:
                open_places += 1
            else:
                self._table.narrow(place, self._fixed[place])
        self.trail.checks += self._table.arity
        return open_places

    def _filter_values(self, place: int) -> bool:
        x = self._scope[place]
        for index in range(self._network.domains.size(x)):
            equal = self._variables.equality(x, index)
            slot = self._first_slots[place] + index
            if self.bounds.is_false(equal) or self._is_alive(self._residues[slot], place):
                continue
            if self.should_pause():
                break
            if self._has_support(place, self._network.domains.value_at(x, index)):
                self._residues[slot] = self._support
            elif not self._conclude(lit.negation(equal)):
                return False
        return True

    def _tighten(self, place: int, view: VarView) -> bool:
        """Raise a view of a wide variable to the first value that has a live row."""
        index = self._index
        self._begin_reason()
        if self._find_in_group(index.first_groups.at(place), place):
            return True
        sign = -1 if lit.is_negated(view) else 1
        low = self.bounds.lower(view)
        group = (
            index.group_up_to(place, -low) if sign < 0 else index.group_up_to(place, low - 1) + 1
        )
        first = group
        bound = INFINITY
        while index.first_groups.at(place) < group < index.first_groups.at(place + 1):
            bound = sign * index.values.at(group)
            if bound > self.bounds.upper(view) or self._find_in_group(group, place):
                break
            bound = INFINITY
            group += sign
        if bound == low:
            return True
        self._explain_group(index.first_groups.at(place), place)
        for passed in range(abs(group - first)):
            self._explain_group(first + sign * passed, place)
        self._reason.push(lit.at_least(view, low))
        return self._conclude(lit.clamped(view, bound))

    def _has_support(self, place: int, value: int) -> bool:
        """Look for a live row with a value at a place, or for any if that is -1.

        If there is none, the reason why is left for `_conclude`.
        """
        table = self._table
        index = self._index
        self._begin_reason()
        if place >= 0:
            wildcards = index.first_groups.at(place)
            group = index.group_up_to(place, value)
            count = index.size(group) if index.values.at(group) == value else 0
            if count + index.size(wildcards) <= table.selected:
                if self._find_in_group(wildcards, place):
                    return True
                if count and self._find_in_group(group, place):
                    return True
                self._explain_group(wildcards, place)
                if count:
                    self._explain_group(group, place)
                return False
        self.trail.checks += table.selected // 8
        for number in range(table.selected):
            row = table.selected_row(number)
            if self._has_value(row, place, value) and self._is_alive(row, place):
                self._support = row
                return True
        if table.selected_place >= 0:
            self._add_fixed(table.selected_place)
        for number in range(table.selected):
            if self._has_value(table.selected_row(number), place, value):
                self._explain_row(table.selected_row(number), place)
        return False

    def _has_value(self, row: int, place: int, value: int) -> bool:
        if place < 0:
            return True
        return self._table.cell(row, place) == value or self._table.cell(row, place) == ANY

    def _find_in_group(self, group: int, place: int) -> bool:
        self.trail.checks += 1 + self._index.size(group) // 8
        for at in range(self._index.starts.at(group), self._index.starts.at(group + 1)):
            if self._is_alive(self._index.rows[at], place):
                self._support = self._index.rows[at]
                return True
        return False

    def _is_alive(self, row: int, skipped: int) -> bool:
        """The cell at one place is not looked at. The row -1 is dead."""
        if row < 0 or self._fixed_against(row, skipped, False) >= 0:
            return False
        for place in range(self._table.arity):
            is_open = place != skipped and self._fixed[place] == ANY
            if is_open and self._ruling_out(place, self._table.cell(row, place)) != NO_LITERAL:
                return False
        return True

    def _fixed_against(self, row: int, skipped: int, must_be_named: bool) -> int:
        """Return a place whose fixed value a row contradicts, or -1."""
        for place in range(self._table.arity):
            cell = self._table.cell(row, place)
            if self._fixed[place] == ANY or cell == self._fixed[place] or cell == ANY:
                continue
            if place != skipped and (not must_be_named or self._place_stamps[place] == self._stamp):
                return place
        return -1

    def _ruling_out(self, place: int, cell: int) -> Lit:
        """Return a true literal that rules a cell out, or NO_LITERAL."""
        if cell == ANY:
            return NO_LITERAL
        x = self._scope[place]
        if self._is_listed(place):
            equal = self._variables.equality(x, self._network.domains.index_of(x, cell))
            return lit.negation(equal) if self.bounds.is_false(equal) else NO_LITERAL
        view = lit.integer_view(x)
        if cell < self.bounds.lower(view):
            return lit.at_least(view, cell + 1)
        if cell > self.bounds.upper(view):
            return lit.at_least(lit.opposite(view), 1 - cell)
        return NO_LITERAL

    def _begin_reason(self) -> None:
        self._stamp += 1
        self._reason.clear()

    def _explain_group(self, group: int, place: int) -> None:
        for at in range(self._index.starts.at(group), self._index.starts.at(group + 1)):
            self._explain_row(self._index.rows[at], place)

    def _explain_row(self, row: int, skipped: int) -> None:
        """Make sure that the reason kills a dead row. A fixed variable kills the most at once."""
        if self._fixed_against(row, skipped, True) >= 0:
            return
        against = self._fixed_against(row, skipped, False)
        if against >= 0:
            self._add_fixed(against)
            return
        killer = -1
        for place in range(self._table.arity):
            cell = self._table.cell(row, place)
            if place != skipped and self._ruling_out(place, cell) != NO_LITERAL:
                if self._is_named(place, cell):
                    return
                killer = place
        self._add_ruling_out(killer, self._table.cell(row, killer))

    def _is_named(self, place: int, cell: int) -> bool:
        """Say whether the reason rules out an impossible cell already, or the domain does."""
        if not self._is_listed(place):
            return self._place_stamps[place] == self._stamp
        index = self._network.domains.index_of(self._scope[place], cell)
        return index < 0 or self._slot_stamps[self._first_slots[place] + index] == self._stamp

    def _add_ruling_out(self, place: int, cell: int) -> None:
        if self._is_listed(place):
            index = self._network.domains.index_of(self._scope[place], cell)
            self._slot_stamps[self._first_slots[place] + index] = self._stamp
            self._reason.push(self._ruling_out(place, cell))
        else:
            self._add_bounds(place)

    def _add_fixed(self, place: int) -> None:
        if self._is_listed(place):
            self._place_stamps[place] = self._stamp
            self._reason.push(self._chosen[place])
        else:
            self._add_bounds(place)

    def _add_bounds(self, place: int) -> None:
        view = lit.integer_view(self._scope[place])
        self._place_stamps[place] = self._stamp
        self._reason.push(lit.at_least(view, self.bounds.lower(view)))
        self._reason.push(lit.at_least(lit.opposite(view), -self.bounds.upper(view)))

    def _conclude(self, literal: Lit) -> bool:
        """Infer a literal from the reason, or fail for NO_LITERAL."""
        self.trail.checks += self._reason.size
        for index in range(self._reason.size):
            self.trail.add_reason(self._reason.at(index))
        if literal == NO_LITERAL:
            return self.trail.fail(self.origin)
        return self.trail.infer(literal, self.origin)

    def _exclude_forbidden(self) -> bool:
        """At most one variable is open. It may not take a value that completes a row."""
        table = self._table
        self.trail.checks += table.selected // 8
        for number in range(table.selected):
            row = table.selected_row(number)
            if not self._is_alive(row, -1):
                continue
            self._begin_reason()
            literal = NO_LITERAL
            for place in range(table.arity):
                if table.cell(row, place) == ANY:
                    continue
                if self._fixed[place] != ANY:
                    self._add_fixed(place)
                else:
                    literal = self._avoiding(place, table.cell(row, place))
            if not self._conclude(literal):
                return False
        return True

    def _avoiding(self, place: int, cell: int) -> Lit:
        """Return the most that follows from `x != cell`. For a wide variable that may be TRUE."""
        x = self._scope[place]
        if self._is_listed(place):
            return lit.negation(self._variables.equals(x, cell))
        view = lit.integer_view(x)
        if cell == self.bounds.upper(view):
            view = lit.opposite(view)
        elif cell != self.bounds.lower(view):
            return TRUE
        self._reason.push(lit.at_least(view, self.bounds.lower(view)))
        return lit.at_least(view, self.bounds.lower(view) + 1)

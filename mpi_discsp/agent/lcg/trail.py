# cython: language_level=3
"""The bounds of all variables, and the trail of their changes with a reason for each.

A reason is spelt out at once, as positions on the trail. So nothing here points to a clause or a
propagator, and a trail means the same to a solver that has other constraints.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.literals import DECISION, MARKED_DECISION
from mpi_discsp.agent.lcg.records import Bounds, TrailEntries

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit, Origin, Premise, VarView


class Trail:
    """To infer a literal, add each premise of its reason and then call `infer`.

    A method that returns False has met a conflict. The premises from `pending` on cannot all hold
    then, and nothing may be inferred until the trail has been backtracked.
    """

    def __init__(self) -> None:
        self.bounds = Bounds()
        self.entries = TrailEntries()
        self.size = 0  # It equals `entries.size`.
        self.premises = Vec()
        self.pending = 0  # The premises of the next entry begin here.
        self.decisions = Vec()  # These are their positions. Their number is the present level.
        self.conflict_origin: Origin = 0
        self.further_origins = Vec()  # The conflict rests on these constraints too.
        self.blamed = 0  # The origins of so many entries are known to have been blamed.
        self.is_thorough = False  # Redundant checks are never to be skipped.
        self.checks = 0  # Propagators count their work here.
        self.add_variable(1, 1)

    def add_variable(self, low: int, high: int) -> int:
        assert low <= high
        self._add_view(low)
        self._add_view(-high)
        return lit.variable_of(self.bounds.size - 1)

    def _add_view(self, lower: int) -> None:
        state = self.bounds.push()
        state.lower = lower
        state.latest = -1

    def is_decision(self, origin: Origin) -> bool:
        return origin == DECISION or origin == MARKED_DECISION

    def size_at(self, level: int) -> int:
        """Return the number of entries up to the end of a level."""
        return self.decisions.at(level) if level < self.decisions.size else self.size

    def first_reaching(self, position: int, bound: int) -> int:
        """Return the entry, at or before a position, by which that entry's view reached a bound.

        It is -1 if the view had the bound from the start.
        """
        while position >= 0 and self.entries.at(position).previous_bound >= bound:
            position = self.entries.at(position).previous_position
        return position

    def position_of(self, literal: Lit) -> int:
        """Return the entry that made a true literal true, or -1 if it always was."""
        assert self.bounds.is_true(literal)
        return self.first_reaching(self.bounds.at(lit.view(literal)).latest, lit.bound(literal))

    def root_bound(self, view: VarView) -> int:
        """Return the bound that a view has at level 0."""
        bound = self.bounds.lower(view)
        position = self.bounds.at(view).latest
        while position >= 0 and self.entries.at(position).level > 0:
            bound = self.entries.at(position).previous_bound
            position = self.entries.at(position).previous_position
        return bound

    def is_settled(self, literal: Lit) -> bool:
        """Say whether a literal is true at level 0."""
        return self.root_bound(lit.view(literal)) >= lit.bound(literal)

    def add_reason(self, literal: Lit) -> None:
        """Add a premise, which must be true."""
        self._add_premise(lit.view(literal), lit.bound(literal), False)

    def add_bound_reason(self, view: VarView, bound: int) -> None:
        """Add the premise that a view is at least a bound, which may be of any size."""
        self._add_premise(view, bound, False)

    def add_entry_reason(self, position: int) -> None:
        self.premises.push(lit.premise(position, 0, False))

    def add_lifting_reason(self, view: VarView) -> None:
        """Add a view's bound as a premise that may be weakened as much as the conclusion is."""
        self._add_premise(view, self.bounds.lower(view), True)

    def _add_premise(self, view: VarView, bound: int, lifts: bool) -> None:
        if self.bounds.lower(view) < bound:  # Even a fast build checks this, to save the verdict.
            raise AssertionError("a premise must be true")
        position = self.first_reaching(self.bounds.at(view).latest, bound)
        if position >= 0:
            slack = lit.bound(self.entries.at(position).literal) - bound
            self.premises.push(lit.premise(position, slack, lifts))

    def literal_of(self, premise: Premise, lift: int) -> Lit:
        """Return what a premise says once its conclusion has been weakened by `lift`."""
        literal = self.entries.at(lit.position(premise)).literal
        weakening = lit.slack(premise) + (lift if lit.lifts(premise) else 0)
        return lit.clamped(lit.view(literal), lit.bound(literal) - weakening)

    def infer(self, literal: Lit, origin: Origin) -> bool:
        """Infer a literal from the pending premises, unless it is true already."""
        if self.bounds.is_true(literal):
            self.premises.truncate(self.pending)
            return True
        return self.push(literal, origin)

    def fail(self, origin: Origin) -> bool:
        """Record that the pending premises cannot all hold."""
        self.conflict_origin = origin
        return False

    def push(self, literal: Lit, origin: Origin) -> bool:
        """Make an entry from the pending premises, even for a literal that is true already."""
        if self.bounds.is_false(literal):
            self.add_reason(lit.negation(literal))
            return self.fail(origin)
        if self.is_decision(origin):
            assert self.premises.size == self.pending, "a decision has no reason"
            self.decisions.push(self.size)
        state = self.bounds.at(lit.view(literal))
        entry = self.entries.push()
        entry.literal = literal
        entry.origin = origin
        entry.reason_start = self.pending
        entry.reason_stop = self.premises.size
        entry.level = self.decisions.size
        entry.previous_bound = state.lower
        entry.previous_position = state.latest
        entry.by_arc = False
        if lit.bound(literal) > state.lower:
            state.lower = lit.bound(literal)
            state.latest = self.size
        self.pending = self.premises.size
        self.size += 1
        return True

    def backtrack_to(self, size: int) -> None:
        """Undo all but so many entries, and drop the pending premises."""
        assert 0 <= size <= self.size
        for position in range(self.size - 1, size - 1, -1):
            entry = self.entries.at(position)
            state = self.bounds.at(lit.view(entry.literal))
            state.lower = entry.previous_bound
            state.latest = entry.previous_position
            self.pending = entry.reason_start
        self.size = size
        self.blamed = min(self.blamed, size)
        self.entries.truncate(size)
        self.premises.truncate(self.pending)
        self.further_origins.clear()
        while self.decisions.size and self.decisions.last() >= size:
            self.decisions.pop()

    def truth(self, literal: Lit) -> bool | None:
        """Return None for a literal that is open. Compiled code asks `bounds`, which is faster."""
        if self.bounds.is_true(literal):
            return True
        return False if self.bounds.is_false(literal) else None

    def view_state(self, view: VarView) -> tuple[int, int]:
        """Return a view's bound, and the position of the entry that set it, or -1."""
        return self.bounds.lower(view), self.bounds.at(view).latest

    def literal_at(self, position: int) -> Lit:
        return self.entries.at(position).literal

    def origin_at(self, position: int) -> Origin:
        return self.entries.at(position).origin

    def reason_at(self, position: int, lift: int) -> list[Lit]:
        """Return the literals that imply an entry once it has been weakened by `lift`.

        The position after the last entry stands for the conflict.
        """
        start = self.pending
        stop = self.premises.size
        if position < self.size:
            start = self.entries.at(position).reason_start
            stop = self.entries.at(position).reason_stop
        return [self.literal_of(self.premises.at(index), lift) for index in range(start, stop)]

# cython: language_level=3
"""The bounds of all variables, and the trail of changes with a reason for each.

Every agent's trail is a prefix of the token's, entry for entry. So a reason is a list of positions,
which means the same to everyone. Reasons are always spelt out, so nothing here points to a nogood.
"""

from __future__ import annotations

from mpi_discsp.agent.core.codes import FAR, LOW, WORD
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.learning.layout import (
    BEFORE,
    DECISION,
    ENTRY,
    LEVEL,
    LITERAL,
    ORIGIN,
    PREVIOUS,
    SENT,
    SETTLED_DECISION,
    START,
    STOP,
)


class Trail:
    """To infer a literal: call `because` for each premise, and then `post`."""

    def __init__(self) -> None:
        self.bounds = Vec()  # by side
        self.tops = Vec()  # by side: the position of its latest entry, or -1
        self.entries = Vec()
        self.size = 0
        self.reasons = Vec()
        self.pending = 0  # where the antecedents of the next entry, or of a conflict, begin
        self.decisions = Vec()  # their positions; the level is their number
        self.conflict_origin = 0
        self.checks = 0
        self.add_variable(1, 1)

    def add_variable(self, low: int, high: int) -> int:
        self.bounds.push(low)
        self.bounds.push(-high)
        self.tops.fill(2, -1)
        return (self.bounds.size >> 1) - 1

    def is_true(self, literal: int) -> bool:
        return self.bounds.data[literal & LOW] >= literal >> 32

    def is_false(self, literal: int) -> bool:
        return self.bounds.data[(literal & LOW) ^ 1] + (literal >> 32) > 0

    def negation(self, literal: int) -> int:
        return (1 - (literal >> 32)) * WORD + ((literal & LOW) ^ 1)

    def at_least(self, side: int, bound: int) -> int:
        """The literal, for a bound of any size."""
        return max(2 - FAR, min(bound, FAR - 1)) * WORD + side

    def earliest(self, position: int, bound: int) -> int:
        """The first entry, at or before one, by which its side reached a bound; -1 if it always
        had."""
        entries = self.entries.data
        while position >= 0 and entries[position * ENTRY + BEFORE] >= bound:
            position = entries[position * ENTRY + PREVIOUS]
        return position

    def because(self, side: int, bound: int, lifts: bool) -> None:
        """Add a premise, which must be true."""
        position = self.earliest(self.tops.data[side], bound)
        if position >= 0:
            slack = (self.entries.data[position * ENTRY + LITERAL] >> 32) - bound
            reasons = self.reasons
            if reasons.size == reasons.capacity:
                reasons.reserve(1)
            reasons.data[reasons.size] = position * WORD + 2 * slack + (1 if lifts else 0)
            reasons.size += 1

    def because_true(self, literal: int) -> None:
        self.because(literal & LOW, literal >> 32, False)

    def because_false(self, literal: int) -> None:
        self.because((literal & LOW) ^ 1, 1 - (literal >> 32), False)

    def post(self, literal: int, origin: int) -> bool:
        """Infer a literal from the pending premises. False if they are now a conflict."""
        if self.is_true(literal):
            self.reasons.size = self.pending
            return True
        return self.append(literal, origin)

    def fail(self, origin: int) -> bool:
        """The pending premises cannot all hold."""
        self.conflict_origin = origin
        return False

    def append(self, literal: int, origin: int) -> bool:
        """As `post`, but it makes an entry even of a literal that is true already."""
        if self.is_false(literal):
            self.because_false(literal)
            return self.fail(origin)
        if origin == DECISION or origin == SETTLED_DECISION:
            self.decisions.push(self.size)
        if self.entries.size + ENTRY > self.entries.capacity:
            self.entries.reserve(ENTRY)
        side = literal & LOW
        entries = self.entries.data
        at = self.entries.size
        entries[at + LITERAL] = literal
        entries[at + BEFORE] = self.bounds.data[side]
        entries[at + PREVIOUS] = self.tops.data[side]
        entries[at + LEVEL] = self.decisions.size
        entries[at + START] = self.pending
        entries[at + STOP] = self.reasons.size
        entries[at + ORIGIN] = origin
        entries[at + SENT] = -1
        if literal >> 32 > self.bounds.data[side]:
            self.bounds.data[side] = literal >> 32
            self.tops.data[side] = self.size
        self.pending = self.reasons.size
        self.entries.size += ENTRY
        self.size += 1
        return True

    def cut(self, size: int) -> None:
        """Undo all but so many entries, and drop the pending premises."""
        entries = self.entries.data
        for position in range(self.size - 1, size - 1, -1):
            at = position * ENTRY
            side = entries[at + LITERAL] & LOW
            self.bounds.data[side] = entries[at + BEFORE]
            self.tops.data[side] = entries[at + PREVIOUS]
            self.pending = entries[at + START]
        self.size = size
        self.entries.size = size * ENTRY
        self.reasons.size = self.pending
        while self.decisions.size and self.decisions.data[self.decisions.size - 1] >= size:
            self.decisions.size -= 1

    def size_at(self, level: int) -> int:
        """The entries up to the end of a level."""
        return self.decisions.data[level] if level < self.decisions.size else self.size

    def field(self, position: int, field: int) -> int:
        return self.entries.data[position * ENTRY + field]

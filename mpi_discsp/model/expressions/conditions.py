"""What a global constraint asks of a number that it computes, such as being at most 10."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from mpi_discsp.model.expressions.logic import all_of, any_of
from mpi_discsp.model.expressions.tree import COMPARISONS, Expr, Op, call, is_true


class Condition(NamedTuple):
    """A comparison with an operand or, given ranges, being in them (EQ) or not (NE)."""

    relation: Op
    operand: Expr = 0
    ranges: tuple[tuple[int, int], ...] | None = None  # Each includes both its ends.

    @property
    def is_sound(self) -> bool:
        return self.relation in (COMPARISONS if self.ranges is None else (Op.EQ, Op.NE))

    @property
    def is_equality(self) -> bool:
        return self.relation is Op.EQ and self.ranges is None

    @property
    def size(self) -> int:
        """How many comparisons it makes, at most."""
        return 1 if self.ranges is None else 2 * len(self.ranges)

    def admits(self, number: int) -> bool:
        """The operand must be a number."""
        return is_true(self.on(number), ())

    def on(self, result: Expr) -> Expr:
        return self.through(lambda relation, operand: call(relation, result, operand))

    def through(self, compare: Callable[[Op, Expr], Expr]) -> Expr:
        """Return the condition on a result, given the way to compare that with an operand."""
        if self.ranges is None:
            return compare(self.relation, self.operand)
        inside = self.relation is Op.EQ
        outer, inner = (any_of, all_of) if inside else (all_of, any_of)
        above, below = (Op.GE, Op.LE) if inside else (Op.LT, Op.GT)

        def test(low: int, high: int) -> Expr:
            if low == high:
                return compare(self.relation, low)
            return inner([compare(above, low), compare(below, high)])

        return outer([test(low, high) for low, high in self.ranges])

"""Sets of integers, and the conditions that XCSP3 puts on a result, such as `(le,10)`."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mpi_discsp.errors import InputError
from mpi_discsp.formats.words import integer, shown
from mpi_discsp.formats.xcsp.functional import RELATIONS, all_of, any_of
from mpi_discsp.model.expressions.tree import Expr, Op, call

_CONDITION = re.compile(r"\(\s*+(\w++)\s*+,(.*)\)", re.DOTALL)
_SET = re.compile(r"\{(.*)\}|set\s*+\((.*)\)", re.DOTALL)


def interval(word: str) -> tuple[int, int]:
    """`3` or `1..5`"""
    low, dots, high = word.partition("..")
    if "infinity" in word:
        raise InputError(f"the range {shown(word)} is not supported", "Give finite bounds")
    return integer(low), integer(high if dots else low)


def intervals(text: str) -> list[tuple[int, int]]:
    """Numbers and ranges with spaces between them."""
    return [interval(word) for word in "..".join(map(str.strip, text.split(".."))).split()]


@dataclass(frozen=True)
class Condition:
    """A comparison with an operand or, given ranges, being in them (EQ) or not (NE)."""

    relation: Op
    operand: Expr = 0
    ranges: Sequence[tuple[int, int]] | None = None

    @classmethod
    def parse(cls, text: str, term: Callable[[str], Expr]) -> Condition:
        found = _CONDITION.fullmatch(text.strip())
        if not found or found[1] not in (*RELATIONS, "in", "notin"):
            remedy = "Write one such as (le,10), (eq,x) or (in,1..5)"
            raise InputError(f"{shown(text.strip())} is not a condition", remedy)
        name, operand = found[1], found[2].strip()
        if name in RELATIONS:
            return cls(RELATIONS[name], term(operand))
        if members := _SET.fullmatch(operand):
            operand = (members[1] or members[2] or "").replace(",", " ")
        return cls(Op.EQ if name == "in" else Op.NE, ranges=intervals(operand))

    @property
    def size(self) -> int:
        """How many comparisons it makes, at most."""
        return 1 if self.ranges is None else 2 * len(self.ranges)

    def on(self, result: Expr) -> Expr:
        return self.through(lambda relation, operand: call(relation, result, operand))

    def through(self, compare: Callable[[Op, Expr], Expr]) -> Expr:
        """The condition on a result, given the way to compare that result with an operand."""
        if self.ranges is None:
            return compare(self.relation, self.operand)
        inside = self.relation is Op.EQ
        outer, inner = (any_of, all_of) if inside else (all_of, any_of)
        above, below = (Op.GE, Op.LE) if inside else (Op.LT, Op.GT)
        return outer(
            [
                compare(self.relation, low)
                if low == high
                else inner([compare(above, low), compare(below, high)])
                for low, high in self.ranges
            ]
        )

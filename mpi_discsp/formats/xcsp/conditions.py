"""Sets of integers, and the conditions that XCSP3 puts on a result, such as `(le,10)`."""

from __future__ import annotations

import re
from collections.abc import Callable

from mpi_discsp.errors import InputError
from mpi_discsp.formats.words import integer, shown
from mpi_discsp.formats.xcsp.functional import RELATIONS
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.tree import Expr, Op

_CONDITION = re.compile(r"\(\s*+(\w++)\s*+,(.*)\)", re.DOTALL)
_SET = re.compile(r"\{(.*)\}|set\s*+\((.*)\)", re.DOTALL)


def interval(word: str) -> tuple[int, int]:
    """Return the ends of a word such as `3` or `1..5`."""
    low, dots, high = word.partition("..")
    if "infinity" in word:
        raise InputError(f"the range {shown(word)} is not supported", "Give finite bounds")
    return integer(low), integer(high if dots else low)


def intervals(text: str) -> list[tuple[int, int]]:
    """Read numbers and ranges with spaces between them."""
    return [interval(word) for word in "..".join(map(str.strip, text.split(".."))).split()]


def parse_condition(text: str, term: Callable[[str], Expr]) -> Condition:
    found = _CONDITION.fullmatch(text.strip())
    if not found or found[1] not in (*RELATIONS, "in", "notin"):
        remedy = "Write one such as (le,10), (eq,x) or (in,1..5)"
        raise InputError(f"{shown(text.strip())} is not a condition", remedy)
    name, operand = found[1], found[2].strip()
    if name in RELATIONS:
        return Condition(RELATIONS[name], term(operand))
    if members := _SET.fullmatch(operand):
        operand = (members[1] or members[2] or "").replace(",", " ")
    return Condition(Op.EQ if name == "in" else Op.NE, ranges=tuple(intervals(operand)))

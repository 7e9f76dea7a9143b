"""Checks expressions that come from a file before `tree.decode` takes them on trust."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from mpi_discsp.model.expressions.tree import Op
from mpi_discsp.model.limits import MAX_EXPRESSION_DEPTH

MALFORMED: Final = -1

# An operator that is in neither table takes two operands.
_OPERANDS: Final = {Op.NEG: 1, Op.ABS: 1, Op.NOT: 1, Op.IF: 3}
_FEWEST_OPERANDS: Final = {Op.ADD: 0, Op.MUL: 0, Op.AND: 0, Op.OR: 0, Op.MIN: 1, Op.MAX: 1}


def count_expressions(words: Sequence[int], arity: int) -> int:
    """Return how many encoded expressions over a scope the words hold, or MALFORMED."""
    return _count(words, 0, len(words), arity, 0)


def _count(words: Sequence[int], start: int, stop: int, arity: int, depth: int) -> int:
    count = 0
    while start < stop:
        if start + 2 > stop or not 0 <= words[start] <= max(Op) or depth > MAX_EXPRESSION_DEPTH:
            return MALFORMED
        op, number, length = Op(words[start]), words[start + 1], 2
        if op is Op.VARIABLE and not 0 <= number < arity:
            return MALFORMED
        if op > Op.VARIABLE:
            length = number
            if not 2 <= length <= stop - start:
                return MALFORMED
            if not _takes(op, _count(words, start + 2, start + length, arity, depth + 1)):
                return MALFORMED
        start, count = start + length, count + 1
    return count


def _takes(op: Op, operands: int) -> bool:
    if op in _FEWEST_OPERANDS:
        return operands >= _FEWEST_OPERANDS[op]
    return operands == _OPERANDS.get(op, 2)

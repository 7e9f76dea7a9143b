"""Two views of one choice that must agree: a mapping and its inverse, or an index and its flags."""

from __future__ import annotations

from dataclasses import dataclass

from mpi_discsp.errors import InputError
from mpi_discsp.model.constraints.base import Decomposition, DomainOf
from mpi_discsp.model.constraints.global_base import (
    Global,
    Terms,
    check_first,
    numbers,
    require_within,
    values_of,
)
from mpi_discsp.model.expressions.style import Style, written_call
from mpi_discsp.model.expressions.tree import Expr, Op, call


@dataclass(frozen=True)
class Channel(Global):
    """Each item is a position in the inverse, and what stands there is that item's position.

    The inverse may be longer, and its other places are then free. It may be the items themselves.
    """

    kind = 16
    kind_name = "channel"
    items: Terms
    inverse: Terms
    first: int = 0  # These are the first positions of the two lists.
    inverse_first: int = 0

    def __post_init__(self) -> None:
        check_first(self.first, self.inverse_first)
        if len(self.items) > len(self.inverse):
            raise InputError("the first list of a channel is the longer", "Swap the two lists")

    @property
    def is_own_inverse(self) -> bool:
        return (self.items, self.first) == (self.inverse, self.inverse_first)

    def holds_for_numbers(self) -> bool:
        inverse = dict(enumerate(self.inverse, self.inverse_first))
        return all(inverse.get(j) == i for i, j in enumerate(numbers(self.items), self.first))

    def decomposed_size(self, domain: DomainOf) -> int:
        return 4 * sum(min(len(values_of(x, domain)), len(self.inverse)) for x in self.items)

    def decompose_leaves(self, flat: Decomposition) -> None:
        self._point_back(flat)
        if len(self.items) == len(self.inverse) and not self.is_own_inverse:
            Channel(self.inverse, self.items, self.inverse_first, self.first)._point_back(flat)

    def _point_back(self, flat: Decomposition) -> None:
        first, count = self.inverse_first, len(self.inverse)
        self.require_positions(flat, self.items, first, count)
        for i, item in enumerate(self.items, self.first):
            cases = [
                call(Op.OR, call(Op.NE, item, j), call(Op.EQ, self.inverse[j - first], i))
                for j in values_of(item, flat.domain).within(first, first + count - 1)
            ]
            flat.require_whole(call(Op.AND, *cases))

    def spelling(self, style: Style) -> str:
        if self.is_own_inverse:
            return written_call("channel", style.terms(self.items), first=self.first)
        firsts = [self.first, self.inverse_first]
        lists = style.terms(self.items), style.terms(self.inverse)
        return written_call("channel", *lists, first=firsts if any(firsts) else None)


@dataclass(frozen=True)
class IndexChannel(Global):
    """Just one of the flags is 1, and the index is its position."""

    kind = 17
    kind_name = "index_channel"
    flags: Terms
    index: Expr
    first: int = 0

    def __post_init__(self) -> None:
        check_first(self.first)

    def holds_for_numbers(self) -> bool:
        return [i for i, flag in enumerate(self.flags, self.first) if flag == 1] == [self.index]

    def decompose_leaves(self, flat: Decomposition) -> None:
        require_within(flat, self.index, self.first, self.first + len(self.flags) - 1)
        for i, flag in enumerate(self.flags, self.first):
            if_chosen = call(Op.OR, call(Op.NE, self.index, i), call(Op.EQ, flag, 1))
            if_not = call(Op.OR, call(Op.EQ, self.index, i), call(Op.NE, flag, 1))
            flat.require_whole(call(Op.AND, if_chosen, if_not))

    def spelling(self, style: Style) -> str:
        flags, index = style.terms(self.flags), style.term(self.index)
        return written_call("channel", flags, index, first=self.first)

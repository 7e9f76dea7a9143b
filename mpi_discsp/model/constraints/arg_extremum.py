"""A condition on the position of the greatest item, or of the least."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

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
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.style import Style, written_call
from mpi_discsp.model.expressions.tree import Expr, Op, call


class Rank(IntEnum):
    """Which position counts if several items are extreme. The numbers are stored in files."""

    ANY = 0
    FIRST = 1
    LAST = 2


@dataclass(frozen=True)
class ArgExtremum(Global):
    kind = 24
    kind_name = "arg_extremum"
    items: Terms
    is_maximum: bool
    condition: Condition
    rank: Rank = Rank.ANY
    first: int = 0

    def __post_init__(self) -> None:
        check_first(self.first)
        if not self.items:
            raise InputError("an empty list has no minimum or maximum", "Give it a variable")

    def holds_for_numbers(self) -> bool:
        extreme = (max if self.is_maximum else min)(numbers(self.items))
        positions = [i for i, item in enumerate(self.items, self.first) if item == extreme]
        ranked = {Rank.ANY: positions, Rank.FIRST: positions[:1], Rank.LAST: positions[-1:]}
        return any(map(self.condition.admits, ranked[self.rank]))

    def _extremes(self, domain: DomainOf) -> Domain:
        domains, best = [values_of(x, domain) for x in self.items], max if self.is_maximum else min
        low = best(found.low for found in domains)
        return Domain.between(low, max(low, best(found.high for found in domains)))

    def decompose_leaves(self, flat: Decomposition) -> None:
        """A hidden variable holds the extreme value, and another its position."""
        extreme = self.hidden_beside(flat, self._extremes(flat.domain), self.items[0])
        position = self._position(flat)
        within, short, reaches = (Op.LE, Op.LT, Op.GE) if self.is_maximum else (Op.GE, Op.GT, Op.LE)
        for i, item in enumerate(self.items, self.first):
            flat.require(call(within, item, extreme))
            elsewhere = call(Op.NE, position, i)
            flat.require_whole(call(Op.OR, elsewhere, call(reaches, item, extreme)))
            if self.rank is not Rank.ANY:
                not_passed = call(Op.LE if self.rank is Rank.FIRST else Op.GE, position, i)
                flat.require_whole(call(Op.OR, not_passed, call(short, item, extreme)))

    def _position(self, flat: Decomposition) -> Expr:
        last = self.first + len(self.items) - 1
        if self.condition.is_equality:
            require_within(flat, self.condition.operand, self.first, last)
            return self.condition.operand
        position = self.hidden_beside(flat, Domain.between(self.first, last), self.items[0])
        flat.require(self.condition.on(position))
        return position

    def spelling(self, style: Style) -> str:
        name = "arg_max" if self.is_maximum else "arg_min"
        rank = None if self.rank is Rank.FIRST else repr(self.rank.name.lower())
        position = written_call(name, style.terms(self.items), rank=rank, first=self.first)
        return f"{position} {style.condition(self.condition)}"

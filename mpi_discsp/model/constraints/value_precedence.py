"""Among the items, each of some values first occurs after the one that is listed before it.

Models use it to break the symmetry of values that are interchangeable.
"""

from __future__ import annotations

from dataclasses import dataclass

from mpi_discsp.errors import InputError
from mpi_discsp.model.constraints.base import Decomposition, DomainOf
from mpi_discsp.model.constraints.global_base import (
    Global,
    Numbers,
    Terms,
    values_of,
)
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.style import Style, written_call
from mpi_discsp.model.expressions.tree import Expr, Op, call


@dataclass(frozen=True)
class ValuePrecedence(Global):
    kind = 20
    kind_name = "value_precedence"
    items: Terms
    values: Numbers
    is_covered: bool = False  # All the values must occur.

    def __post_init__(self) -> None:
        if len(set(self.values)) < len(self.values):
            raise InputError("a value is twice in the order of precedence", "List each once")

    def holds_for_numbers(self) -> bool:
        listed = set(self.values)
        seen = tuple(item for item in dict.fromkeys(self.items) if item in listed)
        return seen == (self.values if self.is_covered else self.values[: len(seen)])

    def decomposed_size(self, domain: DomainOf) -> int:
        return 7 * len(self.items) * len(self.values)

    def decompose_leaves(self, flat: Decomposition) -> None:
        """After each item, a hidden variable counts the values that have occurred."""
        before: Expr = 0
        for place, item in enumerate(self.items, 1):
            most = min(place, len(self.values))
            after = self.hidden_beside(flat, Domain.between(0, most), item)
            domain, clauses = values_of(item, flat.domain), [call(Op.LE, before, after)]
            for count, value in enumerate(self.values, 1):
                if value in domain:
                    clauses += [
                        call(Op.OR, call(Op.NE, item, value), call(Op.GE, before, count - 1)),
                        call(Op.OR, call(Op.NE, item, value), call(Op.GE, after, count)),
                    ]
                if count <= most:
                    not_now = call(Op.LT, after, count), call(Op.GE, before, count)
                    clauses.append(call(Op.OR, *not_now, call(Op.EQ, item, value)))
            flat.require_whole(call(Op.AND, *clauses))
            before = after
        if self.is_covered:
            flat.require(call(Op.GE, before, len(self.values)))

    def spelling(self, style: Style) -> str:
        items = style.items(self.items, self.values)
        values = f"[{style.joined(map(items.value, self.values))}]"
        return written_call("value_precedence", items.text, values, covered=self.is_covered)

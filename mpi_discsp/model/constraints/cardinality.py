"""The global cardinality constraint: how often each of some values occurs among the items."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Final

from mpi_discsp.errors import InputError
from mpi_discsp.model.constraints.base import Decomposition, DomainOf
from mpi_discsp.model.constraints.global_base import (
    Global,
    Terms,
    require_equal_lengths,
    tests_for,
    values_of,
)
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.logic import among
from mpi_discsp.model.expressions.style import Style, written_call
from mpi_discsp.model.expressions.tree import Expr, Op, Var, call

_MOST_ADDED: Final = 2**40  # The redundant total is left out if the counts can reach this.


@dataclass(frozen=True)
class Cardinality(Global):
    kind = 13
    kind_name = "cardinality"
    items: Terms
    values: Terms
    counts: tuple[Condition, ...]  # Each is an equality, or being in one range.
    is_closed: bool = False  # No item may take any other value.

    def __post_init__(self) -> None:
        require_equal_lengths("the values and their counts", self.values, self.counts)
        for count in self.counts:
            if count.relation is not Op.EQ or (count.ranges is not None and len(count.ranges) != 1):
                raise InputError("a count is neither a term nor one range", "Give one of those")

    def holds_for_numbers(self) -> bool:
        found = Counter(self.items)
        counted = zip(self.values, self.counts, strict=True)
        is_covered = not self.is_closed or found.keys() <= set(self.values)
        return is_covered and all(count.admits(found[value]) for value, count in counted)

    def decomposed_size(self, domain: DomainOf) -> int:
        return len(self.items) * len(self.values)

    def decompose_leaves(self, flat: Decomposition) -> None:
        """Each value gets a sum of tests, which the linear relaxation sees as a flow."""
        for value, count in zip(self.values, self.counts, strict=True):
            tests = [test for test in tests_for(flat, self.items, value) if test != 0]
            flat.require(count.on(call(Op.ADD, *tests)))
        strays = [item for item in self.items if not self._is_covered(flat, item)]
        if self.is_closed:
            for item in strays:
                flat.require(among(item, self.values))
        self._add_up_counts(flat, self.is_closed or not strays)

    def _is_covered(self, flat: Decomposition, item: Expr) -> bool:
        domain = values_of(item, flat.domain)
        return len(domain) <= len(self.values) and set(domain) <= set(self.values)

    def _add_up_counts(self, flat: Decomposition, is_covered: bool) -> None:
        """Counts that are variables have a known total, which no single sum implies."""
        listed = {value for value in self.values if isinstance(value, int)}
        operands = [count.operand for count in self.counts if count.is_equality]
        if len(listed) == len(self.values) == len(operands):
            reach = sum(values_of(operand, flat.domain).magnitude for operand in operands)
            if reach < _MOST_ADDED and any(isinstance(operand, Var) for operand in operands):
                relation = Op.EQ if is_covered else Op.LE
                flat.require(call(relation, call(Op.ADD, *operands), len(self.items)))

    def spelling(self, style: Style) -> str:
        items = style.items(self.items, self.values)
        pairs = zip(self.values, self.counts, strict=True)
        counts = style.joined(f"{items.value(v)}: {style.operand(count)}" for v, count in pairs)
        return written_call("cardinality", items.text, f"{{{counts}}}", closed=self.is_closed)

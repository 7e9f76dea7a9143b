"""Each item names its bin, and the sizes of the items in a bin add up to that bin's load."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Final

from mpi_discsp.errors import InputError
from mpi_discsp.model.constraints.base import Decomposition, DomainOf
from mpi_discsp.model.constraints.global_base import (
    Global,
    Numbers,
    Terms,
    check_first,
    check_total,
    require_equal_lengths,
    require_within,
    tests_for,
    values_of,
)
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.logic import any_of, weighted_sum
from mpi_discsp.model.expressions.style import Style, written_call
from mpi_discsp.model.expressions.tree import Expr, Op, Var, call
from mpi_discsp.model.expressions.wording import sign_of

_MOST_ADDED: Final = 2**50  # The redundant total is left out if the loads can reach this.


@dataclass(frozen=True)
class BinPacking(Global):
    """Either each bin from `first` on has its own condition, and there are no other bins. Or, with
    `is_uniform`, any value is a bin and the one condition holds for each bin that is used."""

    kind = 21
    kind_name = "bin_packing"
    items: Terms
    sizes: Numbers
    conditions: tuple[Condition, ...]
    is_uniform: bool
    first: int = 0

    def __post_init__(self) -> None:
        require_equal_lengths("the items and their sizes", self.items, self.sizes)
        check_total(self.sizes)
        check_first(self.first)
        if self.is_uniform and (len(self.conditions) != 1 or self.first):
            raise InputError("bins that are all alike have several conditions", "Give one")

    def holds_for_numbers(self) -> bool:
        loads = Counter[Expr]()
        for item, size in zip(self.items, self.sizes, strict=True):
            loads[item] += size
        if self.is_uniform:
            return all(map(self.conditions[0].admits, loads.values()))
        bins = dict(enumerate(self.conditions, self.first))
        return loads.keys() <= bins.keys() and all(c.admits(loads[b]) for b, c in bins.items())

    def _bins(self, domain: DomainOf) -> Domain:
        if self.is_uniform:
            domains = {values_of(item, domain) for item in self.items}
            return Domain.union(pair for found in domains for pair in found.intervals)
        return Domain.between(self.first, self.first + len(self.conditions) - 1)

    def decomposed_size(self, domain: DomainOf) -> int:
        widest = max((condition.size for condition in self.conditions), default=0)
        return 2 * len(self.items) * len(self._bins(domain)) * widest

    def decompose_leaves(self, flat: Decomposition) -> None:
        """Each bin gets a weighted sum of tests, which the linear relaxation adds up."""
        bins = self._bins(flat.domain)
        for item in self.items:
            require_within(flat, item, bins.low, bins.high)
        for place, number in enumerate(bins):
            tests = tests_for(flat, self.items, number)
            sizes = [size if test != 0 else 0 for size, test in zip(self.sizes, tests, strict=True)]
            condition = self.conditions[0 if self.is_uniform else place]
            fits = condition.on(weighted_sum(sizes, tests))
            if self.is_uniform and not self._admits_empty_bins(flat):
                fits = call(Op.OR, fits, call(Op.NOT, any_of(tests)))
            flat.require(fits)
        self._add_up_loads(flat)

    def _admits_empty_bins(self, flat: Decomposition) -> bool:
        (condition,) = self.conditions
        if isinstance(condition.operand, int):
            return condition.admits(0)
        least = values_of(condition.operand, flat.domain).low
        return condition.relation in (Op.LE, Op.LT) and condition._replace(operand=least).admits(0)

    def _add_up_loads(self, flat: Decomposition) -> None:
        """Loads that are variables have a known total, which no single sum implies."""
        loads = [condition.operand for condition in self.conditions if condition.is_equality]
        if not self.is_uniform and len(loads) == len(self.conditions):
            reach = sum(values_of(load, flat.domain).magnitude for load in loads)
            if reach < _MOST_ADDED and any(isinstance(load, Var) for load in loads):
                flat.require(call(Op.EQ, call(Op.ADD, *loads), sum(self.sizes)))

    @property
    def shared_relation(self) -> Op | None:
        """The relation by which each load is compared with a term, if there is one for all."""
        relations = {c.relation if c.ranges is None else None for c in self.conditions}
        return relations.pop() if len(relations) == 1 else None

    def spelling(self, style: Style) -> str:
        lists = style.terms(self.items), style.terms(self.sizes)
        loads = written_call("bin_loads", *lists, first=self.first)
        if self.is_uniform:
            return f"{loads} {style.condition(self.conditions[0])}"
        if self.shared_relation is None:
            conditions = style.joined(map(style.condition, self.conditions))
            return style.unreadable(f"{loads}: {conditions}")
        operands = style.terms(condition.operand for condition in self.conditions)
        return f"{loads} {sign_of(self.shared_relation)} {operands}"

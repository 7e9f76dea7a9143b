"""Amounts on the arcs of a network. What leaves a node, less what enters it, is its balance."""

from __future__ import annotations

from dataclasses import dataclass

from mpi_discsp.errors import InputError
from mpi_discsp.model.constraints.global_base import Global, Terms, require_equal_lengths
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.logic import weighted_sum
from mpi_discsp.model.expressions.style import Style
from mpi_discsp.model.expressions.tree import Expr, Op, call, is_true


@dataclass(frozen=True)
class Flow(Global):
    kind = 23
    kind_name = "flow"
    has_expression = True
    amounts: Terms
    arcs: tuple[tuple[int, int], ...]  # Each has its two nodes, which are numbered from 0.
    balances: Terms
    weights: Terms = ()  # If there is a condition, these give the cost that it is put on.
    on_cost: Condition | None = None

    def __post_init__(self) -> None:
        require_equal_lengths("the arcs and their amounts", self.arcs, self.amounts)
        weighted = self.arcs if self.on_cost else ()
        require_equal_lengths("the arcs and their weights", self.weights, weighted)
        if not all(0 <= node < len(self.balances) for arc in self.arcs for node in arc):
            remedy = f"Number the {len(self.balances)} nodes from 0 or from 1"
            raise InputError("an arc has a node without a balance", remedy)

    def holds_for_numbers(self) -> bool:
        return is_true(self._sums(), ())

    def _sums(self) -> Expr:
        net: list[list[Expr]] = [[] for _ in self.balances]
        for amount, (source, target) in zip(self.amounts, self.arcs, strict=True):
            net[source].append(amount)
            net[target].append(call(Op.NEG, amount))
        nodes = zip(net, self.balances, strict=True)
        parts: list[Expr] = [call(Op.EQ, call(Op.ADD, *terms), balance) for terms, balance in nodes]
        if self.on_cost:
            parts.append(self.on_cost.on(weighted_sum(self.weights, self.amounts)))
        return call(Op.AND, *parts)

    def as_expression(self) -> Expr:
        return self.where_defined(self._sums())

    def spelling(self, style: Style) -> str:
        cost = f" and cost {style.condition(self.on_cost)}" if self.on_cost else ""
        amounts, balances = style.terms(self.amounts), style.terms(self.balances)
        return style.unreadable(f"flow({amounts}) with balances {balances}{cost}")

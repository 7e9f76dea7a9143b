"""Amounts of some items, with one condition on their total weight and one on their profit."""

from __future__ import annotations

from dataclasses import dataclass

from mpi_discsp.model.constraints.global_base import Global, Numbers, Terms, require_equal_lengths
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.logic import weighted_sum
from mpi_discsp.model.expressions.style import Style
from mpi_discsp.model.expressions.tree import Expr, Op, call, is_true


@dataclass(frozen=True)
class Knapsack(Global):
    kind = 22
    kind_name = "knapsack"
    has_expression = True
    amounts: Terms
    weights: Numbers
    on_weight: Condition
    profits: Numbers
    on_profit: Condition

    def __post_init__(self) -> None:
        lists = self.amounts, self.weights, self.profits
        require_equal_lengths("the items, their weights and their profits", *lists)

    def holds_for_numbers(self) -> bool:
        return is_true(self._sums(), ())

    def _sums(self) -> Expr:
        weight, profit = (weighted_sum(row, self.amounts) for row in (self.weights, self.profits))
        return call(Op.AND, self.on_weight.on(weight), self.on_profit.on(profit))

    def as_expression(self) -> Expr:
        return self.where_defined(self._sums())

    def spelling(self, style: Style) -> str:
        weight, profit = style.condition(self.on_weight), style.condition(self.on_profit)
        amounts = style.terms(self.amounts)
        return style.unreadable(f"knapsack({amounts}) with weight {weight} and profit {profit}")

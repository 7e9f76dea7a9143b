"""The XCSP3 element for each global constraint that the format has."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeAlias

from mpi_discsp.model.constraints import Constraint
from mpi_discsp.model.constraints.arg_extremum import ArgExtremum, Rank
from mpi_discsp.model.constraints.bin_packing import BinPacking
from mpi_discsp.model.constraints.cardinality import Cardinality
from mpi_discsp.model.constraints.channel import Channel, IndexChannel
from mpi_discsp.model.constraints.circuit import Circuit
from mpi_discsp.model.constraints.flexible_cumulative import FlexibleCumulative
from mpi_discsp.model.constraints.flow import Flow
from mpi_discsp.model.constraints.knapsack import Knapsack
from mpi_discsp.model.constraints.lex import Lex
from mpi_discsp.model.constraints.n_values import NValues
from mpi_discsp.model.constraints.regular import Mdd, Regular
from mpi_discsp.model.constraints.value_precedence import ValuePrecedence
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.tree import Expr, Op, Var

Element: TypeAlias = tuple[str, str]  # It is a tag, perhaps with attributes, and what that holds.


def part(tag: str, text: str, **attributes: int | bool) -> str:
    """Attributes that are 0 or False are left out."""
    given = "".join(
        f' {name}="{str(value).lower()}"' for name, value in attributes.items() if value
    )
    return f"<{tag}{given}> {text} </{tag}>"


class GlobalsWriter:
    def __init__(self, term: Callable[[Expr], str]) -> None:
        self._term = term

    def _part(self, tag: str, terms: Iterable[Expr], **attributes: int | bool) -> str:
        return part(tag, " ".join(map(self._term, terms)), **attributes)

    def _condition(self, condition: Condition) -> str:
        if condition.ranges is None:
            return f"({condition.relation.name.lower()},{self._term(condition.operand)})"
        spans = [f"{low}..{high}" if low != high else str(low) for low, high in condition.ranges]
        numbers = spans[0] if len(spans) == 1 and ".." in spans[0] else f"{{{','.join(spans)}}}"
        return f"({'in' if condition.relation is Op.EQ else 'notin'},{numbers})"

    def _condition_part(self, condition: Condition) -> str:
        return part("condition", self._condition(condition))

    def element(self, constraint: Constraint) -> Element | None:
        for write in (self._counting, self._ordering, self._connecting, self._packing):
            if found := write(constraint):
                return found[0], " ".join(filter(None, found[1:]))
        return None

    def _counting(self, constraint: Constraint) -> list[str] | None:
        match constraint:
            case Cardinality(items, values, counts, is_closed):
                occurs = " ".join(
                    "{}..{}".format(*count.ranges[0]) if count.ranges else self._term(count.operand)
                    for count in counts
                )
                listed = self._part("list", items), self._part("values", values, closed=is_closed)
                return ["cardinality", *listed, part("occurs", occurs)]
            case NValues(items, condition, ignored):
                excepted = self._part("except", ignored) if ignored else ""
                listed_items = self._part("list", items)
                return ["nValues", listed_items, excepted, self._condition_part(condition)]
        return None

    def _ordering(self, constraint: Constraint) -> list[str] | None:
        match constraint:
            case Lex(rows, order, is_matrix):
                lists = [self._part("list", row) for row in rows]
                if is_matrix:
                    matrix = "".join(f"({','.join(map(self._term, row))})" for row in rows)
                    lists = [part("matrix", matrix)]
                return ["lex", *lists, part("operator", order.name.lower())]
            case ValuePrecedence(items, values, is_covered):
                ordered = self._part("values", values, covered=is_covered)
                return ["precedence", self._part("list", items), ordered]
            case Regular(items, transitions, finals):
                arcs = part("transitions", "".join(f"(q{a},{v},q{b})" for a, v, b in transitions))
                if isinstance(constraint, Mdd):
                    return ["mdd", self._part("list", items), arcs]
                ends = part("start", "q0"), part("final", " ".join(f"q{q}" for q in finals))
                return ["regular", self._part("list", items), arcs, *ends]
        return None

    def _connecting(self, constraint: Constraint) -> list[str] | None:
        match constraint:
            case Channel(items, inverse, first, inverse_first):
                other = self._part("list", inverse, startIndex=inverse_first)
                own = self._part("list", items, startIndex=first)
                return ["channel", own, "" if constraint.is_own_inverse else other]
            case IndexChannel(flags, index, first):
                listed = self._part("list", flags, startIndex=first)
                return ["channel", listed, self._part("value", [index])]
            case Circuit(successors, first, size):
                sized = self._part("size", [size.operand]) if size else ""
                return ["circuit", self._part("list", successors, startIndex=first), sized]
            case ArgExtremum(items, is_maximum, condition, rank, first):
                tag = "maximumArg" if is_maximum else "minimumArg"
                tag += "" if rank is Rank.ANY else f' rank="{rank.name.lower()}"'
                listed = self._part("list", items, startIndex=first)
                return [tag, listed, self._condition_part(condition)]
        return None

    def _packing(self, constraint: Constraint) -> list[str] | None:
        match constraint:
            case BinPacking(items, sizes):
                lists = self._part("list", items), self._part("sizes", sizes)
                return ["binPacking", *lists, self._bins(constraint)]
            case Knapsack(amounts, weights, on_weight, profits, on_profit):
                weight = self._part("weights", weights), self._condition_part(on_weight)
                profit = self._part("profits", profits), self._condition_part(on_profit)
                return ["knapsack", self._part("list", amounts), *weight, *profit]
            case Flow(amounts, arcs, balances, weights, on_cost) if arcs:
                parts = [self._part("list", amounts), self._part("balance", balances)]
                parts.append(part("arcs", "".join(f"({a},{b})" for a, b in arcs)))
                if on_cost:
                    parts += [self._part("weights", weights), self._condition_part(on_cost)]
                return ["flow", *parts]
            case FlexibleCumulative(_, uses, capacity) if uses:
                if any(isinstance(use.selector, Var) or use.selector != use.mode for use in uses):
                    return None
                tags = "origins", "lengths", "heights"
                columns = zip(tags, zip(*uses, strict=True), strict=False)
                limit = self._condition_part(Condition(Op.LE, capacity))
                return ["cumulative", *(self._part(*column) for column in columns), limit]
        return None

    def _bins(self, packing: BinPacking) -> str:
        if packing.is_uniform:
            return self._condition_part(packing.conditions[0])
        if packing.shared_relation in (Op.LE, Op.EQ):
            tag = "limits" if packing.shared_relation is Op.LE else "loads"
            operands = (condition.operand for condition in packing.conditions)
            return self._part(tag, operands, startIndex=packing.first)
        texts = " ".join(map(self._condition, packing.conditions))
        return part("conditions", texts, startIndex=packing.first)

"""Each item names the node after its own, and together they make one round tour.

A node that names itself is left out of the tour, which has two nodes at least.
"""

from __future__ import annotations

from dataclasses import dataclass

from mpi_discsp.errors import InputError
from mpi_discsp.model.constraints.base import Decomposition, DomainOf
from mpi_discsp.model.constraints.global_base import (
    Global,
    Terms,
    check_first,
    numbers,
    values_of,
)
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.style import Style, written_call
from mpi_discsp.model.expressions.tree import Expr, Op, call


@dataclass(frozen=True)
class Circuit(Global):
    kind = 19
    kind_name = "circuit"
    successors: Terms
    first: int = 0  # This is the number of the first node.
    size: Condition | None = None  # It is an equality, for the number of nodes on the tour.

    def __post_init__(self) -> None:
        check_first(self.first)
        if self.size is not None and not self.size.is_equality:
            raise InputError("the size of a circuit is not a term", "Give a number or a variable")

    def holds_for_numbers(self) -> bool:
        nodes = enumerate(numbers(self.successors), self.first)
        following = {node: successor for node, successor in nodes if node != successor}
        if not following or (self.size is not None and not self.size.admits(len(following))):
            return False
        start = node = next(iter(following))
        while node in following:
            node = following.pop(node)
        return node == start and not following

    def decomposed_size(self, domain: DomainOf) -> int:
        nodes = len(self.successors)
        return 4 * sum(min(len(values_of(x, domain)), nodes) for x in self.successors)

    def decompose_leaves(self, flat: Decomposition) -> None:
        """Each node gets a hidden rank, which rises along every arc but the one into the *depot*.

        So a short tour is a cycle of precedences, and the nogood that refutes it names its arcs.
        """
        nodes = dict(enumerate(self.successors, self.first))
        self.require_positions(flat, self.successors, self.first, len(nodes))
        if self.size is not None:
            visited = (call(Op.NE, successor, node) for node, successor in nodes.items())
            flat.require(self.size.on(call(Op.ADD, *visited)))
        choices = {
            node: values_of(successor, flat.domain).within(min(nodes), max(nodes))
            for node, successor in nodes.items()
        }
        depot = next((node for node in nodes if node not in choices[node]), None)
        is_depot = self._first_visited(flat, nodes) if depot is None else {depot: 1}
        ranked = len(nodes) if depot is None else len(nodes) - 1
        ranks = Domain.between(0, ranked - 1)
        rank = {n: self.hidden_beside(flat, ranks, x) for n, x in nodes.items() if n != depot}
        for node in rank:
            for other in choices[node]:
                if other not in (node, depot):
                    rises = call(Op.LT, rank[node], rank[other])
                    excuses = [is_depot[other]] if other in is_depot else []
                    elsewhere = call(Op.NE, nodes[node], other)
                    flat.require_whole(call(Op.OR, elsewhere, *excuses, rises))

    def _first_visited(self, flat: Decomposition, nodes: dict[int, Expr]) -> dict[int, Expr]:
        """Return for each node a flag that all before it are left out. Some node is not."""
        flags: dict[int, Expr] = {}
        all_out: Expr = 1
        for node, successor in nodes.items():
            flags[node] = all_out
            is_out = call(Op.AND, all_out, call(Op.EQ, successor, node))
            all_out = self.hidden_beside(flat, Domain.between(0, 1), successor)
            flat.require(call(Op.OR, all_out, call(Op.NOT, is_out)))
            flat.require(call(Op.OR, call(Op.NOT, all_out), is_out))
        flat.require(call(Op.NOT, all_out))
        return flags

    def spelling(self, style: Style) -> str:
        size = None if self.size is None else style.term(self.size.operand)
        return written_call("circuit", style.terms(self.successors), first=self.first, size=size)

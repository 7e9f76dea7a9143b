# cython: language_level=3
"""The violation of an expression, which is read as a sum of terms compared with 0.

A change then costs only the terms that mention its variable. In `sum([x == 1, y == 1]) <= 1` each
condition is a term. So is each operand of an `and` or an `or`. Whatever cannot be taken apart is a
sum of one term, its own truth.
"""

from __future__ import annotations

from mpi_discsp.agent.constraints.cost_by_value import CostByValue
from mpi_discsp.agent.constraints.violation import Violation
from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import (
    ADD,
    AND,
    CONSTANT,
    EQ,
    GE,
    GT,
    INFINITY,
    LE,
    LT,
    MUL,
    NE,
    NEG,
    NO_PLACE,
    OR,
    SUB,
    SURELY_FALSE,
    SURELY_TRUE,
)
from mpi_discsp.agent.core.containers import IntMap
from mpi_discsp.agent.core.intervals import Intervals
from mpi_discsp.agent.core.network import Network
from mpi_discsp.model.arrays import IntArray


class TermSums:
    """Holds the sums of a network's expressions. Constraints with equal parameters share one."""

    def __init__(self, network: Network, tree: Intervals) -> None:
        self._network = network
        self._tree = tree
        self._by_row = IntMap()
        self.relations = Vec()  # The index of these is a sum. A relation is LE, EQ or NE.
        self.constants = Vec()
        self.counts_conditions = Vec()
        self.first_terms = Vec()  # This and the next have one more item, for the end.
        self._first_mentions = Vec()
        self.nodes = Vec()  # The index of these is a term. A node is flagged if its truth counts.
        self.factors = Vec()
        self.mentions = Vec()  # Each is the pair of a place and a term. A sum's are in order.
        self.first_terms.push(0)
        self._first_mentions.push(0)

    def sum_of(self, c: int) -> int:
        number = self._by_row.get(self._network.row[c])
        if number < 0:
            number = self.relations.size
            self._by_row.put(self._network.row[c], number)
            self._read(self._tree.prepare(c))
            self._index_terms()
        return number

    def first_mention(self, number: int, place: int) -> int:
        """Return where a sum's mentions of a place begin, which is where those before it end."""
        start = self._first_mentions.at(number)
        stop = self._first_mentions.at(number + 1)
        return start + self.mentions.count_up_to(start, stop, packing.pair(place, 0) - 1)

    def _read(self, root: int) -> None:
        tree = self._tree
        op = tree.op(root)
        self.counts_conditions.push(0)
        if tree.is_comparison(root) and tree.is_total(tree.first_child(root), tree.after(root)):
            sign = -1 if op == GT or op == GE else 1
            left = tree.first_child(root)
            constant = self._collect(left, sign) + self._collect(tree.after(left), -sign)
            self.relations.push(op if op == EQ or op == NE else LE)
            is_strict = op == LT or op == GT
            self.constants.push(constant + 1 if is_strict else constant)
            return
        is_connective = op == AND or op == OR
        node = tree.first_child(root) if is_connective else root
        while node < tree.after(root):
            self._add_term(node, True, -1)
            node = tree.after(node)
        self.relations.push(LE)
        self.constants.push(self.nodes.size - self.first_terms.last() if op == AND else 1)

    def _collect(self, node: int, factor: int) -> int:
        """Add the terms of a multiple of a node, and return its constant part."""
        tree = self._tree
        op = tree.op(node)
        if op == CONSTANT:
            return factor * tree.leaf(node)
        if op == MUL and (unknown := tree.only_unknown_factor(node)) >= 0:
            return self._collect(unknown, factor * tree.constant_factor(node))
        if op != ADD and op != SUB and op != NEG:
            self._add_term(node, False, factor)
            if tree.is_truth_value(node):
                self.counts_conditions.set(self.counts_conditions.size - 1, 1)
            return 0
        constant = 0
        child = tree.first_child(node)
        while child < tree.after(node):
            negated = op == NEG or (op == SUB and child > tree.first_child(node))
            constant += self._collect(child, -factor if negated else factor)
            child = tree.after(child)
        return constant

    def _add_term(self, node: int, by_truth: bool, factor: int) -> None:
        self.nodes.push(packing.flagged(node, by_truth))
        self.factors.push(factor)

    def _index_terms(self) -> None:
        mentions = Vec()
        for term in range(self.first_terms.last(), self.nodes.size):
            for place in self._tree.places_in(packing.unflagged(self.nodes.at(term))):
                mentions.push(packing.pair(place, term))
        mentions.sort()
        self.mentions.push_all(mentions)
        self.first_terms.push(self.nodes.size)
        self._first_mentions.push(self.mentions.size)


class ExpressionViolation(Violation):
    """If graded, a sum of conditions counts by how far it is from holding."""

    def __init__(self, network: Network, values: IntArray, graded: bool) -> None:
        Violation.__init__(self, network, values, graded)
        self._tree = Intervals(network)
        self._sums = TermSums(network, self._tree)
        self._sum_of = self.arena.new_ints(network.constraints, -1)
        self._totals = self.arena.new_longs(network.constraints, 0)
        self._shares = Vec()  # These are what each term of each constraint adds to its total.
        self._share_offsets = self.arena.new_longs(network.constraints, 0)
        self._low = 0  # The term that was evaluated last adds at least and at most this.
        self._high = 0

    def check(self, c: int) -> bool:
        sums = self._sums
        number = sums.sum_of(c)
        first = sums.first_terms.at(number)
        stop = sums.first_terms.at(number + 1)
        if self._sum_of[c] < 0:
            self._sum_of[c] = number
            self._share_offsets[c] = self._shares.size - first
            self._shares.grow_to(self._shares.size + stop - first, 0)
            self._tree.prepare(c)
        self._totals[c] = sums.constants.at(number)
        for term in range(first, stop):
            self._evaluate(c, term, NO_PLACE, 0, 0)
            self._shares.set(self._share_offsets[c] + term, self._low)
            self._totals[c] += self._low
        return self.is_violated(c)

    def update(self, c: int, place: int, old: int) -> None:
        sums = self._sums
        number = self._sum_of[c]
        for at in range(sums.first_mention(number, place), sums.first_mention(number, place + 1)):
            term = packing.low(sums.mentions.at(at))
            self._evaluate(c, term, NO_PLACE, 0, 0)
            self._totals[c] += self._low - self._shares.at(self._share_offsets[c] + term)
            self._shares.set(self._share_offsets[c] + term, self._low)

    def is_violated(self, c: int) -> bool:
        return self._cost(c, self._totals[c]) > 0

    def charge(self, c: int, place: int, weight: int, costs: CostByValue) -> bool:
        if costs.narrow:
            self._charge_range(c, place, costs.low, costs.high, weight, costs)
        return costs.narrow

    def _charge_range(
        self, c: int, place: int, low: int, high: int, weight: int, costs: CostByValue
    ) -> None:
        cost = self.least_cost(c, place, low, high)
        if packing.flag(cost):
            costs.add(low, high, weight * packing.unflagged(cost), 0)
            return
        assert low < high
        middle = (low + high) // 2
        below = self.network.domains.floor(costs.x, middle)
        above = self.network.domains.ceiling(costs.x, middle + 1)
        self._charge_range(c, place, low, below, weight, costs)
        self._charge_range(c, place, above, high, weight, costs)

    def least_cost(self, c: int, place: int, low: int, high: int) -> int:
        sums = self._sums
        number = self._sum_of[c]
        lowest = self._totals[c]
        highest = lowest
        for at in range(sums.first_mention(number, place), sums.first_mention(number, place + 1)):
            term = packing.low(sums.mentions.at(at))
            self._evaluate(c, term, place, low, high)
            lowest += self._low - self._shares.at(self._share_offsets[c] + term)
            highest += self._high - self._shares.at(self._share_offsets[c] + term)
        # The cost is monotone on either side of 0, so its extremes lie there or at the ends.
        at_lowest = self._cost(c, lowest)
        at_highest = self._cost(c, highest)
        near_zero = self._cost(c, max(lowest, min(0, highest)))
        is_exact = at_lowest == at_highest == near_zero
        return packing.flagged(min(at_lowest, at_highest, near_zero), is_exact)

    def _cost(self, c: int, total: int) -> int:
        relation = self._sums.relations.at(self._sum_of[c])
        if relation == NE:
            return total == 0
        has_grades = self.graded and self._sums.counts_conditions.at(self._sum_of[c])
        return min(abs(total) if relation == EQ else max(0, total), INFINITY if has_grades else 1)

    def _evaluate(self, c: int, term: int, place: int, low: int, high: int) -> None:
        """Evaluate a term on the present values, except for a range at one place."""
        tree = self._tree
        node = packing.unflagged(self._sums.nodes.at(term))
        tree.assume_values(c, node, self.values)
        if place != NO_PLACE:
            tree.assume(place, low, high)
        if packing.flag(self._sums.nodes.at(term)):
            truth = tree.truth(node)
            low = truth == SURELY_TRUE
            high = truth != SURELY_FALSE
        else:
            tree.evaluate(node)
            low = tree.low
            high = tree.high
        factor = self._sums.factors.at(term)
        self._low = min(factor * low, factor * high)
        self._high = max(factor * low, factor * high)
        self.effort += tree.after(node) - node

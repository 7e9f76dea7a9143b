# cython: language_level=3
"""Takes an expression apart: logic becomes clauses, linear comparisons become sums and arcs, and
whatever remains is left to interval arithmetic."""

from __future__ import annotations

from mpi_discsp.agent.core.arena import Longs
from mpi_discsp.agent.core.codes import (
    ADD,
    AND,
    CONSTANT,
    EQ,
    GE,
    GT,
    LE,
    LOW,
    LT,
    MUL,
    NE,
    NEG,
    NOT,
    SUB,
    VARIABLE,
)
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.core.intervals import Intervals
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.learning.catalog import Catalog
from mpi_discsp.agent.learning.layout import FALSE, NONE, TRUE
from mpi_discsp.agent.learning.propagators import Formula
from mpi_discsp.agent.learning.relations import Relations
from mpi_discsp.agent.learning.trail import Trail


class Expressions:
    """Nodes are given by their place in the network's parameters."""

    def __init__(self, relations: Relations, intervals: Intervals) -> None:
        self._relations = relations
        self._intervals = intervals
        self._network: Network = self._relations.network
        self._catalog: Catalog = self._relations.catalog
        self._trail: Trail = self._relations.trail
        self._words: Longs = self._network.parameters
        self._relation = LE  # of the comparison last read
        self._constant = 0

    def enforce(self, condition: int, node: int, wanted: bool) -> None:
        """Where the condition holds, the node has the wanted truth."""
        op = self._words[node]
        if op == NOT:
            self.enforce(condition, node + 2, not wanted)
        elif op >= AND and (op == AND) == wanted:
            child = node + 2
            while child < self._intervals.after(node):
                self.enforce(condition, child, wanted)
                child = self._intervals.after(child)
        elif op >= AND:
            self._enforce_any(condition, node, wanted)
        elif self._is_linear_test(node):
            terms = self._read_test(node, wanted)
            literal = self._as_literal(terms)
            if literal != NONE:
                self._relations.imply(condition, literal)
            else:
                self._relations.compare(condition, terms, self._relation, self._constant)
        else:
            self._leave_to_intervals(condition, node, wanted)

    def is_plain(self, node: int) -> bool:
        """Whether nothing in it would be left to interval arithmetic."""
        if self._words[node] < NOT:
            return self._is_linear_test(node)
        child = node + 2
        while child < self._intervals.after(node):
            if not self.is_plain(child):
                return False
            child = self._intervals.after(child)
        return True

    def _enforce_any(self, condition: int, node: int, wanted: bool) -> None:
        literals = Vec()
        literals.push(self._trail.negation(condition))
        child = node + 2
        while child < self._intervals.after(node):
            literals.push(self._implying(child, wanted))
            child = self._intervals.after(child)
        self._relations.clauses.draft.extend(literals.data, 0, literals.size)
        self._relations.clauses.merge_sides()
        self._relations.clauses.add(self._relations.origin)

    def _implying(self, node: int, wanted: bool) -> int:
        """A literal that implies the wanted truth, and can be true whenever the node has it."""
        if self._words[node] == NOT:
            return self._implying(node + 2, not wanted)
        if self._words[node] >= AND or not self._is_linear_test(node):
            literal = self._catalog.auxiliary(self._relations.constraint, True)
            self.enforce(literal, node, wanted)
            return literal
        terms = self._read_test(node, wanted)
        literal = self._as_literal(terms)
        if literal == NONE:
            literal = self._catalog.auxiliary(self._relations.constraint, True)
            self._relations.compare(literal, terms, self._relation, self._constant)
        return literal

    def _as_literal(self, terms: Vec) -> int:
        """The comparison last read as a single literal, or NONE."""
        if terms.size != 2:
            return NONE
        side = terms.data[0]
        x = (side >> 1) - 1
        if x >= self._network.variables:
            return NONE
        if self._relation == LE:
            self._catalog.side(x)
            return self._relations.at_least(side ^ 1, -(self._constant // terms.data[1]))
        if not self._catalog.can_list(x):
            return NONE
        literal = FALSE
        if self._constant % terms.data[1] == 0:
            value = self._constant // terms.data[1]
            literal = self._catalog.equals(x, -value if side & 1 else value)
        return literal if self._relation == EQ else self._trail.negation(literal)

    def _is_linear_test(self, node: int) -> bool:
        if LT <= self._words[node] <= NE:
            return self._is_linear(node + 2) and self._is_linear(self._intervals.after(node + 2))
        return self._is_linear(node)

    def _is_linear(self, node: int) -> bool:
        """Linear in variables and truth values. Such a node always has a value."""
        op = self._words[node]
        if op <= VARIABLE or op >= LT:
            return True
        if op != ADD and op != SUB and op != NEG and op != MUL:
            return False
        unknowns = 0
        child = node + 2
        while child < self._intervals.after(node):
            if not self._is_linear(child):
                return False
            unknowns += 0 if self._words[child] == CONSTANT else 1
            child = self._intervals.after(child)
        return op != MUL or unknowns <= 1

    def _read_test(self, node: int, wanted: bool) -> Vec:
        """A comparison, or a number tested for truth, as: sum, `_relation`, `_constant`."""
        compares = LT <= self._words[node] <= NE
        op = self._words[node] if compares else NE
        sign = -1 if op < EQ and (op == GT or op == GE) == wanted else 1
        terms = Vec()
        constant = self._collect(node + 2 if compares else node, sign, terms)
        if compares:
            constant += self._collect(self._intervals.after(node + 2), -sign, terms)
        strict = op < EQ and (op == LT or op == GT) == wanted
        self._constant = -constant - (1 if strict else 0)
        self._relation = LE if op < EQ else EQ if (op == EQ) == wanted else NE
        return self._relations.tidy(terms)

    def _collect(self, node: int, factor: int, terms: Vec) -> int:
        """Add a multiple of a linear node to a sum, and return its constant part."""
        op = self._words[node]
        if op == CONSTANT:
            return factor * self._words[node + 1]
        if op == VARIABLE:
            x = self._network.variable(self._relations.constraint, self._words[node + 1])
            self._relations.add_term(terms, 2 * x + 2, factor)
            return 0
        if op >= LT:
            return self._collect_truth(node, factor, terms)
        constant = 0
        unknown = -1
        child = node + 2
        while child < self._intervals.after(node):
            if op != MUL:
                negated = op == NEG or (op == SUB and child > node + 2)
                constant += self._collect(child, -factor if negated else factor, terms)
            elif self._words[child] == CONSTANT:
                factor *= self._words[child + 1]
            else:
                unknown = child
            child = self._intervals.after(child)
        if op != MUL:
            return constant
        return self._collect(unknown, factor, terms) if unknown >= 0 else factor

    def _collect_truth(self, node: int, factor: int, terms: Vec) -> int:
        literal = NONE
        if self._words[node] in (EQ, NE) and self._is_leaf_test(node):
            literal = self._as_literal(self._read_test(node, True))
        if literal == TRUE or literal == FALSE:
            return factor if literal == TRUE else 0
        if literal == NONE:
            literal = self._catalog.auxiliary(self._relations.constraint, False)
            self.enforce(literal, node, True)
            self.enforce(self._trail.negation(literal), node, False)
        self._relations.add_term(terms, literal & LOW, factor)
        return factor if literal & 1 else 0

    def _is_leaf_test(self, node: int) -> bool:
        return self._words[node + 2] <= VARIABLE and self._words[node + 4] <= VARIABLE

    def _leave_to_intervals(self, condition: int, node: int, wanted: bool) -> None:
        relations = self._relations
        mentioned = {
            self._words[at + 1]
            for at in range(node, self._intervals.after(node), 2)
            if self._words[at] == VARIABLE
        }
        places = Vec()
        for place in sorted(mentioned):
            places.push(place)
            places.push(self._catalog.side(self._network.variable(relations.constraint, place)))
        propagator = Formula(
            self._trail,
            condition,
            relations.origin,
            self._network,
            self._intervals,
            node,
            wanted,
            places,
        )
        number = relations.engine.install(propagator, relations.constraint)
        for at in range(1, places.size, 2):
            relations.engine.wake_on(places.data[at], number)
            relations.engine.wake_on(places.data[at] + 1, number)

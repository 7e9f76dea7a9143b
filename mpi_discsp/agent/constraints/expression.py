# cython: language_level=3
"""General expressions. The parameters are the expression's nodes, which `Intervals` walks.

The encoder takes an expression apart: logic becomes clauses, linear comparisons become sums and
arcs, parities have a propagator, and whatever remains is left to interval arithmetic.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mpi_discsp.agent.constraints.encoding import KindEncoder
from mpi_discsp.agent.constraints.linear import LinearEncoder, LinearSum
from mpi_discsp.agent.constraints.pairs import FEW_PAIRS, MOST_PAIRS, PairMatrix
from mpi_discsp.agent.constraints.parity import ParityPropagator
from mpi_discsp.agent.constraints.shaving import ShavingPropagator
from mpi_discsp.agent.constraints.term_sums import ExpressionViolation
from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import (
    ADD,
    AND,
    CONSTANT,
    EQ,
    FLOOR_MOD,
    GE,
    GT,
    LE,
    LT,
    MOD,
    MUL,
    NE,
    NEG,
    NOT,
    OR,
    SUB,
    SURELY_FALSE,
    SURELY_TRUE,
    UNKNOWN,
    VARIABLE,
)
from mpi_discsp.agent.core.intervals import Intervals
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.encoder import Encoder
from mpi_discsp.agent.lcg.literals import FALSE, NO_LITERAL, TRUE

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit

# An expression is not tabulated if that would take more literals or more effort than these.
MAX_TABULATED_LITERALS: Final = 2**14
MAX_TABULATION_EFFORT: Final = 2**25
MAX_UNPREPARED_SCOPE: Final = 16  # A scope up to this size is encoded in one step.


class Comparison:
    """A sum, one of the relations LE, EQ and NE, and a constant."""

    def __init__(self, terms: LinearSum, relation: int, constant: int) -> None:
        self.terms = terms
        self.relation = relation
        self.constant = constant


class ExpressionEncoder(KindEncoder):
    def __init__(self, encoder: Encoder) -> None:
        KindEncoder.__init__(self, encoder)
        self._tree = Intervals(encoder.network)
        self._linear = LinearEncoder(encoder)
        self._matrix = PairMatrix(encoder)
        self._preparing = -1  # Of this constraint, the nodes from one up to another are left.
        self._next_node = 0
        self._end_node = 0

    def prepare(self, c: int) -> bool:
        """In a long scope, make the Booleans of one more variable that is tested for a value."""
        tree = self._tree
        if self.network.arity(c) <= MAX_UNPREPARED_SCOPE:
            return True
        if self._preparing != c:
            self._preparing = c
            self._next_node = tree.prepare(c)
            self._end_node = tree.after(self._next_node)
        while self._next_node < self._end_node:
            node = self._next_node
            self._next_node = tree.after(node) if tree.is_leaf(node) else tree.first_child(node)
            if self._is_equality_of_leaves(node):
                self._as_literal(self._read_test(node, True))
                return False
        return True

    def encode(self, c: int) -> None:
        root = self._tree.prepare(c)
        is_unary = self.network.arity(c) == 1 and self.variables.can_list_scope(c)
        if is_unary and not self._needs_no_intervals(root):
            self._exclude_values(self.network.variable(c, 0), root)
        elif not self._tabulate(c, root):
            self._enforce(TRUE, root, True)

    def _exclude_values(self, x: int, root: int) -> None:
        """Bounds could not take values from the middle of the domain, where counting needs it."""
        for index in range(self.network.domains.size(x)):
            value = self.network.domains.value_at(x, index)
            self._tree.assume(0, value, value)
            self.encoder.effort += self._tree.after(root) - root
            if self._tree.truth(root) == SURELY_FALSE:
                self.encoder.push_differs(x, value)
                self.encoder.add_clause()

    def _tabulate(self, c: int, root: int) -> bool:
        """Encode an expression on two small domains pair by pair, if that takes few clauses."""
        matrix = self._matrix
        pairs = matrix.count_pairs(c)
        if pairs > MOST_PAIRS or (pairs > FEW_PAIRS and self._needs_no_intervals(root)):
            return False
        effort = pairs * (self._tree.after(root) - root)
        if effort > MAX_TABULATION_EFFORT:
            return False
        if matrix.begin(c, False):
            self.encoder.effort += effort
            for row in range(matrix.rows):
                value = self.network.domains.value_at(matrix.x, row)
                self._tree.assume(0, value, value)
                self._mark_allowed(root, row, 0, matrix.columns - 1)
        if matrix.count_rarer() > MAX_TABULATED_LITERALS:
            return False
        matrix.encode()
        return True

    def _mark_allowed(self, root: int, row: int, first: int, last: int) -> None:
        domains = self.network.domains
        y = self._matrix.y
        self._tree.assume(1, domains.value_at(y, first), domains.value_at(y, last))
        truth = self._tree.truth(root)
        if truth == UNKNOWN:
            self._mark_allowed(root, row, first, (first + last) // 2)
            self._mark_allowed(root, row, (first + last) // 2 + 1, last)
        elif truth == SURELY_TRUE:
            for column in range(first, last + 1):
                self._matrix.set(row, column, True)

    def _enforce(self, condition: Lit, node: int, wanted: bool) -> None:
        """Give a node the wanted truth wherever the condition holds."""
        tree = self._tree
        op = tree.op(node)
        if op == NOT:
            self._enforce(condition, tree.first_child(node), not wanted)
        elif op == (AND if wanted else OR):
            child = tree.first_child(node)
            while child < tree.after(node):
                self._enforce(condition, child, wanted)
                child = tree.after(child)
        elif tree.is_connective(node):
            self._enforce_any(condition, node, wanted)
        elif self._is_linear_test(node):
            test = self._read_test(node, wanted)
            literal = self._as_literal(test)
            if literal != NO_LITERAL:
                self.encoder.imply(condition, literal)
            else:
                self._linear.compare(condition, test.terms, test.relation, test.constant)
        elif not self._enforce_parity(condition, node, wanted):
            propagator = ShavingPropagator(self.encoder, condition, tree, node, wanted)
            number = self.encoder.propagation.add(propagator)
            for item in range(propagator.variables.size):
                self.encoder.subscribe_to_bounds(number, propagator.variables.at(item))

    def _enforce_parity(self, condition: Lit, node: int, wanted: bool) -> bool:
        """Return False unless the node compares a count of literals, modulo 2, with 0 or 1."""
        tree = self._tree
        if tree.op(node) != EQ and tree.op(node) != NE:
            return False
        if tree.op(tree.first_child(node)) not in (MOD, FLOOR_MOD):
            return False
        total = tree.first_child(tree.first_child(node))
        divisor = tree.after(total)
        remainder = tree.after(divisor)
        if tree.op(total) != ADD or not self._is_constant(divisor, 2):
            return False
        if not (self._is_constant(remainder, 0) or self._is_constant(remainder, 1)):
            return False
        literals = Vec()
        term = tree.first_child(total)
        while term < divisor:
            literals.push(self._literal_of_term(term))
            if literals.last() == NO_LITERAL:
                return False
            term = tree.after(term)
        is_odd = self._is_constant(remainder, 1) == ((tree.op(node) == EQ) == wanted)
        propagation = self.encoder.propagation
        number = propagation.add(ParityPropagator(self.encoder, condition, literals, is_odd))
        for index in range(literals.size):
            propagation.subscribe(number, lit.view(literals.at(index)))
            propagation.subscribe(number, lit.opposite(lit.view(literals.at(index))))
        return True

    def _is_constant(self, node: int, value: int) -> bool:
        return self._tree.op(node) == CONSTANT and self._tree.leaf(node) == value

    def _literal_of_term(self, node: int) -> Lit:
        """Return a literal if the node is 1 where that holds and else 0, or NO_LITERAL."""
        if self._tree.op(node) == VARIABLE:
            x = self.network.variable(self.encoder.constraint, self._tree.leaf(node))
            if self.network.domains.low(x) >= 0 and self.network.domains.high(x) <= 1:
                return self.encoder.at_least(self.variables.bounded_view(x), 1)
        elif self._is_equality_of_leaves(node):
            return self._as_literal(self._read_test(node, True))
        return NO_LITERAL

    def _enforce_any(self, condition: Lit, node: int, wanted: bool) -> None:
        literals = Vec()  # The children write clauses of their own meanwhile.
        literals.push(lit.negation(condition))
        child = self._tree.first_child(node)
        while child < self._tree.after(node):
            literals.push(self._implying(child, wanted))
            child = self._tree.after(child)
        self.encoder.clause.push_all(literals)
        self.encoder.add_merged_clause()

    def _implying(self, node: int, wanted: bool) -> Lit:
        """Return a literal that implies the wanted truth, and can hold whenever the node has it."""
        if self._tree.op(node) == NOT:
            return self._implying(self._tree.first_child(node), not wanted)
        if self._tree.is_connective(node) or not self._is_linear_test(node):
            literal = self.encoder.new_boolean(True)
            self._enforce(literal, node, wanted)
            return literal
        test = self._read_test(node, wanted)
        literal = self._as_literal(test)
        if literal == NO_LITERAL:
            literal = self.encoder.new_boolean(True)
            self._linear.compare(literal, test.terms, test.relation, test.constant)
        return literal

    def _as_literal(self, test: Comparison) -> Lit:
        """Return the one literal that a comparison amounts to, or NO_LITERAL."""
        if test.terms.size != 1:
            return NO_LITERAL
        view = test.terms.views.at(0)
        factor = test.terms.factors.at(0)
        x = self.variables.integer_of(lit.variable_of(view))
        if x < 0:
            return NO_LITERAL
        if test.relation == LE:
            self.variables.bounded_view(x)
            return self.encoder.at_least(lit.opposite(view), -(test.constant // factor))
        if not self.variables.can_list(x):
            return NO_LITERAL
        literal = FALSE
        if test.constant % factor == 0:
            value = test.constant // factor
            literal = self.variables.equals(x, -value if lit.is_negated(view) else value)
        return literal if test.relation == EQ else lit.negation(literal)

    def _needs_no_intervals(self, node: int) -> bool:
        if not self._tree.is_connective(node):
            return self._is_linear_test(node)
        child = self._tree.first_child(node)
        while child < self._tree.after(node):
            if not self._needs_no_intervals(child):
                return False
            child = self._tree.after(child)
        return True

    def _is_linear_test(self, node: int) -> bool:
        if not self._tree.is_comparison(node):
            return self._is_linear(node)
        left = self._tree.first_child(node)
        return self._is_linear(left) and self._is_linear(self._tree.after(left))

    def _is_linear(self, node: int) -> bool:
        """Say whether a node is linear in variables and truth values. It then has a value."""
        tree = self._tree
        op = tree.op(node)
        if tree.is_leaf(node) or tree.is_truth_value(node):
            return True
        if op != ADD and op != SUB and op != NEG and op != MUL:
            return False
        unknowns = 0
        child = tree.first_child(node)
        while child < tree.after(node):
            if not self._is_linear(child):
                return False
            if tree.op(child) != CONSTANT:
                unknowns += 1
            child = tree.after(child)
        return op != MUL or unknowns <= 1

    def _read_test(self, node: int, wanted: bool) -> Comparison:
        """Normalise a linear comparison, or a number that is tested for truth."""
        terms = LinearSum()
        op = self._tree.op(node)
        if not self._tree.is_comparison(node):
            constant = self._collect(node, 1, terms)
            return Comparison(terms.merged(), NE if wanted else EQ, -constant)
        is_order = op != EQ and op != NE
        sign = -1 if is_order and (op == GT or op == GE) == wanted else 1
        left = self._tree.first_child(node)
        constant = self._collect(left, sign, terms)
        constant += self._collect(self._tree.after(left), -sign, terms)
        if not is_order:
            return Comparison(terms.merged(), EQ if (op == EQ) == wanted else NE, -constant)
        is_strict = (op == LT or op == GT) == wanted
        return Comparison(terms.merged(), LE, -constant - 1 if is_strict else -constant)

    def _collect(self, node: int, factor: int, terms: LinearSum) -> int:
        """Add a multiple of a linear node to a sum, and return its constant part."""
        tree = self._tree
        op = tree.op(node)
        if op == CONSTANT:
            return factor * tree.leaf(node)
        if op == VARIABLE:
            x = self.network.variable(self.encoder.constraint, tree.leaf(node))
            terms.add(lit.integer_view(x), factor)
            return 0
        if tree.is_truth_value(node):
            return self._collect_truth(node, factor, terms)
        if op == MUL:
            unknown = tree.only_unknown_factor(node)
            factor *= tree.constant_factor(node)
            return self._collect(unknown, factor, terms) if unknown >= 0 else factor
        constant = 0
        child = tree.first_child(node)
        while child < tree.after(node):
            negated = op == NEG or (op == SUB and child > tree.first_child(node))
            constant += self._collect(child, -factor if negated else factor, terms)
            child = tree.after(child)
        return constant

    def _collect_truth(self, node: int, factor: int, terms: LinearSum) -> int:
        """A truth value joins a sum as a Boolean that is equivalent to it."""
        literal = NO_LITERAL
        if self._is_equality_of_leaves(node):
            literal = self._as_literal(self._read_test(node, True))
        if literal == TRUE or literal == FALSE:
            return factor if literal == TRUE else 0
        if literal == NO_LITERAL:
            literal = self.encoder.new_boolean(False)
            self._enforce(literal, node, True)
            self._enforce(lit.negation(literal), node, False)
        terms.add(lit.view(literal), factor)
        return factor if lit.is_negated(lit.view(literal)) else 0  # Not b is 1 - b.

    def _is_equality_of_leaves(self, node: int) -> bool:
        if self._tree.op(node) != EQ and self._tree.op(node) != NE:
            return False
        left = self._tree.first_child(node)
        return self._tree.is_leaf(left) and self._tree.is_leaf(self._tree.after(left))


VIOLATION = ExpressionViolation
ENCODER = ExpressionEncoder

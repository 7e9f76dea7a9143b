# cython: language_level=3
"""Weighted sums compared with a constant by LE, EQ or NE."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mpi_discsp.agent.constraints.cost_by_value import CostByValue
from mpi_discsp.agent.constraints.encoding import KindEncoder
from mpi_discsp.agent.constraints.pairs import FEW_PAIRS, PairMatrix
from mpi_discsp.agent.constraints.violation import Violation
from mpi_discsp.agent.core.arrays import Longs, Vec
from mpi_discsp.agent.core.codes import EQ, INFINITY, LE, NE
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.encoder import Encoder
from mpi_discsp.agent.lcg.literals import FALSE, TRUE
from mpi_discsp.agent.lcg.propagation import Propagator
from mpi_discsp.model.arrays import IntArray

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit, VarView

MAX_GRADED_SUM: Final = 2**33  # A larger sum, times a weight, might not fit into 64 bits.


class LinearParameters:
    """Names the parameters of the constraint that was loaded last."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.arity = 0
        self.relation = LE
        self.constant = 0
        self.coefficients: Longs = self._network.parameters

    def load(self, c: int) -> None:
        parameters = self._network.read_parameters(c)
        self.arity = self._network.arity(c)
        self.relation = parameters.next()
        self.constant = parameters.next()
        self.coefficients = parameters.take(self.arity)


class LinearViolation(Violation):
    """If graded, it is how far the sum is from the constant, or a lone variable from its bound."""

    def __init__(self, network: Network, values: IntArray, graded: bool) -> None:
        Violation.__init__(self, network, values, graded)
        self._linear = LinearParameters(network)
        self._rooms = self.arena.new_longs(network.constraints, 0)  # The constant minus the sum.
        self._has_grades = self.arena.new_ints(network.constraints, 0)

    def check(self, c: int) -> bool:
        linear = self._linear
        domains = self.network.domains
        linear.load(c)
        self._rooms[c] = linear.constant
        reach = abs(linear.constant)
        for place in range(linear.arity):
            x = self.network.variable(c, place)
            self._rooms[c] -= linear.coefficients[place] * self.values[x]
            reach += abs(linear.coefficients[place]) * max(1, -domains.low(x), domains.high(x))
        is_sum = linear.arity > 1 and linear.relation != NE
        self._has_grades[c] = self.graded and is_sum and reach <= MAX_GRADED_SUM
        self.effort += linear.arity
        return self.is_violated(c)

    def update(self, c: int, place: int, old: int) -> None:
        self._linear.load(c)
        self._rooms[c] -= self._linear.coefficients[place] * (self.value(c, place) - old)
        self.effort += 1

    def is_violated(self, c: int) -> bool:
        self._linear.load(c)
        if self._linear.relation == LE:
            return self._rooms[c] < 0
        return (self._rooms[c] == 0) != (self._linear.relation == EQ)

    def charge(self, c: int, place: int, weight: int, costs: CostByValue) -> bool:
        self._linear.load(c)
        self.effort += 2
        relation = self._linear.relation
        factor = self._linear.coefficients[place]
        room = self._rooms[c] + factor * self.value(c, place)
        if self._has_grades[c]:
            self._charge_excess(factor, room, weight, costs)
            if relation == EQ:
                self._charge_excess(-factor, -room, weight, costs)
        elif relation == LE:
            limit = max(-INFINITY, min(room // abs(factor), INFINITY))
            height = 4 * INFINITY if self.graded and self._linear.arity == 1 else 1
            if factor > 0:
                costs.add_ridge(limit + 1, 4 * INFINITY, height, weight)
            else:
                costs.add_ridge(-4 * INFINITY, -limit - 1, height, weight)
        else:
            if relation == EQ:
                costs.add(costs.low, costs.high, weight, 0)
            if room % factor == 0:
                costs.add(room // factor, room // factor, -weight if relation == EQ else weight, 0)
        return True

    def _charge_excess(self, factor: int, room: int, weight: int, costs: CostByValue) -> None:
        """Charge by how much `factor * value` exceeds the room."""
        first = max(room // factor + 1, costs.low) if factor > 0 else costs.low
        last = costs.high if factor > 0 else -(room // -factor) - 1
        if first <= min(last, costs.high):
            costs.add(first, last, weight * (factor * first - room), weight * factor)


class LinearSum:
    """A sum of views, each times a factor that is not negative."""

    def __init__(self) -> None:
        self.size = 0
        self.views = Vec()
        self.factors = Vec()

    def add(self, view: VarView, factor: int) -> None:
        """Add a multiple of either sign."""
        self.views.push(view if factor >= 0 else lit.opposite(view))
        self.factors.push(abs(factor))
        self.size += 1

    def merged(self) -> LinearSum:
        """Return an equal sum that has no variable twice, and no factor of 0."""
        totals: dict[int, int] = {}
        for term in range(self.size):
            variable = lit.variable_of(self.views.at(term))
            sign = -1 if lit.is_negated(self.views.at(term)) else 1
            totals[variable] = totals.get(variable, 0) + sign * self.factors.at(term)
        merged = LinearSum()
        for key, total in totals.items():
            if total != 0:
                merged.add(lit.view_of(key), total)
        return merged

    def negated(self) -> LinearSum:
        negated = LinearSum()
        for term in range(self.size):
            negated.add(self.views.at(term), -self.factors.at(term))
        return negated


class LinearPropagator(Propagator):
    """Enforces `sum <= limit` on the bounds."""

    def __init__(self, encoder: Encoder, condition: Lit, terms: LinearSum, limit: int) -> None:
        Propagator.__init__(self, encoder.trail, condition, encoder.origin)
        self._size: int = terms.size
        self._views = self.arena.longs(terms.views.to_array())
        self._factors = self.arena.longs(terms.factors.to_array())
        self._limit = limit

    def propagate(self) -> bool:
        bounds = self.bounds
        if bounds.is_false(self.condition):
            return True
        self.trail.checks += self._size
        room = self._limit
        for term in range(self._size):
            room -= self._factors[term] * bounds.lower(self._views[term])
        if room < 0:
            self._explain(-1, -room - 1)
            return self.refute()
        if not bounds.is_true(self.condition):
            return True
        for term in range(self._size):
            view = self._views[term]
            factor = self._factors[term]
            if factor * (bounds.upper(view) - bounds.lower(view)) > room:
                self.trail.add_reason(self.condition)
                self._explain(term, factor - 1 - room % factor)
                highest = bounds.lower(view) + room // factor
                if not self.trail.infer(lit.clamped(lit.opposite(view), -highest), self.origin):
                    return False
                if self.should_pause():
                    break
        return True

    def _explain(self, skipped: int, spare: int) -> None:
        """Give the other terms' bounds as the reason, each weakened by 1 while there is room."""
        self.trail.checks += self._size // 8
        for term in range(self._size):
            if term != skipped:
                bound = self.bounds.lower(self._views[term])
                if spare >= self._factors[term]:
                    spare -= self._factors[term]
                    bound -= 1
                self.trail.add_bound_reason(self._views[term], bound)


class LinearEncoder(KindEncoder):
    def __init__(self, encoder: Encoder) -> None:
        KindEncoder.__init__(self, encoder)
        self._linear = LinearParameters(encoder.network)
        self._matrix = PairMatrix(encoder)

    def encode(self, c: int) -> None:
        linear = self._linear
        linear.load(c)
        if linear.relation == EQ and self._matrix.count_pairs(c) <= FEW_PAIRS:
            self._add_row(self._terms_of(c), EQ, linear.constant)
            self._tabulate_equation(c)
        elif linear.relation == NE and linear.arity == 1:
            if linear.constant % linear.coefficients[0] == 0:
                value = linear.constant // linear.coefficients[0]
                self.encoder.push_differs(self.network.variable(c, 0), value)
                self.encoder.add_clause()
        else:
            self.compare(TRUE, self._terms_of(c), linear.relation, linear.constant)

    def _terms_of(self, c: int) -> LinearSum:
        terms = LinearSum()
        for place in range(self._linear.arity):
            view = lit.integer_view(self.network.variable(c, place))
            terms.add(view, self._linear.coefficients[place])
        return terms

    def _add_row(self, terms: LinearSum, relation: int, constant: int) -> None:
        rows = self.encoder.solver.rows
        for term in range(terms.size):
            rows.add_term(terms.views.at(term), terms.factors.at(term))
        rows.end_row(self.encoder.constraint, constant, relation == EQ)

    def _tabulate_equation(self, c: int) -> None:
        matrix = self._matrix
        domains = self.network.domains
        x_factor = self._linear.coefficients[0]
        y_factor = self._linear.coefficients[1]
        if matrix.begin(c, False):
            for row in range(matrix.rows):
                rest = self._linear.constant - x_factor * domains.value_at(matrix.x, row)
                column = domains.index_of(matrix.y, rest // y_factor)
                if column >= 0 and rest % y_factor == 0:
                    matrix.set(row, column, True)
        matrix.encode()

    def compare(self, condition: Lit, terms: LinearSum, relation: int, constant: int) -> None:
        """Enforce a comparison under a condition. The sum must be as `merged` leaves it."""
        encoder = self.encoder
        if relation != NE:
            if condition == TRUE and terms.size > 1:
                self._add_row(terms, relation, constant)
            self._limit(condition, terms, constant)
            if relation == EQ:
                self._limit(condition, terms.negated(), -constant)
            return
        below = encoder.new_boolean(True)
        above = lit.negation(below)
        if condition != TRUE:
            above = encoder.new_boolean(False)
            encoder.clause.push(lit.negation(condition))
            encoder.clause.push(below)
            encoder.clause.push(above)
            encoder.add_clause()
        self._limit(below, terms, constant - 1)
        self._limit(above, terms.negated(), -constant - 1)

    def _limit(self, condition: Lit, terms: LinearSum, limit: int) -> None:
        """Enforce `sum <= limit` by the cheapest means: a literal, an arc or a propagator."""
        encoder = self.encoder
        views = terms.views
        factors = terms.factors
        for term in range(terms.size):
            x = self.variables.integer_of(lit.variable_of(views.at(term)))
            if x >= 0:
                self.variables.bounded_view(x)
        if terms.size == 0:
            encoder.imply(condition, TRUE if limit >= 0 else FALSE)
        elif terms.size == 1:
            highest = limit // factors.at(0)
            encoder.imply(condition, encoder.at_least(lit.opposite(views.at(0)), -highest))
        elif terms.size == 2 and factors.at(0) == factors.at(1):
            gap = max(-INFINITY, min(-(limit // factors.at(0)), INFINITY))
            encoder.add_difference(condition, views.at(0), gap, lit.opposite(views.at(1)))
        else:
            self.add_propagator(condition, terms, limit)

    def add_propagator(self, condition: Lit, terms: LinearSum, limit: int) -> None:
        propagation = self.encoder.propagation
        number = propagation.add(LinearPropagator(self.encoder, condition, terms, limit))
        for term in range(terms.size):
            propagation.subscribe(number, terms.views.at(term))


VIOLATION = LinearViolation
ENCODER = LinearEncoder

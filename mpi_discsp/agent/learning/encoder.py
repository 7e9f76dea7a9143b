# cython: language_level=3
"""Gives each constraint of an agent's view, and each clique found later, to the engine.

How a constraint is encoded depends on it and on its variables' domains alone. So all its owners
make the same Booleans, and a variable's owner uses it in every way that any other agent does.
"""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.core.codes import (
    ALL_DIFFERENT,
    CLAUSE,
    CUMULATIVE,
    DIFFERENCE,
    DISJUNCTION,
    EQ,
    LINEAR,
    NE,
    NOT_EQUAL,
    TABLE,
)
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.core.intervals import Intervals
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.learning.catalog import Catalog
from mpi_discsp.agent.learning.engine import Engine
from mpi_discsp.agent.learning.expressions import Expressions
from mpi_discsp.agent.learning.layout import BOUNDED, EXCLUSIVE, FALSE, LISTED, TRUE
from mpi_discsp.agent.learning.propagators import Propagator
from mpi_discsp.agent.learning.relations import Relations
from mpi_discsp.agent.learning.resources import Overload, TimeTable
from mpi_discsp.agent.learning.tables import Tables
from mpi_discsp.model.arrays import IntArray

MOST_PAIRS: Final = 2**19  # of values, for tabulating what has no linear structure
FEW_PAIRS: Final = 2**13  # and for tabulating what has
MOST_FOR_OVERLOAD: Final = 2000  # tasks


class Encoder:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._network: Network = self._engine.network
        self._catalog: Catalog = self._engine.catalog
        self._intervals = Intervals(self._network)
        self._relations = Relations(engine)
        self._tables = Tables(self._relations, self._intervals)
        self._expressions = Expressions(self._relations, self._intervals)

    def encode_all(self) -> None:
        network = self._network
        uses = self._catalog.uses
        for c in range(network.constraints):
            self._relations.turn_to(c)
            if network.kind[c] <= DISJUNCTION:
                self._encode_binary(c, network.variable(c, 0), network.variable(c, 1))
            else:
                self._encode(c)
        for x in range(network.variables):
            if not uses[x] & LISTED:
                uses[x] |= BOUNDED
            elif uses[x] & BOUNDED or network.domains.size(x) == 1:
                self._catalog.equality(x, 0)

    def _encode_binary(self, c: int, x: int, y: int) -> None:
        catalog = self._catalog
        kind = self._network.kind[c]
        gap = self._network.parameter(c, 0)
        if kind == NOT_EQUAL and catalog.can_list(x) and catalog.can_list(y):
            catalog.uses[x] |= LISTED
            catalog.uses[y] |= LISTED
        elif kind == NOT_EQUAL:
            self._relations.keep_apart(x, y, gap + 1, 1 - gap)
        elif kind == DIFFERENCE:
            origin = self._relations.origin
            self._engine.arcs.add(TRUE, catalog.side(x), gap, catalog.side(y), origin)
        else:
            self._relations.keep_apart(x, y, gap, self._network.parameter(c, 1))

    def _encode(self, c: int) -> None:
        network = self._network
        kind = network.kind[c]
        self._intervals.widen(network.arity(c))
        if kind == CLAUSE:
            self._encode_clause(c)
        elif kind == ALL_DIFFERENT:
            self._encode_all_different(c)
        elif kind == CUMULATIVE:
            self._encode_cumulative(c)
        elif self._suits_pairs(c) and self._tables.encode_pairs(c):
            return
        elif kind == TABLE and network.parameter(c, 0):
            self._tables.encode_allowed(c)
        elif kind == TABLE:
            self._tables.encode_forbidden(c)
        elif kind == LINEAR:
            self._encode_linear(c)
        else:
            self._expressions.enforce(TRUE, network.row_start[network.row[c]], True)

    def _suits_pairs(self, c: int) -> bool:
        network = self._network
        if network.arity(c) != 2 or not self._engine.values.lists(c):
            return False
        pairs = network.domains.size(network.variable(c, 0)) * network.domains.size(
            network.variable(c, 1)
        )
        if network.kind[c] == LINEAR:
            return network.parameter(c, 0) == EQ and pairs <= FEW_PAIRS
        if network.kind[c] != TABLE and self._expressions.is_plain(
            network.row_start[network.row[c]]
        ):
            return pairs <= FEW_PAIRS
        return pairs <= MOST_PAIRS

    def _encode_clause(self, c: int) -> None:
        for place in range(self._network.arity(c)):
            side = self._catalog.side(self._network.variable(c, place))
            wanted = self._network.parameter(c, place)
            self._engine.clauses.draft.push(self._relations.at_least(side + 1 - wanted, wanted))
        self._engine.clauses.add(self._relations.origin)

    def _encode_linear(self, c: int) -> None:
        network = self._network
        relation = network.parameter(c, 0)
        constant = network.parameter(c, 1)
        if network.arity(c) == 1 and relation == NE:
            if constant % network.parameter(c, 2) == 0:
                value = constant // network.parameter(c, 2)
                self._relations.draft_differs(network.variable(c, 0), value)
                self._engine.clauses.add(self._relations.origin)
            return
        terms = Vec()
        for place in range(network.arity(c)):
            factor = network.parameter(c, 2 + place)
            terms.push(2 * network.variable(c, place) + (3 if factor < 0 else 2))
            terms.push(abs(factor))
        self._relations.compare(TRUE, terms, relation, constant)

    def _encode_all_different(self, c: int) -> None:
        scope = self._network.view.share.constraints.scope(c)
        if not self._engine.values.lists(c):  # then they are tasks of length 1 on a machine
            ones = np.ones(len(scope), np.int64)
            self._add_resource(c, self._relations.origin, scope, ones, ones, 1)
            return
        for x in scope.tolist():
            self._catalog.uses[x] |= LISTED
        self.count_values(scope, self._relations.origin)

    def count_values(self, variables: IntArray, origin: int) -> int:
        """The pigeonhole argument for listed variables that all differ. With fewer values than
        variables they fail, and with as many every value is taken. Returns the values to spare."""
        share = self._network.view.share
        numbers = set(share.domain_of[variables].tolist())
        values = sorted({value for number in numbers for value in share.domains[number]})
        if len(values) < len(variables):
            self._engine.clauses.add_pair(FALSE, FALSE, origin)
        for value in values if len(values) == len(variables) else ():
            for x in variables.tolist():
                literal = self._catalog.equality(x, self._network.domains.index_of(x, value))
                self._engine.clauses.draft.push(literal)
                self._catalog.uses[x] |= EXCLUSIVE
            self._engine.clauses.add(origin)
        return len(values) - len(variables)

    def _encode_cumulative(self, c: int) -> None:
        columns = self._network.view.share.constraints
        start = self._network.row_start[self._network.row[c]] + 1
        durations, demands = columns.parameters[start : start + 2 * self._network.arity(c)].reshape(
            2, -1
        )
        capacity = self._network.parameter(c, 0)
        if demands.max() > capacity:
            self._engine.clauses.add_pair(FALSE, FALSE, self._relations.origin)
        else:
            self._add_resource(
                c, self._relations.origin, columns.scope(c), durations, demands, capacity
            )

    def _add_resource(
        self,
        c: int,
        origin: int,
        starts: IntArray,
        durations: IntArray,
        demands: IntArray,
        capacity: int,
    ) -> None:
        tasks = np.column_stack([2 * starts.astype(np.int64) + 2, durations, demands])
        if c >= 0:
            self._watch_tasks(TimeTable(self._engine.trail, origin, tasks, capacity), c, starts)
        if len(starts) <= MOST_FOR_OVERLOAD:
            self._watch_tasks(Overload(self._engine.trail, origin, tasks, capacity), c, starts)

    def add_machine(self, starts: IntArray, lengths: IntArray, origin: int) -> None:
        """Tasks that disjunctions keep apart already."""
        self._add_resource(-1, origin, starts, lengths, np.ones(len(starts), np.int64), 1)

    def _watch_tasks(self, propagator: Propagator, c: int, starts: IntArray) -> None:
        number = self._engine.install(propagator, c)
        for x in starts.tolist():
            self._engine.wake_on(self._catalog.side(x), number)
            self._engine.wake_on(self._catalog.side(x) + 1, number)

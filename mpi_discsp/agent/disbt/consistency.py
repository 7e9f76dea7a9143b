# cython: language_level=3
"""Finds the values that agree with a partial assignment (SyncDisBT, line 2), and what to blame."""

from __future__ import annotations

import numpy as np

from mpi_discsp.agent.constraints.violation import Violation, Violations
from mpi_discsp.agent.core.arrays import Arena, Vec
from mpi_discsp.agent.core.codes import UNASSIGNED
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.core.outbox import Outbox
from mpi_discsp.model.arrays import IntArray


class Consistency:
    def __init__(self, network: Network, outbox: Outbox) -> None:
        arena = Arena()
        self._arena: Arena = arena
        self._network = network
        self._outbox = outbox
        self.assignment: IntArray = np.full(network.variables, UNASSIGNED, np.int32)
        self.value = arena.ints(self.assignment)
        # A mark is the component in which a constraint last rejected a value, or a variable helped.
        self.variable_marks: IntArray = np.full(network.variables, -1, np.int32)
        self.constraint_marks: IntArray = np.full(network.constraints, -1, np.int32)
        self._variable_mark = arena.ints(self.variable_marks)
        self._constraint_mark = arena.ints(self.constraint_marks)
        self._violations = Violations(network, self.assignment, False)
        self._edges = Vec()
        self.effort = 0

    def consider(self, x: int) -> None:
        """List the constraints that can be checked once a variable has a value."""
        network = self._network
        self._edges.clear()
        self.value[x] = 0
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            c = network.edge_constraint[edge]
            self.effort += network.arity(c)
            unlabelled = 0
            for at in range(network.scope_start[c], network.scope_start[c + 1]):
                if self.value[network.scope[at]] == UNASSIGNED:
                    unlabelled += 1
            if unlabelled == 0 or self._accepts_partial(c):
                self._edges.push(edge)
        self.value[x] = UNASSIGNED

    def _accepts_partial(self, c: int) -> bool:
        return not self._network.has_band(c) and self._violations.of(c).accepts_partial()

    def accepts(self, x: int, value: int, component: int) -> bool:
        """Check one value of the variable considered, up to the first violation."""
        self.value[x] = value
        checks = 0
        accepted = True
        while accepted and checks < self._edges.size:
            edge = self._edges.at(checks)
            checks += 1
            if self._violated(edge, value):
                accepted = False
                self._mark(self._network.edge_constraint[edge], component)
        self.value[x] = UNASSIGNED
        self._outbox.count_checks(checks)
        self.effort += checks + 1
        return accepted

    def _violated(self, edge: int, value: int) -> bool:
        network = self._network
        band = network.edge_band[edge]
        if band < 0:
            violation: Violation = self._violations.of(network.edge_constraint[edge])
            violated = violation.check(network.edge_constraint[edge])
            self.effort += violation.take_effort()
            return violated
        lead = value - self.value[network.edge_other[edge]]
        return network.band_low[band] <= lead <= network.band_high[band]

    def _mark(self, c: int, component: int) -> None:
        network = self._network
        self._constraint_mark[c] = component
        self.effort += network.arity(c)
        for at in range(network.scope_start[c], network.scope_start[c + 1]):
            if self.value[network.scope[at]] != UNASSIGNED:
                self._variable_mark[network.scope[at]] = component

# cython: language_level=3
"""The solver's variables: the network's integers, and the Booleans that are made for them.

| Role | Meaning | Parent | Ordinal |
| --- | --- | --- | --- |
| INTEGER | One of the network's variables. | That variable. | 0 |
| EQUALITY | The Boolean `x == value`. | The variable x. | The value's index in the domain. |
| AUXILIARY | A Boolean of one constraint's encoding. | That constraint. | Its number there. |

An *external* variable has the parent -1. It occurs only in nogoods and in trail entries that the
caller supplies, and the solver never branches on it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from mpi_discsp.agent.core.arrays import Arena, Vec
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.clauses import ClauseDatabase
from mpi_discsp.agent.lcg.literals import AUXILIARY, EQUALITY, FALSE, FROM_DOMAIN, INTEGER
from mpi_discsp.agent.lcg.records import Usages, VariableRecords
from mpi_discsp.agent.lcg.trail import Trail
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.limits import MAX_VALUE

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit, VarView


class Variables:
    """Equality Booleans are made when first asked for, so a search in one corner of a huge graph
    pays only for that corner."""

    def __init__(
        self,
        network: Network,
        trail: Trail,
        clauses: ClauseDatabase,
        phases: IntArray,
        max_listed_values: int,
    ) -> None:
        self._network = network
        self._trail = trail
        self._clauses = clauses
        self._max_listed_values = max_listed_values
        self.records = VariableRecords()
        self.usages = Usages()  # The index is one of the network's variables.
        self._clause = Vec()
        self._add_integers(phases)

    def _add_integers(self, phases: IntArray) -> None:
        arena = Arena()
        phase = arena.ints(phases)
        domains = self._network.domains
        self._add_record(AUXILIARY, -1, 0, 0)
        self.usages.grow_to(self._network.variables)
        for x in range(self._network.variables):
            self._add_record(INTEGER, x, 0, phase[x])
            self._trail.add_variable(domains.low(x), domains.high(x))

    def _add_record(self, role: int, parent: int, ordinal: int, phase: int) -> None:
        record = self.records.push()
        record.role = role
        record.parent = parent
        record.ordinal = ordinal
        record.value = 0
        record.phase = phase
        record.atom = -1

    def add_auxiliary(self, c: int, ordinal: int, phase: bool) -> Lit:
        self._add_record(AUXILIARY, c, ordinal, phase)
        return lit.boolean(self._trail.add_variable(0, 1))

    def add_external(self, is_integer: bool) -> int:
        self._add_record(INTEGER if is_integer else AUXILIARY, -1, 0, 0)
        if is_integer:
            return self._trail.add_variable(-MAX_VALUE, MAX_VALUE)
        return self._trail.add_variable(0, 1)

    def phase(self, x: int) -> int:
        """Return the value that branching tries first for one of the network's variables."""
        return self.records.at(lit.variable_of(lit.integer_view(x))).phase

    def set_phase(self, x: int, value: int) -> None:
        self.records.at(lit.variable_of(lit.integer_view(x))).phase = value

    def integer_of(self, variable: int) -> int:
        """Return the network's variable that a variable is, or -1 if it is none of them."""
        record = self.records.at(variable)
        return record.parent if record.role == INTEGER else -1

    def bounded_view(self, x: int) -> VarView:
        """Return the view of one of the network's variables, and note that its bounds are used."""
        self.usages.at(x).bounded = True
        return lit.integer_view(x)

    def uses_bounds(self, x: int) -> bool:
        return self.usages.at(x).bounded

    def can_list(self, x: int) -> bool:
        return self._network.domains.size(x) <= self._max_listed_values

    def can_list_scope(self, c: int) -> bool:
        for place in range(self._network.arity(c)):
            if not self.can_list(self._network.variable(c, place)):
                return False
        return True

    def use_values(self, x: int, exclusive: bool) -> None:
        """Note that a variable's equality Booleans are used, and whether at most one may hold."""
        assert self.can_list(x)
        self.usages.at(x).listed = True
        if exclusive:
            self.usages.at(x).exclusive = True

    def branch_by_value(self, x: int) -> None:
        """In a large table, the loss of one value of many has next to no consequences."""
        self.use_values(x, True)
        self.usages.at(x).by_value = True

    def count_values(self, x: int) -> int:
        """Return how many values of a listed variable have not been excluded."""
        first = lit.variable(self.equality(x, 0))
        count = 0
        for index in range(self._network.domains.size(x)):
            count += not self._trail.bounds.is_false(lit.boolean(first + index))
        return count

    def equals(self, x: int, value: int) -> Lit:
        """Return the literal `x == value`, for use in any constraint."""
        self.use_values(x, True)
        return self.equality(x, self._network.domains.index_of(x, value))

    def equality(self, x: int, index: int) -> Lit:
        """Return the literal for the value at an index of the domain, or FALSE for -1."""
        assert self.usages.at(x).listed and index < self._network.domains.size(x)
        if self.usages.at(x).first_equality == 0:
            self._list_values(x)
        return lit.boolean(self.usages.at(x).first_equality + index) if index >= 0 else FALSE

    def _list_values(self, x: int) -> None:
        """Make a Boolean for each value, and the clause that one of them holds."""
        domains = self._network.domains
        self.usages.at(x).first_equality = self.records.size
        for index in range(domains.size(x)):
            value = domains.value_at(x, index)
            self._add_record(EQUALITY, x, index, value == self.phase(x))
            variable = self._trail.add_variable(0, 1)
            self.records.at(variable).value = value
            self._clause.push(lit.boolean(variable))
        self._clauses.add(self._clause, FROM_DOMAIN)

    def close(self, x: int) -> None:
        """Settle a variable's usage, once all constraints are encoded."""
        usage = self.usages.at(x)
        if not usage.listed:
            usage.bounded = True
        elif usage.bounded or self._network.domains.size(x) == 1:
            self.equality(x, 0)

    def push_fixing(self, x: int, value: int, literals: Vec) -> None:
        """Add the literals that give a variable a value."""
        if self.uses_bounds(x):
            literals.push(lit.clamped(lit.opposite(lit.integer_view(x)), -value))
            literals.push(lit.clamped(lit.integer_view(x), value))
        else:
            literals.push(self.equality(x, self._network.domains.index_of(x, value)))

    def prefer_value(self, x: int, value: int) -> None:
        """Let branching try a value first for one of the network's variables, in every form."""
        self.set_phase(x, value)
        first = self.usages.at(x).first_equality
        if first == 0:
            return
        for index in range(self._network.domains.size(x)):
            record = self.records.at(first + index)
            record.phase = record.value == value

    def prefer_values(self, values: IntArray) -> None:
        arena = Arena()
        value = arena.ints(values)
        for x in range(self._network.variables):
            self.prefer_value(x, value[x])

    def prefer(self, variable: int, value: int) -> None:
        """Let branching try a value first, for a variable of any role."""
        record = self.records.at(variable)
        record.phase = value
        if record.role == EQUALITY and value:
            self.set_phase(record.parent, record.value)

    def value(self, x: int) -> int:
        """Return the value of one of the network's variables that has one, or its lower bound."""
        if not self.usages.at(x).bounded:
            for index in range(self._network.domains.size(x)):
                if self._trail.bounds.is_true(self.equality(x, index)):
                    return self._network.domains.value_at(x, index)
        return self._trail.bounds.lower(lit.integer_view(x))

    def describe(self, variable: int) -> tuple[int, int, int]:
        """Return a variable's role, parent and ordinal."""
        record = self.records.at(variable)
        return record.role, record.parent, record.ordinal

# cython: language_level=3
"""The variables of one agent's search, and their names among the agents.

Between agents a literal is one word: ((first * WORD + second) * 4 + role) * 2 + side, where first
and second are a variable and a bound, a variable and the index of a value, a constraint and a
number, or an agent and a handle. A literal on anything private goes only by a handle, which is
numbered in order of first use and tells neither the variable, nor the value, nor the side.
"""

from __future__ import annotations

from mpi_discsp.agent.core.arena import Arena
from mpi_discsp.agent.core.codes import FAR, LOW, WORD
from mpi_discsp.agent.core.containers import IntMap, Vec
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.learning.clauses import Clauses
from mpi_discsp.agent.learning.layout import (
    ATOM,
    AUXILIARY,
    BOUNDED,
    DOMAIN,
    EQUALITY,
    EXCLUSIVE,
    FALSE,
    HANDLE,
    HOST,
    INTEGER,
    KEY,
    LISTED,
    MOST_LISTED,
    PARENT,
    PHASE,
    PRIVATE,
    RECORD,
    ROLE,
    VALUE,
)
from mpi_discsp.agent.learning.trail import Trail
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.limits import MAX_VALUE


class Handles:
    """One agent's private literals that others have heard of. All its tokens share them."""

    def __init__(self) -> None:
        self.words = Vec()
        self.numbers = IntMap()

    def add(self, word: int) -> int:
        self.numbers.put(word, self.words.size)
        self.words.push(word)
        return self.words.size - 1


class Catalog:
    """The network's variable x is variable x + 1 here. Others are added as they are met."""

    def __init__(
        self, network: Network, clauses: Clauses, handles: Handles, assignment: IntArray
    ) -> None:
        self.network = network
        self.clauses = clauses
        self.trail: Trail = self.clauses.trail
        self.records = Vec()
        self._handles = handles
        self._by_key = IntMap()
        self._arena = Arena()
        self.uses = self._arena.new_ints(self.network.variables, 0)
        self.first_equality = self._arena.new_ints(self.network.variables, -1)
        self.assignment = self._arena.ints(assignment)
        self._auxiliaries = 0  # of the constraint being encoded
        self._constraint = -1
        self._add_integers()

    def _add_integers(self) -> None:
        network = self.network
        self.records.reserve(RECORD * (network.variables + network.variables // 8 + 64))
        self._record(0, AUXILIARY, -1, -1, False)
        for x in range(network.variables):
            self.trail.add_variable(network.domains.low(x), network.domains.high(x))
            key = self._key(network.variable_id[x], 0, INTEGER)
            self._record(key, INTEGER, x, network.owner[x], not network.public[x])
            self.put(x + 1, PHASE, self.assignment[x])

    def get(self, variable: int, field: int) -> int:
        return self.records.data[variable * RECORD + field]

    def put(self, variable: int, field: int, word: int) -> None:
        self.records.data[variable * RECORD + field] = word

    def _key(self, first: int, second: int, role: int) -> int:
        return (first * WORD + second) * 4 + role

    def _record(self, key: int, role: int, parent: int, host: int, private: bool) -> None:
        variable = self.records.size // RECORD
        self.records.fill(RECORD, 0)
        self.put(variable, KEY, key)
        self.put(variable, ROLE, role)
        self.put(variable, PARENT, parent)
        self.put(variable, HOST, host)
        self.put(variable, PRIVATE, private)
        self.put(variable, ATOM, -1)

    def _add_boolean(self, key: int, parent: int, host: int, private: bool) -> int:
        self._record(key, key & 3, parent, host, private)
        return self.trail.add_variable(0, 1)

    def side(self, x: int) -> int:
        """The side that stands for one of the network's variables, whose bounds will be used."""
        self.uses[x] |= BOUNDED
        return 2 * x + 2

    def auxiliary(self, c: int, phase: bool) -> int:
        """The literal of a new Boolean. All owners of a constraint make its Booleans in one
        order."""
        network = self.network
        self._auxiliaries = self._auxiliaries + 1 if c == self._constraint else 0
        self._constraint = c
        key = self._key(network.constraint_id[c], self._auxiliaries, AUXILIARY)
        host = network.owner[network.variable(c, 0)]
        variable = self._add_boolean(key, c, host, not network.is_public(c))
        self._by_key.put(key, variable)
        self.put(variable, PHASE, phase)
        return WORD + 2 * variable

    def uses_bounds(self, x: int) -> bool:
        return self.uses[x] & BOUNDED != 0

    def can_list(self, x: int) -> bool:
        return self.network.domains.size(x) <= MOST_LISTED

    def equals(self, x: int, value: int) -> int:
        """The literal x == value, for use in any constraint."""
        self.uses[x] |= LISTED | EXCLUSIVE
        return self.equality(x, self.network.domains.index_of(x, value))

    def equality(self, x: int, index: int) -> int:
        """The literal for the value at an index of the domain, or FALSE for -1."""
        if self.first_equality[x] < 0:
            self._list_values(x)
        return WORD + 2 * (self.first_equality[x] + index) if index >= 0 else FALSE

    def _list_values(self, x: int) -> None:
        network = self.network
        draft = self.clauses.draft
        self.first_equality[x] = self.records.size // RECORD
        self.clauses.draft = Vec() if draft.size else draft  # a caller may be writing a clause
        for index in range(network.domains.size(x)):
            key = self._key(network.variable_id[x], index, EQUALITY)
            variable = self._add_boolean(key, x, network.owner[x], not network.public[x])
            self.put(variable, VALUE, network.domains.value_at(x, index))
            self.put(variable, PHASE, self.get(variable, VALUE) == self.get(x + 1, PHASE))
            self.clauses.draft.push(WORD + 2 * variable)
        self.clauses.add(DOMAIN)
        self.clauses.draft = draft

    def spell(self, literal: int) -> int:
        """A literal by the names of its variable and bound, private or not."""
        variable = (literal & LOW) >> 1
        word = 2 * self.get(variable, KEY) + (literal & 1)
        return word + 8 * ((literal >> 32) + FAR) if self.get(variable, ROLE) == INTEGER else word

    def export(self, literal: int) -> int:
        """A literal as it may be sent."""
        if not self.get((literal & LOW) >> 1, PRIVATE):
            return self.spell(literal)
        side = 0
        number = self._handles.numbers.get(self.spell(literal))
        if number < 0:
            side = 1
            number = self._handles.numbers.get(self.spell(self.trail.negation(literal)))
        if number < 0:
            side = 0
            number = self._handles.add(self.spell(literal))
        return 2 * self._key(self.network.agent, number, HANDLE) + side

    def literal_of(self, word: int) -> int:
        """The reverse of `export`, and of `spell`."""
        side = word & 1
        role = (word >> 1) & 3
        second = (word >> 3) & LOW
        if role == HANDLE and word >> 35 == self.network.agent:
            literal = self.literal_of(self._handles.words.data[second])
            return self.trail.negation(literal) if side else literal
        key = (word >> 1) - 4 * second if role == INTEGER else word >> 1
        variable = self._by_key.get(key)
        if variable < 0:
            variable = self._meet(key, role, word >> 35, second)
            self._by_key.put(key, variable)
        return (second - FAR if role == INTEGER else 1 - side) * WORD + 2 * variable + side

    def _meet(self, key: int, role: int, first: int, second: int) -> int:
        x = self.network.find(first) if role == INTEGER or role == EQUALITY else -1
        if role == INTEGER and x >= 0:
            return x + 1
        if role == INTEGER:
            self._record(key, INTEGER, -1, -1, False)
            return self.trail.add_variable(-MAX_VALUE, MAX_VALUE)
        if x >= 0 and self.uses[x] & LISTED:
            return (self.equality(x, second) & LOW) >> 1
        return self._add_boolean(key, -1, first if role == HANDLE else -1, False)

# cython: language_level=3
"""What a literal is called between agents: one word, of a role, two numbers and a sign.

| Role | First number | Second number |
| --- | --- | --- |
| BOUND_NAME | A variable's id. | The bound, plus INFINITY. |
| EQUALITY_NAME | A variable's id. | The index of the value in its domain. |
| AUXILIARY_NAME | A constraint's id. | The Boolean's ordinal in the encoding. |
| HANDLE_NAME | An agent. | The number of one of its handles. |

A literal on anything private travels only as a *handle*. Its owner numbers handles in order of
first use, so one tells neither the variable, nor the value, nor the sign. Checkpoints hold names.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Arena, Reader, Vec
from mpi_discsp.agent.core.codes import INFINITY
from mpi_discsp.agent.core.containers import IntMap
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.literals import AUXILIARY, EQUALITY
from mpi_discsp.agent.lcg.variables import Variables
from mpi_discsp.agent.token.nogood_log import NogoodRecord
from mpi_discsp.agent.token.records import Identities
from mpi_discsp.model.arrays import IntArray

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit
    from mpi_discsp.agent.token.records import Identity

BOUND_NAME: Final = 0
EQUALITY_NAME: Final = 1
AUXILIARY_NAME: Final = 2
HANDLE_NAME: Final = 3


def _key(role: int, first: int, second: int) -> int:
    """A key is a name without its sign. That of an integer has 0 for the bound."""
    return packing.tagged(packing.pair(first, second), role)


def _role(key: int) -> int:
    return packing.tag(key)


def _first(key: int) -> int:
    return packing.high(packing.untagged(key))


def _second(key: int) -> int:
    return packing.low(packing.untagged(key))


def split_name(name: int) -> tuple[str, int, int]:
    """Return a name's role, as a word, and its two numbers."""
    key = packing.unflagged(name)
    return ("bound", "equality", "auxiliary", "handle")[_role(key)], _first(key), _second(key)


class Handles:
    """The clear names of the private literals that others have heard of, by handle.

    All the tokens at one agent share them, so that their nogoods can be exchanged.
    """

    def __init__(self) -> None:
        self.names = Vec()
        self.numbers = IntMap()

    def add(self, name: int) -> int:
        self.numbers.put(name, self.names.size)
        self.names.push(name)
        return self.names.size - 1


class VariableMap:
    """Translates between one solver's literals and their names.

    A name that this agent has no variable for becomes an external variable of the solver.
    """

    def __init__(self, network: Network, variables: Variables, handles: Handles) -> None:
        self._network = network
        self._variables = variables
        self._handles = handles
        self._identities = Identities()
        self._by_key = IntMap()
        self._add_identity(_key(BOUND_NAME, 0, 0), -1, False)  # Variable 0 is never sent.
        self.identify_new_variables()

    def identity(self, variable: int) -> Identity:
        if variable >= self._identities.size:
            self.identify_new_variables()
        return self._identities.at(variable)

    def _add_identity(self, key: int, host: int, private: bool) -> None:
        identity = self._identities.push()
        identity.key = key
        identity.host = host
        identity.private = private

    def identify_new_variables(self) -> None:
        """The solver makes equality Booleans as it goes, without telling anyone."""
        network = self._network
        for variable in range(self._identities.size, self._variables.records.size):
            record = self._variables.records.at(variable)
            parent = record.parent
            assert parent >= 0
            if record.role == AUXILIARY:
                key = _key(AUXILIARY_NAME, network.constraint_id[parent], record.ordinal)
                self._add_identity(key, network.keeper(parent), not network.is_public(parent))
                self._by_key.put(key, variable)
            else:
                role = EQUALITY_NAME if record.role == EQUALITY else BOUND_NAME
                key = _key(role, network.variable_id[parent], record.ordinal)
                self._add_identity(key, network.owner[parent], not network.public[parent])

    def clear_name(self, literal: Lit) -> int:
        """Return a name that hides nothing. It must not leave this agent in a message."""
        key = self.identity(lit.variable(literal)).key
        if _role(key) == BOUND_NAME:
            key = _key(BOUND_NAME, _first(key), lit.bound(literal) + INFINITY)
        return packing.flagged(key, lit.is_negated(lit.view(literal)))

    def export(self, literal: Lit) -> int:
        """Return the name under which a literal may be sent."""
        if not self.identity(lit.variable(literal)).private:
            return self.clear_name(literal)
        number = self._handles.numbers.get(self.clear_name(literal))
        if number >= 0:
            return self._handle(number, False)
        number = self._handles.numbers.get(self.clear_name(lit.negation(literal)))
        if number >= 0:
            return self._handle(number, True)
        return self._handle(self._handles.add(self.clear_name(literal)), False)

    def _handle(self, number: int, negated: bool) -> int:
        return packing.flagged(_key(HANDLE_NAME, self._network.agent, number), negated)

    def is_handle(self, name: int) -> bool:
        return _role(packing.unflagged(name)) == HANDLE_NAME

    def literal_of(self, name: int) -> Lit:
        """This is the inverse of both `export` and `clear_name`."""
        key = packing.unflagged(name)
        if _role(key) == BOUND_NAME:
            view = lit.view_of(self._variable_of(_key(BOUND_NAME, _first(key), 0)))
            bound = _second(key) - INFINITY
            return lit.at_least(lit.opposite(view) if packing.flag(name) else view, bound)
        if _role(key) == HANDLE_NAME and _first(key) == self._network.agent:
            literal = self.literal_of(self._handles.names.at(_second(key)))
            # A checkpoint may name a Boolean that this release no longer makes. It stays hidden.
            self.identity(lit.variable(literal)).private = True
        else:
            literal = lit.boolean(self._variable_of(key))
        return lit.negation(literal) if packing.flag(name) else literal

    def _variable_of(self, key: int) -> int:
        variable = self._by_key.get(key)
        if variable < 0:
            variable = self._find_or_add(key)
            self._by_key.put(key, variable)
        return variable

    def _find_or_add(self, key: int) -> int:
        role = _role(key)
        x = self._network.find(_first(key)) if role == BOUND_NAME or role == EQUALITY_NAME else -1
        if x >= 0 and role == BOUND_NAME:
            return lit.variable_of(lit.integer_view(x))
        if x >= 0 and self._variables.usages.at(x).listed:
            return lit.variable(self._variables.equality(x, _second(key)))
        self.identify_new_variables()
        self._add_identity(key, _first(key) if role == HANDLE_NAME else -1, False)
        return self._variables.add_external(role == BOUND_NAME)

    def labelled_id(self, literal: Lit) -> int:
        """Return the id of the variable that a literal bounds or gives a value, or -1."""
        key = self.identity(lit.variable(literal)).key
        is_value = _role(key) == EQUALITY_NAME and not lit.is_negated(lit.view(literal))
        return _first(key) if is_value or _role(key) == BOUND_NAME else -1


def with_clear_names(nogoods: IntArray, firsts: IntArray, names: IntArray) -> IntArray:
    """Replace the handles in some records, given all agents' handles and where each one's begin."""
    arena = Arena()
    first = arena.longs(firsts)
    clear = arena.longs(names)
    records = Reader()
    records.load(nogoods)
    record = NogoodRecord()
    out = Vec()
    while record.read(records):
        for index in range(record.clause.size):
            key = packing.unflagged(record.clause.at(index))
            if _role(key) == HANDLE_NAME:
                name = clear[first[_first(key)] + _second(key)]
                is_negated = packing.flag(record.clause.at(index))
                record.clause.set(index, _negation(name) if is_negated else name)
        record.write(out)
    return out.to_array()


def _negation(name: int) -> int:
    key = packing.unflagged(name)
    if _role(key) == BOUND_NAME:
        key = _key(BOUND_NAME, _first(key), 1 - (_second(key) - INFINITY) + INFINITY)
    return packing.flagged(key, 1 - packing.flag(name))

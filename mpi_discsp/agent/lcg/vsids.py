# cython: language_level=3
"""Branching by VSIDS with phase saving: the most active atom that is still open comes next.

An *atom* is something to decide. The first atoms are the network's variables, each to be given its
saved value, and the caller ranks these. The others are the Booleans and the bounds that conflicts
have named. Atoms of external variables are ranked too, but only so that the caller can ask.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

import numpy as np

from mpi_discsp.agent.core.arrays import Arena, Floats, Vec
from mpi_discsp.agent.core.codes import TABLE
from mpi_discsp.agent.core.containers import Heap, IntMap
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.literals import AUXILIARY, INTEGER, NO_LITERAL
from mpi_discsp.agent.lcg.records import Bounds, VariableRecords
from mpi_discsp.agent.lcg.trail import Trail
from mpi_discsp.agent.lcg.variables import Variables

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from mpi_discsp.agent.lcg.literals import Lit

BUMP_GROWTH: Final = 1.0526  # This is 1 / 0.95, the decay of MiniSat.
FORGETTING: Final = 1e9  # To forget the past, later bumps are made so many times larger.


class Vsids:
    def __init__(
        self, network: Network, trail: Trail, variables: Variables, max_activity: float
    ) -> None:
        self._network = network
        self._trail = trail
        self._bounds: Bounds = trail.bounds
        self._variables = variables
        self._records: VariableRecords = variables.records
        self._max_activity = max_activity
        self._literals = Vec()  # These are the atoms after the network's variables.
        self._bound_atoms = IntMap()
        self._capacity: int = network.variables + 64
        self._arena = Arena()
        self._activity: Floats = self._arena.floats(np.zeros(self._capacity))
        self._own = Heap(self._capacity)
        self._external = Heap(self._capacity)
        self._closed = Vec()  # These atoms have left their heap.
        self._closed_at = Vec()  # Each of them left when the trail had this size.
        self._increment = 1.0
        self._decides_external = False
        self._guide = Vec()
        self._guided = 0  # So many literals of the guide are not open.
        self._guided_conflicts = 0  # The guide lapses after so many more.
        self.chose_narrowest = False  # The last choice went by the number of values that are left.
        self.prefers_least = False  # An integer takes its least value, whatever was saved.
        self.keeps_phases = False  # A backjump saves nothing.

    def seed(self, priorities: NDArray[np.float64]) -> None:
        """Rank the network's variables from 0 to 1. One with a negative priority is not added."""
        arena = Arena()
        priority = arena.floats(priorities)
        for x in range(self._network.variables):
            if priority[x] >= 0:
                self._activity[x] = priority[x] * self._increment
                self._own.put(x, self._activity[x])

    def follow(self, literals: list[Lit], conflicts: int) -> None:
        """For so many conflicts, decide these literals first and in this order."""
        self.new_guide(conflicts).load(np.array(literals, np.int64))

    def new_guide(self, conflicts: int) -> Vec:
        """Return an empty list for the literals that `follow` would be given."""
        self._guide.clear()
        self._guided = 0
        self._guided_conflicts = conflicts
        return self._guide

    def is_following(self) -> bool:
        """Say whether the last choice came from the guide."""
        return self._guided < self._guide.size

    def bump(self, literal: Lit) -> None:
        atom = self._atom_of(literal)
        self._activity[atom] += self._increment
        heap = self._heap_of(lit.variable(literal))
        if heap.has(atom):
            heap.put(atom, self._activity[atom])

    def decay(self) -> None:
        self._age(BUMP_GROWTH)
        self._guided_conflicts -= 1
        if self._guided_conflicts == 0:
            self._guide.clear()

    def forget_activity(self) -> None:
        """Let whatever is bumped next outrank all that has been active."""
        self._age(FORGETTING)

    def _age(self, factor: float) -> None:
        self._increment *= factor
        if self._increment > self._max_activity:
            scale = 1 / self._max_activity
            for atom in range(self._capacity):
                self._activity[atom] *= scale
            self._own.scale(scale)
            self._external.scale(scale)
            self._increment *= scale

    def _atom_of(self, literal: Lit) -> int:
        """A literal and its negation share an atom, which is made when first needed."""
        if lit.is_negated(lit.view(literal)):
            literal = lit.negation(literal)
        record = self._records.at(lit.variable(literal))
        if record.role != INTEGER:
            if record.atom < 0:
                record.atom = self._add_atom(lit.boolean(lit.variable(literal)))
            return record.atom
        atom = self._bound_atoms.get(literal)
        if atom < 0:
            atom = self._add_atom(literal)
            self._bound_atoms.put(literal, atom)
        return atom

    def _add_atom(self, literal: Lit) -> int:
        atom = self._network.variables + self._literals.size
        if atom == self._capacity:
            self._widen()
        self._literals.push(literal)
        self._reopen(atom)
        return atom

    def _widen(self) -> None:
        arena = Arena()
        capacity = self._capacity + max(self._literals.size, self._capacity // 8)
        activity = arena.floats(np.zeros(capacity))
        for atom in range(self._capacity):
            activity[atom] = self._activity[atom]
        self._activity = activity
        self._arena = arena
        self._capacity = capacity
        self._own.widen(capacity)
        self._external.widen(capacity)

    def _variable(self, atom: int) -> int:
        if atom < self._network.variables:
            return lit.variable_of(lit.integer_view(atom))
        return lit.variable(self._literals.at(atom - self._network.variables))

    def _heap_of(self, variable: int) -> Heap:
        is_own = self._decides_external or self._records.at(variable).parent >= 0
        return self._own if is_own else self._external

    def decide_external(self, decides: bool) -> None:
        """Say whether to decide the atoms of external variables too, as far as they are known."""
        self._decides_external = decides
        for atom in range(self._network.variables, self._network.variables + self._literals.size):
            if self._own.has(atom) or self._external.has(atom):
                self._own.remove(atom)
                self._external.remove(atom)
                self._reopen(atom)

    def _reopen(self, atom: int) -> None:
        self._heap_of(self._variable(atom)).put(atom, self._activity[atom])

    def _close_top(self, heap: Heap) -> None:
        self._closed.push(heap.top())
        self._closed_at.push(self._trail.size)
        heap.remove(heap.top())

    def before_backjump(self, size: int) -> None:
        """Save the values that are about to be undone, and reopen their atoms."""
        if not self.keeps_phases:
            self.save_phases(size)
        self._guided = 0
        while self._closed.size and self._closed_at.last() > size:
            self._closed_at.pop()
            self._reopen(self._closed.pop())

    def save_phases(self, start: int) -> None:
        """Save the value of each fixed variable that has an entry from a position on."""
        for position in range(start, self._trail.size):
            variable = lit.variable(self._trail.entries.at(position).literal)
            if self._bounds.is_fixed(lit.view_of(variable)):
                self._variables.prefer(variable, self._bounds.lower(lit.view_of(variable)))

    def choose(self) -> Lit:
        """Return the next decision, or NO_LITERAL once every ranked variable has a value."""
        self.chose_narrowest = False
        while self._guided < self._guide.size:
            literal = self._guide.at(self._guided)
            if not (self._bounds.is_true(literal) or self._bounds.is_false(literal)):
                return literal
            self._guided += 1
        while self._own.size:
            literal = self._decision(self._own.top())
            if literal != NO_LITERAL:
                record = self._records.at(lit.variable(literal))
                is_variable = record.role != AUXILIARY and record.parent >= 0
                usages = self._variables.usages
                self.chose_narrowest = is_variable and usages.at(record.parent).by_value
                if self.chose_narrowest:
                    return self._equality_of_phase(self._narrowest_near(record.parent))
                return literal
            self._close_top(self._own)
        return NO_LITERAL

    def _narrowest_near(self, x: int) -> int:
        """Of x and the open variables that share a table with it, return the narrowest."""
        network = self._network
        best = x
        fewest = self._variables.count_values(x)
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            c = network.edge_constraint[edge]
            if network.kind[c] != TABLE:
                continue
            for at in range(network.scope_start[c], network.scope_start[c + 1]):
                y = network.scope[at]
                if self._variables.usages.at(y).by_value:
                    count = self._variables.count_values(y)
                    if 1 < count < fewest:
                        best = y
                        fewest = count
        return best

    def more_active_external(self, share: float) -> int:
        """Return an open external variable of whose activity the next decision has less than a
        share, or -1. Call `choose` first. No atom is offered again before a backjump."""
        if self.is_following():
            return -1
        external = self._external
        while external.size and share * external.top_priority() > self._own.top_priority():
            atom = external.top()
            self._close_top(external)
            if self._decision(atom) != NO_LITERAL:
                return self._variable(atom)
        return -1

    def _decision(self, atom: int) -> Lit:
        if atom < self._network.variables:
            if self._variables.uses_bounds(atom):
                return self._bound_towards_phase(atom)
            return self._equality_of_phase(atom)
        literal = self._literals.at(atom - self._network.variables)
        if self._bounds.is_true(literal) or self._bounds.is_false(literal):
            return NO_LITERAL
        record = self._records.at(lit.variable(literal))
        if record.role == INTEGER and self._goes_low(record.parent):
            return lit.negation(literal)
        return lit.negation(literal) if record.phase < lit.bound(literal) else literal

    def _goes_low(self, x: int) -> bool:
        """Say whether branching tries the low values of x first. An external x is given as -1."""
        return self.prefers_least or (x >= 0 and self._variables.usages.at(x).is_cost)

    def _bound_towards_phase(self, x: int) -> Lit:
        """Raise the lower bound towards the saved value first, and then fix the variable there."""
        view = lit.integer_view(x)
        low = self._bounds.lower(view)
        if self._bounds.is_fixed(view):
            return NO_LITERAL
        if low < self._variables.phase(x) and not self._goes_low(x):
            return lit.at_least(view, min(self._variables.phase(x), self._bounds.upper(view)))
        return lit.at_least(lit.opposite(view), -low)

    def _equality_of_phase(self, x: int) -> Lit:
        """Choose the saved value if it is still possible, and otherwise the first that is."""
        saved = self._variables.phase(x)
        choice = NO_LITERAL
        for index in range(self._network.domains.size(x)):
            literal = self._variables.equality(x, index)
            if self._bounds.is_true(literal):
                return NO_LITERAL
            is_saved = self._records.at(lit.variable(literal)).value == saved
            if (choice == NO_LITERAL or is_saved) and not self._bounds.is_false(literal):
                choice = literal
        return choice

# cython: language_level=3
"""The means by which a constraint is given to the solver: clauses, arcs and propagators."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.literals import FALSE, TRUE
from mpi_discsp.agent.lcg.propagation import Propagation
from mpi_discsp.agent.lcg.solver import Solver
from mpi_discsp.agent.lcg.trail import Trail
from mpi_discsp.agent.lcg.variables import Variables

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit, Origin, VarView


class Encoder:
    """Whatever is added gets the present `origin`.

    A *condition* is a literal that implies a relation, and is TRUE for one that always holds. To
    add a clause, push its literals onto `clause` and call `add_clause`.
    """

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.network: Network = solver.network
        self.trail: Trail = solver.trail
        self.variables: Variables = solver.variables
        self.propagation: Propagation = solver.propagation
        self.clause = Vec()
        self.effort = 0  # Encoders count here any work that leaves little behind.
        self.constraint = -1
        self.origin: Origin = 0
        self._booleans = 0  # So many have been made for the present constraint.

    def begin_constraint(self, c: int) -> None:
        self.begin_implied(self.solver.first_origin + c)
        self.constraint = c

    def begin_implied(self, origin: Origin) -> None:
        """Begin something that is none of the network's constraints, and so gets no Booleans."""
        assert self.clause.size == 0
        self.constraint = -1
        self.origin = origin
        self._booleans = 0

    def new_boolean(self, phase: bool) -> Lit:
        """Saved nogoods name it by its constraint and by how many were made for that before it."""
        assert self.constraint >= 0
        self._booleans += 1
        return self.variables.add_auxiliary(self.constraint, self._booleans - 1, phase)

    def at_least(self, view: VarView, bound: int) -> Lit:
        """Return the literal, or a constant if the domain settles it."""
        assert self.trail.size == 0
        literal = lit.clamped(view, bound)
        if self.trail.bounds.is_true(literal):
            return TRUE
        return FALSE if self.trail.bounds.is_false(literal) else literal

    def add_clause(self) -> None:
        self.solver.clauses.add(self.clause, self.origin)

    def add_merged_clause(self) -> None:
        """Add a clause that may have several literals on one view."""
        self.solver.clauses.merge_views(self.clause)
        self.add_clause()

    def imply(self, condition: Lit, literal: Lit) -> None:
        self.clause.push(lit.negation(condition))
        self.clause.push(literal)
        self.add_merged_clause()

    def imply_equal(self, condition: Lit, x: int, value: int) -> None:
        if self.variables.can_list(x):
            self.imply(condition, self.variables.equals(x, value))
        else:
            view = self.variables.bounded_view(x)
            self.imply(condition, self.at_least(view, value))
            self.imply(condition, self.at_least(lit.opposite(view), -value))

    def push_differs(self, x: int, value: int) -> None:
        """Add `x != value` to the clause that is being written."""
        if self.variables.can_list(x):
            self.clause.push(lit.negation(self.variables.equals(x, value)))
        else:
            view = self.variables.bounded_view(x)
            self.clause.push(self.at_least(view, value + 1))
            self.clause.push(self.at_least(lit.opposite(view), 1 - value))

    def add_difference(self, condition: Lit, source: VarView, gap: int, target: VarView) -> None:
        """Enforce `source + gap <= target` under a condition."""
        self.propagation.differences.add(condition, source, gap, target, self.origin)

    def subscribe_to_values(self, propagator: int, x: int) -> None:
        """Wake a propagator whenever a variable that is listed loses a value."""
        for index in range(self.network.domains.size(x)):
            excluded = lit.negation(self.variables.equality(x, index))
            self.propagation.subscribe(propagator, lit.view(excluded))

    def subscribe_to_bounds(self, propagator: int, x: int) -> None:
        """Wake a propagator whenever either bound of one of the network's variables moves."""
        view = self.variables.bounded_view(x)
        self.propagation.subscribe(propagator, view)
        self.propagation.subscribe(propagator, lit.opposite(view))

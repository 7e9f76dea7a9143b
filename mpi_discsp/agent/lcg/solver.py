# cython: language_level=3
"""Lazy clause generation: propagators explain their inferences, and conflicts become nogoods.

`Solver.solve` is the whole search, and shows how the steps fit together. A caller that must do more
between the steps, such as the token protocol, takes them itself.

The solver never undoes level 0, so it can be asked again and again: under other assumptions, with
a tightened bound, or with a solution ruled out. It keeps its nogoods throughout.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import ENDLESS, REFUTED, SOLVED, SPENT
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.analysis import ConflictAnalysis, CoreTracker
from mpi_discsp.agent.lcg.clauses import ClauseDatabase
from mpi_discsp.agent.lcg.literals import DECISION, FIRST_NOGOOD, FROM_DOMAIN, NO_LITERAL
from mpi_discsp.agent.lcg.nogoods import NogoodStore
from mpi_discsp.agent.lcg.propagation import Propagation
from mpi_discsp.agent.lcg.rows import LinearRows
from mpi_discsp.agent.lcg.trail import Trail
from mpi_discsp.agent.lcg.values import ValuePropagator
from mpi_discsp.agent.lcg.variables import Variables
from mpi_discsp.agent.lcg.vsids import Vsids
from mpi_discsp.model.arrays import IntArray

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit, Origin


def _luby(index: int) -> int:
    """Return a term of 1, 1, 2, 1, 1, 2, 4..., counted from 1."""
    size = 1
    while size < index:
        size = 2 * size + 1
    return (size + 1) // 2 if size == index else _luby(index - size // 2)


class RestartPolicy:
    """Spaces restarts by the Luby sequence."""

    def __init__(self, unit: int) -> None:
        self._unit = unit
        self.count = 0
        self.next_at = 0  # The next restart is due after this many conflicts in all.
        self.floor = 0  # No restart or backjump goes below this level.

    def is_due(self, conflicts: int) -> bool:
        return conflicts >= self.next_at

    def plan_next(self, conflicts: int, stretch: int) -> None:
        self.count += 1
        self.next_at = conflicts + stretch * self._unit * _luby(self.count)


class Solver:
    """A new solver has the network's variables, but none of its constraints.

    `constraints/encoding.py` encodes those, giving constraint c the origin `first_origin + c`.
    """

    def __init__(
        self, network: Network, phases: IntArray, first_origin: Origin, tuning: Tuning
    ) -> None:
        assert first_origin > 0
        self.network = network
        self.tuning = tuning
        self.first_origin = first_origin
        self.trail = Trail()
        self.clauses = ClauseDatabase(self.trail)
        self.nogoods = NogoodStore(self.trail, tuning)
        self.variables = Variables(
            network, self.trail, self.clauses, phases, tuning.max_listed_values
        )
        values = ValuePropagator(network, self.trail, self.variables, first_origin)
        self.propagation = Propagation(
            self.trail, self.variables, self.clauses, self.nogoods.clauses, values, tuning
        )
        self.rows = LinearRows()
        self.core = CoreTracker()
        self.analysis = ConflictAnalysis(self.trail, self.nogoods, self.core)
        self.vsids = Vsids(network, self.trail, self.variables, tuning.max_activity)
        self.restarts = RestartPolicy(tuning.restart_unit)
        self.serial = 0  # This is the number of the latest nogood.
        self.failed_assumptions: list[Lit] = []
        self._clause = Vec()

    def solve(self, assumptions: list[Lit], conflicts: int) -> int:
        """Search under some assumptions, and return SOLVED, REFUTED or, after so many conflicts,
        SPENT. The variables must have been ranked by `vsids.seed`.

        After REFUTED, `failed_assumptions` cannot all hold. It is empty if the constraints alone
        cannot, and `core` then names those to blame.
        """
        last = self.serial + conflicts
        self.failed_assumptions = []
        self._restart()
        while self.serial < last:
            if not self.propagation.run(ENDLESS):
                if not self.analyse_conflict():
                    return REFUTED
                self.learn()
            elif self.restarts.is_due(self.serial):
                self._restart()
            else:
                literal = self._next_decision(assumptions)
                if literal == NO_LITERAL:
                    return SOLVED
                if self.trail.bounds.is_false(literal):
                    behind = self.analysis.decisions_behind(lit.negation(literal))
                    self.failed_assumptions = [literal, *behind]
                    return REFUTED
                self.decide(literal, DECISION)
        return SPENT

    def _next_decision(self, assumptions: list[Lit]) -> Lit:
        for assumption in assumptions:
            if not self.trail.bounds.is_true(assumption):
                return assumption
        return self.vsids.choose()

    def require(self, literals: list[Lit], origin: Origin) -> None:
        """Add a clause for good, such as a tighter bound on an objective. This goes to level 0."""
        self.backtrack_to(self.trail.size_at(0))
        self._clause.load(np.array(literals, np.int64))
        self.clauses.merge_views(self._clause)
        self.clauses.add(self._clause, origin)
        self.propagation.start_over()

    def cap(self, x: int, highest: int) -> None:
        """Cut the greater values out of a variable's domain. Any level will do for this."""
        if self.variables.uses_bounds(x):
            self._clause.push(lit.clamped(lit.opposite(lit.integer_view(x)), -highest))
            self.clauses.add(self._clause, FROM_DOMAIN)
        else:
            for index in range(self.network.domains.size(x)):
                literal = lit.negation(self.variables.equality(x, index))
                is_cut = self.network.domains.value_at(x, index) > highest
                if is_cut and not self.trail.is_settled(literal):
                    self._clause.push(literal)
                    self.clauses.add(self._clause, FROM_DOMAIN)
        self.propagation.start_over()

    def decide(self, literal: Lit, origin: Origin) -> None:
        assert self.trail.is_decision(origin) and self.propagation.is_at_fixpoint()
        assert not self.trail.bounds.is_true(literal) and not self.trail.bounds.is_false(literal)
        self.trail.push(literal, origin)

    def backtrack_to(self, size: int) -> None:
        """Undo all but so many entries of the trail."""
        self.vsids.before_backjump(size)
        self.trail.backtrack_to(size)
        self.propagation.on_backjump()

    def _restart(self) -> None:
        self.restarts.plan_next(self.serial, 1)
        self.backtrack_to(self.trail.size_at(0))

    def analyse_conflict(self) -> bool:
        """Find the nogood for the trail's conflict. Returns False if the problem is refuted."""
        return self.analysis.analyse(self.serial)

    def backjump_size(self) -> int:
        """Return how much of the trail is kept when the analysed nogood is learned."""
        return self.trail.size_at(max(self.analysis.backjump_level, self.restarts.floor))

    def learn(self) -> None:
        """Jump back, assert the analysed nogood and store it."""
        nogood = self.analysis.nogood
        self.serial += 1
        self.backtrack_to(self.backjump_size())
        for index in range(nogood.size):
            self._clause.push(lit.negation(nogood.at(index)))
            if index > 0:
                self.trail.add_reason(nogood.at(index))
        self.bump(self._clause, self.analysis.resolved)
        assert not self.trail.bounds.is_true(self._clause.at(0)), "a nogood must be asserting"
        asserted = self.trail.push(self._clause.at(0), FIRST_NOGOOD - self.serial)
        assert asserted
        self.nogoods.add(self._clause, self.serial, self.analysis.lbd)

    def bump(self, clause: Vec, resolved: Vec) -> None:
        """Make the literals of one conflict more active."""
        for index in range(clause.size):
            self.vsids.bump(clause.at(index))
        for index in range(resolved.size):
            self.vsids.bump(resolved.at(index))
        self.vsids.decay()

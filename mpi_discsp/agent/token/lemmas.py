# cython: language_level=3
"""Keeps, at the hub, the reasons that other agents have given, so that it need not ask again.

A reason is a clause that follows from its origin. That of a precedence between public variables
shows the whole precedence. So the hub comes to know the part of the problem that the search needs,
from nothing but what a token carries anyway. Lemmas are redundant, so none has to be kept.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import FAILED_ARC, REASON
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.literals import FALSE, FROM_DOMAIN, INTEGER, TRUE
from mpi_discsp.agent.lcg.solver import Solver
from mpi_discsp.agent.lcg.trail import Trail
from mpi_discsp.agent.token.repeats import Repeats

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit, Origin, VarView

MAX_SHORT: Final = 3  # A longer clause is forgotten like a nogood, unless it states a domain.
MAX_LASTING: Final = 2**18  # So is every clause, once there are so many lemmas.


class Lemmas:
    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._trail: Trail = solver.trail
        self._repeats = Repeats(MAX_LASTING)
        self._words = Vec()
        self.count = 0

    def keep_last_entry(self, lesson: int) -> None:
        trail = self._trail
        entry = trail.entries.at(trail.size - 1)
        start = entry.reason_start
        # A bound on a private variable comes as a handle, which is a Boolean here.
        is_bound = self._solver.variables.records.at(lit.variable(entry.literal)).role == INTEGER
        if lesson == FAILED_ARC:
            self._keep_failed_arc(lit.negation(entry.literal), start, entry.origin)
        elif entry.by_arc and is_bound and lit.lifts(trail.premises.at(entry.reason_stop - 1)):
            condition = self._premise(start) if entry.reason_stop - start == 2 else TRUE
            source = self._premise(entry.reason_stop - 1)
            self._keep_arc(condition, source, entry.literal, entry.origin)
        elif entry.level > 0:
            self._keep_clause(entry.literal, start, entry.reason_stop, entry.origin)

    def keep_conflict(self, lesson: int) -> None:
        trail = self._trail
        if lesson == FAILED_ARC:
            has_condition = trail.premises.size - trail.pending == 3
            condition = self._premise(trail.pending + 2) if has_condition else TRUE
            self._keep_failed_arc(condition, trail.pending, trail.conflict_origin)
        elif lesson == REASON:
            self._keep_clause(FALSE, trail.pending, trail.premises.size, trail.conflict_origin)

    def _premise(self, index: int) -> Lit:
        return self._trail.literal_of(self._trail.premises.at(index), 0)

    def _keep_failed_arc(self, condition: Lit, start: int, origin: Origin) -> None:
        """The first two premises bound its source and its target, so that it just fails."""
        reach = lit.negation(self._premise(start + 1))
        self._keep_arc(condition, self._premise(start), reach, origin)

    def _keep_arc(self, condition: Lit, premise: Lit, conclusion: Lit, origin: Origin) -> None:
        source: VarView = lit.view(premise)
        target: VarView = lit.view(conclusion)
        gap = lit.bound(conclusion) - lit.bound(premise)
        differences = self._solver.propagation.differences
        if self.count < MAX_LASTING and not differences.has(condition, source, gap, target):
            self.count += 1
            differences.add(condition, source, gap, target, origin)

    def _keep_clause(self, conclusion: Lit, start: int, stop: int, origin: Origin) -> None:
        solver = self._solver
        clause = self._words
        clause.clear()
        if conclusion != FALSE:
            clause.push(conclusion)
        for index in range(start, stop):
            clause.push(lit.negation(self._premise(index)))
        solver.clauses.merge_views(clause)
        is_lasting = clause.size <= MAX_SHORT or origin == FROM_DOMAIN
        if not is_lasting or self.count >= MAX_LASTING:
            if origin > 0:
                solver.core.blame(origin)
            solver.serial += 1
            solver.nogoods.add(clause, solver.serial, clause.size)
        elif self._repeats.is_new(clause):
            self.count += 1
            solver.clauses.attach(clause, origin)

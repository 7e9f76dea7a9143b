# cython: language_level=3
"""Propagates difference constraints, `source + gap <= target`, each perhaps under a condition."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.awakening import Awakening
from mpi_discsp.agent.lcg.cycles import CycleFinder
from mpi_discsp.agent.lcg.literals import FALSE, TRUE
from mpi_discsp.agent.lcg.records import ArcLists, Bounds
from mpi_discsp.agent.lcg.trail import Trail

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit, Origin, VarView
    from mpi_discsp.agent.lcg.records import Arc


class DifferencePropagator:
    """A constraint is two arcs. One raises the target, and its mirror image lowers the source."""

    def __init__(self, trail: Trail, cycle_patience: int) -> None:
        self._trail = trail
        self._bounds: Bounds = trail.bounds
        self._leaving = ArcLists()  # The key is the source.
        self._conditional = ArcLists()  # The key is the view of the condition.
        self._sources = Vec()
        self._cycles = CycleFinder(trail, cycle_patience)
        self.awakening = Awakening(trail)

    def add(
        self, condition: Lit, source: VarView, gap: int, target: VarView, origin: Origin
    ) -> None:
        if condition != FALSE:
            self._add_arc(condition, source, gap, target, origin)
            self._add_arc(condition, lit.opposite(target), gap, lit.opposite(source), origin)

    def has(self, condition: Lit, source: VarView, gap: int, target: VarView) -> bool:
        for index in range(self._leaving.count(source)):
            arc = self._leaving.at(source, index)
            if arc.target == target and arc.condition == condition and arc.gap >= gap:
                return True
        return False

    def orders(self) -> Vec:
        """Return the condition, source, gap and target of each conditional precedence."""
        found = Vec()
        for index in range(self._sources.size):
            source = self._sources.at(index)
            for place in range(self._leaving.count(source)):
                arc = self._leaving.at(source, place)
                is_forward = not lit.is_negated(source) and not lit.is_negated(arc.target)
                if is_forward and arc.condition != TRUE:
                    found.push(arc.condition)
                    found.push(source)
                    found.push(arc.gap)
                    found.push(arc.target)
        return found

    def _add_arc(
        self, condition: Lit, source: VarView, gap: int, target: VarView, origin: Origin
    ) -> None:
        if self._leaving.count(source) == 0:
            self._sources.push(source)
        arc = self._leaving.push(source)
        arc.condition = condition
        arc.origin = origin
        arc.gap = gap
        arc.source = source
        arc.target = target
        if condition != TRUE:
            copy = self._conditional.push(lit.view(condition))
            copy.condition = condition
            copy.origin = origin
            copy.gap = gap
            copy.source = source
            copy.target = target
        elif gap >= 0:
            self.awakening.add_arc(source, target)

    def wake_next(self) -> bool:
        """Follow the arcs of a view that is ready to wake, for the first time."""
        view = self.awakening.ready.pop()
        if not self.awakening.is_asleep(view):
            return True
        self.awakening.wake(view)
        for index in range(self._leaving.count(view)):
            arc = self._leaving.at(view, index)
            if arc.condition == TRUE and arc.gap >= 0:
                self.awakening.on_followed(arc.target)
        self._trail.checks += 1
        return self.propagate(view)

    def propagate_all(self) -> bool:
        self.awakening.begin()
        for index in range(self._sources.size):
            if not self.propagate(self._sources.at(index)):
                return False
        return True

    def propagate(self, view: VarView) -> bool:
        """Follow the arcs that leave a view whose bound has risen, and those that it enables."""
        bounds = self._bounds
        leaving = 0 if self.awakening.is_asleep(view) else self._leaving.count(view)
        self._trail.checks += leaving
        for index in range(leaving):
            arc = self._leaving.at(view, index)
            if bounds.lower(view) + arc.gap > bounds.lower(arc.target) and not self._tighten(arc):
                return False
        for index in range(self._conditional.count(view)):
            arc = self._conditional.at(view, index)
            self._trail.checks += 1
            reach = bounds.lower(arc.source) + arc.gap
            if reach > bounds.lower(arc.target) and not self._tighten(arc):
                return False
        return True

    def _tighten(self, arc: Arc) -> bool:
        """Raise the target if the condition holds, or falsify the condition if the arc cannot."""
        if self._bounds.is_false(arc.condition):
            return True
        reach = self._bounds.lower(arc.source) + arc.gap
        assert reach > self._bounds.lower(arc.target)
        trail = self._trail
        holds = self._bounds.is_true(arc.condition)
        if reach > self._bounds.upper(arc.target):
            # A cycle is the better proof, since it does not rest on the horizon.
            if holds and trail.decisions.size == 0 and self._cycles.refutes(arc):
                return False
            return self._refute(arc, reach - self._bounds.upper(arc.target) - 1)
        if not holds:
            return True
        if self._cycles.is_due(arc) and self._cycles.refutes(arc):
            return False
        trail.add_reason(arc.condition)
        trail.add_lifting_reason(arc.source)
        trail.push(lit.at_least(arc.target, reach), arc.origin)
        trail.entries.at(trail.size - 1).by_arc = self._bounds.at(arc.source).latest >= 0
        return True

    def _refute(self, arc: Arc, slack: int) -> bool:
        """The two premises share the slack, since weaker premises give stronger nogoods."""
        share = slack // 2
        mirrored = lit.opposite(arc.target)
        self._trail.add_bound_reason(arc.source, self._bounds.lower(arc.source) - share)
        self._trail.add_bound_reason(mirrored, self._bounds.lower(mirrored) - (slack - share))
        if arc.condition == TRUE:
            return self._trail.fail(arc.origin)
        return self._trail.push(lit.negation(arc.condition), arc.origin)

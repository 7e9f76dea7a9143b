# cython: language_level=3
"""Refutes a cycle of precedences at once, where propagation would go round it lap by lap.

Each entry that an arc made names the entry that it came from. If that chain passes one view twice,
the arcs between add up to `view + gain <= view`, so their conditions cannot all hold. The chain is
on the trail, so it does not matter which solver made which of its entries.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.trail import Trail

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.records import Arc


class CycleFinder:
    """A walk along a chain is paid for by bounds that rose again, so it costs O(1) for each."""

    def __init__(self, trail: Trail, patience: int) -> None:
        self._trail = trail
        self._patience = patience
        self._credit = 0
        self._stamp = 0
        self._stamps = Vec()  # The index of these two is a view.
        self._positions = Vec()  # If the view has the stamp, the walk has met it here.

    def is_due(self, arc: Arc) -> bool:
        """Note that an arc is about to raise its target, and say whether to look for a cycle."""
        trail = self._trail
        level_start = trail.decisions.last() if trail.decisions.size else 0
        if trail.bounds.at(arc.target).latest >= level_start:
            self._credit += 1
        return self._credit >= self._patience

    def refutes(self, arc: Arc) -> bool:
        """Look for a cycle behind an arc whose condition holds, and that would raise its target.

        Returns True if it has found one, which is then the trail's conflict.
        """
        trail = self._trail
        self._stamp += 1
        self._stamps.grow_to(trail.bounds.size, 0)
        self._positions.grow_to(trail.bounds.size, 0)
        self._stamps.set(arc.target, self._stamp)
        self._positions.set(arc.target, trail.size)
        self._credit = 0
        position = trail.bounds.at(arc.source).latest
        while position >= 0:
            view = lit.view(trail.entries.at(position).literal)
            if self._stamps.at(view) == self._stamp:
                self._explain(arc, self._positions.at(view), position)
                return True
            self._stamps.set(view, self._stamp)
            self._positions.set(view, position)
            self._credit -= 1
            position = self._before(position)
        return False

    def _before(self, position: int) -> int:
        entry = self._trail.entries.at(position)
        return lit.position(self._trail.premises.at(entry.reason_stop - 1)) if entry.by_arc else -1

    def _explain(self, arc: Arc, position: int, first: int) -> None:
        """The trail's size stands for the entry that the arc would make."""
        trail = self._trail
        trail.fail(arc.origin if position == trail.size else trail.entries.at(position).origin)
        if position == trail.size:
            trail.add_reason(arc.condition)
            position = trail.bounds.at(arc.source).latest
        while position != first:
            entry = trail.entries.at(position)
            trail.further_origins.push(entry.origin)
            for index in range(entry.reason_start, entry.reason_stop - 1):
                trail.premises.push(trail.premises.at(index))
            position = self._before(position)

# cython: language_level=3
"""Difference constraints, each perhaps under a condition: condition -> side + gap <= side."""

from __future__ import annotations

from mpi_discsp.agent.core.codes import LOW
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.learning.layout import FALSE, TRUE
from mpi_discsp.agent.learning.lists import Lists
from mpi_discsp.agent.learning.trail import Trail


class Arcs:
    def __init__(self, trail: Trail) -> None:
        self._trail = trail
        self._leaving = Lists()  # by side: condition, target, gap, origin
        self._enabled = (
            Lists()
        )  # by the condition's side: condition, origin, source, target, gap, 0
        self._sources = Vec()

    def add(self, condition: int, source: int, gap: int, target: int, origin: int) -> None:
        if condition != FALSE:
            self._add_one(condition, source, gap, target, origin)
            self._add_one(condition, target ^ 1, gap, source ^ 1, origin)

    def _add_one(self, condition: int, source: int, gap: int, target: int, origin: int) -> None:
        if self._leaving.start(source) == self._leaving.stop(source):
            self._sources.push(source)
        self._leaving.add(source, condition, target)
        self._leaving.add(source, gap, origin)
        if condition != TRUE:
            self._enabled.add(condition & LOW, condition, origin)
            self._enabled.add(condition & LOW, source, target)
            self._enabled.add(condition & LOW, gap, 0)

    def propagate_all(self) -> bool:
        for at in range(self._sources.size):
            if not self.propagate(self._sources.data[at]):
                return False
        return True

    def propagate(self, side: int) -> bool:
        bounds = self._trail.bounds.data
        if side < self._leaving.count:
            arcs = self._leaving.pool.data
            start = self._leaving.heads.data[3 * side]
            stop = self._leaving.heads.data[3 * side + 1]
            self._trail.checks += (stop - start) >> 2
            for at in range(start, stop, 4):
                if bounds[side] + arcs[at + 2] > bounds[arcs[at + 1]] and not self._push(
                    arcs[at], side, arcs[at + 2], arcs[at + 1], arcs[at + 3]
                ):
                    return False
        if side < self._enabled.count:
            arcs = self._enabled.pool.data
            for at in range(
                self._enabled.heads.data[3 * side], self._enabled.heads.data[3 * side + 1], 6
            ):
                self._trail.checks += 1
                if bounds[arcs[at + 2]] + arcs[at + 4] > bounds[arcs[at + 3]] and not self._push(
                    arcs[at], arcs[at + 2], arcs[at + 4], arcs[at + 3], arcs[at + 1]
                ):
                    return False
        return True

    def _push(self, condition: int, source: int, gap: int, target: int, origin: int) -> bool:
        """The source's bound, plus the gap, lies above the target's."""
        trail = self._trail
        bounds = trail.bounds.data
        if bounds[(condition & LOW) ^ 1] + (condition >> 32) > 0:
            return True
        bound = bounds[source] + gap
        excess = bound + bounds[target ^ 1] - 1
        if excess >= 0:  # it cannot hold, with room to spare that the two premises share
            trail.because(source, bounds[source] - (excess >> 1), False)
            trail.because(target ^ 1, bounds[target ^ 1] - excess + (excess >> 1), False)
            if condition == TRUE:
                return trail.fail(origin)
            return trail.append(trail.negation(condition), origin)
        if bounds[condition & LOW] < condition >> 32:
            return True
        trail.because_true(condition)
        trail.because(source, bounds[source], True)
        return trail.append((bound << 32) + target, origin)

# cython: language_level=3
"""Large neighbourhood search: most of a solution is decided first, and the rest is searched.

Those are ordinary decisions, so every nogood holds for the whole problem. A decision that the limit
has made false is skipped. Tasks keep their order rather than their times, where the order has
Booleans. Each *shape* of neighbourhood grows when it proves empty, and shrinks when it proves hard.
"""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Arena, Vec
from mpi_discsp.agent.core.codes import ENDLESS, INFINITY
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.solver import Solver
from mpi_discsp.model.arrays import IntArray

# The free variables are chosen at random, along constraints, in the model's order, or by time.
SCATTERED, CONNECTED, CONSECUTIVE, SIMULTANEOUS = range(4)
SHAPES: Final = 4
NO_SHAPE: Final = -1
EXTRA_TIME_DRAWS: Final = 2  # With tasks, these make the choice by time as likely as all others.

CONFLICTS: Final = 100  # A neighbourhood is hard once it has taken so many.
DEAD_ENDS: Final = 3  # It is empty once so many have lain among the fixed decisions alone.
FIRST_FREEDOM: Final = 0.15  # This share of the variables is free at first.
GROWTH: Final = 1.1  # A shape's share grows or shrinks by this factor.
MAX_FOLLOWED: Final = 8  # So many variables of one constraint join a connected neighbourhood.
JUMP_ODDS: Final = 8  # It jumps elsewhere after one in so many steps that free nothing.

# These are the words of each precedence that `DifferencePropagator.orders` lists.
CONDITION, SOURCE, GAP, TARGET = range(4)
ORDER_WORDS: Final = 4


class Neighbourhoods:
    def __init__(self, solver: Solver, is_task: IntArray, seed: int) -> None:
        arena = Arena()
        self._arena: Arena = arena
        self._solver = solver
        self._network: Network = self._solver.network
        self._is_task = arena.ints(is_task)
        self._values = arena.new_ints(self._network.variables, 0)
        self._freed_in = arena.new_longs(self._network.variables, -1)  # This is a count of visits.
        self._has_order = arena.new_ints(self._network.variables, 0)
        self._freedom = arena.floats(np.full(SHAPES, FIRST_FREEDOM))
        self._orders: Vec = self._solver.propagation.differences.orders()
        self._candidates = Vec()  # These are all variables but the costs.
        self._shuffled = Vec()  # So are these.
        self._by_time = Vec()  # Each is the pair of a start and a task, in order.
        self._freed = Vec()
        self._draw: int = packing.low(seed)
        self._visits = 0
        self._shape = NO_SHAPE
        self._conflicts = 0
        self._dead_ends = 0
        self._checks: int = self._solver.trail.checks  # The effort has been booked up to here.
        self._debt = 0  # Neighbourhoods have had so much more than their share of it.
        self._was_inside = False
        self._window_start = 0  # No free task starts before this.
        self.fixed_levels = 0  # So many levels are those of the fixed decisions.
        self._list_candidates()

    def _list_candidates(self) -> None:
        for x in range(self._network.variables):
            is_cost = self._solver.variables.usages.at(x).is_cost
            if not is_cost and self._network.domains.size(x) > 1:
                self._candidates.push(x)
                self._shuffled.push(x)
        for at in range(0, self._orders.size, ORDER_WORDS):
            x = self._integer(at + SOURCE)
            y = self._integer(at + TARGET)
            if x >= 0 and y >= 0:
                self._has_order[x] = 1
                self._has_order[y] = 1

    def _integer(self, at: int) -> int:
        """Return the variable at an end of a precedence, or -1 if that end is a Boolean."""
        return self._solver.variables.integer_of(lit.variable_of(self._orders.at(at)))

    def centre_on(self, values: IntArray) -> None:
        arena = Arena()
        value = arena.ints(values)
        self._by_time.clear()
        for x in range(self._network.variables):
            self._values[x] = value[x]
            if self._is_task[x]:
                self._by_time.push(packing.pair(value[x], x))
        self._by_time.sort()

    def _random(self, bound: int) -> int:
        self._draw = packing.scrambled(packing.low(self._draw + 1))
        return packing.high(self._draw * bound)

    def leave(self) -> None:
        """End the present neighbourhood, if any. That drops its guide and makes a restart due."""
        if self._shape != NO_SHAPE:
            self._shape = NO_SHAPE
            self._solver.vsids.new_guide(0)
            self._solver.restarts.next_at = 0

    def enter(self, share: int) -> bool:
        """Begin a neighbourhood at level 0, unless they have had their percentage of the effort."""
        spent = self._solver.trail.checks - self._checks
        self._checks = self._solver.trail.checks
        self._debt += spent * (100 - share if self._was_inside else -share)
        self.leave()
        self._was_inside = self._debt <= 0 and self._candidates.size > 1
        if self._was_inside:
            self._visits += 1
            self._conflicts = 0
            self._dead_ends = 0
            self.fixed_levels = 0
            self._free_variables()
            self._fix_others(self._solver.vsids.new_guide(ENDLESS))
        return self._was_inside

    def ends_with_conflict(self, level: int) -> bool:
        """Count a conflict at a level, and say whether the search should restart."""
        if self._shape == NO_SHAPE:
            return False
        self._conflicts += 1
        if level <= self.fixed_levels:
            self._dead_ends += 1
        if self._dead_ends == DEAD_ENDS:
            self._freedom[self._shape] = min(self._freedom[self._shape] * GROWTH, 1.0)
        elif self._conflicts == CONFLICTS:
            self._freedom[self._shape] /= GROWTH
        else:
            return False
        self.leave()
        return True

    def _free_variables(self) -> None:
        has_tasks = self._by_time.size > 1
        self._shape = self._random(SHAPES + EXTRA_TIME_DRAWS if has_tasks else SIMULTANEOUS)
        self._shape = min(self._shape, SIMULTANEOUS)
        size = self._by_time.size if self._shape == SIMULTANEOUS else self._candidates.size
        count = max(2, min(int(self._freedom[self._shape] * size), size))
        # A run of variables may be drawn to overhang an end, so that the ends are not neglected.
        first = max(0, min(self._random(size + count // 2) - 3 * count // 4, size - count))
        self._freed.clear()
        self._window_start = INFINITY
        if self._shape == CONNECTED:
            self._spread(count)
            return
        for index in range(count):
            if self._shape == SCATTERED:
                self._free(self._candidates.at(self._random(size)))
            elif self._shape == CONSECUTIVE:
                self._free(self._candidates.at(first + index))
            else:
                self._free(packing.low(self._by_time.at(first + index)))

    def _free(self, x: int) -> None:
        if self._is_free(x) or self._solver.variables.usages.at(x).is_cost:
            return
        self._freed_in[x] = self._visits
        self._freed.push(x)
        if self._is_task[x]:
            self._window_start = min(self._window_start, self._values[x])

    def _is_free(self, x: int) -> bool:
        return self._freed_in[x] == self._visits

    def _spread(self, count: int) -> None:
        """Follow random constraints of the free variables, and jump if that brings nothing."""
        network = self._network
        for _ in range(4 * count):
            before = self._freed.size
            if before >= count:
                return
            x = self._freed.at(self._random(before)) if before else self._candidates.at(0)
            edges = network.edge_start[x + 1] - network.edge_start[x]
            if before and edges:
                c = network.edge_constraint[network.edge_start[x] + self._random(edges)]
                first = self._random(network.arity(c))
                for step in range(min(network.arity(c), MAX_FOLLOWED)):
                    self._free(network.variable(c, (first + step) % network.arity(c)))
            if self._freed.size == before and (before == 0 or self._random(JUMP_ODDS) == 0):
                self._free(self._candidates.at(self._random(self._candidates.size)))

    def _fix_others(self, guide: Vec) -> None:
        """Values come in a random order, since the limit decides which of the last can hold."""
        size = self._candidates.size
        for index in range(size):
            other = index + self._random(size - index)
            x = self._shuffled.at(other)
            self._shuffled.set(other, self._shuffled.at(index))
            self._shuffled.set(index, x)
            if not self._is_task[x] and not self._is_free(x) and not self._serves_free_task(x):
                self._solver.variables.push_fixing(x, self._values[x], guide)
        self._fix_orders(guide)
        for index in range(self._by_time.size):
            x = packing.low(self._by_time.at(index))
            if not self._has_order[x] and self._values[x] < self._window_start:
                self._solver.variables.push_fixing(x, self._values[x], guide)
        for index in range(self._by_time.size - 1, -1, -1):
            x = packing.low(self._by_time.at(index))
            is_late = self._values[x] >= self._window_start
            if is_late and not self._has_order[x] and not self._is_free(x):
                self._solver.variables.push_fixing(x, self._values[x] - 1, guide)

    def _serves_free_task(self, x: int) -> bool:
        """Say whether x comes just after a free task, which is where a task's mode lies."""
        return x > 0 and self._is_task[x - 1] != 0 and self._is_free(x - 1)

    def _fix_orders(self, guide: Vec) -> None:
        orders = self._orders
        for at in range(0, orders.size, ORDER_WORDS):
            x = self._integer(at + SOURCE)
            y = self._integer(at + TARGET)
            if x < 0 or y < 0 or self._is_free(x) or self._is_free(y):
                continue
            are_tasks = self._is_task[x] and self._is_task[y]
            if are_tasks and self._values[x] + orders.at(at + GAP) <= self._values[y]:
                guide.push(orders.at(at + CONDITION))

# cython: language_level=3
"""What one agent knows of the best solution so far, and of how good the next must be.

Solutions are compared by their *level*: the greatest value of a goal variable in the team. There is
one such variable, or else every variable is one. `model/objective/extension.py` gives its cost.
"""

from __future__ import annotations

import numpy as np

from mpi_discsp.agent.core.codes import INFINITY
from mpi_discsp.model.arrays import IntArray, places_in
from mpi_discsp.model.objective.extension import Aim
from mpi_discsp.model.view import View


class Incumbent:
    def __init__(self, view: View, aim: Aim) -> None:
        ids, mine = view.share.variable_ids, view.mine
        self.is_every_variable: bool = aim.is_every_variable
        self.goal_owner: int = aim.owner
        # These two are places in the view. The goals are the agent's own.
        self.goals: IntArray = np.flatnonzero(mine & ((ids == aim.goal) | self.is_every_variable))
        self.costs: IntArray = np.flatnonzero(places_in(aim.costs, ids) >= 0)
        self.values: IntArray = np.empty(0, np.int32)  # Only those of own variables count.
        self.level = INFINITY  # This is the level of `values`, or INFINITY without any.
        self.limit = INFINITY  # Only levels up to this are of interest. A twin may have lowered it.
        self.floor = -INFINITY  # No solution has a lower level.
        if len(self.goals):
            self.floor = view.share.domains[view.share.domain_of[self.goals[0]]].low
            self.floor = self.floor if aim.floor is None else max(self.floor, aim.floor)

    def level_of(self, values: IntArray) -> int:
        """Return the level of this agent's part of a solution."""
        return int(values[self.goals].max(initial=-INFINITY))

    def offer(self, values: IntArray, level: int) -> bool:
        """Keep a solution of the team if it is the best, and say whether it is."""
        if level >= self.level:
            return False
        self.values = values.astype(np.int32)
        self.level = level
        self.limit = min(self.limit, level - 1)
        return True

    def save(self) -> dict[str, IntArray]:
        return {"values": self.values, "levels": np.array([self.level, self.floor])}

    def restore(self, values: IntArray, levels: IntArray) -> None:
        """The nogoods of a checkpoint rest on no lower limit than that of its solution."""
        self.offer(values, int(levels[0]))
        self.floor = max(self.floor, int(levels[1]))

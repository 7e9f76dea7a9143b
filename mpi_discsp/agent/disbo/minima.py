# cython: language_level=3
"""The two rules for when weights rise: in real local minima, or in quasi-local ones."""

from __future__ import annotations

from mpi_discsp.agent.core.arrays import Arena
from mpi_discsp.agent.core.traces import Increments
from mpi_discsp.agent.disbo.conflict_table import ConflictTable
from mpi_discsp.agent.disbo.detection.rounds import Rounds


class RealMinima:
    """The paper's rule: when no variable anywhere can improve, each violated weight gains 1."""

    def __init__(self, table: ConflictTable, rounds: Rounds, increments: Increments) -> None:
        self.table = table
        self.rounds = rounds
        self.increments = increments
        self.breakouts = 0
        self.stuck = False  # The next message of values says this.
        self.raised = False  # It has raised weights since the last summary.

    def hear_proposals(self, can_improve: bool) -> None:
        """Take a neighbour's news, or the agent's own."""

    def after_proposals(self) -> None:
        pass

    def hear_stuck(self, place: int) -> None:
        pass

    def after_values(self) -> None:
        """The new values have come, but the violations are still those from before."""

    def after_detection(self, moving: bool, raised: bool) -> bool:
        """Act on the summary of an unsolved state. Returns True if weights have risen just now."""
        if not moving:
            for at in range(self.table.violated.size):
                self.raise_weight(self.table.violated.at(at))
            self.count_step()
        return not moving

    def is_local(self) -> bool:
        """Say whether weights can rise at any time, without a detection."""
        return False

    def raise_weight(self, c: int) -> None:
        self.table.raise_weight(c)
        if self.table.network.keeper(c) == self.table.network.agent:
            self.increments.add(self.breakouts + 1, self.table.network.constraint_id[c])

    def count_step(self) -> None:
        self.breakouts += 1
        self.increments.thin()


class QuasiMinima(RealMinima):
    """Yokoo and Hirayama's rule: an agent with a violation raises weights when neither it nor a
    neighbour can improve. It says so with its values, and the constraint's other owners follow.

    A breakout step is then a detection that finds that some agent has raised weights.
    """

    def __init__(self, table: ConflictTable, rounds: Rounds, increments: Increments) -> None:
        RealMinima.__init__(self, table, rounds, increments)
        self._arena = Arena()
        # This is the last round in which each neighbour was in a quasi-local minimum.
        self._stuck_in = self._arena.new_longs(rounds.neighbours.size, -1)
        self._hopeful = False

    def hear_proposals(self, can_improve: bool) -> None:
        self._hopeful = self._hopeful or can_improve

    def after_proposals(self) -> None:
        self.stuck = not self._hopeful and self.table.violated.size > 0
        self._hopeful = False

    def hear_stuck(self, place: int) -> None:
        self._stuck_in[place] = self.rounds.turn

    def after_values(self) -> None:
        for at in range(self.table.violated.size):
            c = self.table.violated.at(at)
            if self.stuck or self._has_stuck_owner(c):
                self.raise_weight(c)
                self.raised = True

    def after_detection(self, moving: bool, raised: bool) -> bool:
        if raised:
            self.count_step()
        return False

    def is_local(self) -> bool:
        return True

    def _has_stuck_owner(self, c: int) -> bool:
        owners = self.table.network.other_owners(c)
        for index in range(owners.size):
            if self._stuck_in[self.rounds.place_of(owners.at(index))] == self.rounds.turn:
                return True
        return False

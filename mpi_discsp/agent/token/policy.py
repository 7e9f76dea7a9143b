# cython: language_level=3
"""The counters that the learning token carries, and when they tell its holder to pass it on."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.arrays import Reader, Vec
from mpi_discsp.agent.core.codes import INFINITY
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.lcg.solver import RestartPolicy

MAX_CLIQUE_SEARCHES: Final = 3
CLIQUE_SEARCH_SPACING: Final = 16  # Each waits for this many times the conflicts of the last.
LANDMARKS: Final = 4  # The token names so many public variables near its start.
HOPS_RATIO: Final = 4  # A token that hops less than once in so many conflicts goes on roaming.


class TokenPolicy:
    def __init__(self, restarts: RestartPolicy, tuning: Tuning) -> None:
        self._restarts = restarts
        self._first_clique_search: int = tuning.first_clique_search
        self._min_patience: int = tuning.min_patience
        self._thrift: int = tuning.thrift
        self._first_settling_hops: int = tuning.settling_hops
        self.effort = 0  # The token gives up when this is spent.
        self.clique_searches = 0
        self.unchecked = 0  # So many decisions have been taken since nobody was due.
        self.streak = 0  # So many decisions have been taken since the last conflict.
        self.summoned = False  # The holder was sent for, and is to take the next decision.
        self.home = -1  # If not negative, this agent is to take the first decision.
        self.landmarks = Vec()  # These are ids of public variables near the token's start, or -1.
        self.landmarks.grow_to(LANDMARKS, -1)
        # A checkpoint leaves out the rest.
        self.until_alarm = 0  # After so much more effort a round ends, or the search is hard.
        self.has_advanced = False  # There has been a decision or a conflict since the last alarm.
        self.settled = False  # It stays at the hub, except for errands.
        self.settling_hops: int = tuning.settling_hops
        self.has_limit = False  # The search optimises. Otherwise the limit does not travel.
        self.limit = INFINITY  # The nogoods may rest on the goal being within this.
        self.enumerates = False  # Only then do the restarts' floor and `fixing` travel.
        self.fixing = -1  # If not negative, this member is next to put its solution on the trail.

    def spend(self, effort: int) -> None:
        self.effort -= effort
        self.until_alarm -= effort

    def is_alarm_due(self) -> bool:
        """However much a hop costs, the search gets further between two alarms."""
        return self.until_alarm <= 0 and self.has_advanced

    def should_settle(self, clock: int, conflicts: int) -> bool:
        """Say whether the token hops too often, given a clock that counts hops and conflicts.

        Many hops with few conflicts are a long descent, which settling would only undo.
        """
        hops = clock - conflicts
        if self.settled or HOPS_RATIO * conflicts < self._first_settling_hops:
            return False
        return hops >= self.settling_hops and HOPS_RATIO * hops > conflicts

    def is_clique_search_due(self, conflicts: int) -> bool:
        threshold = self._first_clique_search
        for _ in range(self.clique_searches):
            threshold *= CLIQUE_SEARCH_SPACING
        return self.clique_searches < MAX_CLIQUE_SEARCHES and conflicts >= threshold

    def is_out_of_patience(self, conflicts: int) -> bool:
        """Say whether the agents who are due should catch up before another decision.

        Deciding without them saves messages and costs conflicts, so patience shrinks as a problem
        proves hard. It grows along a descent that meets no conflict.
        """
        patience = self._min_patience + self._thrift // (64 + conflicts) + self.streak // 4
        return self.unchecked >= patience

    def set_landmarks(self, variable_ids: list[int]) -> None:
        for index in range(LANDMARKS):
            self.landmarks.set(index, variable_ids[index] if index < len(variable_ids) else -1)

    def write(self, out: Vec) -> None:
        self.save(out)
        out.push(self.until_alarm)
        out.push(self.has_advanced)
        out.push(self.settled)
        out.push(self.settling_hops)
        if self.has_limit:
            out.push(self.limit)
        if self.enumerates:
            out.push(self._restarts.floor)
            out.push(self.fixing)

    def read(self, reader: Reader) -> None:
        self.restore(reader)
        self.until_alarm = reader.next()
        self.has_advanced = reader.next() != 0
        self.settled = reader.next() != 0
        self.settling_hops = reader.next()
        if self.has_limit:
            self.limit = reader.next()
        if self.enumerates:
            self._restarts.floor = reader.next()
            self.fixing = reader.next()

    def save(self, out: Vec) -> None:
        out.push(self.effort)
        out.push(self._restarts.count)
        out.push(self._restarts.next_at)
        out.push(self.clique_searches)
        out.push(self.unchecked)
        out.push(self.streak)
        out.push(self.summoned)
        out.push(self.home)
        out.push_all(self.landmarks)

    def restore(self, reader: Reader) -> None:
        self.effort = reader.next()
        self._restarts.count = reader.next()
        self._restarts.next_at = reader.next()
        self.clique_searches = reader.next()
        self.unchecked = reader.next()
        self.streak = reader.next()
        self.summoned = reader.next() != 0
        self.home = reader.next()
        for index in range(LANDMARKS):
            self.landmarks.set(index, reader.next())

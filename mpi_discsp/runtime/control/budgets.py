"""Decides how far each team may go before all come to rest again.

Teams run side by side on budgets of a set number of steps. When one is refuted, the others stop at
a point that does not depend on timing, and so do all at a message limit. A team with copies has
come to its end, or to that of its budget, as soon as one copy has, since the others then wait.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from mpi_discsp.agent.controller import messages_between_phases
from mpi_discsp.agent.core.codes import ENDLESS, INFINITY, REFUTED, RUNNING, SOLVED
from mpi_discsp.agent.core.team import Team
from mpi_discsp.agent.options import Options

_FIRST_STEPS, _MOST_STEPS = 2**6, 2**13  # Each budget has twice the steps of the last.


@dataclass
class Bounds:
    """The level of the best solution, and a level that none is below."""

    level: int = INFINITY
    floor: int = -INFINITY

    def tighten(self, level: int, floor: int) -> bool:
        """Say whether that was news."""
        is_news = level < self.level or floor > self.floor
        self.level, self.floor = min(self.level, level), max(self.floor, floor)
        return is_news

    @classmethod
    def of_all(cls, teams: Sequence[Bounds]) -> Bounds:
        """The level of the whole problem is the greatest of its teams'."""
        return cls(max(t.level for t in teams), max(min(t.floor, t.level) for t in teams))


@dataclass
class Standing:
    """What rank 0 knows of a team."""

    result: int = RUNNING
    finished: bool = False
    cores: int = 0  # It has found so many minimal ones.
    is_hard: bool = False  # Its search has paused for the agents to pool the problem.
    need: int = 0  # Its next step needs so many messages, or this is -1 while its budget lasts.
    bounds: Bounds = field(default_factory=Bounds)


class BudgetScheduler:
    def __init__(
        self,
        teams: Sequence[Team],
        options: Options,
        optimises: bool = False,
        most_steps: int = ENDLESS,
    ) -> None:
        self.standings = [Standing() for _ in teams]
        self._options = options
        self.copies = int(options.copies or 1)
        self._steps = _FIRST_STEPS
        self._steps_left = most_steps  # No team gets more than this in all.
        self._running: set[int] = set()
        # The messages between two phases are sent whatever the budget, so room is kept for them.
        phases = 2 if optimises else 1
        self._reserves = [
            phases * messages_between_phases(team, int(options.tokens)) if team.links else 0
            for team in teams
        ]

    def hear(
        self, team: int, result: int, finished: int, cores: int, is_hard: int, need: int
    ) -> None:
        standing = self.standings[team]
        standing.result = result if standing.result == RUNNING else standing.result
        standing.finished = standing.finished or bool(finished)
        standing.cores = max(standing.cores, cores)
        standing.is_hard = standing.is_hard or bool(is_hard)
        standing.need = max(standing.need, need)
        if standing.finished or need >= 0:
            self._running.discard(team)

    @property
    def is_over(self) -> bool:
        """Say whether every team has finished or used up its budget."""
        return not self._running

    @property
    def should_pool(self) -> bool:
        is_open = all(standing.result != REFUTED for standing in self.standings)
        return is_open and any(standing.is_hard for standing in self.standings)

    def bounds(self) -> Bounds:
        return Bounds.of_all([standing.bounds for standing in self.standings])

    def wanted(self) -> list[int]:
        """Return the teams whose work can still change the answer."""
        standings, options = self.standings, self._options
        proven = (s.bounds.level for s in standings if s.finished and s.result == SOLVED)
        # Without an objective every level is infinite, and so is no reason to leave a team out.
        enough = max([-INFINITY, *(level for level in proven if level < INFINITY)])
        enough = max(enough, self.bounds().floor) if standings else enough
        unfinished = [
            i for i, s in enumerate(standings) if not s.finished and s.bounds.level > enough
        ]
        refuted = [i for i, standing in enumerate(standings) if standing.result == REFUTED]
        if not options.explain:
            return [] if refuted else unfinished
        lacking = max(0, options.cores - sum(standing.cores for standing in standings))
        shrinking = [team for team in refuted if not standings[team].cores]
        return unfinished if options.smallest or len(shrinking) < lacking else shrinking[:lacking]

    def next_grants(self, messages_sent: int) -> list[int]:
        """Return (team, steps, messages) for each team that can afford a step, and each copy."""
        wanted, limit = self.wanted(), self._options.max_messages
        # A team does not know how many cores the others have found, so it would not stop in time.
        sharing = self._options.cores > 1 and len(self.standings) > 1
        steps = ENDLESS if len(wanted) == 1 and not sharing else self._steps
        self._steps = min(2 * self._steps, _MOST_STEPS)
        if self._steps_left < ENDLESS:
            steps = min(steps, self._steps_left)
            self._steps_left -= steps
            wanted = wanted if steps else []
        left = ENDLESS if limit is None else (limit - messages_sent) // self.copies
        grants: list[int] = []
        for place, team in enumerate(wanted):
            need = self.standings[team].need + self._reserves[team]
            if need <= left:
                share = max(need, left // (len(wanted) - place))
                grants += [team, steps, share - self._reserves[team]]
                left -= share
                self.standings[team].need, self.standings[team].is_hard = -1, False
        self._running = set(grants[::3])
        return grants

"""Leads one agent through an optimisation: each solution lowers the limit, and the work goes on.

Whichever phase has found a solution, first fit then lowers its tasks and its cost variables. Each
agent tells the team's first member the level of its own part, and hears the team's in return. Only
then does the solution become the incumbent, so at rest all members hold parts of the same one.

The phase that has succeeded goes on. The team has finished once the search is EXHAUSTED, or the
level has reached a floor. A problem that comes as tables also gets passes of `elimination/`.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Final

import numpy as np

from mpi_discsp.agent.controller import PhaseController
from mpi_discsp.agent.core import tags
from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.brief import Brief
from mpi_discsp.agent.core.codes import BUILD, COMPACT, EXHAUSTED, IN_SEARCH, INFINITY, SOLVED
from mpi_discsp.agent.core.copies import Copy
from mpi_discsp.agent.core.incumbent import Incumbent
from mpi_discsp.agent.core.messages import Message
from mpi_discsp.agent.core.search import Search
from mpi_discsp.agent.core.team import Team
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.disbo.switch import AutomaticSwitch
from mpi_discsp.agent.options import Options
from mpi_discsp.agent.token.improving import ImprovingSearch
from mpi_discsp.model.arrays import IntArray, places_in
from mpi_discsp.model.lowering.views import AgentViews
from mpi_discsp.model.start_times import StartTimes

if TYPE_CHECKING:
    from mpi_discsp.agent.elimination.passes import Elimination

# These say where the solution in hand has come from, and so what follows it.
BY_BREAKOUT, BY_SEARCH, BY_ELIMINATION = range(3)
# Breakout is at its best on colours. With so many parts of `switch.WHOLE`, it gets about as much
# time as the search, since its effort is mostly a charge for messages.
_PARTS_FOR_COLOURS: Final = 384
_WORTHY_STEPS: Final = 32  # Breakout earns more time if so many of its steps would close the gap.
_QUICK_PASS: Final = 500  # A first pass on fewer variables takes no longer than a first search.


class OptimisingController(PhaseController):
    def __init__(
        self,
        views: AgentViews,
        team: Team,
        options: Options,
        tuning: Tuning,
        queue: Vec,
        brief: Brief,
        copy: Copy,
    ) -> None:
        super().__init__(views, team, options, tuning, queue, brief, copy)
        assert brief.aim is not None
        self._aim, ids = brief.aim, views.flat.share.variable_ids
        self.incumbent = self.context.incumbent = Incumbent(views.flat, brief.aim)
        self._tasks = brief.starts or StartTimes(ids[:0], ids[:0])
        self.context.is_task = (places_in(self._tasks.tasks, ids) >= 0).astype(np.int32)
        self.source = BY_BREAKOUT
        self.passes = 0  # So many passes of elimination have been made.
        self.elimination: Elimination | None = None
        self._breakout_level = INFINITY  # Breakout last started over from a solution at this level.
        self._levels: list[list[int]] = []  # The first member collects these.
        self._latest = 0  # This is their NCCC, which counts only once all have come.
        self._has_level = False  # It has told its level, and awaits the team's.
        if self.incumbent.is_every_variable and isinstance(self.breakout.switch, AutomaticSwitch):
            self.breakout.switch.parts = _PARTS_FOR_COLOURS

    def add_search(self, token: int) -> Search:
        search = super().add_search(token)
        if self.copy.agents == 1 and not self.context.stays_in_breakout:
            from mpi_discsp.agent.annealing.turns import turns_for

            assert isinstance(search, ImprovingSearch)
            search.take_proposals(turns_for(self._brief, self.views, self.context))
        return search

    def start(self) -> None:
        """At their greatest values, the cost variables ask nothing of the others."""
        share, values = self.views.flat.share, self.context.assignment
        costs = self.incumbent.costs
        values[costs] = np.array([domain.high for domain in share.domains])[share.domain_of[costs]]
        super().start()

    def grant(self, steps: int, messages: int) -> None:
        super().grant(steps, messages)
        if self.elimination:
            self.elimination.grant(steps, messages)

    def _tasks_for(self, stage: int) -> StartTimes:
        tasks, modes = self._tasks
        if stage == BUILD:
            return self._tasks
        lowered = np.append(tasks, self._aim.costs)  # Cost variables come after all others.
        return StartTimes(lowered, np.append(modes, np.full(len(self._aim.costs), -1)))

    def breakout_ended(self) -> None:
        self.source = BY_BREAKOUT
        super().breakout_ended()

    def _on_verdict(self, sender: int, token: int, payload: list[int]) -> None:
        self.source = BY_SEARCH
        super()._on_verdict(sender, token, payload)

    def _finish(self, result: int) -> None:
        if result == EXHAUSTED:
            self._finish_solved()
        elif result != SOLVED:
            super()._finish(result)
        elif self._start_times or (self.source == BY_BREAKOUT and len(self._aim.costs)):
            self.enter_first_fit(COMPACT)
        else:
            self._tell_level(self.incumbent.level_of(self.context.assignment))

    def _on_first_fit_ended(self, steps: int, messages: int) -> None:
        assert self.first_fit is not None
        if self.first_fit.stage == BUILD:
            super()._on_first_fit_ended(steps, messages)
            return
        self.agent.task = self.first_fit = None
        self.breakout.grant(steps, messages)
        self._tell_level(self.incumbent.level_of(self.context.assignment))

    def _tell_level(self, level: int) -> None:
        self._has_level = True
        payload = [level, self.incumbent.floor]
        self.outbox.send(self.team.members[0], tags.LEVEL, self.solutions, payload)
        self._replay_waiting()

    def hear(self, message: Message) -> None:
        is_awaited = self._has_level and message.turn == self.solutions
        if message.tag < tags.LEVEL:
            super().hear(message)
        elif message.tag == tags.ELIMINATION and self.elimination and message.turn == self.passes:
            self.elimination.receive(message)
        elif message.tag == tags.ELIMINATION or not is_awaited:
            self._waiting.append(message)
        elif message.tag == tags.LEVEL:
            self._on_level(message)
        else:
            self.outbox.depend_on(message)
            self._on_improved(*message.payload.to_array().tolist())

    def _on_level(self, message: Message) -> None:
        self._levels.append(message.payload.to_array().tolist())
        self._latest = max(self._latest, message.nccc)
        if len(self._levels) == len(self.team.members):
            self.outbox.nccc = max(self.outbox.nccc, self._latest)
            level, floor = map(max, zip(*self._levels, strict=True))
            self._levels, breakout = [], self.breakout
            payload = [breakout.steps, breakout.messages - 2 * len(self.team.members), level, floor]
            for member in self.team.members:
                self.outbox.send(member, tags.IMPROVED, self.solutions, payload)

    def _on_improved(self, steps: int, messages: int, level: int, floor: int) -> None:
        self._has_level, self.solutions = False, self.solutions + 1
        self._breakout_level = INFINITY  # Its values have been overwritten, if not improved.
        self.breakout.grant(steps, messages)
        gain = self.incumbent.level - level
        self.incumbent.offer(self.context.assignment, level)
        self.incumbent.floor, self.agent.has_news = max(self.incumbent.floor, floor), True
        if self.incumbent.level <= floor:
            self._finish_solved()
            return
        for search in self.context.searches.values():
            search.improve(self.source == BY_SEARCH)
        if self._is_pass_due():
            self.enter_elimination()
        elif self.source == BY_SEARCH:
            self._resume_search()
        else:
            if gain * _WORTHY_STEPS >= level - floor:
                self.breakout.switch.on_solution()
            self._resume_breakout()

    def _on_return(self, sender: int, token: int, payload: list[int]) -> None:
        self._end_trial(*payload)
        if self._is_pass_due(is_its_turn=True):
            self.enter_elimination()
        else:
            self._resume_breakout()

    def _resume_breakout(self) -> None:
        """Breakout goes on where it was, unless there has been a solution since."""
        breakout, incumbent = self.breakout, self.incumbent
        is_behind = incumbent.level < self._breakout_level
        if is_behind:
            self._breakout_level = incumbent.level
            self._take_values(incumbent.values)
        # A twin may have lowered the limit, and not every member would know of that.
        if is_behind or (self.copy.of > 1 and len(self.team.members) > 1):
            breakout.start_over(incumbent.goals, incumbent.limit)
        if breakout.switch.is_final(breakout.cycles, breakout.minima.breakouts):
            self._begin_trial()
        else:
            self.enter_breakout()
            self._replay_waiting()

    def _take_values(self, values: IntArray) -> None:
        mine = self.views.flat.mine
        self.context.assignment[mine] = values[mine]

    def _is_pass_due(self, is_its_turn: bool = False) -> bool:
        """Small tables get some passes at once, and then one after each turn of the search.

        Larger ones wait until those turns take about as long as a pass. But several agents have no
        annealing, and so make one pass at once for its solution.
        """
        tables, tuning = self._brief.tables, self.context.tuning
        if tables is None or self.incumbent.level == INFINITY or self.context.stays_in_breakout:
            return False
        delay = (tables.variables // _QUICK_PASS).bit_length()
        at_once = int(self.copy.agents > 1) if delay else tuning.first_passes
        has_waited = not delay or len(self.switches) > delay + self.passes
        is_due = self.passes < at_once or (is_its_turn and has_waited)
        return is_due and self.passes < tuning.max_passes

    def enter_elimination(self) -> None:
        from mpi_discsp.agent.elimination.passes import Elimination

        assert self._brief.tables is not None
        self.outbox.phase = IN_SEARCH
        terms = self._brief.tables, self.passes, self.incumbent.level, self._on_pass_ended
        self.agent.task = self.elimination = Elimination(self.context, self.views.source, *terms)
        self.elimination.grant(self.breakout.steps, self.breakout.messages)
        self._replay_waiting()

    def _on_pass_ended(self, steps: int, messages: int, level: int, floor: int) -> None:
        """A pass that has found nothing better has the incumbent's level."""
        assert self.elimination is not None
        found, share = self.elimination.found, self.views.flat.share
        self.agent.task = self.elimination = None
        self.passes, self.source = self.passes + 1, BY_ELIMINATION
        self._take_values(self.incumbent.values)
        variables = share.places_of(np.array([*found], np.int64))
        for x, place in zip(variables, found.values(), strict=True):
            self.context.assignment[x] = [*share.domains[share.domain_of[x]]][place]
        self._on_improved(steps, messages, level, floor)

    def save(self) -> dict[str, IntArray]:
        progress = [self.solutions, self.source, self.passes, self._breakout_level]
        return {**self.incumbent.save(), "progress": np.array([*progress, bool(self.elimination)])}

    def restore(self, saved: Mapping[str, IntArray]) -> bool:
        """Return True if a pass of elimination was under way. It begins again."""
        *progress, is_in_pass = saved["progress"].tolist()
        self.solutions, self.source, self.passes, self._breakout_level = progress
        self.incumbent.restore(saved["values"], saved["levels"])
        if self.incumbent.level < INFINITY:
            self.breakout.start_over(self.incumbent.goals, self.incumbent.limit)
        if is_in_pass:
            self.enter_elimination()
        return bool(is_in_pass)

"""Leads one agent through the phases of DisBOBT: breakout, search, perhaps both again, verdict.

A *trial* is one search of the whole team, by one token or several. Its end is reported to an
*arbiter*, who tells everyone. That is the token's last holder if there is one token, and otherwise
the leader, who owns the heaviest constraint. A message for a trial that has not begun here waits,
and one for a trial that has ended is dropped. If a refutation is to be explained, `cores/` takes
over at the verdict. If the problem has tasks, `first_fit/` comes before breakout and after a
solution.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from mpi_discsp.agent import parallel
from mpi_discsp.agent.agent import Agent
from mpi_discsp.agent.assembly import new_breakout, new_search, new_trace, stays_in_breakout
from mpi_discsp.agent.core import tags
from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.brief import Brief
from mpi_discsp.agent.core.codes import (
    BUILD,
    COMPACT,
    IN_BREAKOUT,
    IN_EXPLAIN,
    IN_SEARCH,
    REFUTED,
    RUNNING,
    SOLVED,
    SPENT,
    UNASSIGNED,
)
from mpi_discsp.agent.core.copies import Copy
from mpi_discsp.agent.core.messages import Message
from mpi_discsp.agent.core.outbox import Outbox
from mpi_discsp.agent.core.search import Search, SearchContext, SearchSlots
from mpi_discsp.agent.core.team import Team
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.cores.refutation import Blame, Refutation
from mpi_discsp.agent.options import AUTO, Options
from mpi_discsp.model.arrays import IntArray, places_in
from mpi_discsp.model.lowering.views import AgentViews
from mpi_discsp.model.start_times import StartTimes

if TYPE_CHECKING:
    from mpi_discsp.agent.cores.deletion import NamedCore
    from mpi_discsp.agent.cores.extraction import CoreExtraction
    from mpi_discsp.agent.first_fit.sweeps import FirstFit
    from mpi_discsp.agent.token.twins import Twins


def messages_between_phases(team: Team, tokens: int) -> int:
    """Return the most messages that the controllers of a team send for one trial or solution."""
    return 3 * len(team.members) + 2 * tokens


class PhaseController:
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
        self.views, self.team, self.options = views, team, options
        self.outbox = Outbox(views.source.agent, queue, copy.first_address)
        self.copy = copy
        self.breakout = new_breakout(views, team, self.outbox, options, tuning, copy)
        self.slots = SearchSlots(self.add_search)
        self.agent = Agent(self.breakout, self.slots, self)
        self.result = RUNNING
        self.finished = False
        self.solutions = 0  # The team has met so many and gone on, which it does to optimise.
        self.winner = 0  # This token brought the verdict.
        self.blame = Blame(np.empty(0, np.int64), np.empty(0, np.int64))
        self.extraction: CoreExtraction | None = None
        self.first_fit: FirstFit | None = None
        self._brief = brief
        self._start_times = brief.starts if options.preset == "fast" else None
        self.switches: list[int] = []  # A search began after each of these cycles.
        self.other_conflicts = 0  # The run's count differs by this from what the tokens show.
        self.tokens = int(options.tokens)
        self.returned = 0  # So many tokens have told the arbiter that they gave up in this trial.
        self._spare = 0  # They had so many messages left.
        table = self.breakout.table
        self.context = SearchContext(
            self.outbox,
            team,
            table.network,
            table.weights,
            table.assignment,
            new_trace(options),
            options.seed,
            options.order or "weights",
            tuning,
        )
        self.context.tokens, self.context.copy = self.tokens, copy
        self.context.stays_in_breakout = stays_in_breakout(options, copy)
        self.twins: Twins | None = None
        if copy.of > 1 and team.hub == self.outbox.agent:
            from mpi_discsp.agent.token import twins

            self.twins = twins.Twins(copy, self.breakout, tuning.round_words)
        self._waiting: list[Message] = []
        self._nominated: dict[int, list[parallel.Start]] = {}
        self._starts: list[int] = []

    @property
    def cores(self) -> list[NamedCore]:
        """The team's minimal cores so far. Only its first member knows them."""
        return [core for core in self.extraction.cores if core.minimal] if self.extraction else []

    @property
    def has_proved_hard(self) -> bool:
        return any(search.has_proved_hard for search in self.context.searches.values())

    def start(self) -> None:
        wishes = self._wishes()
        self.context.assignment[wishes != UNASSIGNED] = wishes[wishes != UNASSIGNED]
        if self.breakout.switch.is_final(0, 0):
            self.breakout_ended()
        elif self._start_times is not None and self.options.breakouts == AUTO:
            self.enter_first_fit(BUILD)
        else:
            self.enter_breakout()

    def _wishes(self) -> IntArray:
        """Return each own variable's first value, or UNASSIGNED."""
        view, first = self.views.flat, self._brief.first_values
        wishes = np.full(len(view.share.owner), UNASSIGNED, np.int32)
        if first is not None:
            places = places_in(first.variables, view.share.variable_ids)
            is_given = view.mine & (places >= 0)
            wishes[is_given] = first.values[places[is_given]]
        return wishes

    def save(self) -> dict[str, IntArray]:
        """Return what a subclass adds to `snapshot.py`."""
        return {}

    def restore(self, saved: Mapping[str, IntArray]) -> bool:
        """Return True if that has put the agent back into its phase."""
        return False

    def grant(self, steps: int, messages: int) -> None:
        """Replace the team's budget. The team must be at rest."""
        self.breakout.grant(steps, messages)
        self.agent.need, self._spare = -1, 0
        for search in self.context.searches.values():
            search.grant(steps, messages // self.tokens)
            search.has_proved_hard = False
        if self.extraction:
            self.extraction.grant(steps, messages)
        if self.first_fit:
            self.first_fit.grant(steps, messages)

    def enter_first_fit(self, stage: int) -> None:
        from mpi_discsp.agent.first_fit.placer import Placer
        from mpi_discsp.agent.first_fit.sweeps import FirstFit

        placer = Placer(self.context.network, self._tasks_for(stage), self._wishes())
        terms = placer, self.context.tuning.slice_effort, self._on_first_fit_ended
        self.agent.task = self.first_fit = FirstFit(self.breakout, stage, self.solutions, *terms)
        self._replay_waiting()

    def _tasks_for(self, stage: int) -> StartTimes:
        assert self._start_times is not None
        return self._start_times

    def enter_breakout(self) -> None:
        self.outbox.phase = IN_BREAKOUT
        self.breakout.result, self.breakout.busy = RUNNING, True
        self.agent.in_breakout = True

    def enter_search(self) -> None:
        self.outbox.phase = IN_SEARCH
        self.slots.searches = [self.context.searches.get(token) for token in range(self.tokens)]
        self._replay_waiting()

    def enter_explanation(self) -> CoreExtraction:
        from mpi_discsp.agent.cores.extraction import CoreExtraction

        self.outbox.phase = IN_EXPLAIN
        self.result, self.agent.has_news = REFUTED, True
        breakout = self.breakout
        terms = breakout.leader, breakout.minima.breakouts, self._brief.firm
        refutation = Refutation(self.views, self.context, self.blame, *terms)
        self.extraction = CoreExtraction(refutation, self.options, self.slots, self._on_core_found)
        self.extraction.grant(breakout.steps, breakout.messages)
        self.agent.task = self.extraction.coordinator
        self._replay_waiting()
        return self.extraction

    def add_search(self, token: int) -> Search:
        search = new_search(self.options.search, self.context, token, self.twins)
        self.context.searches[token] = search
        first = self._brief.first_values
        if self._brief.stays_close and first is not None and self.options.search == "learning":
            search.prefer(*first)
        return search

    def breakout_ended(self) -> None:
        breakout = self.breakout
        if breakout.result == SOLVED or self.options.algorithm == "disbo":
            self._finish(breakout.result)
            return
        self._begin_trial()

    def _begin_trial(self) -> None:
        breakout = self.breakout
        self.switches.append(breakout.cycles)
        breakout.messages -= messages_between_phases(self.team, self.tokens)
        for search in self.context.searches.values():
            if search.holding:
                self._equip(search, breakout.steps, breakout.messages).go_on(self._effort())
        self.enter_search()
        if self.slots.trial == 0 and self.outbox.agent == breakout.leader:
            if self.tokens > 1:
                self._tell_all(tags.SCOUT, 0, lambda _: [])
            else:
                search = self._equip(self.slots.get(0), breakout.steps, breakout.messages)
                search.begin(self.context.heaviest(), self._effort())

    def search_ended(self, search: Search) -> None:
        if self.extraction:
            self.extraction.search_ended(search)
            return
        arbiter = self.breakout.leader if self.tokens > 1 else self.outbox.agent
        evidence = search.evidence().reshape(-1).tolist() if search.result == REFUTED else []
        payload = [search.steps, search.messages, search.result, *evidence]
        self._tell(arbiter, tags.REPORT, search.token, payload)

    def hear(self, message: Message) -> None:
        if message.tag == tags.TWIN:
            assert self.twins is not None
            self.twins.receive(message)
            for search in self.context.searches.values():
                search.busy = True
            return
        if message.tag >= tags.FIT_VALUES:
            self._hear_first_fit(message)
            return
        if message.tag == tags.EXPLAIN and self.extraction:
            if self.extraction.hear(message):
                self._replay_waiting()
            return
        words = message.payload.to_array()
        if words[0] < self.slots.trial:
            return
        if words[0] > self.slots.trial or not self.slots.searches:
            self._waiting.append(message)
            return
        self.outbox.depend_on(message)
        handlers = {
            tags.SCOUT: self._on_scout,
            tags.STARTS: self._on_starts,
            tags.BEGIN: self._on_begin,
            tags.REPORT: self._on_report,
            tags.RETURN: self._on_return,
            tags.VERDICT: self._on_verdict,
        }
        handlers[message.tag](message.sender, message.turn, words[1:].tolist())

    def _hear_first_fit(self, message: Message) -> None:
        """Values may come after the end of their stage, and are then of no use."""
        stage = message.payload.to_array()[0]
        if self.first_fit and (self.first_fit.stage, self.solutions) == (stage, message.turn):
            self.first_fit.receive(message)
        elif stage == COMPACT and message.turn >= self.solutions and not self.finished:
            self._waiting.append(message)

    def _on_first_fit_ended(self, steps: int, messages: int) -> None:
        self.agent.task = self.first_fit = None
        if self.result == SOLVED:
            self.finished = self.agent.has_news = True
        else:
            self.breakout.grant(steps, messages)
            self.enter_breakout()

    def _on_scout(self, sender: int, token: int, payload: list[int]) -> None:
        starts = parallel.nominate(self.context, self.tokens)
        self._starts = list(starts) or [-1]
        self._tell(sender, tags.STARTS, 0, parallel.encode_starts(list(starts.values())))

    def _on_starts(self, sender: int, token: int, payload: list[int]) -> None:
        self._nominated[sender] = list(parallel.decode_starts(payload))
        if len(self._nominated) == len(self.team.members):
            for number, (agent, rank) in enumerate(parallel.choose(self._nominated, self.tokens)):
                budget = [self.breakout.steps, self.breakout.messages]
                self._tell(agent, tags.BEGIN, number, [*budget, rank])

    def _on_begin(self, sender: int, token: int, payload: list[int]) -> None:
        steps, messages, rank = payload
        search = self._equip(self.slots.get(token), steps, messages)
        search.begin(self._starts[rank], self._effort())

    def _on_report(self, sender: int, token: int, payload: list[int]) -> None:
        steps, messages, result, *evidence = payload
        if self.returned == self.tokens:  # Another token's verdict came first.
            return
        self.returned = self.returned + 1 if result == SPENT else self.tokens
        self._spare += messages
        tickets: dict[int, list[int]] = {}
        for agent, ticket in zip(evidence[::2], evidence[1::2], strict=True):
            tickets.setdefault(agent, []).append(ticket)
        budget = [steps, self._spare]
        if result != SPENT:
            self._tell_all(tags.VERDICT, token, lambda a: [*budget, result, *tickets.get(a, [])])
        elif self.returned == self.tokens:
            self._tell_all(tags.RETURN, token, lambda _: budget)

    def _on_return(self, sender: int, token: int, payload: list[int]) -> None:
        self._end_trial(*payload)
        self.enter_breakout()

    def _on_verdict(self, sender: int, token: int, payload: list[int]) -> None:
        steps, messages, result, *tickets = payload
        self._end_trial(steps, messages)
        self.winner = token
        if result == SOLVED:
            mine = self.views.flat.mine
            self.context.assignment[mine] = self.context.searches[token].solution()[mine]
        elif tickets:
            self.blame = self.blame_for(token, np.array(tickets))
        if result == REFUTED and self.options.explain:
            self.enter_explanation()
        else:
            self._finish(result)

    def _resume_search(self) -> None:
        """Go on with the token where it has just found a solution."""
        breakout = self.breakout
        breakout.messages -= messages_between_phases(self.team, self.tokens)
        for search in self.context.searches.values():
            if search.holding:
                self._equip(search, breakout.steps, breakout.messages)
        self.enter_search()

    def blame_for(self, token: int, tickets: IntArray) -> Blame:
        if not len(tickets):
            return Blame(tickets, tickets)
        search = self.context.searches.get(token) or self.add_search(token)
        variables, constraints = self.views.source_subproblem(*search.blame(tickets))
        share = self.views.source.share
        return Blame(share.variable_ids[variables], share.constraint_ids[constraints])

    def _on_core_found(self, finished: bool) -> None:
        self.finished, self.agent.has_news = finished, True

    def _end_trial(self, steps: int, messages: int) -> None:
        self.slots.trial += 1
        self.slots.searches = []
        self.returned = self._spare = 0
        self.breakout.grant(steps, messages)

    def _finish(self, result: int) -> None:
        self.result = result
        if result == SOLVED and self._start_times is not None and not self._brief.stays_close:
            self.enter_first_fit(COMPACT)
        else:
            self.finished = self.agent.has_news = True

    def _finish_solved(self) -> None:
        """Finish with the solutions that have been kept, and without first fit."""
        self.result, self.finished, self.agent.has_news = SOLVED, True, True

    def _equip(self, search: Search, steps: int, messages: int) -> Search:
        search.trial = self.slots.trial
        search.grant(steps, messages // self.tokens)
        return search

    def _effort(self) -> int:
        breakout = self.breakout
        return breakout.switch.search_effort(breakout.cycles, breakout.minima.breakouts)

    def _tell(self, receiver: int, tag: int, token: int, payload: list[int]) -> None:
        self.outbox.send(receiver, tag, token, [self.slots.trial, *payload])

    def _tell_all(self, tag: int, token: int, payload: Callable[[int], list[int]]) -> None:
        for member in self.team.members:
            self._tell(member, tag, token, payload(member))

    def _replay_waiting(self) -> None:
        waiting, self._waiting = self._waiting, []
        for message in waiting:
            self.agent.receive(message)

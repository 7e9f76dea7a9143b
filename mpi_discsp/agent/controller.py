"""Leads one agent through the phases of DisBOBT: breakout, search, perhaps both again, verdict.

A trial is one search of the whole team, by one token or several. Its end is reported to an arbiter,
who tells everyone: the token's last holder if there is one token, and else the leader. A message
for a trial that has not begun here waits, and one for a trial that has ended is dropped. If a
refutation is to be explained, `explain/` takes over at the verdict.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mpi_discsp.agent import parallel
from mpi_discsp.agent.agent import Agent
from mpi_discsp.agent.assembly import new_breakout, new_search, new_trace
from mpi_discsp.agent.core import messages as tags
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.core.messages import REFUTED, RUNNING, SOLVED, SPENT
from mpi_discsp.agent.core.outbox import Outbox
from mpi_discsp.agent.core.search import Search, SearchContext
from mpi_discsp.agent.core.team import Team
from mpi_discsp.agent.options import Options
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.view import View

if TYPE_CHECKING:
    from mpi_discsp.agent.cores.deletion import NamedCore
    from mpi_discsp.agent.cores.extraction import CoreExtraction


@dataclass(frozen=True, eq=False)
class Blame:
    """One agent's part of an unsolvable subproblem, by the problem's numbers."""

    variables: IntArray
    constraints: IntArray


class PhaseController:
    def __init__(self, view: View, team: Team, options: Options, queue: Vec) -> None:
        self.view, self.team, self.options = view, team, options
        self.outbox = Outbox(view.agent, queue)
        self.breakout = new_breakout(view, team, self.outbox, options)
        self.agent = Agent(self.breakout, self)
        self.result = RUNNING
        self.finished = False
        self.winner = 0  # the token that brought the verdict
        self.blame = Blame(np.empty(0, np.int64), np.empty(0, np.int64))
        self.extraction: CoreExtraction | None = None
        self.switches: list[int] = []  # the cycles after which a search began
        self.tokens = int(options.tokens)
        self.returned = 0  # tokens that have given up in this trial, as the arbiter counts
        self.spare = 0  # the messages that they had left
        table = self.breakout.table
        self.context = SearchContext(
            self.outbox,
            team,
            table.network,
            table.weights,
            table.assignment,
            new_trace(options),
            options.seed,
            options.order == "weights",
        )
        self._waiting: list[IntArray] = []
        self._nominated: dict[int, list[parallel.Start]] = {}
        self._starts: list[int] = []

    @property
    def cores(self) -> list[NamedCore]:
        """The team's minimal cores so far. Only its first member knows them."""
        return [core for core in self.extraction.cores if core.minimal] if self.extraction else []

    def start(self) -> None:
        if self.breakout.switch.is_final(0, 0):
            self.breakout_ended()
        else:
            self.enter_breakout()

    def grant(self, steps: int, messages: int) -> None:
        """Replace the team's budget. Only while the team is at rest."""
        self.breakout.grant(steps, messages)
        self.agent.need, self.spare = -1, 0
        for search in self.context.searches.values():
            search.grant(steps, messages // self.tokens)
        if self.extraction:
            self.extraction.grant(steps, messages)

    def enter_breakout(self) -> None:
        self.outbox.phase = tags.IN_BREAKOUT
        self.breakout.result, self.breakout.busy = RUNNING, True
        self.agent.in_breakout = True

    def enter_search(self) -> None:
        self.outbox.phase = tags.IN_SEARCH
        self.agent.searches = [self.context.searches.get(token) for token in range(self.tokens)]
        self.replay_waiting()

    def enter_explanation(self) -> CoreExtraction:
        from mpi_discsp.agent.cores.extraction import CoreExtraction

        self.result, self.agent.has_news = REFUTED, True
        self.extraction = CoreExtraction(self)
        self.replay_waiting()
        return self.extraction

    def breakout_ended(self) -> None:
        if self.breakout.result == SOLVED or self.options.algorithm == "disbo":
            self._finish(self.breakout.result)
            return
        self.switches.append(self.breakout.cycles)
        self.breakout.messages -= 3 * len(self.team.members) + 2 * self.tokens  # this module's
        for search in self.context.searches.values():
            if search.holding:
                self._equip(search, self.breakout.steps, self.breakout.messages).go_on(
                    self._effort()
                )
        self.enter_search()
        if self.agent.trial == 0 and self.view.agent == self.breakout.leader:
            if self.tokens > 1:
                self._tell_all(tags.SCOUT, 0, lambda _: [])
            else:
                search = self._equip(
                    self.agent.search(0), self.breakout.steps, self.breakout.messages
                )
                search.begin(self.context.heaviest(), self._effort())

    def search_for(self, token: int) -> Search:
        if self.extraction:
            return self.extraction.member.new_search()
        self.context.searches[token] = new_search(self.options.search, self.context, token)
        return self.context.searches[token]

    def search_ended(self, search: Search) -> None:
        if self.extraction:
            return self.extraction.member.search_ended(search)
        arbiter = self.breakout.leader if self.tokens > 1 else self.view.agent
        evidence = search.evidence().reshape(-1).tolist() if search.result == REFUTED else []
        payload = [search.steps, search.messages, search.result, *evidence]
        self._tell(arbiter, tags.REPORT, search.token, payload)

    def hear(self, message: IntArray) -> None:
        sender, tag, token = (int(message[field]) for field in (tags.SENDER, tags.TAG, tags.TURN))
        trial = message[tags.HEADER]
        if tag == tags.EXPLAIN and self.extraction:
            return self.extraction.hear(message)
        if trial < self.agent.trial:
            return
        if trial > self.agent.trial or not self.agent.searches:
            self._waiting.append(message)
            return
        self.outbox.nccc = max(self.outbox.nccc, int(message[tags.NCCC]))
        handlers = {
            tags.SCOUT: self._on_scout,
            tags.STARTS: self._on_starts,
            tags.BEGIN: self._on_begin,
            tags.REPORT: self._on_report,
            tags.RETURN: self._on_return,
            tags.VERDICT: self._on_verdict,
        }
        handlers[tag](sender, token, message[tags.HEADER + 1 :].tolist())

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
        search = self._equip(self.agent.search(token), steps, messages)
        search.begin(self._starts[rank], self._effort())

    def _on_report(self, sender: int, token: int, payload: list[int]) -> None:
        steps, messages, result, *evidence = payload
        if self.returned == self.tokens:  # another token's verdict came first
            return
        self.returned = self.returned + 1 if result == SPENT else self.tokens
        self.spare += messages
        tickets: dict[int, list[int]] = {}
        for agent, ticket in zip(evidence[::2], evidence[1::2], strict=True):
            tickets.setdefault(agent, []).append(ticket)
        budget = [steps, self.spare]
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
            mine = self.view.mine
            self.context.assignment[mine] = self.context.searches[token].solution()[mine]
        elif tickets:
            search = self.context.searches.get(token) or self.search_for(token)
            variables, constraints = search.blame(np.array(tickets))
            share = self.view.share
            self.blame = Blame(share.variable_ids[variables], share.constraint_ids[constraints])
        if result == REFUTED and self.options.explain:
            self.enter_explanation()
        else:
            self._finish(result)

    def _end_trial(self, steps: int, messages: int) -> None:
        self.agent.trial += 1
        self.agent.searches = []
        self.returned = self.spare = 0
        self.breakout.grant(steps, messages)

    def _finish(self, result: int) -> None:
        self.result, self.finished = result, True
        self.agent.has_news = True

    def _equip(self, search: Search, steps: int, messages: int) -> Search:
        search.trial = self.agent.trial
        search.grant(steps, messages // self.tokens)
        return search

    def _effort(self) -> int:
        return self.breakout.switch.search_effort(
            self.breakout.cycles, self.breakout.minima.breakouts
        )

    def _tell(self, receiver: int, tag: int, token: int, payload: list[int]) -> None:
        self.outbox.send(receiver, tag, token, [self.agent.trial, *payload])

    def _tell_all(self, tag: int, token: int, payload: Callable[[int], list[int]]) -> None:
        for member in self.team.members:
            self._tell(member, tag, token, payload(member))

    def replay_waiting(self) -> None:
        waiting, self._waiting = self._waiting, []
        for message in waiting:
            self.agent.receive_again(message)

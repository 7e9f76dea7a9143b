# cython: language_level=3
"""An agent: a state machine with messages in and messages out.

This part hands each message to breakout or to a search, fast. What happens between the phases is
the controller's business.
"""

from __future__ import annotations

from typing import Any

from mpi_discsp.agent import parallel
from mpi_discsp.agent.core.arena import Arena, Longs
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.core.messages import HEADER, LENGTH, RUNNING, TAG, TOKEN, TURN
from mpi_discsp.agent.core.outbox import BudgetedTask, Outbox
from mpi_discsp.agent.core.search import Search
from mpi_discsp.agent.disbo.disbo import DisBO
from mpi_discsp.model.arrays import IntArray


class Agent:
    def __init__(self, breakout: DisBO, controller: Any) -> None:
        self.outbox: Outbox = breakout.outbox
        self.breakout = breakout
        self.controller = controller
        self.searches: list[Search | None] = []  # by token; none while there is no search
        self.coordinator: BudgetedTask | None = None  # only in the agent that leads an explanation
        self.trial = 0  # searches of the whole team that have ended
        self.in_breakout = False
        self.busy = False  # `work` should be called
        self.queued = False  # for the host: it is on the list of those to call
        self.has_news = False  # for the host: it has finished, or used up its budget
        self.need = -1  # if not negative, the messages that its next step needs
        self._copy = Vec()

    def receive(self, words: Longs, at: int) -> None:
        tag = words[at + TAG]
        if tag < TOKEN:
            self.breakout.receive(words, at)
            self.review()
        elif tag == TOKEN and self.searches and words[at + HEADER] == self.trial:
            self.search(words[at + TURN]).receive(words, at)
            self.busy = True
        else:
            self._copy.size = 0
            self._copy.extend(words, at, at + words[at + LENGTH])
            self.controller.hear(self._copy.to_array())
            self.review()

    def search(self, token: int) -> Search:
        found = self.searches[token]
        if found is None:
            found = self.searches[token] = self.controller.search_for(token)
        return found

    def work(self) -> None:
        if self.in_breakout:
            self.breakout.work()
        if self.coordinator is not None:
            self.controller.extraction.work()
        search: Search | None
        for search in self.searches:
            if search is not None and search.holding and search.result == RUNNING:
                if search.is_due_for_review():
                    parallel.merge_if_overlapping(search)
                search.work()
                if search.result != RUNNING:
                    self.controller.search_ended(search)
        self.review()

    def review(self) -> None:
        """Notice the end of breakout, and whether there is work to do or budget to ask for."""
        if self.in_breakout and self.breakout.result != RUNNING:
            self.in_breakout = False
            self.controller.breakout_ended()
        self.busy = self.in_breakout and self.breakout.busy
        if self.in_breakout and self.breakout.need >= 0:
            self._ask_for(self.breakout.need)
        if self.coordinator is not None:
            self.busy = self.coordinator.busy
            if self.coordinator.need >= 0:
                self._ask_for(self.coordinator.need)
        search: Search | None
        for search in self.searches:
            if search is not None and search.holding and search.result == RUNNING:
                self.busy = self.busy or search.busy
                if search.need >= 0:
                    self._ask_for(search.need * len(self.searches))

    def _ask_for(self, messages: int) -> None:
        if self.need < 0:
            self.need = messages
            self.has_news = True

    def receive_again(self, message: IntArray) -> None:
        """Take in a message that had to wait."""
        arena = Arena()
        self.receive(arena.longs(message), 0)

# cython: language_level=3
"""An agent as its host sees it: a state machine with messages in and messages out.

This part hands each message to breakout or to a search, and is compiled because every message
passes through it. What happens between the phases is left to the hooks.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from mpi_discsp.agent import parallel
from mpi_discsp.agent.core.codes import RUNNING
from mpi_discsp.agent.core.messages import Message
from mpi_discsp.agent.core.outbox import BudgetedTask, Outbox
from mpi_discsp.agent.core.search import Search, SearchSlots
from mpi_discsp.agent.core.tags import TOKEN
from mpi_discsp.agent.disbo.disbo import DisBO

if TYPE_CHECKING:
    from mpi_discsp.agent.hooks import PhaseHooks


class Agent:
    def __init__(self, breakout: DisBO, slots: SearchSlots, hooks: PhaseHooks) -> None:
        self.outbox: Outbox = breakout.outbox
        self._breakout = breakout
        self._slots = slots
        self._hooks = hooks
        self.task: BudgetedTask | None = None  # This is first fit, or an explanation it leads.
        self.in_breakout = False
        self.busy = False  # The host should call `work`.
        self.queued = False  # The host has it on its list of those to call.
        self.has_news = False  # It has finished or used up its budget, which the host must pass on.
        self.need = -1  # If not negative, its next step needs a budget of so many messages.

    def receive(self, message: Message) -> None:
        assert message.receiver == self.outbox.agent
        if message.tag < TOKEN:
            self._breakout.receive(message)
            self._review()
        elif self._is_present_token(message):
            self._slots.get(message.turn).receive(message)
            self.busy = True
        else:
            self._hooks.hear(message.detached())
            self._review()

    def _is_present_token(self, message: Message) -> bool:
        is_token = message.tag == TOKEN and len(self._slots.searches) > 0
        return is_token and message.payload.peek() == self._slots.trial

    def work(self) -> None:
        if self.in_breakout:
            self._breakout.work()
        if self.task is not None:
            self.task.work()
        search: Search | None
        for search in self._slots.searches:
            if search is not None and search.is_active():
                if search.is_due_for_review():
                    parallel.merge_if_overlapping(search)
                search.work()
                self.has_news = self.has_news or search.has_news
                search.has_news = False
                if search.result != RUNNING:
                    self._hooks.search_ended(search)
        self._review()

    def _review(self) -> None:
        """Notice the end of breakout, and whether there is work to do or a budget to ask for."""
        if self.in_breakout and self._breakout.result != RUNNING:
            self.in_breakout = False
            self._hooks.breakout_ended()
        self.busy = self.in_breakout and self._breakout.busy
        if self.in_breakout and self._breakout.need >= 0:
            self._ask_for(self._breakout.need)
        if self.task is not None:
            self.busy = self.task.busy
            if self.task.need >= 0:
                self._ask_for(self.task.need)
        search: Search | None
        for search in self._slots.searches:
            if search is not None and search.is_active():
                self.busy = self.busy or search.busy
                if search.need >= 0:
                    self._ask_for(search.need * len(self._slots.searches))

    def _ask_for(self, messages: int) -> None:
        if self.need < 0:
            self.need = messages
            self.has_news = True

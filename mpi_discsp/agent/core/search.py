# cython: language_level=3
"""What the two token searches have in common. An agent has a `Search` for each token it meets.

A token's payload starts with its trial, its budget of steps and of messages, its clock, its
conflicts, its generation and its heir.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

import numpy as np

from mpi_discsp.agent.core.arrays import Reader
from mpi_discsp.agent.core.codes import ENDLESS, RUNNING
from mpi_discsp.agent.core.copies import Copy
from mpi_discsp.agent.core.incumbent import Incumbent
from mpi_discsp.agent.core.messages import Message
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.core.outbox import BudgetedTask, Outbox
from mpi_discsp.agent.core.tags import TOKEN
from mpi_discsp.agent.core.team import Team
from mpi_discsp.agent.core.traces import Trace
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.model.arrays import IntArray

FIRST_REVIEW: Final = 16  # A token first looks for overlaps when its clock shows this.


class SearchContext:
    """What one agent's searches of one problem start from."""

    def __init__(
        self,
        outbox: Outbox,
        team: Team,
        network: Network,
        weights: IntArray,
        assignment: IntArray,
        trace: Trace,
        seed: int,
        order: str,
        tuning: Tuning,
    ) -> None:
        self.outbox = outbox
        self.team = team
        self.network = network
        self.weights = weights
        self.assignment = assignment
        self.trace = trace  # Its columns are the clock, the token, the depth and the conflicts.
        self.seed = seed
        self.order = order  # This is the value of `--order`.
        self.tuning = tuning
        self.searches: dict[int, Search] = {}  # The key is the token's number.
        # The controller sets the rest for the search of the whole problem.
        self.tokens = 1
        self.copy = Copy()
        self.stays_in_breakout = False  # Its searches do no more than end a round.
        self.pool_effort: int = ENDLESS  # After so much the search has proved hard, and pauses.
        self.incumbent: Incumbent | None = None  # It is there if the agents optimise.
        self.is_task: IntArray = np.empty(0, np.int32)  # It is then 1 for each start time.
        # If the agents list solutions, those differ in these own variables.
        self.listed: IntArray | None = None

    def heaviest(self) -> int:
        """Return the agent's first constraint of greatest weight, or -1."""
        return int(self.weights.argmax()) if len(self.weights) else -1


class Search(BudgetedTask):
    def __init__(self, context: SearchContext, token: int) -> None:
        BudgetedTask.__init__(self, context.outbox)
        self.context = context
        self.network: Network = context.network
        self.token = token
        self.trial = 0
        self.holding = False
        self.result = RUNNING
        self.clock = 0  # It counts the token's moves.
        self.conflicts = 0
        self.generation = 0  # It counts how often the token has started afresh.
        self.heir = -1  # The last generation was merged into this token.
        self.has_proved_hard = False  # It is waiting for the runtime to pool the problem.
        self.has_news = False  # It has a better bound, which the runtime should hear of.
        self._review_at = FIRST_REVIEW

    def begin(self, focus: int, effort: int) -> None:
        """Create the token here, to start at a constraint and to give up after an effort.

        A focus of -1 stands for any constraint, and an effort of -1 for what the token had left.
        """
        raise NotImplementedError

    def begin_again(self, home: int) -> None:
        """Set out for another agent's heaviest constraint. `start_afresh` has been called."""
        raise NotImplementedError

    def go_on(self, effort: int) -> None:
        """Continue where the search gave up, now that breakout has had another turn."""
        raise NotImplementedError

    def improve(self, is_own_solution: bool) -> None:
        """The incumbent has changed, and is to be beaten. Only a learning search has this."""
        raise NotImplementedError

    def read(self, payload: Reader) -> None:
        """Take in the part of the token that is this kind of search's own."""
        raise NotImplementedError

    def solution(self) -> IntArray:
        """Return a value for each variable. Only those of this agent's own variables count."""
        raise NotImplementedError

    def evidence(self) -> IntArray:
        """Return, after a refutation, rows of an agent and a ticket that only it can read."""
        raise NotImplementedError

    def evidence_so_far(self) -> IntArray:
        """Return such rows for all that has been blamed. Only a learning search has this."""
        raise NotImplementedError

    def prefer(self, variable_ids: IntArray, values: IntArray) -> None:
        """Try these values first from now on. Only a learning search has this."""
        raise NotImplementedError

    def blame(self, tickets: IntArray) -> tuple[IntArray, IntArray]:
        """Return the variables and the constraints that this agent's tickets stand for."""
        raise NotImplementedError

    def joined(self) -> IntArray:
        """Return rows of a time and a variable of this agent that joined the search then."""
        raise NotImplementedError

    def labelled(self) -> IntArray:
        """Return the ids of the variables that this agent has seen the search label."""
        raise NotImplementedError

    def start_afresh(self) -> None:
        """Leave this agent's part of the work to the heir, and forget the last generation."""
        raise NotImplementedError

    def save(self) -> dict[str, IntArray]:
        raise NotImplementedError

    def restore(self, saved: dict[str, IntArray]) -> None:
        raise NotImplementedError

    def is_active(self) -> bool:
        return self.holding and self.result == RUNNING

    def is_due_for_review(self) -> bool:
        """Looking for an overlap with earlier tokens takes time, so it is done ever more rarely."""
        if self.token == 0 or self.clock < self._review_at or self.outbox.held:
            return False
        self._review_at = self.clock + self.clock // 4 + FIRST_REVIEW
        return True

    def receive(self, message: Message) -> None:
        assert not self.holding, "there is one token of each number"
        self.outbox.depend_on(message)
        self.read_header(message.payload)
        self.read(message.payload)
        self.hold()

    def read_header(self, payload: Reader) -> None:
        self.trial = payload.next()
        steps = payload.next()
        self.grant(steps, payload.next())
        self.clock = payload.next()
        self.conflicts = payload.next()
        generation = payload.next()
        heir = payload.next()
        if generation > self.generation:
            self.generation = generation
            self.heir = heir
            self.start_afresh()

    def hold(self) -> None:
        self.holding = True
        self.busy = True
        self.result = RUNNING

    def open_token(self, receiver: int) -> None:
        """Begin the message that passes the token on."""
        assert self.holding and receiver != self.outbox.agent
        self.holding = False
        self.messages -= 1
        self.outbox.open(receiver, TOKEN, self.token)
        queue = self.outbox.queue
        queue.push(self.trial)
        queue.push(self.steps)
        queue.push(self.messages)
        queue.push(self.clock)
        queue.push(self.conflicts)
        queue.push(self.generation)
        queue.push(self.heir)

    def may_step(self) -> bool:
        """Any step may end in passing the token, so the budget must have a message to spare."""
        if not self.is_active() or self.outbox.held or not self.afford(1):
            return False
        self.messages += 1
        return True

    def tick(self, depth: int) -> None:
        self.clock += 1
        self.context.trace.record(self.clock, self.token, depth, self.conflicts)

    def progress(self) -> list[int]:
        """Return what a search of either kind saves."""
        counts = [self.clock, self.conflicts, self.generation, self.heir]
        return [self.trial, self.holding, self.result, *counts]

    def restore_progress(self, saved: IntArray) -> None:
        self.trial, holding, self.result = saved[:3]
        self.clock, self.conflicts, self.generation, self.heir = saved[3:]
        self.holding = holding != 0


class SearchSlots:
    """The searches of the present trial, by token. Each is made when its token first comes by.

    A *trial* is one search of a whole team, by one token or several. The phase controller fills the
    slots until the verdict, and the extraction of cores after it.
    """

    def __init__(self, new_search: Callable[[int], Search]) -> None:
        self.new_search = new_search
        self.trial = 0
        self.searches: list[Search | None] = []  # It is empty between two trials.

    def get(self, token: int) -> Search:
        found = self.searches[token]
        if found is None:
            found = self.searches[token] = self.new_search(token)
        return found

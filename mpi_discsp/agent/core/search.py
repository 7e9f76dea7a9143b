# cython: language_level=3
"""What the token searches have in common. An agent has one of these for each token it meets."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.arena import Longs
from mpi_discsp.agent.core.messages import HEADER, LENGTH, RUNNING, TOKEN
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.core.outbox import BudgetedTask, Outbox
from mpi_discsp.agent.core.team import Team
from mpi_discsp.agent.core.traces import Trace
from mpi_discsp.model.arrays import IntArray

# Every token starts with: trial, steps, messages, clock, conflicts, generation, heir.
COMMON: Final = 7
FIRST_REVIEW: Final = 16  # by the token's clock


class SearchContext:
    """What an agent's searches of one problem start from."""

    def __init__(
        self,
        outbox: Outbox,
        team: Team,
        network: Network,
        weights: IntArray,
        assignment: IntArray,
        trace: Trace,
        seed: int,
        by_weight: bool,
    ) -> None:
        self.outbox = outbox
        self.team = team
        self.network = network
        self.weights = weights
        self.assignment = assignment
        self.trace = trace  # clock, token, depth, conflicts
        self.seed = seed
        self.by_weight = by_weight  # whether the weights guide the search
        self.searches: dict[int, Search] = {}  # by token

    def heaviest(self) -> int:
        """The agent's first constraint of greatest weight, or -1."""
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
        self.clock = 0  # the token's moves so far
        self.conflicts = 0
        self.generation = 0  # how often the token has started afresh
        self.heir = -1  # the token into which its last generation was merged
        self._review_at = FIRST_REVIEW

    def is_due_for_review(self) -> bool:
        """Looking for an overlap with earlier tokens takes time, so it is done ever more rarely."""
        if self.token == 0 or self.clock < self._review_at or self.outbox.held:
            return False
        self._review_at = self.clock + self.clock // 4 + FIRST_REVIEW
        return True

    def begin(self, focus: int, effort: int) -> None:
        """Create the token here, to start at a constraint (or -1 for any) and to give up after an
        effort (or -1 for what it had left)."""
        raise NotImplementedError

    def begin_again(self, home: int) -> None:
        """After `start_afresh`: set out for another agent's heaviest constraint."""
        raise NotImplementedError

    def go_on(self, effort: int) -> None:
        """Continue, where it gave up, after more breakout."""
        raise NotImplementedError

    def work(self) -> None:
        """Take steps until the token leaves, the search ends or a slice of time is used."""
        raise NotImplementedError

    def read(self, words: Longs, at: int, stop: int) -> None:
        """Take in the token's own payload."""
        raise NotImplementedError

    def solution(self) -> IntArray:
        """Per variable; only those of this agent count."""
        raise NotImplementedError

    def evidence(self) -> IntArray:
        """After a refutation: rows of an agent and a ticket that only this agent can read."""
        raise NotImplementedError

    def blame(self, tickets: IntArray) -> tuple[IntArray, IntArray]:
        """The variables and the constraints that this agent's tickets stand for."""
        raise NotImplementedError

    def joined(self) -> IntArray:
        """Rows of a time and a variable of this agent that joined the search then."""
        raise NotImplementedError

    def labelled(self) -> IntArray:
        """The problem's numbers of the variables that this agent has seen the search label."""
        raise NotImplementedError

    def start_afresh(self) -> None:
        """Leave this agent's part of the work to the heir, and forget the last generation."""
        raise NotImplementedError

    def save(self) -> dict[str, IntArray]:
        raise NotImplementedError

    def restore(self, saved: dict[str, IntArray]) -> None:
        raise NotImplementedError

    def receive(self, words: Longs, at: int) -> None:
        self.outbox.accept(words, at)
        first = at + HEADER
        self.trial = words[first]
        self.grant(words[first + 1], words[first + 2])
        self.clock = words[first + 3]
        self.conflicts = words[first + 4]
        if words[first + 5] > self.generation:
            self.generation = words[first + 5]
            self.heir = words[first + 6]
            self.start_afresh()
        self.read(words, first + COMMON, at + words[at + LENGTH])
        self.hold()

    def hold(self) -> None:
        self.holding = True
        self.busy = True
        self.result = RUNNING

    def open_token(self, receiver: int) -> None:
        """Begin the message that passes the token on."""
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
        """Any step may end in passing the token, so it takes a message's worth of budget."""
        if not self.holding or self.result != RUNNING or self.outbox.held or not self.afford(1):
            return False
        self.messages += 1
        return True

    def tick(self, depth: int) -> None:
        self.clock += 1
        self.context.trace.record(self.clock, self.token, depth, self.conflicts)

    def progress(self) -> list[int]:
        """What the searches of either kind save."""
        return [self.trial, self.holding, self.result, self.clock, self.conflicts, self.generation]

    def restore_progress(self, saved: IntArray) -> None:
        self.trial, holding, self.result, self.clock, self.conflicts, self.generation = saved
        self.holding = holding != 0

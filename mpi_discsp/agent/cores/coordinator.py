"""The coordinator's questions to its team, as steps of a plan.

A plan is a generator that yields the messages which its next step will cost. Only the coordinator
or the token of a trial ever takes a step unasked. So one budget passes between them, and the team
is at rest as soon as those two are.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Final, TypeAlias, TypeVar

import numpy as np

from mpi_discsp.agent.core.outbox import BudgetedTask
from mpi_discsp.agent.core.search import SearchContext
from mpi_discsp.agent.core.tags import EXPLAIN
from mpi_discsp.agent.cores import protocol
from mpi_discsp.agent.cores.names import in_order, meant_for
from mpi_discsp.agent.cores.parts import Part
from mpi_discsp.agent.cores.protocol import Words
from mpi_discsp.model.arrays import IntArray

T = TypeVar("T")
Steps: TypeAlias = Generator[int, None, T]
Answers: TypeAlias = dict[int, list[IntArray]]  # The keys are members, in ascending order.

_MOST_LEADS: Final = 64  # One question holds no more, so that the answers come soon.


@dataclass
class Items:
    """Variables and constraints, by name."""

    variables: set[int] = field(default_factory=set)
    constraints: set[int] = field(default_factory=set)

    def __or__(self, other: Items) -> Items:
        return Items(self.variables | other.variables, self.constraints | other.constraints)


@dataclass(frozen=True)
class Survey:
    owner: dict[int, int]  # The key is a variable.
    variable_weights: dict[int, int]
    constraint_weights: dict[int, int]


class CoreCoordinator(BudgetedTask):
    def __init__(self, context: SearchContext, trial: int) -> None:
        super().__init__(context.outbox)
        self.members = context.team.members
        self.first_effort = context.tuning.first_trial_effort
        self.trial = trial
        self.firm = Items()  # These are in every part that is tried, and in every core.
        self._plan: Steps[None] | None = None
        self._price = 0
        self._missing = 0
        self._answers: Answers = {}
        self._latest = 0  # This is the answers' NCCC, which counts only once all have come.
        self._evidence: IntArray = np.empty(0, np.int64)

    def follow(self, plan: Steps[None]) -> None:
        self._plan, self.busy = plan, True

    def work(self) -> None:
        self.busy = False
        if self._plan and not self._missing and not self.outbox.held and self.afford(self._price):
            self.outbox.nccc = max(self.outbox.nccc, self._latest)
            self._price, self.busy = next(self._plan, -1), True
            if self._price < 0:
                self._plan = None

    def hear(self, sender: int, nccc: int, subject: int, lists: list[IntArray]) -> None:
        if subject == protocol.ENDED:
            steps, messages, _ = lists[0].tolist()
            self.grant(steps, messages)
        self._answers[sender], self._latest = lists, max(self._latest, nccc)
        self._missing -= 1
        self.busy = not self._missing

    def find_firm(self) -> Steps[None]:
        self.firm = _united((yield from self._ask(self.members, protocol.FIRM, lambda _: [])))

    def recall(self) -> Steps[Items]:
        """Return what the refutation of the whole problem used."""
        answers = yield from self._ask(self.members, protocol.RECALL, lambda _: [])
        return _united(answers) | self.firm

    def survey(self, part: Part) -> Steps[Survey]:
        answers = yield from self._ask(self.members, protocol.SURVEY, part.encode)
        owner = {x: agent for agent, lists in answers.items() for x in lists[0].tolist()}
        return Survey(owner, _table(answers, 0), _table(answers, 2))

    def heaviest(self, count: int) -> Steps[dict[int, int]]:
        """Return weights above 1, among them the team's so many greatest."""
        answers = yield from self._ask(self.members, protocol.HEAVIEST, lambda _: [[count]])
        return _table(answers, 0)

    def attempt(self, part: Part, crew: Sequence[int], starter: int, effort: int) -> Steps[int]:
        """Have a part searched by a crew that includes all its owners, and return the result."""
        yield self._others(crew) + self._others(crew[-1:])
        self.trial += 1
        terms = starter, effort, self.steps, self.messages
        self._send(crew, protocol.TRY, lambda agent: [*part.encode(agent), crew, terms], 1)
        yield 0
        ((ending, self._evidence),) = self._answers.values()
        _, _, result = ending.tolist()
        return int(result)

    def blame(self) -> Steps[Items]:
        """Return what the last attempt's refutation used."""
        agents, tickets = self._evidence.reshape(-1, 2).T
        asked = sorted(set(agents.tolist()))
        answers = yield from self._ask(asked, protocol.BLAME, lambda a: [tickets[agents == a]])
        return _united(answers) | self.firm

    def inspect(
        self, part: Part, crew: Sequence[int], solvers: Sequence[int]
    ) -> Steps[dict[int, int]]:
        """Have the crew of a solved attempt keep its solution. Return the constraints of a larger
        part that the values then violate, with their weights."""
        solved = set(solvers)
        answers = yield from self._ask(
            crew, protocol.VALUES, lambda a: [*part.encode(a), [a in solved]]
        )
        values: list[Words] = [np.concatenate(c) for c in zip(*answers.values(), strict=True)]
        return _table((yield from self._ask(crew, protocol.INSPECT, lambda _: values)), 0)

    def rotate(
        self, crew: Sequence[int], violated: Sequence[int], free: Sequence[int], needed: Items
    ) -> Steps[None]:
        """Add to what the part is known to need, after `inspect`. There is nothing to start from
        unless one constraint is violated, or all that are lie on one free variable."""
        leads: list[Words] = [violated] if len(violated) == 1 else []
        if leads or len(free) > 1:
            free = []
        news = in_order(needed.constraints)
        while leads or free:
            leads, given = leads[:-_MOST_LEADS], leads[-_MOST_LEADS:]
            answers = yield from self._ask(crew, protocol.ROTATE, _rotation(news, free, given))
            found = _united(answers)
            free, news = [], in_order(found.constraints - needed.constraints)
            by_constraint = {int(lead[0]): lead for lists in answers.values() for lead in lists[2:]}
            leads += by_constraint.values()
            needed.variables |= found.variables
            needed.constraints |= found.constraints

    def _ask(
        self, asked: Sequence[int], subject: int, lists: Callable[[int], list[Words]]
    ) -> Steps[Answers]:
        yield 2 * self._others(asked)
        self._send(asked, subject, lists, len(asked))
        yield 0
        return dict(sorted(self._answers.items()))

    def _send(
        self, asked: Sequence[int], subject: int, lists: Callable[[int], list[Words]], answers: int
    ) -> None:
        self._answers, self._missing = {}, answers
        for agent in asked:
            self.outbox.send(agent, EXPLAIN, 0, protocol.pack(self.trial, subject, lists(agent)))

    def _others(self, agents: Iterable[int]) -> int:
        return sum(agent != self.outbox.agent for agent in agents)


def _rotation(
    needed: IntArray, free: Sequence[int], leads: list[Words]
) -> Callable[[int], list[Words]]:
    return lambda agent: [meant_for(agent, needed), meant_for(agent, in_order(free)), *leads]


def _united(answers: Answers) -> Items:
    """Return the variables and the constraints that the answers have as their first two lists."""
    return Items(*({n for lists in answers.values() for n in lists[i].tolist()} for i in (0, 1)))


def _table(answers: Answers, at: int) -> dict[int, int]:
    """Map the names in each answer's list at a place to the numbers in the list after it."""
    pairs = (zip(a[at].tolist(), a[at + 1].tolist(), strict=True) for a in answers.values())
    return {name: number for some in pairs for name, number in some}

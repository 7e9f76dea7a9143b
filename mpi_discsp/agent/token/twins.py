"""The rounds in which a team's hub exchanges what its copy has learned with its twins.

A round ends after a counted effort. The hub then takes what was sent in the round before, and waits
if that has not come, so what a copy does never depends on timing. Once a copy has its verdict it
sends no more, and within a few rounds all the others wait, each at a point that is always the same.

Twins have one owner, so the hub's private literals travel in clear. Nogoods with another agent's
handles stay behind, since each copy numbers those differently.

A message has its round as its turn, and these lists:

1. the words of the fact log that this receiver has not been sent, on which the nogoods rest;
2. rows of an origin and a member, for the cliques among those that lie within the hub;
3. breakout's best values, if the sender stays in breakout and has better ones than last time;
4. its weights, likewise;
5. nogood records.

If the agents optimise, two more come before the last: the limit on which its nogoods rest;
and, if it is alone in its team and has a better solution than last time, that level and the values.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Final

import numpy as np

from mpi_discsp.agent.core.arrays import Reader, Vec
from mpi_discsp.agent.core.codes import INFINITY
from mpi_discsp.agent.core.copies import Copy
from mpi_discsp.agent.core.messages import Message
from mpi_discsp.agent.core.tags import TWIN
from mpi_discsp.agent.token.gossip import Gossip
from mpi_discsp.agent.token.guidance import follow_advice
from mpi_discsp.model.arrays import IntArray

if TYPE_CHECKING:
    from mpi_discsp.agent.disbo.disbo import DisBO
    from mpi_discsp.agent.token.improving import ImprovingSearch


_LISTS: Final = 5  # A message starts with the length of each of its lists.
_OPTIMISING_LISTS: Final = 7


@dataclass
class _Told:
    """What one twin has been sent."""

    fact_words: int = 0
    cliques: int = 0
    fewest: int = INFINITY
    level: int = INFINITY


class Twins:
    def __init__(self, copy: Copy, breakout: DisBO, volume: int) -> None:
        self._copy, self._breakout, self._outbox = copy, breakout, breakout.outbox
        self.gossip = Gossip(copy.reach, volume)
        self.round = 0
        self._mail: dict[int, list[Message]] = defaultdict(list)  # The key is the round.
        self._told: dict[int, _Told] = defaultdict(_Told)  # The key is the copy.

    @property
    def price(self) -> int:
        """The present round ends with so many messages."""
        return len(self._copy.receivers(self.round))

    def receive(self, message: Message) -> None:
        self._mail[message.turn].append(message)

    def is_ready(self) -> bool:
        """Say whether the last round's messages have all come."""
        last = self.round - 1
        return last < 0 or len(self._mail[last]) == len(self._copy.senders(last))

    def exchange(self, search: ImprovingSearch) -> None:
        """End the round. What is new is left in the search's inbox."""
        assert self.is_ready()
        inbox = Vec() if search.context.stays_in_breakout else search.state.inbox
        for message in sorted(self._mail.pop(self.round - 1, []), key=lambda one: one.sender):
            self._outbox.depend_on(message)
            self._read(message.payload.to_array(), search, inbox)
        nogoods = Vec()
        self.gossip.tell(nogoods)
        for number in self._copy.receivers(self.round):
            lists = [*self._news_for(self._told[number], search), nogoods.to_array()]
            words = np.concatenate([[len(some) for some in lists], *lists])
            distance = (number - self._copy.number) * self._copy.agents
            self._outbox.send(self._outbox.agent + distance, TWIN, self.round, words)
        self.round += 1

    def _news_for(self, told: _Told, search: ImprovingSearch) -> list[IntArray]:
        """Return all the lists of a message but its nogoods, and note that they have been sent."""
        facts, breakout = search.state.facts, self._breakout
        nothing: IntArray = np.empty(0, np.int64)
        cliques = values = weights = solution = nothing
        words = facts.words_from(told.fact_words)
        if len(facts.cliques) > told.cliques:
            cliques = search.exchange.clique_rows([c.origin for c in facts.cliques[told.cliques :]])
        if search.context.stays_in_breakout and breakout.fewest < told.fewest:
            values, weights = breakout.best_assignment, breakout.table.weights
            told.fewest = breakout.fewest
        told.fact_words += len(words)
        told.cliques = len(facts.cliques)
        incumbent = search.context.incumbent
        if incumbent is None:
            return [words, cliques, values, weights]
        if incumbent.level < told.level and len(search.context.team.members) == 1:
            solution = np.append(incumbent.level, incumbent.values)
            told.level = incumbent.level
        return [words, cliques, values, weights, np.array([incumbent.limit]), solution]

    def _read(self, words: IntArray, search: ImprovingSearch, inbox: Vec) -> None:
        incumbent = search.context.incumbent
        lists = _LISTS if incumbent is None else _OPTIMISING_LISTS
        cuts = pairwise(accumulate(words[:lists].tolist(), initial=lists))
        facts, cliques, values, weights, *best, nogoods = (words[a:b] for a, b in cuts)
        if incumbent is not None:
            (limit,), solution = best
            incumbent.limit = min(incumbent.limit, limit)
            if len(solution) and incumbent.offer(solution[1:], solution[0]):
                search.adopt()
        if len(facts):
            search.exchange.add_clique_rows(cliques)
            search.state.facts.merge_array(facts)
        if len(values) and (incumbent is None or incumbent.is_every_variable):
            follow_advice(search.state.solver, values, weights)
        records = Reader()
        records.load(nogoods)
        self.gossip.hear(records, inbox)

# cython: language_level=3
"""What a search adds for copies: its rounds, and its own sides of the first decisions.

With one copy, the same alarm pauses a search that has proved hard, for the runtime to pool it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.codes import ENDLESS
from mpi_discsp.agent.core.search import SearchContext
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.token.roaming import RoamingSearch

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit, Origin
    from mpi_discsp.agent.token.twins import Twins

POOL_GROWTH: Final = 2  # A search that goes on after a pause lasts so much longer until the next.


class RoundSearch(RoamingSearch):
    def __init__(self, context: SearchContext, token: int) -> None:
        RoamingSearch.__init__(self, context, token)
        self._copy: int = context.copy.number
        self._copies: int = context.copy.of
        self._awaits_twins = False  # The round is over, and ends once their messages have come.
        self._twins: Twins

    def join(self, twins: Twins) -> None:
        """The hub of one copy among several must be given its twins before the token comes."""
        self._twins = twins
        self.state.gossip = twins.gossip

    def begin(self, focus: int, effort: int) -> None:
        self._set_alarm()
        RoamingSearch.begin(self, focus, effort)

    def _start_from(self, focus: int, effort: int) -> None:
        RoamingSearch._start_from(self, focus, effort)
        if self.context.stays_in_breakout:
            self.policy.until_alarm = 0
            self.policy.has_advanced = True

    def _rank_by_weights(self, focus: int) -> None:
        if not self.context.stays_in_breakout:  # Otherwise it never decides.
            RoamingSearch._rank_by_weights(self, focus)

    def _advance(self) -> None:
        if self._awaits_twins:
            self._end_round()
        elif self.policy.is_alarm_due():
            self._on_alarm()
        else:
            RoamingSearch._advance(self)

    def _decide(self, literal: Lit, origin: Origin) -> None:
        RoamingSearch._decide(self, self._side_of_copy(literal), origin)

    def _is_waiting(self) -> bool:
        """Waiting takes no step of the budget, since its length depends on timing."""
        return self._awaits_twins and (self.need >= 0 or not self._twins.is_ready())

    def _set_alarm(self) -> None:
        self.policy.has_advanced = False
        self.policy.until_alarm = self.context.pool_effort
        if self._copies > 1:
            self.policy.until_alarm = self.context.tuning.round_effort + self.network.edges

    def _on_alarm(self) -> None:
        if self._copies == 1:
            self.context.pool_effort = min(POOL_GROWTH * self.context.pool_effort, ENDLESS)
            self._set_alarm()
            self.has_proved_hard = True
            self.steps = 0
        elif self._is_hub:
            self._awaits_twins = True
        else:
            self._pass(self._hub)

    def _end_round(self) -> None:
        if self.afford(self._twins.price):
            self._awaits_twins = False
            self._twins.exchange(self)  # type: ignore[arg-type]
            self._set_alarm()
            self._collect_nogoods()

    def _side_of_copy(self, literal: Lit) -> Lit:
        """The bits of a copy's number give the sides of its first decisions, so that copies which
        agree on what matters most divide the search between them."""
        weight = packing.singleton(self._trail.decisions.size)
        if not 0 < weight < self._copies or self.conflicts == 0:
            return literal
        is_odd = (self._copy // weight + lit.bound(literal)) % 2 == 1  # Negation flips the parity.
        return lit.negation(literal) if is_odd else literal

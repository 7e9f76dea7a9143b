# cython: language_level=3
"""A token that has to hop too often *settles* at its team's hub, which alone learns from then on.

On an *errand* it takes the bare trail to one agent, who adds what follows, or a conflict, and sends
it back. The hub keeps those reasons as lemmas, and so needs ever fewer errands. It decides on all
the literals that it has heard of, and a solution still needs every agent to be content.
"""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.arrays import Reader
from mpi_discsp.agent.core.codes import INFINITY, RUNNING
from mpi_discsp.agent.core.search import SearchContext
from mpi_discsp.agent.lcg.literals import DECISION, NO_LITERAL
from mpi_discsp.agent.token.errands import Errands
from mpi_discsp.agent.token.rounds import RoundSearch

ROAMING_GROWTH: Final = 8  # A token that has settled in vain roams until its clock has grown so.


class SettlingSearch(RoundSearch):
    def __init__(self, context: SearchContext, token: int) -> None:
        RoundSearch.__init__(self, context, token)
        self._errands = Errands(self._hub, self._sync, context.tuning)
        self._has_announced = False

    def _start_from(self, focus: int, effort: int) -> None:
        RoundSearch._start_from(self, focus, effort)
        self._errands.begin(self.policy.effort)

    def _advance(self) -> None:
        if self._is_on_errand():
            self._run_errand()
        elif self._should_settle():
            self._settle()
        else:
            RoundSearch._advance(self)

    def _should_settle(self) -> bool:
        may_settle = self.context.tokens == 1 and not self._awaits_twins
        return may_settle and self.policy.should_settle(self.clock, self.conflicts)

    def _on_conflict(self) -> None:
        if self._must_report():
            self._conflicted = True
            self._pass(self._hub)
            return
        RoundSearch._on_conflict(self)
        if self.result == RUNNING and self.policy.settled and self._errands.is_in_vain():
            self._roam_again()

    def _pass(self, receiver: int) -> None:
        self._errands.on_departure(self.policy.effort)
        RoundSearch._pass(self, receiver)

    def _catch_up(self, payload: Reader) -> None:
        lemmas = self._codec.lemmas.count
        self._trail.is_thorough = self._is_on_errand()  # Errands are too rare to skip a check.
        RoundSearch._catch_up(self, payload)
        if self.policy.settled and self._is_hub:
            has_news = self._conflicted or self._codec.lemmas.count > lemmas
            self._errands.on_return(self.policy.effort, has_news, self._conflicted)

    def _settle(self) -> None:
        if not self._is_hub:
            self._pass(self._hub)
            return
        self.policy.settled = True
        self.state.logging = False
        self.state.backjump_to_root()
        self._solver.vsids.decide_external(True)
        self._errands.begin(self.policy.effort)

    def _roam_again(self) -> None:
        """Only level 0 has its reasons everywhere."""
        self.policy.settled = False
        self.policy.settling_hops = ROAMING_GROWTH * self.clock
        self.state.logging = True
        self.state.backjump_to_root()
        self._solver.vsids.decide_external(False)
        self._mark_all_due()

    def _is_on_errand(self) -> bool:
        return self.policy.settled and not self._is_hub

    def _must_report(self) -> bool:
        """Say whether the conflict is the hub's to analyse. A tour's own ends the search here."""
        return self._is_on_errand() and not (self._tours and self._tours.has_refuted)

    def _decide_or_pass(self) -> None:
        if not self.policy.settled:
            RoundSearch._decide_or_pass(self)
            return
        trail = self._trail
        policy = self.policy
        if self._sync.rows.size < self._members:
            self.state.audience.note_new_entries(self.clock)
        agent = self._errands.next_at_root() if trail.decisions.size == 0 else -1
        if agent < 0:
            agent = self._errands.next_affordable(policy.effort, trail.size)
        policy.summoned = False
        if agent >= 0:
            self._pass(agent)
            return
        literal = self._solver.vsids.choose()
        if literal == NO_LITERAL:
            policy.summoned = True
            policy.unchecked = 0
            self._pass_or_finish(-1)
        else:
            self._decide(literal, DECISION)

    def _run_errand(self) -> None:
        """An agent decides only if the hub has nothing left to decide."""
        policy = self.policy
        if self._solver.propagation.awakening.asleep:
            self._solver.propagation.awakening.force()
            return
        if not self._has_announced and self._trail.decisions.size == 0:
            self._has_announced = True
            self.state.announce_bounds()
            return
        self.state.audience.note_new_entries(self.clock)
        if policy.summoned and (policy.unchecked == 0 or not policy.is_out_of_patience(INFINITY)):
            literal = self._solver.vsids.choose()
            if literal != NO_LITERAL:
                policy.unchecked += 1
                policy.streak += 1
                self._decide(literal, DECISION)
                return
            self._sync.next_discontent(self.network.agent, self._trail.size)
        self._pass(self._hub)

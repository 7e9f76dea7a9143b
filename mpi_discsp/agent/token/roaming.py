# cython: language_level=3
"""The learning search as the holder of a token runs it, while the token goes wherever it is needed.

The holder propagates its own constraints and all nogoods, learns from conflicts, and decides. The
others catch up when they are visited. A solution stands once every agent is *content* with the
whole trail: it has propagated all of it without a conflict, and has nothing left to decide.

The token's payload is its `TokenPolicy`, and then what `codec.py` states.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

import numpy as np

from mpi_discsp.agent.core.arrays import Reader, Vec
from mpi_discsp.agent.core.codes import INFINITY, REFUTED, SOLVED, SPENT
from mpi_discsp.agent.core.messages import Message
from mpi_discsp.agent.core.search import Search, SearchContext
from mpi_discsp.agent.lcg.literals import DECISION, MARKED_DECISION, NO_LITERAL
from mpi_discsp.agent.lcg.solver import Solver
from mpi_discsp.agent.lcg.trail import Trail
from mpi_discsp.agent.token.codec import TokenCodec
from mpi_discsp.agent.token.exchange import Exchange
from mpi_discsp.agent.token.guidance import landmarks, priorities
from mpi_discsp.agent.token.policy import TokenPolicy
from mpi_discsp.agent.token.state import SolverState
from mpi_discsp.agent.token.sync_table import SyncTable
from mpi_discsp.model.arrays import IntArray

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit, Origin
    from mpi_discsp.agent.token.tours import Tours

# Effort is counted in checks, and each word of a token counts as one.
SLICE: Final = 100_000  # `work` returns to its caller after this much.
STEP_EFFORT: Final = 30
HOP_EFFORT: Final = 200

# The holder decides for as long as its best atom has this share of the best activity anywhere.
ACTIVITY_SHARE: Final = 0.3


class RoamingSearch(Search):
    def __init__(self, context: SearchContext, token: int) -> None:
        Search.__init__(self, context, token)
        tuning = context.tuning
        siblings = [s for s in context.searches.values() if isinstance(s, RoamingSearch)]
        self.exchange: Exchange = (
            siblings[0].exchange if siblings else Exchange(tuning.max_inbox_words)
        )
        self.state = SolverState(self.network, self.exchange.handles, context.assignment, tuning)
        self.policy = TokenPolicy(self.state.solver.restarts, tuning)
        self._solver: Solver = self.state.solver
        self._trail: Trail = self.state.trail
        self._sync: SyncTable = self.state.sync
        self._hub: int = context.team.hub
        self._is_hub: bool = self._hub == context.outbox.agent
        self._codec = TokenCodec(self.state, self._hub)
        self._tour = Vec()
        self._tours: Tours | None = None
        self._touring = False
        self._owes_tour = False  # One is due at once, besides those that the policy plans.
        self._cliques = 0  # So many have been given to the solver.
        # These wait for the encoding: the rest of the first token, and the nogoods of a checkpoint.
        self._unread: IntArray | None = None
        self._unloaded: IntArray = np.empty(0, np.int64)
        self._members: int = len(context.team.members)
        self._ranked_in = -1  # This is the last trial in which the weights ranked the variables.
        self._conflicted = False  # The entries that came with the token have left a conflict.
        self._slice_effort = 0
        self._counted_checks = 0
        self.state.logging = self._members > 1
        self.exchange.join(token, self.state)
        self.state.encode_slice()

    def begin(self, focus: int, effort: int) -> None:
        self._start_from(focus, effort)
        self._solver.restarts.plan_next(self.conflicts, 1)
        self._sync.row_of(self.network.agent)
        if self._members <= self.context.tuning.small_team:
            self._mark_all_due()

    def begin_again(self, home: int) -> None:
        self.policy.set_landmarks([])
        self._start_from(-1, -1)
        self.policy.home = home

    def go_on(self, effort: int) -> None:
        """A lone token turns to what is heaviest here now. One of several stays where it is."""
        self._start_from(-1 if self.state.sharing else self.context.heaviest(), effort)

    def _start_from(self, focus: int, effort: int) -> None:
        if effort >= 0:
            self.policy.effort = effort
        if focus >= 0:
            self.policy.home = self.network.agent
        self._conflicted = False
        self.state.backjump_to_root()
        self._rank_by_weights(focus)
        self.hold()

    def _rank_by_weights(self, focus: int) -> None:
        """A token that has started afresh differs from the others in its order and its values."""
        self._ranked_in = self.trial
        if focus >= 0:
            self.policy.set_landmarks(landmarks(self.context, focus))
        salt = self.token if self.generation else self.context.copy.number
        marks = [mark for mark in self.policy.landmarks.to_array().tolist() if mark >= 0]
        self._solver.vsids.seed(priorities(self.context, focus, marks, salt))
        self._solver.vsids.prefers_least = self.generation > 0 and salt % 2 == 1

    def _mark_all_due(self) -> None:
        for member in self.context.team.members:
            self._sync.mark_due(member, INFINITY)

    def work(self) -> None:
        self._slice_effort = 0
        while self._slice_effort < SLICE and not self._is_waiting() and self.may_step():
            if not self.state.is_encoded:
                self._continue_encoding()
            elif self._touring:
                self._continue_tour()
            else:
                self._step()
        self.busy = self._slice_effort >= SLICE

    def _continue_encoding(self) -> None:
        self._slice_effort += SLICE
        self.state.encode_slice()
        if self.state.is_encoded and self._unread is not None:
            payload = Reader()
            payload.load(self._unread)
            self._unread = None
            self._catch_up(payload)
        elif self.state.is_encoded:
            self._load_saved_nogoods()

    def _step(self) -> None:
        consistent = not self._conflicted and self._solver.propagation.run(SLICE)
        self._count_effort()
        if not consistent:
            self._on_conflict()
        elif self._solver.propagation.is_at_fixpoint():
            self._advance()
        else:
            self._slice_effort += SLICE

    def _is_waiting(self) -> bool:
        return False

    def _advance(self) -> None:
        """Take a step from a fixpoint."""
        if self.state.inbox.size:
            self._collect_nogoods()
        elif self._solver.restarts.is_due(self.conflicts) or self._is_tour_due():
            self._restart()
        elif self.policy.effort <= 0:
            self.result = SPENT
        else:
            self._decide_or_pass()

    def _collect_nogoods(self) -> None:
        self.exchange.collect(self.token)
        self._enforce_new_cliques()

    def _count_effort(self) -> None:
        checks = self._trail.checks - self._counted_checks
        self._counted_checks = self._trail.checks
        self.outbox.count_checks(checks)
        self._slice_effort += checks + STEP_EFFORT
        self.policy.spend(checks + STEP_EFFORT)

    def _on_conflict(self) -> None:
        self._conflicted = False
        if not self.policy.settled:
            self.state.audience.note_new_entries(self.clock)
        self.conflicts += 1
        self.policy.streak = 0
        self.policy.has_advanced = True
        self.tick(self._trail.decisions.size)
        if not self.state.learn():
            self.result = REFUTED
        elif self.state.for_other_tokens.size:
            self.exchange.offer(self.state)

    def _restart(self) -> None:
        stretch = 1 + self.token // 2 if self.generation else 1
        self._solver.restarts.plan_next(self.conflicts, stretch)
        self.state.backjump_to_root()
        if self._is_tour_due():
            self._tour_guide().begin(self.policy.clique_searches)
            if self.policy.clique_searches == 0 or not self._owes_tour:
                self.policy.clique_searches += 1
            self._owes_tour = False
            self._touring = True

    def _is_tour_due(self) -> bool:
        is_due = self._owes_tour or self.policy.is_clique_search_due(self.conflicts)
        return is_due and self.token == 0

    def _decide_or_pass(self) -> None:
        self.state.audience.note_new_entries(self.clock)
        if self._solver.propagation.awakening.asleep:
            self._await_awakening()
            return
        policy = self.policy
        due = self._sync.next_due(self.network.agent)
        is_first_decision = self._trail.decisions.size == 0 and self.conflicts == 0
        if due < 0:
            policy.unchecked = 0
        elif is_first_decision or policy.is_out_of_patience(self.conflicts):
            self._pass(due)
            return
        if policy.home >= 0 and not self._come_home():
            return
        literal = self._solver.vsids.choose()
        if literal == NO_LITERAL:
            self._pass_or_finish(due)
            return
        better_host = -1 if policy.summoned else self._host_of_more_active()
        policy.summoned = better_host >= 0
        if better_host >= 0:
            self._pass(better_host)
            return
        # Counts of values mislead once others have something to take from them.
        policy.unchecked = INFINITY if self._solver.vsids.chose_narrowest else policy.unchecked + 1
        policy.streak += 1
        # The mark tells `SyncTable.on_backjump` that nobody was due.
        self._decide(literal, DECISION if due >= 0 else MARKED_DECISION)

    def _decide(self, literal: Lit, origin: Origin) -> None:
        self.policy.has_advanced = True
        self._solver.decide(literal, origin)

    def _await_awakening(self) -> None:
        """Others may still wake the views that are asleep here. If nobody is due, they will not."""
        if self._sync.rows.size < self._members:
            self._mark_all_due()
        due = self._sync.next_due(self.network.agent)
        if due >= 0:
            self._pass(due)
        else:
            self._solver.propagation.awakening.force()

    def _host_of_more_active(self) -> int:
        """Return an agent that could decide an atom far more active than any here, or -1."""
        variable = self._solver.vsids.more_active_external(ACTIVITY_SHARE)
        while variable >= 0 and self.state.names.identity(variable).host < 0:
            variable = self._solver.vsids.more_active_external(ACTIVITY_SHARE)
        return self.state.names.identity(variable).host if variable >= 0 else -1

    def _come_home(self) -> bool:
        """The first decisions belong to the agent with the heaviest part. Say if that is this."""
        if self.policy.home != self.network.agent:
            self._pass(self.policy.home)
            return False
        self.policy.home = -1
        if self.generation:
            self._rank_by_weights(self.context.heaviest())
        return True

    def _pass_or_finish(self, due: int) -> None:
        """The holder is content."""
        following = self._sync.next_discontent(self.network.agent, self._trail.size)
        if following < 0 and self._sync.rows.size < self._members:
            following = self._first_unvisited()
        if following < 0:
            self.result = SOLVED
        else:
            self._pass(due if due >= 0 else following)

    def _first_unvisited(self) -> int:
        for member in self.context.team.members:
            if self._sync.find(member) < 0:
                return member
        raise AssertionError("the sync table has fewer rows than the team has members")

    def _tour_guide(self) -> Tours:
        """It is imported when first needed, since most searches end before their first tour."""
        if self._tours is None:
            from mpi_discsp.agent.token import tours

            self._tours = tours.Tours(self.context, self.state, self.exchange)
        return self._tours

    def _continue_tour(self) -> None:
        following: int = self._tour_guide().step()
        self._slice_effort += self._tour_guide().step_effort
        if following < 0:
            self._touring = False
            self._conflicted = self._tour_guide().has_refuted
            self._mark_all_due()
        elif following != self.network.agent:
            self._pass(following)

    def _enforce_new_cliques(self) -> None:
        if self._cliques < len(self.state.facts.cliques):
            self._cliques = len(self.state.facts.cliques)
            self._tour_guide().cliques.enforce_new_cliques()

    def _pass(self, receiver: int) -> None:
        assert self._touring or self._conflicted or self._solver.propagation.is_at_fixpoint()
        queue = self.outbox.queue
        self.tick(self._trail.decisions.size)
        self.open_token(receiver)
        self.policy.write(queue)
        self._tour.clear()
        if self._touring:
            self._tour.push_array(self._tour_guide().encode())
            self._touring = False
        self._codec.encode(receiver, self._tour, self.policy.settled, self._conflicted, queue)
        self.outbox.close()

    def receive(self, message: Message) -> None:
        Search.receive(self, message)
        if self.state.is_encoded and not self._touring and not self._conflicted:
            self.state.trust_fixpoint_of(message.sender)

    def read(self, payload: Reader) -> None:
        self.policy.read(payload)
        self.policy.spend(HOP_EFFORT + payload.remaining())
        if self.state.is_encoded:
            self._catch_up(payload)
        else:
            self._unread = payload.to_array()

    def _catch_up(self, payload: Reader) -> None:
        is_errand = self.policy.settled and not self._is_hub
        self._conflicted = not self._codec.decode(payload, is_errand)
        tour = self._codec.parser.tour
        # A tour runs at level 0, where a conflict refutes the problem.
        self._touring = tour.remaining() > 0 and not self._conflicted
        if self._touring:
            self._tour_guide().decode(tour.to_array())
        if self._ranked_in < self.trial:
            self._rank_by_weights(-1)
        self._enforce_new_cliques()

    def _load_saved_nogoods(self) -> None:
        if len(self._unloaded):
            self.state.inbox.push_array(self._unloaded)
            self._unloaded = self._unloaded[:0]
            self.exchange.collect(self.token)
        self._enforce_new_cliques()

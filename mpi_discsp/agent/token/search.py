# cython: language_level=3
"""The learning search, as the holder of its token runs it.

The holder propagates its own constraints and all nogoods, learns from conflicts, and decides. The
others catch up when they are visited. A solution stands once every agent is *content* with the
whole trail: it has propagated all of it without a conflict, and has nothing left to decide. A token
that has to hop too often settles at the team's hub, as `errands.py` describes.

The token's payload is its `TokenPolicy`, and then what `codec.py` states.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

import numpy as np

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Arena, Reader, Vec
from mpi_discsp.agent.core.codes import ENDLESS, INFINITY, REFUTED, SOLVED, SPENT
from mpi_discsp.agent.core.messages import Message
from mpi_discsp.agent.core.search import Search, SearchContext
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.literals import DECISION, MARKED_DECISION, NO_LITERAL
from mpi_discsp.agent.lcg.solver import Solver
from mpi_discsp.agent.lcg.trail import Trail
from mpi_discsp.agent.token.blame import blamed_by, tickets_for
from mpi_discsp.agent.token.codec import TokenCodec
from mpi_discsp.agent.token.errands import Errands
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
POOL_GROWTH: Final = 2  # A search that goes on after a pause lasts so much longer until the next.
ROAMING_GROWTH: Final = 8  # A token that has settled in vain roams until its clock has grown so.


class LearningSearch(Search):
    def __init__(self, context: SearchContext, token: int) -> None:
        Search.__init__(self, context, token)
        tuning = context.tuning
        siblings = [s for s in context.searches.values() if isinstance(s, LearningSearch)]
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
        self._errands = Errands(self._hub, self._sync, tuning)
        self._has_announced = False
        self._copy: int = context.copy.number
        self._copies: int = context.copy.of
        self._awaits_twins = False  # The round is over, and ends once their messages have come.
        self._tour = Vec()
        self._tours: Tours | None = None
        self._touring = False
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
        self.state.gossip = context.twins.gossip if context.twins else None
        self.exchange.join(token, self.state)
        self.state.encode_slice()

    def begin(self, focus: int, effort: int) -> None:
        self._set_alarm()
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
        if self.context.stays_in_breakout:
            self.policy.until_alarm = 0
            self.policy.has_advanced = True
        self._conflicted = False
        self._errands.begin(self.policy.effort)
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
            elif self._awaits_twins:
                self._end_round()
            else:
                self._step()
        self.busy = self._slice_effort >= SLICE

    def _is_waiting(self) -> bool:
        """Waiting takes no step of the budget, since its length depends on timing."""
        return self._awaits_twins and (self.need >= 0 or not self.context.twins.is_ready())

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
        policy = self.policy
        if not consistent and self._must_report():
            self._conflicted = True
            self._pass(self._hub)
        elif not consistent:
            self._learn()
        elif not self._solver.propagation.is_at_fixpoint():
            self._slice_effort += SLICE
        elif self._is_on_errand():
            self._run_errand()
        elif self.state.inbox.size:
            self.exchange.collect(self.token)
            self._enforce_new_cliques()
        elif policy.is_alarm_due():
            self._on_alarm()
        elif self.context.tokens == 1 and policy.should_settle(self.clock, self.conflicts):
            self._settle()
        elif self._solver.restarts.is_due(self.conflicts):
            self._restart()
        elif policy.effort <= 0:
            self.result = SPENT
        elif policy.settled:
            self._decide_or_send()
        else:
            self.state.audience.note_new_entries(self.clock)
            self._decide_or_pass()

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
        if self.afford(self.context.twins.price):
            self._awaits_twins = False
            self.context.twins.exchange(self)
            self._set_alarm()
            self.exchange.collect(self.token)
            self._enforce_new_cliques()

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

    def _decide_or_send(self) -> None:
        """The hub takes a step."""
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

    def _count_effort(self) -> None:
        checks = self._trail.checks - self._counted_checks
        self._counted_checks = self._trail.checks
        self.outbox.count_checks(checks)
        self._slice_effort += checks + STEP_EFFORT
        self.policy.spend(checks + STEP_EFFORT)

    def _learn(self) -> None:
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
        elif self.policy.settled and self._errands.is_in_vain():
            self._roam_again()

    def _restart(self) -> None:
        stretch = 1 + self.token // 2 if self.generation else 1
        self._solver.restarts.plan_next(self.conflicts, stretch)
        self.state.backjump_to_root()
        if self.token == 0 and self.policy.is_clique_search_due(self.conflicts):
            self._tour_guide().begin(self.policy.clique_searches)
            self.policy.clique_searches += 1
            self._touring = True

    def _decide_or_pass(self) -> None:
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
        self._solver.decide(self._side_of_copy(literal), origin)

    def _side_of_copy(self, literal: Lit) -> Lit:
        """The bits of a copy's number give the sides of its first decisions, so that copies which
        agree on what matters most divide the search between them."""
        weight = packing.singleton(self._trail.decisions.size)
        if not 0 < weight < self._copies or self.conflicts == 0:
            return literal
        is_odd = (self._copy // weight + lit.bound(literal)) % 2 == 1  # Negation flips the parity.
        return lit.negation(literal) if is_odd else literal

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
        self._errands.on_departure(self.policy.effort)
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
        lemmas = self._codec.lemmas.count
        self._trail.is_thorough = self._is_on_errand()
        self._conflicted = not self._codec.decode(payload, self._is_on_errand())
        if self.policy.settled and self._is_hub:
            has_news = self._conflicted or self._codec.lemmas.count > lemmas
            self._errands.on_return(self.policy.effort, has_news, self._conflicted)
        tour = self._codec.parser.tour
        # A tour runs at level 0, where a conflict refutes the problem.
        self._touring = tour.remaining() > 0 and not self._conflicted
        if self._touring:
            self._tour_guide().decode(tour.to_array())
        if self._ranked_in < self.trial:
            self._rank_by_weights(-1)
        self._enforce_new_cliques()

    def solution(self) -> IntArray:
        values = self.context.assignment.copy()
        arena = Arena()
        value = arena.ints(values)
        for x in range(self.network.variables):
            if self.network.mine(x):
                value[x] = self._solver.variables.value(x)
        return values

    def evidence(self) -> IntArray:
        return tickets_for(self._solver.analysis.refuting_origins(), self.state.facts.cliques)

    def evidence_so_far(self) -> IntArray:
        return tickets_for(self._solver.core.origins.to_array().tolist(), self.state.facts.cliques)

    def prefer(self, variable_ids: IntArray, values: IntArray) -> None:
        places = self.network.view.share.places_of(variable_ids)
        for x, value in zip(
            places[places >= 0].tolist(), values[places >= 0].tolist(), strict=True
        ):
            self._solver.variables.prefer_value(x, value)

    def blame(self, tickets: IntArray) -> tuple[IntArray, IntArray]:
        return blamed_by(self.network.view, tickets, self.exchange.own_cliques)

    def joined(self) -> IntArray:
        return self.state.audience.joined_rows()

    def labelled(self) -> IntArray:
        return self.state.labelled()

    def start_afresh(self) -> None:
        """The nogoods stay, and the trail is cut when the token says so."""
        self.exchange.merge_into(self.token, self.heir)
        self._solver.vsids.forget_activity()
        self._ranked_in = -1

    def save(self) -> dict[str, IntArray]:
        """The holder, or a settled token's hub, saves its nogoods and all blame.

        The trail is dropped, as in a restart, and so are the lemmas.
        """
        keeps = self._is_hub if self.policy.settled else self.holding
        trial, _, *progress = self.progress()
        saved = {
            "progress": np.array([trial, keeps, *progress]),
            "handles": self.exchange.handles.names.to_array(),
            "cliques": self.exchange.clique_rows(list(self.exchange.own_cliques)),
            "joined": self.joined().reshape(-1),
        }
        if keeps:
            policy = Vec()
            self.policy.save(policy)
            saved["pace"] = policy.to_array()
            saved["ledger"], saved["nogoods"] = self._learned()
        return saved

    def _learned(self) -> tuple[IntArray, IntArray]:
        """Return the facts and the nogoods. An agent's first token brings all that its log has."""
        if self._unread is not None:
            payload = Reader()
            payload.load(self._unread)
            token = self._codec.parser
            token.parse(payload)
            return token.facts.to_array(), token.nogoods.to_array()
        self.state.facts.log_new_blame()
        facts = np.append(self.state.facts.words.to_array(), self.state.root_origins())
        return facts, np.append(self._unloaded, self.state.all_nogoods())

    def _load_saved_nogoods(self) -> None:
        if len(self._unloaded):
            self.state.inbox.push_array(self._unloaded)
            self._unloaded = self._unloaded[:0]
            self.exchange.collect(self.token)
        self._enforce_new_cliques()

    def restore(self, saved: dict[str, IntArray]) -> None:
        self.restore_progress(saved["progress"])
        for name in saved["handles"][self.exchange.handles.names.size :].tolist():
            self.exchange.handles.add(name)
        self.exchange.add_clique_rows(saved["cliques"])
        self.state.audience.restore_joined(saved["joined"].reshape(-1, 2))
        if self.holding:
            result = self.result
            policy = Reader()
            policy.load(saved["pace"])
            self.policy.restore(policy)
            if self._members == 1:  # The checkpoint may be that of agents who have pooled.
                self.policy.home = -1
            if self.context.stays_in_breakout:
                self.policy.effort = 0
            self.state.facts.merge_array(saved["ledger"])
            self._unloaded = saved["nogoods"]
            if self.state.is_encoded:
                self._load_saved_nogoods()
            self.begin(-1, -1)
            self.result = result

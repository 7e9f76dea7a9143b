# cython: language_level=3
"""The learning search, as the holder of its token runs it.

The holder propagates its own constraints and all nogoods, learns from conflicts, and decides.
Others catch up when they are visited. A solution stands once every agent is content with the whole
trail.

The token's payload is its pace, the length and words of a hunt, and then what `wire.py` states.
"""

from __future__ import annotations

from typing import Any, Final

import numpy as np

from mpi_discsp.agent.core.arena import Arena, Longs
from mpi_discsp.agent.core.codes import FAR
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.core.messages import REFUTED, SENDER, SOLVED, SPENT
from mpi_discsp.agent.core.search import Search, SearchContext
from mpi_discsp.agent.learning.exchange import Exchange
from mpi_discsp.agent.learning.guidance import blamed_by, landmarks, priorities, tickets_for
from mpi_discsp.agent.learning.hunt import Hunter
from mpi_discsp.agent.learning.layout import DECISION, NONE, SETTLED_DECISION
from mpi_discsp.agent.learning.pace import Pace
from mpi_discsp.agent.learning.replica import Replica
from mpi_discsp.agent.learning.roster import Roster
from mpi_discsp.agent.learning.trail import Trail
from mpi_discsp.agent.learning.wire import Courier
from mpi_discsp.model.arrays import IntArray

SLICE: Final = 100_000  # effort between returns to the caller
HOP_EFFORT: Final = 200
STEP_EFFORT: Final = 30
SMALL_TEAM: Final = 16  # every agent of such a team is visited before the first decision


class Learning(Search):
    def __init__(self, context: SearchContext, token: int) -> None:
        Search.__init__(self, context, token)
        siblings = [other for other in context.searches.values() if isinstance(other, Learning)]
        self.exchange: Exchange = siblings[0].exchange if siblings else Exchange()
        self.replica = Replica(self.network, self.exchange.handles, context.assignment)
        self._trail: Trail = self.replica.trail
        self._roster: Roster = self.replica.roster
        self._courier = Courier(self.replica)
        self._pace = Pace()
        self._hunter: Any = Hunter(context, self.replica, self.exchange.own_cliques)
        self._hunting = False
        self._cliques = 0  # adopted so far
        self._members: int = len(context.team.members)
        self._advised = -1  # the last trial in which it took breakout's advice
        self._conflicted = False  # by the entries that came with the token
        self._effort = 0  # in this slice
        self._checks = 0  # of the trail's, those accounted for
        self.replica.logging = self._members > 1
        self.exchange.join(token, self.replica)

    def begin(self, focus: int, effort: int) -> None:
        self._start_from(focus, effort)
        self._pace.plan_restart(self.conflicts, 1)
        self._roster.row(self.network.agent)
        if self._members <= SMALL_TEAM:
            self._summon_all()

    def begin_again(self, home: int) -> None:
        self._pace.mark([])
        self._start_from(-1, -1)
        self._pace.home = home

    def go_on(self, effort: int) -> None:
        """A lone token turns to what is heaviest here now. One of several stays where it is."""
        self._start_from(-1 if self.replica.sharing else self.context.heaviest(), effort)

    def _start_from(self, focus: int, effort: int) -> None:
        if effort >= 0:
            self._pace.effort = effort
        if focus >= 0:
            self._pace.home = self.network.agent
        self._conflicted = False
        self.replica.jump_back(0)
        self._take_advice(focus)
        self.hold()

    def _take_advice(self, focus: int) -> None:
        """A token that has started afresh differs from the others in its order and its values."""
        self._advised = self.trial
        if focus >= 0:
            self._pace.mark(landmarks(self.context, focus))
        salt = self.token if self.generation else 0
        marks = [mark for mark in self._pace.landmarks.to_array().tolist() if mark >= 0]
        self.replica.brancher.seed(priorities(self.context, focus, marks, salt))
        self.replica.brancher.earliest = salt % 2 == 1

    def _summon_all(self) -> None:
        for member in self.context.team.members:
            self._roster.concern(member, FAR)

    def work(self) -> None:
        self._effort = 0
        while self._effort < SLICE and self.may_step():
            if self._hunting:
                self._hunt()
            else:
                self._step()
        self.busy = self._effort >= SLICE

    def _step(self) -> None:
        engine = self.replica.engine
        consistent = not self._conflicted and engine.propagate(SLICE)
        self._account()
        if not consistent:
            self._learn()
        elif not engine.is_at_fixpoint():
            return
        elif self.replica.inbox.size:
            self.exchange.collect(self.token)
            self._adopt_cliques()
        elif self.conflicts >= self._pace.restart_at:
            self._restart()
        elif self._pace.effort <= 0:
            self.result = SPENT
        else:
            self.replica.note_entries(self.clock)
            self._decide_or_pass()

    def _account(self) -> None:
        checks = self._trail.checks - self._checks
        self._checks = self._trail.checks
        self.outbox.checked(checks)
        self._effort += checks + STEP_EFFORT
        self._pace.effort -= checks + STEP_EFFORT

    def _learn(self) -> None:
        self._conflicted = False
        self.replica.note_entries(self.clock)
        self.conflicts += 1
        self._pace.streak = 0
        self.tick(self._trail.decisions.size)
        if not self.replica.learn():
            self.result = REFUTED
        elif self.replica.shared.size:
            self.exchange.offer(self.replica)

    def _restart(self) -> None:
        self._pace.plan_restart(self.conflicts, 1 + self.token // 2 if self.generation else 1)
        self.replica.jump_back(0)
        if self.token == 0 and self._pace.is_time_to_hunt(self.conflicts):
            self._hunter.begin(self._pace.hunts)
            self._pace.hunts += 1
            self._hunting = True

    def _hunt(self) -> None:
        following: int = self._hunter.step()
        self._effort += SLICE // 16
        if following < 0:
            self._hunting = False
            self.result = REFUTED if self._hunter.overfull else self.result
            self._summon_all()
        elif following != self.network.agent:
            self._pass(following)

    def _decide_or_pass(self) -> None:
        pace = self._pace
        me = self._roster.row(self.network.agent)
        due = self._roster.next_due(me)
        if due < 0:
            pace.unchecked = 0
        elif (
            pace.is_out_of_patience(self.conflicts)
            or self._trail.decisions.size == 0 == self.conflicts
        ):
            self._pass(due)
            return
        if pace.home >= 0 and not self._come_home():
            return
        literal = self.replica.brancher.choose()
        if literal == NONE:
            self._pass_or_finish(me, due)
            return
        keener = -1 if pace.summoned else self.replica.brancher.keener_agent()
        pace.summoned = keener >= 0
        if keener >= 0:
            self._pass(keener)
            return
        pace.unchecked += 1
        pace.streak += 1
        self._trail.append(literal, DECISION if due >= 0 else SETTLED_DECISION)

    def _come_home(self) -> bool:
        """The first decisions belong to the agent with the heaviest part. False if that is
        another."""
        if self._pace.home != self.network.agent:
            self._pass(self._pace.home)
            return False
        self._pace.home = -1
        if self.generation:
            self._take_advice(self.context.heaviest())
        return True

    def _pass_or_finish(self, me: int, due: int) -> None:
        following = self._roster.next_discontent(me, self._trail.size)
        if following < 0 and self._roster.count() < self._members:
            following = self._first_unvisited()
        if following < 0:
            self.result = SOLVED
        else:
            self._pass(due if due >= 0 else following)

    def _first_unvisited(self) -> int:
        for member in self.context.team.members:
            if self._roster.find(member) < 0:
                return member
        return -1

    def _pass(self, receiver: int) -> None:
        queue = self.outbox.queue
        self.tick(self._trail.decisions.size)
        self.open_token(receiver)
        self._pace.write(queue)
        queue.push(0)
        if self._hunting:
            tour = self._hunter.pack()
            queue.data[queue.size - 1] = len(tour)
            queue.push_array(tour)
            self._hunting = False
        self._courier.pack(receiver, queue)
        self.outbox.close()

    def receive(self, words: Longs, at: int) -> None:
        Search.receive(self, words, at)
        if not self._hunting and not self._conflicted:
            self.replica.engine.vouch(words[at + SENDER])

    def read(self, words: Longs, at: int, stop: int) -> None:
        at = self._pace.read(words, at)
        self._pace.effort -= HOP_EFFORT + (stop - at)
        self._conflicted = not self._courier.unpack(words, at + 1 + words[at], stop)
        self._hunting = words[at] > 0 and not self._conflicted  # at level 0, a conflict ends all
        if self._hunting:
            tour = Vec()
            tour.extend(words, at + 1, at + 1 + words[at])
            self._hunter.unpack(tour.to_array())
        if self._advised < self.trial:
            self._take_advice(-1)
        self._adopt_cliques()

    def _adopt_cliques(self) -> None:
        if self._cliques < self.replica.ledger.cliques.size:
            self._cliques = self.replica.ledger.cliques.size
            self._hunter.adopt()

    def solution(self) -> IntArray:
        values = self.context.assignment.copy()
        arena = Arena()
        value = arena.ints(values)
        for x in range(self.network.variables):
            if self.network.mine(x):
                value[x] = self.replica.brancher.value(x)
        return values

    def evidence(self) -> IntArray:
        blamed = self.replica.ledger.blamed.to_array().tolist()
        origins = [self._hunter.overfull] if self._hunter.overfull else blamed
        return tickets_for(origins, self._hunter.cliques())

    def blame(self, tickets: IntArray) -> tuple[IntArray, IntArray]:
        return blamed_by(self.context, tickets, self.exchange.own_cliques)

    def joined(self) -> IntArray:
        rows = self.replica.joined.to_array().reshape(-1, 2)
        return rows[np.unique(rows[:, 1], return_index=True)[1]]

    def labelled(self) -> IntArray:
        return self.exchange.labelled(self.token)

    def start_afresh(self) -> None:
        """The trail is cut when the token says so, and the nogoods stay."""
        self.exchange.bequeath(self.token, self.heir)
        self.replica.brancher.lose_interest()
        self._advised = -1

    def save(self) -> dict[str, IntArray]:
        """The holder has every nogood and all blame. The trail is dropped, as in a restart."""
        own = self.exchange.own_cliques
        cliques = [np.insert(rows, 0, origin, axis=1) for origin, rows in own.items()]
        state = {
            "progress": np.array([*self.progress(), self.heir]),
            "handles": self.exchange.handles.words.to_array(),
            "cliques": np.concatenate([np.empty((0, 4), np.int64), *cliques]).reshape(-1),
            "joined": self.joined().reshape(-1),
        }
        if self.holding:
            replica = self.replica
            pace = Vec()
            self._pace.write(pace)
            state["pace"] = pace.to_array()
            state["ledger"] = np.concatenate(
                [replica.ledger.words.to_array(), replica.root_origins()]
            )
            state["nogoods"] = replica.records()
        return state

    def restore(self, saved: dict[str, IntArray]) -> None:
        self.restore_progress(saved["progress"][:-1])
        self.heir = saved["progress"][-1]
        for word in saved["handles"][self.exchange.handles.words.size :].tolist():
            self.exchange.handles.add(word)
        cliques = saved["cliques"].reshape(-1, 4)
        for origin in set(cliques[:, 0].tolist()):
            self.exchange.own_cliques[origin] = cliques[cliques[:, 0] == origin, 1:]
        self.replica.joined.load(saved["joined"])
        if self.holding:
            result = self.result
            arena = Arena()
            self._pace.read(arena.longs(saved["pace"]), 0)
            self.replica.ledger.take_array(saved["ledger"])
            self.replica.inbox.load(saved["nogoods"])
            self.replica.take_inbox()
            self._adopt_cliques()
            self.begin(-1, -1)
            self.result = result

# cython: language_level=3
"""The cycle of DisBO, as one agent runs it. `moves.py` has steps 0 to 4, and `detection/` step 5.

An agent rests only between cycles. Asked to rest, it still joins a cycle that a neighbour has
begun, so the whole team comes to rest after the same cycle with no message under way. If that
takes too long the agent is *hurried*, and leaves its other ratings and moves for the next cycle.
"""

from __future__ import annotations

from bisect import bisect_left
from typing import Final

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Reader
from mpi_discsp.agent.core.codes import INFINITY, RUNNING, SOLVED, SPENT
from mpi_discsp.agent.core.messages import Message
from mpi_discsp.agent.core.outbox import BudgetedTask
from mpi_discsp.agent.core.tags import PROPOSALS, STATE, VALUES
from mpi_discsp.agent.core.traces import Trace
from mpi_discsp.agent.disbo.conflict_table import ConflictTable
from mpi_discsp.agent.disbo.detection.detector import Detector
from mpi_discsp.agent.disbo.detection.rounds import Rounds
from mpi_discsp.agent.disbo.detection.summary import (
    EFFORT,
    HEAVIEST,
    HEAVIEST_NEXT,
    MOVING,
    RAISED,
    RAISES,
    RAISES_SCALE,
    SIZE,
    SUMMARY_WORDS,
    TALLIES,
    VIOLATIONS,
)
from mpi_discsp.agent.disbo.ghosts import Ghosts
from mpi_discsp.agent.disbo.minima import RealMinima
from mpi_discsp.agent.disbo.moves import Moves
from mpi_discsp.agent.disbo.switch import Switch
from mpi_discsp.model.arrays import IntArray

# These say what the agent does once the present round is complete.
BEGIN_CYCLE: Final = 0
SURVEY: Final = 1
REVISE: Final = 2
PROPOSE: Final = 3
MOVE: Final = 4
SETTLE: Final = 5
DETECT: Final = 6


class DisBO(BudgetedTask):
    def __init__(
        self, minima: RealMinima, detector: Detector, switch: Switch, trace: Trace
    ) -> None:
        BudgetedTask.__init__(self, minima.table.outbox)
        self.minima = minima
        self.detector = detector
        self.switch = switch
        self.trace = trace  # Its columns are the cycle, the violations, moves and breakouts.
        self.table: ConflictTable = minima.table
        self.rounds: Rounds = minima.rounds
        self.ghosts = Ghosts(self.table.network, self.rounds)
        self.moves = Moves(self.table, self.ghosts)
        self.result = SPENT  # It stays so until the controller lets it run.
        self.cycles = 0
        self.leader: int = self.rounds.team.members[-1]  # It owns the heaviest constraint.
        self.fewest = INFINITY  # No state has had fewer violations, as the tallies show them.
        self.best_assignment: IntArray = self.table.assignment[:0]
        self.sampled = False  # A summary is riding on the ordinary messages.
        self.has_new_values = False  # They did not come from breakout, and are still to be told.
        self._next = BEGIN_CYCLE
        self._moves_before = 0
        self._due = Reader()
        self._message = Message()
        self._tally: int = bisect_left(self.rounds.team.members, self.outbox.agent) % TALLIES
        self.moves.initialise()

    def start_over(self, goals: IntArray, limit: int) -> None:
        """Go on from the values that have been put into the table, with a limit on some of them.

        The whole team must call this between the same two cycles.
        """
        self.table.start_over(goals, limit)
        self.has_new_values = True
        self.sampled = False

    def receive(self, message: Message) -> None:
        if message.turn == self.rounds.turn:
            self._read(message)
        else:
            self.rounds.keep(message)
        if self.rounds.missing == 0 and not self.busy:
            self.work()

    def work(self) -> None:
        """Go on until a message is missing, or a cycle or a slice of one is done."""
        self.busy = False
        while self.result == RUNNING and self.rounds.missing == 0 and self._step():
            self._due.open_vec(self.rounds.due, 0)
            while self._due.remaining():
                self._message.read(self._due)
                self._read(self._message)
            self.rounds.due.clear()

    def _step(self) -> bool:
        if self._next == BEGIN_CYCLE:
            return self._begin_cycle()
        if self._next == SURVEY:
            self.table.survey()
            self._next = REVISE
        elif self._next == REVISE:
            if not (self.outbox.hurried or self.moves.revise_private()):
                self.busy = True
                return False
            self.moves.begin_public()
            self._next = PROPOSE
        elif self._next == PROPOSE:
            if not (self.outbox.hurried or self.moves.rate_public()):
                self.busy = True
                return False
            self._propose()
        elif self._next == MOVE:
            self._move()
        elif self._next == SETTLE:
            self._settle()
        elif self.detector.proceed():
            self._conclude(True)
        if self._next == BEGIN_CYCLE and self.rounds.links == 0:
            self.busy = self.result == RUNNING  # A lone agent would otherwise never return.
            return False
        return True

    def _begin_cycle(self) -> bool:
        if self.outbox.held and self.rounds.early.size == 0:
            return False
        must_tell = self.cycles == 0 or self.has_new_values
        cost = (3 if must_tell else 2) * self.rounds.links
        if not self.detector.rides() or self.cycles + 1 == self.switch.cycles:
            cost += self.detector.cost()
        if not self.afford(cost):
            return False
        self._moves_before = self.moves.count
        self.moves.begin_cycle(self.switch.cycle_effort(self.table.network.edges))
        self._next = REVISE
        if must_tell:
            self.has_new_values = False
            self.moves.announce_values()
            self._exchange(VALUES, False, SURVEY)
        self.cycles += 1
        return True

    def _propose(self) -> None:
        self.moves.propose()
        can_improve = self.moves.may_improve
        if self.detector.rides() and not self.sampled:
            self._summarise(can_improve)
            self.sampled = True
        can_improve = can_improve or self.moves.count > self._moves_before
        self.minima.hear_proposals(can_improve)
        self._exchange(PROPOSALS, can_improve, MOVE)

    def _move(self) -> None:
        self.minima.after_proposals()
        summary = self.detector.summary
        if self._has_ridden() and not summary[MOVING] and not self.minima.is_local():
            self.messages += self.rounds.links  # All know that nothing moves, so no values go.
            self._conclude(True)
        else:
            self.moves.move_winners()
            self._exchange(VALUES, self.minima.stuck, SETTLE)

    def _settle(self) -> None:
        self.minima.after_values()
        self.table.settle()
        if not self.detector.rides() or self.cycles == self.switch.cycles:
            self._summarise(self.moves.may_improve or self.moves.count > self._moves_before)
            self._next = DETECT
        elif self._has_ridden():
            self._conclude(not self.detector.summary[MOVING] and not self.minima.is_local())
        else:
            self._end_cycle()

    def _has_ridden(self) -> bool:
        return self.sampled and self.detector.stage >= self.detector.diameter

    def _exchange(self, tag: int, flag: bool, then: int) -> None:
        """Send every neighbour its news, if only to say that there is none."""
        self.rounds.begin(self.rounds.neighbours.size)
        self._next = then
        queue = self.outbox.queue
        for place in range(self.rounds.neighbours.size):
            self.outbox.open(self.rounds.neighbours.at(place), tag, self.rounds.turn)
            if self.sampled:
                queue.extend(self.detector.summary, 0, SUMMARY_WORDS)
            queue.push(flag)
            self.ghosts.write_news(place, queue)
            self.outbox.close()
        self.detector.stage += 1

    def _read(self, message: Message) -> None:
        assert self.rounds.missing > 0
        self.outbox.depend_on(message)
        self.rounds.missing -= 1
        if message.tag >= STATE:
            self.detector.receive(message)
            return
        place = self.rounds.place_of(message.sender)
        payload = message.payload
        if self.sampled:
            self.detector.merge(payload)
        flag = payload.next() != 0
        if message.tag == PROPOSALS:
            self.minima.hear_proposals(flag)
        elif flag:
            self.minima.hear_stuck(place)
        while payload.remaining():
            ghost = self.ghosts.ghost(place, payload.next())
            if message.tag == PROPOSALS:
                self.moves.hear_proposal(ghost, payload.next())
            else:
                self.table.assign(ghost, payload.next())

    def _summarise(self, moving: bool) -> None:
        """Start a detection from this agent's own state."""
        table = self.table
        summary = self.detector.summary
        constraints = table.network.constraints
        weight = table.weight[table.heaviest] if constraints else 0
        next_weight = weight
        if not moving:
            for at in range(table.violated.size):
                next_weight = max(next_weight, table.weight[table.violated.at(at)] + 1)
        summary[MOVING] = moving
        summary[RAISED] = self.minima.raised
        summary[HEAVIEST] = packing.pair(weight, self.outbox.agent)
        summary[HEAVIEST_NEXT] = packing.pair(next_weight, self.outbox.agent)
        summary[RAISES] = RAISES_SCALE * table.raises // max(constraints, 1)
        summary[SIZE] = table.network.edges
        summary[EFFORT] = table.effort
        for tally in range(TALLIES):
            summary[VIOLATIONS + tally] = table.violations if tally == self._tally else 0
        self.minima.raised = False
        self.detector.start()

    def _conclude(self, is_present: bool) -> None:
        """Take step 5: act on the team's summary, which may or may not be of the present state."""
        summary = self.detector.summary
        self.sampled = False
        violations = 0
        for tally in range(TALLIES):
            violations += summary[VIOLATIONS + tally]
        if violations == 0:
            self.result = SOLVED
        else:
            if is_present and violations < self.fewest:
                self.fewest = violations
                self.best_assignment = self.table.assignment.copy()
            rose = self.minima.after_detection(summary[MOVING] != 0, summary[RAISED] != 0)
            self.leader = packing.low(summary[HEAVIEST_NEXT if rose else HEAVIEST])
            if self.switch.is_due(self.cycles, self.minima.breakouts, violations, summary):
                self.result = SPENT
        self._end_cycle()

    def _end_cycle(self) -> None:
        self._next = BEGIN_CYCLE
        violations = self.table.violations
        self.trace.record(self.cycles, violations, self.moves.count, self.minima.breakouts)

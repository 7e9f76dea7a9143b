"""Starts and stops the ranks together, by point-to-point messages to and from rank 0.

Nothing is sent while all is going well. To stop, rank 0 has every agent come to rest and then polls
the ranks until two polls in a row agree that no message is under way. The agents notice none of
it, so a pause for a checkpoint changes no count. If a run is to end and is not at rest soon, the
agents are hurried: they cut their cycle short, which a resumed run's counts may show.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from mpi_discsp.agent.controller import PhaseController
from mpi_discsp.runtime.control.budgets import Bounds, BudgetScheduler
from mpi_discsp.runtime.host import Host
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.mpi.waiting import Waiter, wait_until
from mpi_discsp.runtime.outcome import Outcome, Score
from mpi_discsp.runtime.solution_store import SolutionStore

# These tags go to rank 0. Each is stated with its payload or its meaning.
NEWS = 0  # (team, result, finished, cores, is hard, need)...
ALARM = 1  # A signal has come.
COUNTS = 2  # messages given to the transport, messages taken from it, messages sent in all
READY = 3  # The grant is in place.
BOUNDS = 11  # (team, the level of its best solution, a level that none is below)...
# These come from rank 0.
POLL = 4  # Come to rest, then send COUNTS.
GRANT = 5  # (team, steps, messages)...
RELEASE = 6
CHECKPOINT = 7  # Take part in gathering a checkpoint.
FINISH = 8
HURRY = 9
CENSUS = 10  # Send COUNTS once there is nothing left to do.
SOLUTIONS = 12  # Hand in the listed solutions.
NEWS_WORDS = 6

_TWIN_POLLS = 10  # A copy of one agent may sleep after so many polls on a shared core.
# Between two checkpoints lie at least so many seconds, and so many times what the last one took.
_LEAST_SECONDS, _WORK_PER_SAVE = 2.0, 50

POOL = "pool"  # A run ends for this reason if it is to go on with the problem pooled.


@dataclass(frozen=True)
class Watch:
    """How the caller follows a run and stops it. All but `interrupted` apply on rank 0."""

    interrupted: Callable[[], bool] = lambda: False
    progress: Callable[[Sequence[PhaseController]], None] | None = None
    progress_seconds: float = 1.0
    checkpoint: Callable[[Outcome], None] | None = None
    checkpoint_seconds: float = float("inf")
    grace_seconds: float = 0.2  # A run that is to end has this long to come to rest unhurried.
    score: Callable[[Score], None] | None = None  # It hears of each better value and bound.
    solutions: SolutionStore = field(default_factory=SolutionStore)  # Listed ones are added.

    @property
    def saves_solutions(self) -> bool:
        return self.checkpoint is not None and self.checkpoint_seconds < math.inf


class Rank:
    """What every rank does: serve its agents, and pass on their news."""

    def __init__(
        self,
        host: Host,
        controllers: Sequence[PhaseController],
        world: Communicator,
        team_of: dict[int, int],
        watch: Watch,
        gather: Callable[[], None],
    ) -> None:
        self.host, self.world, self.watch = host, world, watch
        self.controllers = controllers
        self._controller_of = {controller.agent: controller for controller in controllers}
        self.control_messages = 0
        self.take_solutions: Callable[[], None] | None = None  # All ranks call it at each pause.
        self.seconds = [0.0, 0.0, 0.0]  # The index is the phase of its first agent.
        self._team_of, self._gather = team_of, gather
        self._bounds: dict[int, Bounds] = {}  # Rank 0 has been told these, by team.
        self._now = time.perf_counter()
        # A copy of one agent waits only for its twins, with a round to spare, so it sleeps early.
        is_lone_twin = any(one.copy.of > 1 and one.copy.agents == 1 for one in controllers)
        self._waiter = Waiter(_TWIN_POLLS) if is_lone_twin else Waiter()

    def grant(self, grants: Sequence[int]) -> None:
        granted = {grants[at]: grants[at + 1 : at + 3] for at in range(0, len(grants), 3)}
        for controller in self.controllers:
            controller.grant(*granted.get(self._team_of[controller.outbox.agent], (0, 0)))

    def _serve(self) -> list[tuple[int, list[int]]]:
        """Work or wait a little, and return the control messages that came."""
        host = self.host
        phase = host.phase()
        if host.serve():
            self._waiter.reset()
        elif host.transport is not None:
            self._waiter.pause()
        before, self._now = self._now, time.perf_counter()
        self.seconds[phase] += self._now - before
        if host.news:
            self._pass_on(BOUNDS, self._new_bounds())
            self._pass_on(NEWS, self._take_news())
        if host.transport is None or not host.transport.control:
            return []
        control, host.transport.control = host.transport.control, []
        return control

    def _new_bounds(self) -> list[int]:
        words: list[int] = []
        for agent in self.host.news:
            if (incumbent := self._controller_of[agent].context.incumbent) is not None:
                team = self._team_of[agent.outbox.agent]
                told = self._bounds.setdefault(team, Bounds())
                if told.tighten(incumbent.level, incumbent.floor):
                    words += [team, told.level, told.floor]
        return words

    def _take_news(self) -> list[int]:
        """What the whole team knows is told by its first member only."""
        words: list[int] = []
        for agent in self.host.news:
            controller = self._controller_of[agent]
            is_first = controller.outbox.agent == controller.team.members[0]
            if is_first or (agent.need >= 0 and not agent.in_breakout):
                team = self._team_of[controller.outbox.agent]
                words += [
                    team,
                    controller.result,
                    controller.finished,
                    len(controller.cores),
                    controller.has_proved_hard,
                    agent.need,
                ]
        self.host.news.clear()
        return words

    def _pass_on(self, kind: int, news: list[int]) -> None:
        raise NotImplementedError

    def _send(self, rank: int, *words: int) -> None:
        assert self.host.transport is not None
        self.control_messages += 1
        self.host.transport.send_control(rank, list(words))

    def _hurry(self) -> None:
        for controller in self.controllers:
            controller.outbox.hurried = True
        self.host.hold(True)

    def _counts(self) -> list[int]:
        return [self.host.exported, self.host.imported, self.host.traffic.total]

    def _drain(self) -> None:
        if self.host.transport is not None:
            wait_until(self.host.transport.flush)


class Follower(Rank):
    def run(self) -> None:
        polled = held = alarmed = False
        self.host.hold(False)
        while True:
            for _, (order, *words) in self._serve():
                if order == FINISH:
                    return self._drain()
                if order in (POLL, RELEASE):
                    polled = held = order == POLL
                    self.host.hold(held)
                elif order == CENSUS:
                    polled = True
                elif order == GRANT:
                    self.grant(words)
                    self._send(0, READY)
                elif order == HURRY:
                    self._hurry()
                elif order == SOLUTIONS and self.take_solutions:
                    self.take_solutions()
                else:
                    self._gather()
            if polled and self.host.is_idle():
                polled = False
                self._send(0, COUNTS, *self._counts())
            # Rank 0 is sure to listen only while it runs, or awaits the counts.
            if (polled or not held) and not alarmed and self.watch.interrupted():
                alarmed = True
                self._send(0, ALARM)

    def _pass_on(self, kind: int, news: list[int]) -> None:
        if news:
            self._send(0, kind, *news)


class Coordinator(Rank):
    scheduler: BudgetScheduler
    on_bounds: Callable[[Bounds], bool]  # It says whether the solution is a better one.
    _alarmed = False
    _deadline = _hurry_at = math.inf
    _is_hurried = False

    def run(self, scheduler: BudgetScheduler, deadline: float) -> str:
        """Run to the end, and return what cut the run short, if anything."""
        self.scheduler, self._deadline = scheduler, deadline
        self._next_progress = self._now + self.watch.progress_seconds
        self._plan_checkpoint(self._now)
        while True:
            self._run()
            if scheduler.is_over and scheduler.copies > 1:
                self._await_silence(CENSUS)  # Held, the other copies would stop at any point.
            self.host.hold(True)
            sent = self._await_silence(POLL)
            reason = "time" if self._now >= deadline else ""
            if self._is_interrupted():
                reason = "signal"
            if scheduler.is_over and not scheduler.wanted():
                return self._finish("")
            if reason:
                return self._finish(reason)
            if scheduler.is_over and scheduler.should_pool:
                return self._finish(POOL)
            if self.take_solutions:
                self._tell_all(SOLUTIONS)
                self.take_solutions()
            if self._now >= self._next_checkpoint:
                self._tell_all(CHECKPOINT)
                self._gather()
                self._plan_checkpoint(time.perf_counter())
            if scheduler.is_over and not self._grant(scheduler.next_grants(sent)):
                return self._finish("messages")
            self._tell_all(RELEASE)

    def _plan_checkpoint(self, now: float) -> None:
        """A better solution brings it forward, but never so far that saving takes much time."""
        self._next_checkpoint = now + self.watch.checkpoint_seconds
        self._earliest_checkpoint = now + max(_LEAST_SECONDS, _WORK_PER_SAVE * (now - self._now))

    def _run(self) -> None:
        self.host.hold(False)
        while not (self.scheduler.is_over or self._is_interrupted()):
            if self._now >= min(self._deadline, self._next_checkpoint):
                return
            self._listen()
            if self._now >= self._next_progress and self.watch.progress:
                self._next_progress = self._now + self.watch.progress_seconds
                self.watch.progress(self.controllers)

    def _is_interrupted(self) -> bool:
        return self._alarmed or self.watch.interrupted()

    def _listen(self) -> list[list[int]]:
        """Serve, and return the replies that came."""
        replies = []
        for _, (kind, *words) in self._serve():
            if kind in (NEWS, BOUNDS):
                self._pass_on(kind, words)
            elif kind == ALARM:
                self._alarmed = True
            else:
                replies.append(words)
        return replies

    def _ask_all(self, *words: int) -> list[list[int]]:
        self._tell_all(*words)
        replies = self._listen()
        while len(replies) < self.world.size - 1 or not self.host.is_idle():
            replies += self._listen()
            self._hurry_if_late()
        return replies

    def _hurry_if_late(self) -> None:
        if self._now >= self._deadline or self._is_interrupted():
            self._hurry_at = min(self._hurry_at, self._now + self.watch.grace_seconds)
        if self._now >= self._hurry_at and not self._is_hurried:
            self._is_hurried = True
            self._hurry()
            self._tell_all(HURRY)

    def _await_silence(self, order: int) -> int:
        """Wait until no agent works and no message is under way. Returns the messages sent."""
        last: list[int] = []
        while True:
            counts = [*self._ask_all(order), self._counts()]
            totals = [sum(column) for column in zip(*counts, strict=True)]
            exported, imported, sent = totals
            if totals == last and exported == imported:
                return int(sent)
            last = totals

    def _grant(self, grants: list[int]) -> bool:
        """Every rank must have the new budget before any agent acts on it."""
        if grants:
            self.grant(grants)
            self._ask_all(GRANT, *grants)
        return bool(grants)

    def _finish(self, reason: str) -> str:
        self._tell_all(FINISH)
        self._drain()
        return reason

    def _tell_all(self, *words: int) -> None:
        for rank in range(1, self.world.size):
            self._send(rank, *words)

    def _pass_on(self, kind: int, news: list[int]) -> None:
        if kind == NEWS:
            for at in range(0, len(news), NEWS_WORDS):
                self.scheduler.hear(*news[at : at + NEWS_WORDS])
            return
        for team, level, floor in zip(news[::3], news[1::3], news[2::3], strict=True):
            self.scheduler.standings[team].bounds.tighten(level, floor)
        if news and self.on_bounds(self.scheduler.bounds()) and self.watch.saves_solutions:
            self._next_checkpoint = min(self._next_checkpoint, self._earliest_checkpoint)

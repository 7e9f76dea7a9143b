"""One run from start to finish: partitioning, lowering, set-up, solving and the final gathering."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from mpi_discsp.agent import snapshot
from mpi_discsp.agent.controller import PhaseController
from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import SPENT
from mpi_discsp.agent.core.team import form_teams
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.options import Options
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.lowering.views import AgentViews
from mpi_discsp.model.pacing import CONSTRAINT, announce
from mpi_discsp.model.partition.owners import with_owners
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.start_times import start_times
from mpi_discsp.model.view import Share
from mpi_discsp.runtime import checkpoints, unstarted
from mpi_discsp.runtime.collect.reports import report_of
from mpi_discsp.runtime.collect.verdict import RankReport, contradiction, outcome_of
from mpi_discsp.runtime.control.budgets import BudgetScheduler
from mpi_discsp.runtime.control.ranks import Coordinator, Follower, Watch
from mpi_discsp.runtime.host import Host
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.mpi.transport import MpiTransport
from mpi_discsp.runtime.outcome import PHASES, Outcome
from mpi_discsp.runtime.shares import lowered_views, receive_share, source_views
from mpi_discsp.runtime.stages import Stages, StoppedError
from mpi_discsp.runtime.transport import Transport


def solve(problem: Problem, options: Options) -> Outcome:
    """Solve with all agents in this process."""
    outcome = SolverRun(problem, options, Communicator()).finish()
    assert outcome is not None
    return outcome


def agents_on(rank: int, ranks: int, agents: int) -> range:
    """Agent i is on rank i while there are ranks enough; otherwise each rank has an equal run."""
    if agents <= ranks:
        return range(min(rank, agents), min(rank + 1, agents))
    return range(-(-rank * agents // ranks), -(-(rank + 1) * agents // ranks))


def _restored_views(
    share: Share, hosted: range, states: Mapping[int, snapshot.State]
) -> list[AgentViews]:
    return [snapshot.restore_views(v, states[v.agent]) for v in source_views(share, hosted)]


def _announced(views: AgentViews) -> AgentViews:
    """Announce the work of building or restoring an agent, which cannot be interrupted."""
    share = views.flat.share
    announce(20 * CONSTRAINT + 10 * (len(share.owner) + len(share.constraints.scopes)))
    return views


class SolverRun:
    """Every rank makes one and calls `finish`. Only rank 0's problem, options and state count.

    `state` is that of a stopped run to continue. Tests pass a `transport` that shuffles the
    messages, and a `tuning` with lower thresholds. If a time limit or a signal stops the set-up,
    `finish` returns an outcome that can be resumed all the same.
    """

    def __init__(
        self,
        problem: Problem | None,
        options: Options,
        world: Communicator,
        watch: Watch | None = None,
        state: Mapping[str, IntArray] | None = None,
        transport: Transport | None = None,
        tuning: Tuning | None = None,
    ) -> None:
        self._started = time.perf_counter()
        self._world, self._watch = world, watch or Watch()
        self._problem, self._hopeless = problem if world.rank == 0 else None, False
        self._partition_seconds, self._tuning = 0.0, tuning or Tuning()
        self._options, self._state = options, state or {}
        self._stages, self._stopped_by = Stages(world, self._reason_to_stop), ""
        try:
            self._set_up(transport)
        except StoppedError as stop:
            self._stopped_by = stop.reason
        else:
            self._state = {}  # It may be large, and the agents have it now.

    def _reason_to_stop(self) -> str:
        if self._watch.interrupted():
            return "signal"
        return "time" if self._world.rank == 0 and time.perf_counter() >= self._deadline else ""

    @property
    def _deadline(self) -> float:
        limit = self._options.time_limit
        return float("inf") if limit is None else self._started + limit

    def _set_up(self, transport: Transport | None) -> None:
        world, stages = self._world, self._stages
        stages.on_root(self._partition)
        self._options = world.broadcast(self._options)
        share = receive_share(self._problem, self._working_on, stages)
        states, traffic = world.scatter(lambda rank: self._state_for(rank, self._state))
        hosted = self._agents_on(world.rank)
        if world.broadcast(unstarted.has_agents(self._state)):
            views = stages.run(partial(_restored_views, share, hosted, states))
        else:
            views = lowered_views(self._problem, share, hosted, stages)
        del share
        self._build_agents(views, transport)
        for row in traffic.tolist():
            self._host.traffic.add(*row)
        self._start_agents(states)

    def _agents_on(self, rank: int) -> range:
        return agents_on(rank, self._world.size, self._options.agents or 1)

    def _working_on(self, rank: int) -> range:
        return range(0) if self._hopeless else self._agents_on(rank)

    def _partition(self, method: str = "") -> None:
        assert self._problem is not None
        ranks, options = self._world.size, self._options
        if unstarted.awaits_partition(self._state):
            self._problem = replace(self._problem, owner=None, agent_names=())
        agents = options.agents or ranks
        self._problem = with_owners(self._problem, agents, method or options.partition)
        self._partition_seconds = time.perf_counter() - self._started
        self._options = replace(options._resolved(ranks), agents=len(self._problem.agent_names))
        self._hopeless = contradiction(self._problem) is not None

    def _state_for(
        self, rank: int, state: Mapping[str, IntArray]
    ) -> tuple[dict[int, snapshot.State], IntArray]:
        """Return a rank's part of a stopped run's states and traffic."""
        agents = self._working_on(rank)
        return checkpoints.agent_states(state, agents), checkpoints.traffic_from(state, agents)

    def _build_agents(self, views: list[AgentViews], test_transport: Transport | None) -> None:
        world, options = self._world, self._options
        graphs = world.gather({v.source.agent: v.source.neighbours.tolist() for v in views})
        neighbours = {agent: near for graph in graphs for agent, near in graph.items()}
        self._teams = world.broadcast(self._stages.run(lambda: form_teams(neighbours)))
        team_of = {agent: i for i, team in enumerate(self._teams) for agent in team.members}
        queue = Vec()
        tasks = world.broadcast(world.on_root(lambda: start_times(self._problem)))
        terms = options, self._tuning, queue, tasks
        controllers = self._stages.run(
            lambda: [
                PhaseController(v, self._teams[team_of[v.source.agent]], *terms)
                for v in map(_announced, views)
            ]
        )
        agents = [controller.agent for controller in controllers]
        sizes = [len(self._agents_on(rank)) for rank in range(world.size)]
        transport = test_transport or (MpiTransport(world.comm) if world.comm else None)
        rank_of = np.repeat(np.arange(world.size), sizes)
        self._host = Host(agents, queue, rank_of, transport, test_transport is not None)
        role = Follower if world.rank else Coordinator
        self._rank = role(self._host, controllers, world, team_of, self._watch, self._checkpoint)

    def _start_agents(self, states: Mapping[int, snapshot.State]) -> None:
        """All ranks work out the same first budget."""
        self._scheduler = BudgetScheduler(self._teams, self._options)
        sent = self._world.broadcast(sum(self._world.gather(self._host.traffic.total)))
        self._stages.run(lambda: self._restore_agents(states))
        self._rank.grant(self._scheduler.next_grants(sent))
        for controller in [] if states else self._rank.controllers:
            controller.start()

    def _restore_agents(self, states: Mapping[int, snapshot.State]) -> None:
        for controller in self._rank.controllers if states else []:
            _announced(controller.views)
            snapshot.restore(controller, states[controller.outbox.agent])

    def finish(self) -> Outcome | None:
        """Gather the outcome, and return it on rank 0."""
        self._ready = time.perf_counter()
        if self._stopped_by:
            return self._world.on_root(self._outcome_of_set_up)
        if isinstance(self._rank, Follower):
            self._rank.run()
            return self._gather("")
        return self._gather(self._rank.run(self._scheduler, self._deadline))

    def _outcome_of_set_up(self) -> Outcome:
        """No agent has begun. A run file needs owners, so it gets provisional ones if need be."""
        assert self._problem is not None
        is_partitioned = self._problem.owner is not None
        if not is_partitioned:
            self._partition("blocks")
        idle = [RankReport([], np.empty((0, 4), np.int64), 0)] * self._world.size
        outcome = self._outcome(idle, self._stopped_by, self._seconds([0.0] * len(PHASES)))
        if outcome.status != "unknown":  # Some problems are decided at a glance.
            return replace(outcome, stopped_by="")
        if unstarted.has_agents(self._state):
            return replace(outcome, state=self._state, is_state_inherited=True)
        return replace(outcome, state=unstarted.state(is_partitioned))

    def _seconds(self, by_phase: Sequence[float]) -> dict[str, float]:
        return {
            "solve": time.perf_counter() - self._started,
            "setup": self._ready - self._started,
            "partition": self._partition_seconds,
            **dict(zip(PHASES, by_phase, strict=True)),
        }

    def _checkpoint(self) -> None:
        outcome = self._gather("checkpoint")
        if outcome is not None and self._watch.checkpoint:
            self._watch.checkpoint(outcome)

    def _gather(self, stopped_by: str) -> Outcome | None:
        gave_up = any(standing.result == SPENT for standing in self._scheduler.standings)
        resumable = self._world.broadcast(bool(stopped_by) or gave_up)
        seconds = self._seconds(self._rank.seconds)
        found = [report_of(controller, resumable) for controller in self._rank.controllers]
        traffic = self._host.traffic.rows()
        ranks = self._world.gather(RankReport(found, traffic, self._rank.control_messages))
        # A problem that stays in its file may turn out to be unreadable by now.
        return self._world.on_root(lambda: self._outcome(ranks, stopped_by, seconds))

    def _outcome(
        self, ranks: list[RankReport], stopped_by: str, seconds: Mapping[str, float]
    ) -> Outcome:
        assert self._problem is not None
        return outcome_of(self._problem, self._options, ranks, stopped_by, seconds)

"""One run from start to finish: partitioning, lowering, set-up, solving and the final gathering."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from mpi_discsp.agent import snapshot
from mpi_discsp.agent.controller import PhaseController
from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import ENDLESS, SPENT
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
from mpi_discsp.runtime import checkpoints, region, unstarted
from mpi_discsp.runtime.collect.reports import report_of
from mpi_discsp.runtime.collect.verdict import RankReport, contradiction, outcome_of
from mpi_discsp.runtime.control.budgets import BudgetScheduler
from mpi_discsp.runtime.control.ranks import POOL, Coordinator, Follower, Watch
from mpi_discsp.runtime.host import Host
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.mpi.transport import MpiTransport
from mpi_discsp.runtime.outcome import PHASES, Outcome
from mpi_discsp.runtime.placement import Placement
from mpi_discsp.runtime.shares import lowered_views, receive_share, source_views
from mpi_discsp.runtime.stages import Stages, StoppedError
from mpi_discsp.runtime.transport import Transport

_POOL_EFFORT_PER_WORD = 16  # Pooling a problem takes about as long as this much search.


def solve(problem: Problem, options: Options) -> Outcome:
    """Solve with all agents in this process."""
    outcome = SolverRun(problem, options, Communicator()).finish()
    assert outcome is not None
    return outcome


def _restored_views(
    share: Share, hosted: range, states: Mapping[int, snapshot.State]
) -> list[AgentViews]:
    return [snapshot.restore_views(v, states[v.agent]) for v in source_views(share, hosted)]


def _size(problem: Problem) -> int:
    columns = problem.constraints
    return problem.size + len(columns.scopes) + len(columns.parameters)


def follows_ranks(problem: Problem, state: Mapping[str, IntArray]) -> bool:
    """Say whether a stopped run has one agent, of which every rank may have a copy."""
    is_whole = len(problem.agent_names) == 1 and _size(problem) <= Tuning().max_pooled
    return is_whole and checkpoints.POOLING in state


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
        self._test_transport = transport
        self._may_pool, self._pooled_agents = False, 0  # Only rank 0 knows these two.
        self._saved_region: dict[str, IntArray] = {}
        self._earlier_seconds, self._earlier_controls = [0.0] * len(PHASES), 0
        self._try_to_set_up(self._partition, has_saved_views=True)
        self._setup_seconds = time.perf_counter() - self._started

    def _try_to_set_up(self, plan: Callable[[], None], has_saved_views: bool) -> None:
        try:
            self._stages.on_root(plan)
            self._set_up(has_saved_views)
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

    def _set_up(self, has_saved_views: bool) -> None:
        world, stages = self._world, self._stages
        self._options = world.broadcast(self._options)
        share = receive_share(self._problem, self._working_on, stages)
        states, traffic = world.scatter(lambda rank: self._state_for(rank, self._state))
        hosted = self._placement.agents_on(world.rank)
        if world.broadcast(has_saved_views and unstarted.has_agents(self._state)):
            views = stages.run(partial(_restored_views, share, hosted, states))
        else:
            views = lowered_views(self._problem, share, hosted, stages)
        del share
        self._build_agents(views, self._test_transport)
        for row in traffic.tolist():
            self._host.traffic.add(*row)
        self._start_agents(states)

    @property
    def _placement(self) -> Placement:
        options = self._options
        return Placement(self._world.size, options.agents or 1, int(options.copies or 1))

    def _working_on(self, rank: int) -> range:
        return range(0) if self._hopeless else self._placement.agents_on(rank)

    def _partition(self, method: str = "") -> None:
        assert self._problem is not None
        ranks, options, state = self._world.size, self._options, self._state
        if unstarted.awaits_partition(state):
            self._problem = replace(self._problem, owner=None, agent_names=())
        is_ownerless = self._problem.owner is None and options._allows_pooling()
        self._may_pool = is_ownerless or checkpoints.POOLING in state
        self._saved_region = region.saved_region(state)
        self._pooled_agents = int(state.get(checkpoints.POOLING, [0])[0])
        partition = method or options.partition
        self._problem = with_owners(self._problem, options._agents_for(ranks), partition)
        self._partition_seconds = time.perf_counter() - self._started
        agents = len(self._problem.agent_names)
        copies = options._copies_for(ranks, agents)
        self._options = replace(options._resolved(ranks), agents=agents, copies=copies)
        self._hopeless = contradiction(self._problem) is not None

    def _is_small(self) -> bool:
        return self._problem is not None and _size(self._problem) <= self._tuning.max_pooled

    def _pool_effort(self) -> int:
        """Saved flat views may differ from what lowering the whole problem would give now."""
        assert self._problem is not None
        options = self._options
        if self._is_small():
            is_fit = not any(key.startswith("flat/") for key in self._state)
        else:  # A region cannot show that a core is the smallest, or that there are no more.
            is_fit = not options.smallest and options.cores == 1
        if not (self._may_pool and is_fit) or options.agents == 1 or options.copies != 1:
            return ENDLESS
        return self._tuning.pool_effort + _POOL_EFFORT_PER_WORD * _size(self._problem)

    def _state_for(
        self, rank: int, state: Mapping[str, IntArray]
    ) -> tuple[dict[int, snapshot.State], IntArray]:
        """Return a rank's part of a stopped run's states. The first copy has its traffic."""
        agents = self._working_on(rank)
        is_first = any(copy.number == 0 for copy in self._placement.copies_on(rank))
        traffic = checkpoints.traffic_from(state, agents if is_first else range(0))
        return checkpoints.agent_states(state, agents), traffic

    def _build_agents(self, views: list[AgentViews], test_transport: Transport | None) -> None:
        world, options = self._world, self._options
        graphs = world.gather({v.source.agent: v.source.neighbours.tolist() for v in views})
        neighbours = {agent: near for graph in graphs for agent, near in graph.items()}
        self._teams = world.broadcast(self._stages.run(lambda: form_teams(neighbours)))
        team_of = {agent: i for i, team in enumerate(self._teams) for agent in team.members}
        queue = Vec()
        found = world.on_root(lambda: (start_times(self._problem), self._pool_effort()))
        starts, pool_effort = world.broadcast(found)
        terms = options, self._tuning, queue, starts
        controllers = self._stages.run(
            lambda: [
                PhaseController(v, self._teams[team_of[v.source.agent]], *terms, copy)
                for copy in self._placement.copies_on(world.rank)
                for v in map(_announced, views)
            ]
        )
        for controller in controllers:
            controller.context.pool_effort = pool_effort
        agents = [controller.agent for controller in controllers]
        transport = test_transport or (MpiTransport(world.comm) if world.comm else None)
        rank_of = self._placement.rank_of()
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
        world = self._world
        while not self._stopped_by:
            reason = world.broadcast(POOL if self._saved_region else "") or self._run()
            if reason != POOL:
                return self._gather(reason)
            if world.broadcast(self._is_small()):
                self._pool()
                continue
            outcome = self._search_region()
            if world.broadcast(outcome is not None):
                return outcome
            if not self._grant_again():
                return self._gather("messages")
        return world.on_root(self._outcome_of_set_up)

    def _run(self) -> str:
        """Return what cut the run short, if anything."""
        if isinstance(self._rank, Coordinator):
            return self._world.broadcast(self._rank.run(self._scheduler, self._deadline))
        self._rank.run()
        return str(self._world.broadcast(None))

    def _grant_again(self) -> bool:
        sent = sum(self._world.gather(self._host.traffic.total))
        grants = self._world.broadcast(
            self._world.on_root(lambda: self._scheduler.next_grants(sent))
        )
        self._rank.grant(grants)
        return bool(grants)

    def _search_region(self) -> Outcome | None:
        """Return, on rank 0, the run's outcome. It is None if the agents are to go on."""
        world, saved, self._saved_region = self._world, self._saved_region, {}
        variables = saved.pop("variables", region.blamed_variables(self._rank.controllers, world))
        most = self._tuning.max_pooled
        part = world.on_root(lambda: region.Region.of(self._problem, variables, most))
        if world.broadcast(part is None):
            return None
        self._pooled_agents = self._options.agents or 1
        paused = self._gather(POOL)
        if part is None or paused is None:
            SolverRun(None, self._options, world, self._watch, None, None, self._tuning).finish()
            region.adopt(world.broadcast(None), self._rank)
            return None

        def whole(inner: Outcome) -> Outcome:
            spent = np.add(self._rank.seconds, [inner.seconds[name] for name in PHASES])
            return part.outcome(paused, inner, self._seconds(spent.tolist()))

        options = region.options_for(paused, self._deadline - time.perf_counter())
        save = self._watch.checkpoint
        watch = replace(self._watch, checkpoint=save and (lambda inner: save(whole(inner))))
        terms = watch, saved, self._test_transport, self._tuning
        inner = SolverRun(part.problem, options, world, *terms).finish()
        assert inner is not None
        solved = (part, inner) if inner.status == "satisfiable" else None
        region.adopt(world.broadcast(solved), self._rank)
        return None if solved else whole(inner)

    def _pool(self) -> None:
        """Go on with one agent that owns everything, and a copy of it on every rank.

        This set-up is never stopped, since the pooled state can be saved only with its flat view.
        """
        from mpi_discsp.runtime.pooling import Contribution, pooled_state

        def plan() -> None:
            assert self._problem is not None
            parts, traffic, controls = zip(*gathered, strict=True)
            self._state = pooled_state([one for some in parts for one in some], np.vstack(traffic))
            self._problem = with_owners(replace(self._problem, owner=None), 1, "blocks")
            self._pooled_agents, self._earlier_controls = self._options.agents or 1, sum(controls)
            self._options = replace(self._options, agents=1, copies=self._world.size)

        parts = [Contribution.of(controller) for controller in self._rank.controllers]
        gathered = self._world.gather(
            (parts, self._host.traffic.rows(), self._rank.control_messages)
        )
        self._earlier_seconds = self._rank.seconds
        self._stages = Stages(self._world, lambda: "")
        self._try_to_set_up(plan, has_saved_views=False)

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
            return replace(outcome, state=self._marked(self._state), is_state_inherited=True)
        return replace(outcome, state=self._marked(unstarted.state(is_partitioned)))

    def _seconds(self, by_phase: Sequence[float]) -> dict[str, float]:
        return {
            "solve": time.perf_counter() - self._started,
            "setup": self._setup_seconds,
            "partition": self._partition_seconds,
            **dict(zip(PHASES, np.add(self._earlier_seconds, by_phase).tolist(), strict=True)),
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
        outcome = outcome_of(self._problem, self._options, ranks, stopped_by, seconds)
        return replace(
            outcome,
            control_messages=outcome.control_messages + self._earlier_controls,
            pooled_agents=self._pooled_agents,
            state=outcome.state and self._marked(outcome.state),
        )

    def _marked(self, state: Mapping[str, IntArray]) -> Mapping[str, IntArray]:
        mark = {checkpoints.POOLING: np.array([self._pooled_agents])}
        return {**state, **mark} if self._may_pool else state

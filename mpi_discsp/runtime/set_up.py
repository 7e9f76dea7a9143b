"""The start of a run: partitioning, lowering, and building or restoring the agents."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from mpi_discsp.agent import snapshot
from mpi_discsp.agent.controller import PhaseController
from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.brief import Brief, FirstValues
from mpi_discsp.agent.core.codes import ENDLESS
from mpi_discsp.agent.core.team import as_one, form_teams
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.options import Options
from mpi_discsp.errors import InputError
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.lowering.views import AgentViews
from mpi_discsp.model.pacing import CONSTRAINT, announce
from mpi_discsp.model.partition.owners import with_owners
from mpi_discsp.model.parts.parties import WHOLE, Parties
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.replanning import seeds, still_holds
from mpi_discsp.model.start_times import start_times
from mpi_discsp.model.view import Share
from mpi_discsp.runtime import checkpoints, unstarted
from mpi_discsp.runtime.collect.cores import obvious_cores
from mpi_discsp.runtime.collect.solutions import Listing
from mpi_discsp.runtime.control.budgets import BudgetScheduler
from mpi_discsp.runtime.control.ranks import Coordinator, Follower, Watch
from mpi_discsp.runtime.host import Host
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.mpi.transport import MpiTransport
from mpi_discsp.runtime.outcome import PHASES
from mpi_discsp.runtime.placement import Placement
from mpi_discsp.runtime.shares import lowered_views, receive_share, source_views
from mpi_discsp.runtime.stages import Stages, StoppedError
from mpi_discsp.runtime.transport import Transport

if TYPE_CHECKING:
    from mpi_discsp.runtime.goal import Goal

T = TypeVar("T")

_POOL_EFFORT_PER_WORD = 16  # Pooling a problem takes about as long as this much search.
_WORDS_PER_TERM = 4  # A term of the objective counts as so many words of the problem.


def _restored_views(
    share: Share, hosted: range, states: Mapping[int, snapshot.State]
) -> list[AgentViews]:
    return [snapshot.restore_views(v, states[v.agent]) for v in source_views(share, hosted)]


def _size(problem: Problem) -> int:
    columns = problem.constraints
    terms = len(problem.objective.terms) if problem.objective else 0
    return problem.size + len(columns.scopes) + len(columns.parameters) + _WORDS_PER_TERM * terms


def follows_ranks(problem: Problem, state: Mapping[str, IntArray]) -> bool:
    """Say whether a stopped run has one agent, of which every rank may have a copy."""
    is_whole = len(problem.agent_names) == 1 and _size(problem) <= Tuning().max_pooled
    return is_whole and checkpoints.POOLING in state


def _announced(views: AgentViews) -> AgentViews:
    """Announce the work of building or restoring an agent, which cannot be interrupted."""
    share = views.flat.share
    announce(20 * CONSTRAINT + 10 * (len(share.owner) + len(share.constraints.scopes)))
    return views


def _controller_for(brief: Brief) -> type[PhaseController]:
    if brief.listed_below:
        from mpi_discsp.agent.listing import ListingController

        return ListingController
    if brief.aim is None:
        return PhaseController
    from mpi_discsp.agent.optimising import OptimisingController

    return OptimisingController


class SetUp:
    """Only rank 0's problem, options, state and goal count, unless `parts/run.py` says otherwise.

    `state` is that of a stopped run to continue. Tests pass a `transport` that shuffles the
    messages, and a `tuning` with lower thresholds. A sequel may bring a `goal` or a `listing`.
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
        goal: Goal | None = None,
        listing: Listing | None = None,
    ) -> None:
        self._started = time.perf_counter()
        self._world, self._watch = world, watch or Watch()
        self._parties = self._parties_of(world)
        self._problem = problem if world.rank == self._parties.agent else None
        self._is_obvious = False  # The answer needs no agent.
        self._partition_seconds, self._tuning = 0.0, tuning or Tuning()
        self._options, self._state = options, state or {}
        self._stages, self._stopped_by = Stages(world, self._reason_to_stop), ""
        self._test_transport = transport
        self._may_pool, self._pooled_agents = False, 0  # Only rank 0 knows these two.
        self._goal, self._listing = goal, listing
        self._saved_region: dict[str, IntArray] = {}
        self._saved_sequel = snapshot.under(checkpoints.SEQUEL, self._state)
        self._earlier_seconds, self._earlier_controls = [0.0] * len(PHASES), 0
        self._try_to_set_up(self._plan, has_saved_views=True)
        self._setup_seconds = time.perf_counter() - self._started

    def _parties_of(self, world: Communicator) -> Parties:
        return WHOLE

    def _as_holder(self, work: Callable[[], T]) -> T | None:
        """Every rank calls this, and those that hold a problem do the work. It may be stopped."""
        return self._stages.on_root(work)

    def _try_to_set_up(self, plan: Callable[[], None], has_saved_views: bool) -> None:
        try:
            self._as_holder(plan)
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
        share, (states, traffic) = self._own_share(), self._own_state()
        hosted = self._placement.agents_on(world.rank)
        if has_saved_views and world.broadcast(self._as_holder(self._has_saved_agents)):
            views = stages.run(partial(_restored_views, share, hosted, states))
        else:
            views = self._lowered(share, hosted)
        del share
        self._build_agents(views)
        for row in traffic.tolist():
            self._host.traffic.add(*row)
        self._start_agents(states)

    def _own_share(self) -> Share:
        return receive_share(self._posed, self._working_on, self._stages)

    def _own_state(self) -> tuple[Mapping[int, snapshot.State], IntArray]:
        return self._world.scatter(self._state_for)

    def _has_saved_agents(self) -> bool:
        return self._parties.any(unstarted.has_agents(self._state))

    def _lowered(self, share: Share, hosted: range) -> list[AgentViews]:
        return lowered_views(self._posed, share, hosted, self._stages)

    def _own_brief(self) -> Brief:
        whole = self._as_holder(self._brief)
        brief = self._world.scatter(lambda rank: whole and whole.for_agents(self._working_on(rank)))
        assert brief is not None
        return brief

    @property
    def _placement(self) -> Placement:
        options = self._options
        return Placement(self._world.size, options.agents or 1, int(options.copies or 1))

    @property
    def _posed(self) -> Problem | None:
        """The agents are given this."""
        return self._goal.posed if self._goal else self._problem

    def _plan(self) -> None:
        assert self._problem is not None
        if self._problem.objective and not self._goal:
            self._options._check_can_optimise("the objective")
        self._partition()
        if self._options.solutions and self._options.explain and self._problem.objective:
            raise InputError("--explain and --solutions cannot both follow an optimum", "Give one")
        if self._options.solutions and not (self._listing or self._problem.objective):
            self._listing = Listing(self._problem)
        is_due = self._problem.objective and not (self._goal or self._is_obvious)
        if is_due and self._parties.any(self._problem.size):
            from mpi_discsp.runtime.goal import Goal

            saved = snapshot.under(checkpoints.GOAL, self._state)
            self._goal = Goal.of(self._problem, saved, self._parties)

    def _working_on(self, rank: int) -> range:
        return range(0) if self._is_obvious else self._placement.agents_on(rank)

    def _partition(self, method: str = "") -> None:
        assert self._problem is not None
        ranks, options, state = self._world.size, self._options, self._state
        if unstarted.awaits_partition(state):
            self._problem = replace(self._problem, owner=None, agent_names=())
        is_ownerless = self._problem.owner is None and options._allows_pooling()
        self._may_pool = is_ownerless or checkpoints.POOLING in state
        self._saved_region = snapshot.under(checkpoints.REGION, state)
        self._pooled_agents = int(state.get(checkpoints.POOLING, [0])[0])
        is_joint_work = self._problem.objective or options.solutions or self._is_replanning()
        if is_ownerless and is_joint_work and ranks > 1 and self._is_small():
            # A lone agent has the strongest means to improve, to list and to repair solutions.
            options = replace(options, agents=1, copies=1 if options.solutions else ranks)
            self._pooled_agents = ranks
        partition = method or options.partition
        self._problem = with_owners(self._problem, options._agents_for(ranks), partition)
        self._partition_seconds = time.perf_counter() - self._started
        agents = len(self._problem.agent_names)
        copies = options._copies_for(ranks, agents)
        self._options = replace(options._resolved(ranks), agents=agents, copies=copies)
        self._is_obvious = bool(obvious_cores(self._problem, 1, self._parties))
        if self._is_replanning():
            self._is_obvious |= not self._parties.any(not still_holds(self._problem))

    def _is_replanning(self) -> bool:
        """With an objective, or for a list of solutions, an earlier solution is only a seed."""
        problem = self._problem
        assert problem is not None
        return problem.start is not None and not (problem.objective or self._options.solutions)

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
        is_distributed = options.agents != 1 and options.copies == 1
        if not (self._may_pool and is_fit and is_distributed) or self._goal or self._listing:
            return ENDLESS
        return self._tuning.pool_effort + _POOL_EFFORT_PER_WORD * _size(self._problem)

    def _state_for(self, rank: int) -> tuple[dict[int, snapshot.State], IntArray]:
        """Return a rank's part of a stopped run's states. The first copy has its traffic."""
        agents, state = self._working_on(rank), self._state
        is_first = any(copy.number == 0 for copy in self._placement.copies_on(rank))
        traffic = checkpoints.traffic_from(state, agents if is_first else range(0))
        return checkpoints.agent_states(state, agents), traffic

    def _build_agents(self, views: list[AgentViews]) -> None:
        world, options, test_transport = self._world, self._options, self._test_transport
        graphs = world.gather({v.source.agent: v.source.neighbours.tolist() for v in views})
        neighbours = {agent: near for graph in graphs for agent, near in graph.items()}
        self._teams = world.broadcast(self._stages.run(lambda: form_teams(neighbours)))
        queue, brief = Vec(), self._own_brief()
        if brief.listed_below and len(self._teams) > 1:
            self._teams, options = [as_one(self._teams)], replace(options, breakouts=0)
        team_of = {agent: i for i, team in enumerate(self._teams) for agent in team.members}
        pool_effort = world.broadcast(world.on_root(self._pool_effort))
        terms, kind = (options, self._tuning, queue, brief), _controller_for(brief)
        self._optimises, self._lists = brief.aim is not None, brief.listed_below > 0
        controllers = self._stages.run(
            lambda: [
                kind(v, self._teams[team_of[v.source.agent]], *terms, copy)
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

    def _brief(self) -> Brief:
        assert self._problem is not None
        problem, parties = self._problem, self._parties
        firm = problem.firm
        firm = np.sort(problem.part.constraints.numbers[firm]) if problem.part else firm
        brief = Brief(start_times(problem, parties), firm if parties.any(len(firm)) else None)
        if problem.start is not None:
            first = FirstValues.of(problem, seeds(problem))
            brief = brief._replace(first_values=first, stays_close=not problem.objective)
        if self._listing:
            brief = brief._replace(listed_below=self._listing.limit)
        return self._goal.completed(brief, self._teams, parties) if self._goal else brief

    def _checkpoint(self) -> None:
        raise NotImplementedError

    def _start_agents(self, states: Mapping[int, snapshot.State]) -> None:
        """All ranks work out the same first budget."""
        steps = self._world.broadcast(self._goal.most_steps if self._goal else ENDLESS)
        self._scheduler = BudgetScheduler(self._teams, self._options, self._optimises, steps)
        sent = self._world.broadcast(sum(self._world.gather(self._host.traffic.total)))
        self._stages.run(lambda: self._restore_agents(states))
        self._rank.grant(self._scheduler.next_grants(sent))
        if not states:
            for controller in self._rank.controllers:
                controller.start()

    def _restore_agents(self, states: Mapping[int, snapshot.State]) -> None:
        if not states:
            return
        for controller in self._rank.controllers:
            _announced(controller.views)
            snapshot.restore(controller, states[controller.outbox.agent])

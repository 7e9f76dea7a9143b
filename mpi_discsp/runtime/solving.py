"""One run from start to finish: solving, pooling, the final gathering, and any sequel."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar, cast

import numpy as np

from mpi_discsp.agent.core.codes import SPENT
from mpi_discsp.agent.options import Options
from mpi_discsp.agent.snapshot import prefixed
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.partition.owners import with_owners
from mpi_discsp.model.problem import Problem
from mpi_discsp.runtime import checkpoints, region, unstarted
from mpi_discsp.runtime.collect.reports import below, report_of
from mpi_discsp.runtime.collect.verdict import RankReport, outcome_of
from mpi_discsp.runtime.control.budgets import Bounds
from mpi_discsp.runtime.control.ranks import POOL, Coordinator
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.outcome import PHASES, Outcome
from mpi_discsp.runtime.set_up import SetUp
from mpi_discsp.runtime.stages import Stages, StoppedError

if TYPE_CHECKING:
    from mpi_discsp.agent.listing import ListingController
    from mpi_discsp.runtime.sequels import Sequel

T = TypeVar("T")


def solve(problem: Problem, options: Options) -> Outcome:
    """Solve with all agents in this process."""
    outcome = SolverRun(problem, options, Communicator()).finish()
    assert outcome is not None
    return outcome


def _with_one_owner(problem: Problem) -> Problem:
    return with_owners(replace(problem, owner=None), 1, "blocks")


class SolverRun(SetUp):
    """Every rank makes one and calls `finish`.

    If a time limit or a signal stops the set-up, the outcome can be resumed all the same.
    """

    _has_all = False  # The agents have listed every solution.

    def finish(self) -> Outcome | None:
        """Gather the outcome, and return it on rank 0."""
        first = self._solve()
        goes_on = first is not None and self._may_have_sequel() and not first.stopped_by
        return self._with_sequel(first) if self._world.broadcast(goes_on) else first

    def _may_have_sequel(self) -> bool:
        goal, options = self._goal, self._options
        if goal is None:
            return options.relax or (self._problem is not None and self._is_replanning())
        return options.relax or options.explain or goal.is_coarse or bool(options.solutions)

    def _with_sequel(self, first: Outcome | None) -> Outcome | None:
        world, seconds = self._world, self._deadline - time.perf_counter()
        try:
            sequel = self._as_holder(lambda: self._sequel_to(first))
        except StoppedError as stop:
            if first is None:
                return None
            state = first.state or unstarted.state(True)
            return replace(first, stopped_by=stop.reason, state=state)
        if world.broadcast(sequel is None):
            if first is None:
                return None
            return replace(first, state={}, stopped_by="" if first.is_decided else "precision")
        terms = self._test_transport, self._tuning
        if sequel is None:  # This rank holds no problem, and only hosts agents of the sequel.
            return SolverRun(None, self._options, world, self._watch, None, *terms).finish()
        save, options = self._watch.checkpoint, sequel.options(seconds)
        if len(sequel.problem.agent_names) != options.agents:
            options = replace(options, agents=1, copies=1 if options.solutions else world.size)
        watch = replace(
            self._watch,
            checkpoint=save and (lambda later: save(sequel.combined(later))),
            score=self._watch.score if sequel.shows_score else None,
        )
        later = type(self)(
            sequel.problem, options, world, watch, sequel.saved, *terms, sequel.goal, sequel.listing
        ).finish()
        assert later is not None
        return sequel.combined(later)

    def _sequel_to(self, first: Outcome | None) -> Sequel | None:
        from mpi_discsp.runtime.sequels import kind_of_sequel

        problem = self._problem
        assert problem is not None and first is not None
        if (kind := kind_of_sequel(problem, self._goal, first, self._parties)) is None:
            return None
        if self._may_pool and self._is_small() and len(problem.agent_names) > 1:
            first = replace(first, pooled_agents=len(problem.agent_names))
            problem = _with_one_owner(problem)
        return kind(problem, first, self._saved_sequel, self._parties)

    def _solve(self) -> Outcome | None:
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
        return self._without_stopping(self._outcome_of_set_up)

    def _without_stopping(self, work: Callable[[], T]) -> T | None:
        """Work as in `_as_holder`, but to the end. A problem in its file may prove unreadable."""
        return self._world.on_root(work)

    def _run(self) -> str:
        """Return what cut the run short, if anything."""
        self._rank.take_solutions = self._take_solutions if self._lists else None
        if isinstance(self._rank, Coordinator):
            self._rank.on_bounds = self._on_bounds
            return self._world.broadcast(self._rank.run(self._scheduler, self._deadline))
        self._rank.run()
        return str(self._world.broadcast(None))

    def _take_solutions(self) -> None:
        def keep() -> None:
            assert self._listing is not None
            self._watch.solutions.append(self._listing.rows(shares, self._parties))
            self._has_all = self._parties.any(any(has_all for *_, has_all in found))

        listers = cast("Sequence[ListingController]", self._rank.controllers)
        own = [(one.listed_ids, one.take_solutions(), one.has_all) for one in listers]
        found = [one for some in self._to_holder(own) for one in some]
        shares = [(ids, rows) for ids, rows, _ in found]
        self._without_stopping(keep)

    def _to_holder(self, own: T) -> list[T]:
        return self._world.gather(own)

    def _on_bounds(self, bounds: Bounds) -> bool:
        assert self._goal is not None
        score, is_better = self._goal.note(bounds, time.perf_counter() - self._started)
        if score and self._watch.score:
            self._watch.score(score)
        return is_better

    def _grant_again(self) -> bool:
        world = self._world
        sent = sum(world.gather(self._host.traffic.total))
        grants = world.broadcast(world.on_root(lambda: self._scheduler.next_grants(sent)))
        self._rank.grant(grants)
        return bool(grants)

    def _search_region(self) -> Outcome | None:
        """Return, on rank 0, the run's outcome. It is None if the agents are to go on."""
        world, saved, self._saved_region = self._world, self._saved_region, {}
        blamed = region.blamed_variables(self._rank.controllers, world)  # All ranks take part.
        variables = saved.pop("variables", blamed)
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

        options = paused.options_left(self._deadline - time.perf_counter())
        options = replace(options, agents=1, copies=world.size, relax=False)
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
            self._problem = _with_one_owner(self._problem)
            self._pooled_agents, self._earlier_controls = self._options.agents or 1, sum(controls)
            self._options = replace(self._options, agents=1, copies=self._world.size)

        parts = [Contribution.of(controller) for controller in self._rank.controllers]
        own = parts, self._host.traffic.rows(), self._rank.control_messages
        gathered = self._world.gather(own)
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
        if outcome.is_decided:  # Some problems are decided at a glance.
            return replace(outcome, stopped_by="", state={})
        outcome = replace(outcome, stopped_by=self._stopped_by)
        if self._has_saved_agents() or self._saved_sequel:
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
        if self._lists:
            self._take_solutions()
        gave_up = any(standing.result == SPENT for standing in self._scheduler.standings)
        resumable = self._world.broadcast(bool(stopped_by) or gave_up or self._may_have_sequel())
        seconds = self._seconds(self._rank.seconds)
        found = [report_of(controller, resumable) for controller in self._rank.controllers]
        own = RankReport(found, self._host.traffic.rows(), self._rank.control_messages)
        return self._collect(own, stopped_by, seconds)

    def _collect(
        self, own: RankReport, stopped_by: str, seconds: Mapping[str, float]
    ) -> Outcome | None:
        def conclude() -> Outcome:
            assert self._problem is not None
            sizes = self._problem.size, len(self._problem.constraints)
            users = [rank.renumbered(*map(below, sizes)) for rank in ranks] if self._goal else ranks
            return self._outcome(users, stopped_by, seconds)

        ranks = self._world.gather(own)
        return self._without_stopping(conclude)

    def _outcome(
        self, ranks: list[RankReport], stopped_by: str, seconds: Mapping[str, float]
    ) -> Outcome:
        """The reports have nothing left of an extension."""
        assert self._problem is not None
        goal, problem, parties = self._goal, self._problem, self._parties
        outcome, bounds = outcome_of(problem, self._options, ranks, stopped_by, seconds, parties)
        state = outcome.state
        if goal and any(rank.agents for rank in ranks):
            outcome = goal.scored(outcome, bounds, parties)
            if state:
                state = {**state, **prefixed(checkpoints.GOAL, goal.save(outcome))}
        elif problem.objective:
            from mpi_discsp.runtime.goal import scored_at_a_glance

            outcome = scored_at_a_glance(problem, outcome, parties)
        if self._options.solutions:
            outcome = self._with_solutions(outcome)
        is_complete = outcome.is_decided and (outcome.all_found or not self._listing)
        if outcome.status == "satisfiable" and is_complete:
            outcome = replace(outcome, stopped_by="")
        is_explaining = outcome.status == "unsatisfiable" and self._options.explain
        is_explaining |= outcome.status == "satisfiable" and bool(outcome.stopped_by)
        is_open = is_explaining or not outcome.is_decided or self._may_have_sequel()
        if state and self._saved_sequel:
            state = {**state, **prefixed(checkpoints.SEQUEL, self._saved_sequel)}
        return replace(
            outcome,
            control_messages=outcome.control_messages + self._earlier_controls,
            pooled_agents=self._pooled_agents,
            state=self._marked(state) if state and is_open else {},
        )

    def _with_solutions(self, outcome: Outcome) -> Outcome:
        assert self._problem is not None
        store, is_solved = self._watch.solutions, outcome.status == "satisfiable"
        is_empty = not self._parties.any(self._problem.size)  # It has one solution, or none.
        if is_solved and is_empty and not len(store):
            store.append(outcome.values[None])
        elif not len(store):
            size = self._listing.problem.size if self._listing else self._problem.size
            store.append(outcome.values[None][:0, :size])
        values = outcome.values
        if self._listing and len(store):
            values = np.append(store[:1][0], values[store.shape[1] :]).astype(values.dtype)
        all_found = self._has_all or is_empty or outcome.status == "unsatisfiable"
        return replace(outcome, values=values, solutions=store, all_found=all_found)

    def _marked(self, state: Mapping[str, IntArray]) -> Mapping[str, IntArray]:
        mark = {checkpoints.POOLING: np.array([self._pooled_agents])}
        return {**state, **mark} if self._may_pool else state

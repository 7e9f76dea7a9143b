"""The further runs that an answer may call for. Each goes on under what is left of the limits.

A checkpoint holds the finished agents of the first run, and the sequel's own state beside them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.agent.options import Options
from mpi_discsp.agent.snapshot import prefixed, under
from mpi_discsp.model import check, replanning
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.objective import extending
from mpi_discsp.model.objective.extension import Extension
from mpi_discsp.model.objective.objective import FIRM, cost_of
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.problem import Problem
from mpi_discsp.runtime import unstarted
from mpi_discsp.runtime.checkpoints import GOAL, SEQUEL, without_sequel
from mpi_discsp.runtime.collect.cores import blamed_part
from mpi_discsp.runtime.collect.solutions import Listing
from mpi_discsp.runtime.goal import Goal
from mpi_discsp.runtime.outcome import SCORE_COLUMNS, Outcome

# With these, the problems of `tests/support/listing.py` move as few variables as can be.
_CLOSENESS_STEPS, _CLOSENESS_STEPS_PER_VARIABLE = 10_000, 10
_SMALL, _MOST_FOR_CLOSENESS = 300, 5_000  # These are numbers of variables.
_MOVES_PER_FAULT = 3  # A repair that has moved no more has stayed near the damage.


class Sequel:
    """The holder runs `problem` on the terms here, and gives each outcome to `combined`."""

    problem: Problem
    goal: Goal | None = None
    listing: Listing | None = None
    shows_score = True  # The user wants to hear how its goal is coming along.

    def __init__(self, first: Outcome, saved: Mapping[str, IntArray]) -> None:
        self.first, self.saved = first, saved

    def options(self, seconds: float) -> Options:
        return self.first.options_left(seconds)

    def combined(self, later: Outcome) -> Outcome:
        first = self.first
        state = without_sequel(first.state) or unstarted.state(True)
        state |= prefixed(SEQUEL, self._state(later))
        both = replace(
            first.followed_by(later),
            seconds={name: part + later.seconds[name] for name, part in first.seconds.items()},
            state=state if later.state else {},
        )
        if later.is_state_inherited:  # It has not begun, so all that was known is in the state.
            return replace(both, is_state_inherited=True)
        return self._answer(both, later)

    def _state(self, later: Outcome) -> Mapping[str, IntArray]:
        return later.state

    def _answer(self, both: Outcome, later: Outcome) -> Outcome:
        raise NotImplementedError

    def _extension(self) -> Extension | None:
        return Extension.restore(saved) if (saved := under(GOAL, self.saved)) else None

    def _trace_of(self, later: Outcome) -> NDArray[np.float64]:
        """Return the later run's score trace, with the seconds since the start of the first."""
        trace = later.score_trace.copy()
        trace[:, SCORE_COLUMNS.index("seconds")] += self.first.seconds["solve"]
        return trace


# It takes the problem, the first outcome, the sequel's saved state and the parties.
SequelKind: TypeAlias = Callable[[Problem, Outcome, Mapping[str, IntArray], Parties], Sequel]


def _without_explanation(options: Options) -> Options:
    return replace(options, relax=False, explain=False, smallest=False, cores=1)


class Relaxation(Sequel):
    """There is no solution, so the agents look for the assignment that gives up least."""

    def __init__(
        self, problem: Problem, first: Outcome, saved: Mapping[str, IntArray], parties: Parties
    ) -> None:
        super().__init__(first, saved)
        self._whole, self.problem = problem, extending.relaxed(problem)
        extension = self._extension() or extending.for_optimum(self.problem, None, parties)
        least = 0
        for core in first.cores:  # They share no constraint, and one of each must be given up.
            savings = (-problem.prices.get(c, 1) for c in core.constraints.tolist())
            least -= parties.greatest(max(savings, default=None)) or 0
        self.goal = Goal(self.problem, extension, first.values, least).resumed(under(GOAL, saved))

    def options(self, seconds: float) -> Options:
        return _without_explanation(replace(super().options(seconds), solutions=None))

    def _answer(self, both: Outcome, later: Outcome) -> Outcome:
        if later.status == "unsatisfiable":  # The firm constraints leave nothing to choose from.
            return replace(both, score=None, score_trace=both.score_trace[:0])
        if later.status == "satisfiable":
            violated = check.violated(self._whole.constraints, later.values)
            both = replace(both, values=later.values, violated=violated)
        return replace(both, score=later.score, score_trace=self._trace_of(later))


class Refinement(Sequel):
    """The costs were too wide to be counted exactly. Below the best so far, fewer are."""

    def __init__(
        self, problem: Problem, first: Outcome, saved: Mapping[str, IntArray], parties: Parties
    ) -> None:
        super().__init__(first, saved)
        self.problem = problem
        most = cost_of(problem, first.values, parties)
        extension = self._extension() or extending.for_optimum(problem, most, parties)
        self.goal = Goal(problem, extension, first.values).resumed(under(GOAL, saved))

    def options(self, seconds: float) -> Options:
        return replace(super().options(seconds), solutions=None)

    def _answer(self, both: Outcome, later: Outcome) -> Outcome:
        assert later.status != "unsatisfiable", "the first solution is one of the later run"
        if later.status != "satisfiable":
            return both
        assert both.score and both.score.value is not None
        assert later.score and later.score.value is not None and self.problem.objective
        if self.problem.objective.sign * (later.score.value - both.score.value) > 0:
            return both
        trace = np.vstack([both.score_trace, self._trace_of(later)[-1:]])
        return replace(
            both, values=later.values, cores=later.cores, score=later.score, score_trace=trace
        )


class _CostLimited(Sequel):
    """The run has no goal. Its problem has added constraints that limit the cost instead."""

    _added: Extension

    def options(self, seconds: float) -> Options:
        return replace(super().options(seconds), relax=False)

    def _state(self, later: Outcome) -> Mapping[str, IntArray]:
        return {**later.state, **prefixed(GOAL, self._added.save())}


class Bottleneck(_CostLimited):
    """The agents refute that anything is better than the optimum, and explain why."""

    def __init__(
        self, problem: Problem, first: Outcome, saved: Mapping[str, IntArray], parties: Parties
    ) -> None:
        super().__init__(first, saved)
        self._whole = problem
        assert problem.objective is not None and first.score is not None
        # Within the tolerance, there may well be a better solution.
        slack = math.ceil(first.score.tolerance * problem.objective.unit)
        cost = cost_of(problem, first.values, parties) - slack
        self._added = self._extension() or extending.for_bottleneck(problem, cost, parties)
        posed = self._added.applied_to(problem)
        added = dict.fromkeys(range(len(problem.constraints), len(posed.constraints)), FIRM)
        self.problem = replace(posed, prices={**problem.prices, **added})

    def _answer(self, both: Outcome, later: Outcome) -> Outcome:
        if later.status == "satisfiable":
            raise RuntimeError("the agents found a solution that is better than their optimum")
        return replace(both, cores=tuple(blamed_part(self._whole, core) for core in later.cores))


class Alternatives(_CostLimited):
    """The agents list the solutions that are as good as the optimum."""

    def __init__(
        self, problem: Problem, first: Outcome, saved: Mapping[str, IntArray], parties: Parties
    ) -> None:
        super().__init__(first, saved)
        cost = cost_of(problem, first.values, parties)
        self._added = self._extension() or extending.for_bottleneck(problem, cost + 1, parties)
        self.problem, self.listing = self._added.applied_to(problem), Listing(problem, cost)

    def _answer(self, both: Outcome, later: Outcome) -> Outcome:
        assert later.status != "unsatisfiable", "the optimum is a solution of the later run"
        assert later.solutions is not None
        values = later.solutions[:1][0] if len(later.solutions) else both.values
        return replace(both, values=values, solutions=later.solutions, all_found=later.all_found)


class Closeness(Sequel):
    """The agents spend a little effort on a solution in which fewer variables have moved."""

    shows_score = False

    def __init__(
        self,
        problem: Problem,
        first: Outcome,
        saved: Mapping[str, IntArray],
        parties: Parties,
        *,
        moved: int,
        size: int,
    ) -> None:
        """Of all parties' `size` variables, `moved` have a new value in the first solution."""
        super().__init__(first, saved)
        self.problem, self._moved = replanning.staying_close(problem), moved
        extension = extending.for_optimum(self.problem, None, parties)
        self.goal = Goal(self.problem, extension, first.values)
        self.goal.most_steps = _CLOSENESS_STEPS + _CLOSENESS_STEPS_PER_VARIABLE * size

    def options(self, seconds: float) -> Options:
        return _without_explanation(super().options(seconds))

    def combined(self, later: Outcome) -> Outcome:
        """There is a solution whenever this is stopped, so it is never resumed."""
        both = replace(super().combined(later), stopped_by="", state={}, is_state_inherited=False)
        moved = later.score.value if later.score else None
        is_closer = moved is not None and moved < self._moved
        return replace(both, values=later.values) if is_closer else both

    def _answer(self, both: Outcome, later: Outcome) -> Outcome:
        return both


def _closeness_if_due(problem: Problem, first: Outcome, parties: Parties) -> SequelKind | None:
    """A large problem is left as it is if its repair was easy, or has stayed near the damage."""
    options = first.options
    can_optimise = options.preset != "paper" and options._allows_copies()
    if problem.start is None or options.solutions or not can_optimise:
        return None
    own_moved = len(replanning.moved(problem, first.values))
    moved, size = parties.sums([own_moved, int(problem.is_own.sum())])
    if not moved:
        return None
    if size > _SMALL:
        if size > _MOST_FOR_CLOSENESS or not (first.breakouts or len(first.switches)):
            return None
        (faults,) = parties.sums([replanning.count_faults(problem)])
        if moved <= _MOVES_PER_FAULT * faults:
            return None
    return partial(Closeness, moved=moved, size=size)


def kind_of_sequel(
    problem: Problem, goal: Goal | None, first: Outcome, parties: Parties
) -> SequelKind | None:
    """The first run must have come to its end."""
    if first.status == "unsatisfiable":
        if not first.options.relax or parties.any(not all(d.intervals for d in problem.domains)):
            return None
        # If nothing is violated, the costs are too high, and no constraint is to blame.
        can_give_up = parties.any(problem.size) and parties.any(len(first.violated))
        return Relaxation if can_give_up else None
    if goal is None or first.score is None:
        return _closeness_if_due(problem, first, parties)
    if first.score.optimal and first.options.solutions:
        return None if goal.extension.error else Alternatives
    if first.score.optimal:
        return Bottleneck if first.options.explain else None
    if not goal.is_coarse:
        return None
    finer = extending.for_optimum(problem, cost_of(problem, first.values, parties), parties)
    return Refinement if finer.grain < goal.extension.grain else None

"""The holder's side of optimising: what the agents are given, and what their levels are worth."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from mpi_discsp.agent.core.brief import Brief, FirstValues, Tables
from mpi_discsp.agent.core.codes import ENDLESS, INFINITY
from mpi_discsp.agent.core.team import Team
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.objective.extending import for_optimum
from mpi_discsp.model.objective.extension import Extension
from mpi_discsp.model.objective.factors import factors_of
from mpi_discsp.model.objective.objective import MAKESPAN, cost_of
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.project import Project
from mpi_discsp.runtime.control.budgets import Bounds
from mpi_discsp.runtime.outcome import SCORE_COLUMNS, Core, Outcome, Score

_MOST_ROWS = 2**14  # A longer trace loses every other row.
_MOST_ANNEALED = 10_000  # One step on more variables would hold up a stop for too long.


@dataclass
class History:
    """What rank 0 has heard from the agents."""

    bounds: Bounds = field(default_factory=Bounds)
    rows: list[list[float]] = field(default_factory=list)  # They are for `Outcome.score_trace`.


class Goal:
    """The agents get `problem` with the extension.

    `first_values` are those to start from, and no solution costs less than `least`.
    """

    def __init__(
        self,
        problem: Problem,
        extension: Extension,
        first_values: IntArray | None = None,
        least: int | None = None,
    ) -> None:
        assert problem.objective is not None
        self.problem, self.posed, self.extension = problem, extension.applied_to(problem), extension
        self._objective, self._first_values = problem.objective, first_values
        self._least, self.history = least, History()
        # A lower level need not be a lower cost, so the cheapest that has been checked is kept.
        self._cheapest: IntArray | None = None
        self._earlier_seconds = 0.0
        self.most_steps = ENDLESS  # The agents give up after so many.
        self.is_coarse = extension.error > 0 and not problem.objective.decimals

    @classmethod
    def of(cls, problem: Problem, saved: Mapping[str, IntArray], parties: Parties) -> Goal:
        extension = Extension.restore(saved) if saved else for_optimum(problem, None, parties)
        return cls(problem, extension).resumed(saved)

    def resumed(self, saved: Mapping[str, IntArray]) -> Goal:
        if saved:
            rows = saved["trace"].astype("<i8").view("<f8").reshape(-1, len(SCORE_COLUMNS)).tolist()
            self.history = History(Bounds(*saved["bounds"].tolist()), rows)
            self._earlier_seconds, self._cheapest = rows[-1][0], saved.get("cheapest")
        return self

    def save(self, outcome: Outcome) -> dict[str, IntArray]:
        trace = outcome.score_trace.astype("<f8").reshape(-1).view("<i8")
        bounds = np.array([self.history.bounds.level, self.history.bounds.floor])
        cheapest = {} if self._cheapest is None else {"cheapest": self._cheapest}
        return {**self.extension.save(), "trace": trace, "bounds": bounds, **cheapest}

    def completed(self, brief: Brief, teams: Sequence[Team], parties: Parties) -> Brief:
        problem, extension = self.problem, self.extension
        aim, first = extension.aim, brief.first_values
        if self._first_values is not None:
            first = FirstValues.of(problem, self._first_values)
        if self._least is not None:
            aim = aim._replace(floor=(self._least - extension.base) // extension.grain)
        tables, factors = None, None if brief.starts else factors_of(problem, parties)
        # A team can turn its cells into a level only if it has all the costs, and the goal.
        if factors and aim.owner >= 0:
            involved = factors.paying | {aim.owner}
            if any(involved.issubset(team.members) for team in teams):
                offset = extension.base - factors.base
                sizes = factors.variables, factors.number, factors.beyond, factors.most_values
                tables = Tables(factors.by_agent, offset, extension.grain, *sizes)
        return brief._replace(aim=aim, tables=tables, first_values=first, project=self._project())

    def _project(self) -> Project | None:
        problem, objective = self.problem, self._objective
        is_plain = objective.measure == MAKESPAN and not (objective.terms or objective.peaks)
        if not is_plain or len(problem.agent_names) > 1 or problem.size > _MOST_ANNEALED:
            return None
        project = Project.of(problem)
        offsets = {problem.domain(task.start).offset for task in project.tasks}
        return project if project.is_whole and len(offsets) == 1 else None

    def note(self, bounds: Bounds, seconds: float) -> tuple[Score | None, bool]:
        """Return the score if that is news, and whether it has a better solution."""
        is_better = bounds.level < self.history.bounds.level
        if not self.history.bounds.tighten(bounds.level, bounds.floor):
            return None, False
        level, extension = self.history.bounds.level, self.extension
        cost = extension.cost_at(level) + extension.error if level < INFINITY else None
        score = self._score(cost)
        if len(self.history.rows) == _MOST_ROWS:
            del self.history.rows[1::2]
        self.history.rows.append(self._row(score, seconds))
        return score, is_better

    def scored(self, outcome: Outcome, bounds: Bounds, parties: Parties) -> Outcome:
        """Check the agents' claims against the true cost of their solution."""
        self.history.bounds.tighten(bounds.level, bounds.floor)
        level, floor = self.history.bounds.level, self.history.bounds.floor
        extension = self.extension
        found = [outcome.values] if outcome.status == "satisfiable" else []
        if self._cheapest is not None:
            found.append(self._cheapest)
        costs, cost = [cost_of(self.problem, values, parties) for values in found], None
        if found:
            assert outcome.status != "unsatisfiable"
            cost, self._cheapest = min(costs), found[costs.index(min(costs))]
            outcome = replace(
                outcome,
                status="satisfiable",
                values=self._cheapest,
                violated=outcome.violated[:0],
                suspects=(),
            )
        least, beyond = extension.cost_at(floor), extension.cost_at(level + 1) + extension.error
        if cost is not None and level < INFINITY and not least <= cost < beyond:
            raise RuntimeError("the agents' bounds exclude the cost of their own solution")
        score, most = self._score(cost, is_final=True), self._objective.most
        if cost is not None and most is not None and cost > most:
            outcome, score = _too_dear(self.problem, outcome, score.optimal), self._score(None)
        if outcome.status == "unsatisfiable":
            score = replace(score, bound=None)
        rows = [*self.history.rows, self._row(score, outcome.seconds["solve"])]
        return replace(outcome, score=score, score_trace=np.array(rows))

    def _score(self, cost: int | None, is_final: bool = False) -> Score:
        objective, extension, bounds = self._objective, self.extension, self.history.bounds
        least = extension.cost_at(bounds.floor) if bounds.floor > -INFINITY else None
        is_optimal, slack = False, 0
        if cost is not None and least is not None and is_final:
            # Whole costs are called optimal only if they are so exactly.
            is_optimal = cost == least or (bounds.level <= bounds.floor and objective.decimals > 0)
            if is_optimal:
                slack, least = cost - least, cost
        tolerance = abs(objective.value(slack + 2 * objective.doubt))
        value, bound = (None if c is None else objective.shown(c) for c in (cost, least))
        return Score(objective.name, objective.sense, value, bound, is_optimal, tolerance)

    def _row(self, score: Score, seconds: float) -> list[float]:
        numbers = self._earlier_seconds + seconds, score.value, score.bound
        return [math.nan if number is None else float(number) for number in numbers]


def scored_at_a_glance(problem: Problem, outcome: Outcome, parties: Parties) -> Outcome:
    """Score an outcome for which no agent has worked."""
    objective, is_solved = problem.objective, outcome.status == "satisfiable"
    assert objective is not None
    cost = cost_of(problem, outcome.values, parties) if is_solved else None
    has_choice = parties.any(problem.size)
    if cost is not None and objective.most is not None and cost > objective.most:
        outcome, cost = _too_dear(problem, outcome, not has_choice), None
    value = None if cost is None else objective.shown(cost)
    bound = None if has_choice else value
    score = Score(objective.name, objective.sense, value, bound, bound is not None, 0)
    return replace(outcome, score=score)


def _too_dear(problem: Problem, outcome: Outcome, is_proven: bool) -> Outcome:
    """No constraint is violated, so the whole problem is to blame."""
    whole = Core(np.arange(problem.size), np.arange(len(problem.constraints)))
    if is_proven:
        return replace(outcome, status="unsatisfiable", cores=(whole,))
    return replace(outcome, status="unknown")

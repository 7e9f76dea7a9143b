"""Extends a problem that has owners and at least one variable, to optimise or to explain that."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mpi_discsp.model.builder import ColumnBuilder
from mpi_discsp.model.expressions.tree import Op, Var, call, variables_of
from mpi_discsp.model.lowering.additions import Additions
from mpi_discsp.model.objective.agent_tree import AgentTree
from mpi_discsp.model.objective.extension import EVERY_VARIABLE, NO_GOAL, Aim, Extension
from mpi_discsp.model.objective.objective import COLORS, FIRM, GIVEN_UP, MAKESPAN, Objective
from mpi_discsp.model.objective.summands import Summands
from mpi_discsp.model.objective.terms import Amount, Penalty
from mpi_discsp.model.objective.totals import Total, Totals, peak_of, task_ends
from mpi_discsp.model.parts.parties import WHOLE, Parties
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.planning import horizon_name
from mpi_discsp.model.scheduling.project import Project


def for_optimum(problem: Problem, most: int | None = None, parties: Parties = WHOLE) -> Extension:
    """The goal stands for the problem's objective. Some solution costs no more than `most`."""
    extender = _Extender(problem, parties)
    return extender.extension(extender.total(most, keeps_constraints=True))


def for_bottleneck(problem: Problem, cost: int, parties: Parties = WHOLE) -> Extension:
    """Its solutions are those that cost less than so much, as far as the grain can tell."""
    extender = _Extender(problem, parties)
    total, additions = extender.total(cost - 1, keeps_constraints=False), extender.additions
    level = (cost - total.error - 1 - total.base) // total.grain
    goals = [] if total.goal is None else [total.goal]
    if total.goal == EVERY_VARIABLE:
        goals = np.flatnonzero(problem.is_own).tolist()
    for x in goals:
        additions.require(call(Op.LE, Var(x), level + additions.domain(x).offset))
    return extender.extension(total._replace(goal=NO_GOAL))


def relaxed(problem: Problem) -> Problem:
    """Return a problem in which whatever has a price is soft. No task may outlast the horizon."""
    schedule, names, part = problem.schedule, problem.constraint_names, problem.part
    fixed = {horizon_name(problem.name(task)) for task in (schedule.choices if schedule else ())}
    terms, hard = [], []
    for index, constraint in enumerate(problem.constraints):
        price = problem.prices.get(index, 1)
        if price == FIRM or (fixed and len(names) and names[index] in fixed):
            hard.append(index)
        else:
            terms.append(Penalty(constraint, price))
    kept = np.array(hard, np.int64)
    if part:
        ids = replace(part.constraints, numbers=part.constraints.numbers[kept])
        part = replace(part, constraints=ids)
    return replace(
        problem,
        constraints=problem.constraints.take(kept),
        constraint_names=(),
        schedule=schedule and schedule.renumbered({x: x for x in range(problem.size)}, {}),
        objective=Objective(GIVEN_UP, terms),
        prices={},
        start=None,
        part=part,
    )


class _Extender:
    def __init__(self, problem: Problem, parties: Parties) -> None:
        assert problem.objective is not None
        self._problem, self._objective, self._parties = problem, problem.objective, parties
        self.additions = Additions(problem)
        self._summands = Summands(self.additions, parties)
        self._origins: dict[int, int] = {}

    def total(self, most: int | None, keeps_constraints: bool) -> Total:
        """If it `keeps_constraints`, the total may rely on what they imply."""
        problem, objective, parties = self._problem, self._objective, self._parties
        if objective.measure == COLORS:
            first = parties.greatest(problem.domain(0).low if problem.size else None)
            return Total(EVERY_VARIABLE, 1 - (first or 0), 1, 0)
        scopes = [t.scope for t in objective.terms if problem.part or not isinstance(t, Amount)]
        tree = AgentTree(self.additions, [*scopes, *map(variables_of, objective.peaks)], parties)
        totals, self._origins = Totals(self.additions, self._summands, tree, parties), tree.origins
        for term in objective.terms:
            if not problem.part or parties.keeps(problem, term.scope):
                self._summands.add(term)
        if parties.any(objective.peaks):
            kept = [expr for expr in objective.peaks if parties.keeps(problem, variables_of(expr))]
            totals.add_greatest([peak_of(expr, self.additions) for expr in kept], objective.unit)
        if objective.measure == MAKESPAN:
            can_count = keeps_constraints and problem.schedule
            least = Project.of(problem).least_makespan() if can_count else None
            totals.add_greatest(task_ends(self.additions, keeps_constraints), objective.unit, least)
        return totals.total(most)

    def extension(self, total: Total) -> Extension:
        additions, columns = self.additions, ColumnBuilder()
        for constraint in additions.take():
            columns.append(constraint)
        goal = NO_GOAL if total.goal is None else total.goal
        owner = additions.owner(goal) if goal >= 0 else -1
        extension = Extension(
            Aim(goal, np.array(self._summands.costs, np.int64), owner),
            total.base,
            total.grain,
            total.error,
            additions.domains,
            np.array(additions.owners, np.int32),
            columns.build(),
        )
        if self._problem.part is None:
            return extension
        from mpi_discsp.model.parts.extensions import shared_out

        return shared_out(extension, self._problem, self._origins, self._parties)

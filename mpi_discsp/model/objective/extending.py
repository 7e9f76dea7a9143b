"""The three ways to extend a problem that has owners and at least one variable."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mpi_discsp.model.builder import ColumnBuilder
from mpi_discsp.model.constraints import Constraint, Predicate
from mpi_discsp.model.expressions.tree import Op, Var, call, variables_of
from mpi_discsp.model.lowering.additions import Additions
from mpi_discsp.model.objective.agent_tree import AgentTree
from mpi_discsp.model.objective.extension import EVERY_VARIABLE, NO_GOAL, Aim, Extension
from mpi_discsp.model.objective.objective import COLORS, FIRM, GIVEN_UP, MAKESPAN, Objective
from mpi_discsp.model.objective.summands import Summands
from mpi_discsp.model.objective.terms import Amount, Penalty
from mpi_discsp.model.objective.totals import Total, Totals, peak_of, task_ends
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.planning import horizon_name
from mpi_discsp.model.scheduling.project import Project


def for_optimum(problem: Problem, most: int | None = None) -> Extension:
    """The goal stands for the problem's objective. Some solution costs no more than `most`."""
    additions, summands, total = _totalled(problem, most, keeps_constraints=True)
    return _extension(additions, summands, total, [])


def for_bottleneck(problem: Problem, cost: int) -> Extension:
    """Its solutions are those that cost less than so much, as far as the grain can tell."""
    additions, summands, total = _totalled(problem, cost - 1, keeps_constraints=False)
    level = (cost - total.error - 1 - total.base) // total.grain
    for x in range(problem.size) if total.goal == EVERY_VARIABLE else [total.goal]:
        additions.require(call(Op.LE, Var(x), level + additions.domain(x).offset))
    return _extension(additions, summands, total._replace(goal=NO_GOAL), [])


def for_relaxation(problem: Problem) -> Extension:
    """Any constraint that has a price may be given up, and the goal stands for what that costs."""
    additions = Additions(problem)
    summands, stand_ins, others = Summands(additions), [], []
    prices = prices_of(problem)
    for index, price in prices.items():
        summands.add_penalty(problem.constraints[index], price)
        first, *rest = additions.take() or [Predicate(1)]
        stand_ins.append(first)
        others += rest
    additions.made = [*stand_ins, *others]
    total = Totals(additions, summands, AgentTree(problem, ())).total()
    return _extension(additions, summands, total, list(prices))


def prices_of(problem: Problem) -> dict[int, int]:
    """Return the price of each constraint that may be given up. None may outlast the horizon."""
    tasks = problem.schedule.choices if problem.schedule else ()
    fixed, names = {horizon_name(problem.name(task)) for task in tasks}, problem.constraint_names
    prices = ((c, problem.prices.get(c, 1)) for c in range(len(problem.constraints)))
    return {c: price for c, price in prices if price != FIRM and not (fixed and names[c] in fixed)}


def relaxed(problem: Problem) -> Problem:
    """Return the problem that `for_relaxation` stands for, in terms that have no extension."""
    prices = prices_of(problem)
    terms = [Penalty(problem.constraints[index], price) for index, price in prices.items()]
    hard = np.delete(np.arange(len(problem.constraints)), np.array(list(prices), np.int64))
    objective = Objective(GIVEN_UP, terms)
    return replace(problem, constraints=problem.constraints.take(hard), objective=objective)


def _totalled(
    problem: Problem, most: int | None, keeps_constraints: bool
) -> tuple[Additions, Summands, Total]:
    """If it `keeps_constraints`, the total may rely on what they imply."""
    objective, additions = problem.objective, Additions(problem)
    assert objective is not None
    summands = Summands(additions)
    if objective.measure == COLORS:
        return additions, summands, Total(EVERY_VARIABLE, 1 - problem.domain(0).low, 1, 0)
    scopes = [term.scope for term in objective.terms if not isinstance(term, Amount)]
    scopes += map(variables_of, objective.peaks)
    totals = Totals(additions, summands, AgentTree(problem, scopes))
    for term in objective.terms:
        summands.add(term)
    if objective.peaks:
        peaks = [peak_of(expr, additions) for expr in objective.peaks]
        summands.add_multiple(totals.greatest(peaks), objective.unit)
    if objective.measure == MAKESPAN:
        least = Project.of(problem).least_makespan() if keeps_constraints else None
        ends = task_ends(additions, keeps_constraints)
        summands.add_multiple(totals.greatest(ends, least), objective.unit)
    return additions, summands, totals.total(most)


def _extension(
    additions: Additions, summands: Summands, total: Total, replaced: Sequence[int]
) -> Extension:
    columns = ColumnBuilder()
    made: list[Constraint] = additions.take()
    for constraint in made:
        columns.append(constraint)
    return Extension(
        Aim(total.goal, np.array(summands.costs, np.int64)),
        total.base,
        total.grain,
        total.error,
        additions.domains,
        np.array(additions.hosts, np.int64),
        columns.build(),
        np.array(replaced, np.int64),
    )

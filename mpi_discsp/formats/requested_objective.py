"""Gives a problem the objective of `--minimize` or `--maximize`, in place of any of its own."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.costs import asks_for_cost_zero
from mpi_discsp.formats.request import Request
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.objective.building import ObjectiveBuilder, checked
from mpi_discsp.model.objective.objective import COST, MEASURES, Objective
from mpi_discsp.model.problem import Problem


def with_objective(problem: Problem, request: Request) -> Problem:
    """A variable's name comes before `cost`, `makespan` and `colors`."""
    text, own = (request.minimize or request.maximize or "").strip(), problem.objective
    is_word = text.lower() in (COST, *MEASURES) and text not in problem.variable_names
    if request.asks_for(COST) and own and (is_word or own.name in (COST, "utility")):
        return problem
    try:
        if is_word:
            changed = _with_word(problem, request, text.lower())
        else:
            changed = _with(problem, request, text)
    except InputError as error:
        option = "--minimize" if request.minimize else "--maximize"
        remedy = suggestion(text, (COST, *MEASURES), error.remedy) if not is_word else error.remedy
        raise InputError(f"{option}: {error.cause}", remedy) from None
    if own is None or (changed.objective and changed.objective.name == own.name):
        return changed
    note = f"the file's own objective ({own.name}) was replaced, with any soft constraints"
    return replace(changed, notes=[*changed.notes, note])


def _with_word(problem: Problem, request: Request, word: str) -> Problem:
    if request.maximize:
        raise InputError(f"{word} cannot be maximised", f"Write --minimize {word}")
    if word != COST:
        measure = MEASURES[word]
        return checked(replace(problem, objective=Objective(measure, measure=measure)))
    if asks_for_cost_zero(problem):
        remedy = "Ask for that when the original file is read, or use --relax"
        raise InputError("the costs have already been turned into constraints", remedy)
    raise InputError("the problem has no costs", "Give an expression, or use --relax")


def _with(problem: Problem, request: Request, text: str) -> Problem:
    from mpi_discsp.formats.toml.notation import Notation
    from mpi_discsp.formats.toml.objective import add_amount, name_of
    from mpi_discsp.model.scheduling.planning import Planner

    builder = ProblemBuilder.with_variables_of(problem)
    planner, costs = Planner(builder, 0), ObjectiveBuilder(builder)
    if problem.schedule:
        planner.durations = dict(problem.schedule.durations)
        planner.choices = dict(problem.schedule.choices)
    costs.state(name_of([text]), request.maximize is not None)
    add_amount(builder, costs, Notation(builder, planner), text, 1)
    added, count = builder.build(), len(problem.constraints)
    if len(added.constraints):  # It says that the objective has a value.
        names = list(problem.constraint_names) or [""] * count
        problem = replace(
            problem,
            constraints=problem.constraints.take(np.arange(count)).followed_by(added.constraints),
            constraint_names=[*names, *added.constraint_names],
            prices={**problem.prices, **{count + c: price for c, price in added.prices.items()}},
        )
    return costs.attached(problem)

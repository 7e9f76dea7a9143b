"""Subproblems (the paper's Definition 2), as problems of their own."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from mpi_discsp.model.arrays import IntArray, take_rows
from mpi_discsp.model.builder import ColumnBuilder
from mpi_discsp.model.problem import Problem, renumber


def subproblem(problem: Problem, variables: Iterable[int], constraints: Iterable[int]) -> Problem:
    """Return the given variables, under what remains of the given constraints among them.

    A resource or an all-different keeps binding the variables that remain. Any other constraint
    goes when one of its variables does, and the objective goes when any variable does.
    """
    place = {int(variable): new for new, variable in enumerate(sorted(variables))}
    columns, kept = ColumnBuilder(), {}
    new_rows: dict[int, int] = {}  # A row that whole constraints share is copied only once.
    for index in sorted(map(int, constraints)):
        constraint = problem.constraints[index]
        if remainder := constraint.restricted(place):
            kept[index], old = len(columns), int(problem.constraints.parameter_row[index])
            if remainder is constraint and old not in new_rows:
                new_rows[old] = columns.row_for(constraint)
            row = new_rows[old] if remainder is constraint else columns.row_for(remainder)
            columns.append_with_row(remainder.kind, [place[x] for x in remainder.scope], row)
    chosen = np.array(list(place), np.int64)
    domains, domain_of = renumber(problem.domain_of[chosen], len(problem.domains))
    names = problem.constraint_names
    return replace(
        problem,
        variable_names=[problem.name(variable) for variable in place],
        domains=[problem.domains[index] for index in domains],
        domain_of=domain_of,
        constraints=columns.build(),
        constraint_names=[names[index] for index in kept] if len(names) else (),
        owner=None if problem.owner is None else problem.owner[chosen],
        schedule=problem.schedule and problem.schedule.renumbered(place, kept),
        notes=(),
        start=None if problem.start is None else problem.start[chosen],
        objective=problem.objective if len(place) == problem.size else None,
        prices={kept[c]: price for c, price in problem.prices.items() if c in kept},
    )


def with_background(problem: Problem, variables: IntArray, constraints: IntArray) -> Problem:
    """Return a core with what it rests on: the firm constraints, and the objective."""
    columns = problem.constraints
    needed = take_rows(columns.scope_offsets, columns.scopes, problem.firm)[1]
    everything = np.arange(problem.size) if problem.objective else needed
    variables = np.union1d(variables, everything)
    return subproblem(problem, variables, np.union1d(constraints, problem.firm))

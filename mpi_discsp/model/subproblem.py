"""Subproblems (the paper's Definition 2), as problems of their own."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from mpi_discsp.model.builder import ColumnBuilder
from mpi_discsp.model.problem import Problem, renumber


def subproblem(problem: Problem, variables: Iterable[int], constraints: Iterable[int]) -> Problem:
    """Return the given variables, under what remains of the given constraints among them.

    A resource or an all-different keeps binding the variables that remain. Any other constraint
    goes when one of its variables does.
    """
    place = {int(variable): new for new, variable in enumerate(sorted(variables))}
    columns, kept = ColumnBuilder(), {}
    for index in sorted(map(int, constraints)):
        if remainder := problem.constraints[index].restricted(place):
            kept[index] = len(columns)
            scope = [place[variable] for variable in remainder.scope]
            columns.append(remainder.decode(scope, remainder.parameters()))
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
    )

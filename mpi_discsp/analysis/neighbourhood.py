"""Chooses the part of a constraint graph that is worth drawing, and small enough to be read."""

from __future__ import annotations

from typing import Final, NamedTuple

import numpy as np

from mpi_discsp.model.arrays import BoolArray, IntArray, distinct, row_of_items, take_rows
from mpi_discsp.model.problem import ConstraintColumns, Problem
from mpi_discsp.results.text.digest import heaviest
from mpi_discsp.runtime.outcome import Outcome

_WHOLE_UP_TO: Final = 150  # A problem with up to so many variables is drawn whole.
_NEIGHBOURHOOD: Final = 70  # Of a larger one, so many are drawn.
_SEEDS: Final = 12  # The neighbourhood grows from so many variables.
_MOST_EDGES: Final = 1200
_MOST_HUBS: Final = 60  # A hub is a constraint on one variable, or on more than two.
_MOST_SPOKES: Final = 400
# An idle constraint has one variable and played no part, like a slack deadline.
_MOST_IDLE: Final = 8


class Neighbourhood(NamedTuple):
    variables: IntArray  # The most telling come first.
    constraints: IntArray


def neighbourhood(problem: Problem, outcome: Outcome) -> Neighbourhood:
    """Return all of a small problem, or what lies around a large one's core and top weights."""
    columns = problem.constraints
    blamed = np.zeros(len(columns), np.bool_)
    for core in outcome.cores:
        blamed[core.constraints] = True
    seeds = _seeds(problem, outcome)
    if problem.size <= _WHOLE_UP_TO:
        variables = list(dict.fromkeys([*seeds, *range(problem.size)]))
    else:
        variables = _grown(problem, seeds or [0], outcome.weights)
    shown = np.zeros(problem.size, np.bool_)
    shown[variables] = True
    constraints = _among(columns, shown, outcome.weights, blamed)
    return Neighbourhood(np.array(variables, np.int64), constraints)


def _seeds(problem: Problem, outcome: Outcome) -> list[int]:
    """Return the variables of small cores, and then those of the heaviest constraints."""
    seeds: dict[int, None] = {}
    for core in outcome.cores:
        if len(seeds) + len(core.variables) <= 2 * _NEIGHBOURHOOD // 3:
            seeds |= dict.fromkeys(core.variables.tolist())
    heavy = heaviest(outcome.weights, _SEEDS)
    heavy = heavy[2 * outcome.weights[heavy] >= outcome.weights[heavy[:1]]]
    for index in (heavy if len(heavy) else outcome.violated[:_SEEDS]).tolist():
        if len(seeds) < _SEEDS:
            seeds |= dict.fromkeys(problem.constraints.scope(index)[:_SEEDS].tolist())
    return list(seeds)


def _grown(problem: Problem, seeds: list[int], weights: IntArray) -> list[int]:
    """Grow the seeds ring by ring, along the heaviest constraints first."""
    columns, chosen = problem.constraints, dict.fromkeys(seeds)
    owners = row_of_items(columns.scope_offsets)
    while (before := len(chosen)) < _NEIGHBOURHOOD:
        inside = np.zeros(problem.size, np.bool_)
        inside[list(chosen)] = True
        touching = distinct(owners[inside[columns.scopes]])
        touching = touching[np.argsort(-weights[touching], kind="stable")]
        _, reached = take_rows(columns.scope_offsets, columns.scopes, touching)
        chosen |= dict.fromkeys(reached[~inside[reached]][:100_000].tolist())
        if len(chosen) == before:
            break
    return list(chosen)[:_NEIGHBOURHOOD]


def _among(
    columns: ConstraintColumns, shown: BoolArray, weights: IntArray, blamed: BoolArray
) -> IntArray:
    """Return the constraints between shown variables. Of many, the core's and the heaviest stay."""
    owners = row_of_items(columns.scope_offsets)[shown[columns.scopes]]
    found, ends = np.unique(owners, return_counts=True)
    arity = columns.scope_offsets[found + 1] - columns.scope_offsets[found]
    order = np.lexsort((-weights[found], ~blamed[found]))
    order = order[ends[order] >= np.minimum(arity[order], 2)]
    idle = (arity == 1) & (weights[found] == 1) & ~blamed[found]
    if idle.sum() > _MOST_IDLE:
        order = order[~idle[order]]
    edges, hubs = order[arity[order] == 2][:_MOST_EDGES], order[arity[order] != 2][:_MOST_HUBS]
    hubs = hubs[np.cumsum(ends[hubs]) <= _MOST_SPOKES]
    return np.sort(found[np.concatenate([edges, hubs])]).astype(np.int64)

"""What a party shares with each of its neighbours, and how it numbers and passes on its items."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.model.arrays import IntArray, distinct, offsets_of, row_of_items, take_rows
from mpi_discsp.model.expressions.tree import variables_of
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.problem import ConstraintColumns, Problem, united_domains
from mpi_discsp.model.view import Share


class Shared(NamedTuple):
    """All that a party and one neighbour have in common, by the party's own indices."""

    variables: IntArray  # These are in a common constraint or cost, whoever owns them.
    constraints: IntArray
    costs: IntArray  # These count through the objective's terms, and then its peaks.


def cost_scopes(problem: Problem) -> list[tuple[int, ...]]:
    if (objective := problem.objective) is None:
        return []
    return [*(term.scope for term in objective.terms), *map(variables_of, objective.peaks)]


def shared_by_neighbour(problem: Problem) -> dict[int, Shared]:
    assert problem.part is not None and problem.owner is not None
    columns, costs = problem.constraints, cost_scopes(problem)
    lengths = np.append(np.diff(columns.scope_offsets), np.array([*map(len, costs)], np.int64))
    offsets = offsets_of(lengths)
    scopes = np.append(columns.scopes, np.array([*chain(*costs)], np.int32))
    is_foreign = ~problem.is_own[scopes]
    owners = problem.owner[scopes[is_foreign]].astype(np.int64)
    pairs = distinct(owners << 32 | row_of_items(offsets)[is_foreign])
    cuts = np.searchsorted(pairs, np.arange(len(problem.agent_names) + 1) << 32).tolist()
    found = {}
    for agent, (start, stop) in enumerate(pairwise(cuts)):
        if start < stop:
            rows = pairs[start:stop].astype(np.int32)
            variables = distinct(take_rows(offsets, scopes, rows)[1])
            is_cost = rows >= len(columns)
            found[agent] = Shared(variables, rows[~is_cost], rows[is_cost] - len(columns))
    return found


def keepers_of(columns: ConstraintColumns, owner: IntArray, holder: int) -> IntArray:
    """Return each constraint's keeper. One without variables is kept by whoever holds it."""
    keepers = np.full(len(columns), holder, np.int32)
    has_scope = np.diff(columns.scope_offsets) > 0
    starts = columns.scope_offsets[:-1][has_scope]
    keepers[has_scope] = np.minimum.reduceat(owner[columns.scopes], starts)
    return keepers


def padded(count: int) -> int:
    """Round up to a power of two, which is all that the others learn of a party's size."""
    return 1 << (count - 1).bit_length() if count else 0


def blocks_of_ids(parties: Parties, count: int, first: int, most: int) -> list[int]:
    """Give each party a run of ids for its items. Return each run's start, and the last's end."""
    starts: list[int] = (first + offsets_of(np.array(parties.everyones(padded(count))))).tolist()
    if starts[-1] > most:
        cause = f"the parts have more than {most // 2:,} variables or constraints together"
        raise InputError(cause, "Split the problem")
    return starts


def share_of(problem: Problem) -> Share:
    """Return a linked part under its ids."""
    assert problem.part is not None and problem.owner is not None
    variables, constraints = problem.part.variables, problem.part.constraints
    place = np.empty(problem.size, np.int32)
    place[variables.order] = np.arange(problem.size)
    columns = problem.constraints.take(constraints.order)
    return Share(
        variables.numbers[variables.order],
        problem.owner[variables.order],
        problem.domains,
        problem.domain_of[variables.order],
        constraints.numbers[constraints.order],
        with_scopes(columns, place),
    )


def published(kept: Share, parties: Parties) -> Share:
    """Give the constraints that a party has made to their other owners, and add those that come.

    A neighbour gets only the constraints on its own variables, and the variables in those.
    """
    is_foreign = kept.owner != parties.agent
    common = kept.part(np.flatnonzero(is_foreign), np.flatnonzero(kept.constraints_on(is_foreign)))
    others = distinct(kept.owner[is_foreign]).tolist()
    letters = parties.exchange({a: common.of_agents(range(a, a + 1)) for a in others})
    return _united([kept, *letters.values()])


def _united(shares: Sequence[Share]) -> Share:
    """Return the union of shares that may have variables in common, but no constraint."""
    ids, firsts = np.unique(np.concatenate([s.variable_ids for s in shares]), return_index=True)
    domains, places = united_domains(*(share.domains for share in shares))
    domain_of = [new[share.domain_of] for new, share in zip(places, shares, strict=True)]
    pieces = [with_scopes(s.constraints, np.searchsorted(ids, s.variable_ids)) for s in shares]
    constraint_ids = np.concatenate([share.constraint_ids for share in shares])
    order = np.argsort(constraint_ids)
    sources = [share.source_ids for share in shares if share.source_ids is not None]
    return Share(
        ids,
        np.concatenate([share.owner for share in shares])[firsts],
        domains,
        np.concatenate(domain_of)[firsts],
        constraint_ids[order],
        reduce(ConstraintColumns.followed_by, pieces).take(order),
        np.concatenate(sources)[order] if sources else None,
    )


def with_scopes(columns: ConstraintColumns, new_index: IntArray) -> ConstraintColumns:
    """Return the same constraints on variables that have been numbered anew."""
    return replace(columns, scopes=new_index[columns.scopes].astype(np.int32))


def with_foreign_values(problem: Problem, rows: IntArray, parties: Parties) -> IntArray:
    """Complete some assignments of a party's own variables with its neighbours' values."""
    assert problem.part is not None
    shared = shared_by_neighbour(problem).items()
    own = {agent: some.variables[problem.is_own[some.variables]] for agent, some in shared}
    letters = {agent: (problem.ids_of(some), rows[:, some]) for agent, some in own.items()}
    rows = rows.copy()
    for ids, values in parties.exchange(letters).values():
        rows[:, problem.part.variables.indices(ids)] = values
    return rows

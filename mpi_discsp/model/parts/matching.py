"""Each keeper shows a shared constraint to its other owners, who must have the same.

They take over its id, and its very wording too, since the agents name a constraint's internal
Booleans by their place in it.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.errors import InputError
from mpi_discsp.model.arrays import IntArray, distinct
from mpi_discsp.model.limits import MAX_CONSTRAINTS
from mpi_discsp.model.pacing import announce
from mpi_discsp.model.parts.disagreement import disagreement
from mpi_discsp.model.parts.forms import constraint_form
from mpi_discsp.model.parts.part import Ids
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.parts.sharing import Shared, blocks_of_ids, keepers_of, with_scopes
from mpi_discsp.model.problem import ConstraintColumns, Problem


class _Listing(NamedTuple):
    ids: IntArray
    columns: ConstraintColumns  # Their scopes hold ids.
    prices: IntArray


def with_matched_constraints(
    problem: Problem, shared: dict[int, Shared], parties: Parties
) -> Problem:
    """The part's variables have their ids already."""
    assert problem.part is not None and problem.owner is not None
    variables, columns = problem.part.variables, problem.constraints
    keepers = keepers_of(columns, problem.owner, parties.agent)
    is_kept = keepers == parties.agent
    starts = blocks_of_ids(parties, int(is_kept.sum()), 0, MAX_CONSTRAINTS)
    ids, prices = np.full(len(columns), -1, np.int32), np.ones(len(columns), np.int32)
    ids[is_kept] = starts[parties.agent] + np.arange(is_kept.sum())
    prices[list(problem.prices)] = list(problem.prices.values())

    def listing(some: IntArray) -> _Listing:
        taken = with_scopes(problem.constraints.take(some), variables.numbers)
        return _Listing(ids[some], taken, prices[some])

    common = {agent: c.constraints[is_kept[c.constraints]] for agent, c in shared.items()}
    shown = parties.exchange({agent: listing(some) for agent, some in common.items()})
    order, strange = np.arange(len(columns)), {}
    for keeper in sorted({*shown, *distinct(keepers[~is_kept]).tolist()}):
        own = np.flatnonzero(keepers == keeper)
        theirs = shown.pop(keeper, None) or listing(own[:0])
        places, reworded = _matches(listing(own), theirs)
        if (places < 0).any():
            raise _lacking(problem, int(own[places.argmin()]), parties.agent, keeper)
        if len(places) < len(theirs.ids):
            strange[keeper] = int(np.delete(theirs.ids, places)[0])
        ids[own] = theirs.ids[places]
        if len(reworded):
            adopted = theirs.columns.take(places[reworded])
            order[own[reworded]] = len(columns) + np.arange(len(reworded))
            scopes = variables.indices(adopted.scopes)
            columns = columns.followed_by(replace(adopted, scopes=scopes))
    for agent, number in parties.exchange(strange).items():
        raise _lacking(problem, int(np.argmax(ids == number)), parties.agent, agent)
    part = replace(problem.part, constraints=Ids(ids, starts[-1]))
    is_reworded = columns is not problem.constraints
    return replace(problem, constraints=columns.take(order) if is_reworded else columns, part=part)


def _lacking(problem: Problem, constraint: int, holder: int, other: int) -> InputError:
    one, another = problem.agent_names[holder], problem.agent_names[other]
    item = f"the constraint {problem.constraint_name(constraint)!r}"
    detail = f"{one!r} has it, and {another!r} has none that says the same at the same price"
    remedy = "State it alike, and equally often, in the part of each of its owners"
    return disagreement(one, another, item, detail, remedy)


def _matches(own: _Listing, theirs: _Listing) -> tuple[IntArray, IntArray]:
    """Return where each own constraint is among theirs, or -1, and which are worded otherwise."""
    places = np.full(len(own.ids), -1)
    _, here, there = np.intersect1d(_keys(own), _keys(theirs), True, return_indices=True)
    places[here] = there
    left, by_form = np.flatnonzero(places < 0), defaultdict(list)
    if not len(left):
        return places, left
    for place in np.delete(np.arange(len(theirs.ids)), there).tolist():
        by_form[constraint_form(theirs.columns[place]), int(theirs.prices[place])].append(place)
    for index in left.tolist():
        if equal := by_form[constraint_form(own.columns[index]), int(own.prices[index])]:
            places[index] = equal.pop()
    return places, left


def _keys(listing: _Listing) -> NDArray[np.uint64]:
    """Return a digest of each constraint as it is stored. Repeated ones are told apart by count."""
    columns = listing.columns
    announce(20 * (len(columns.scopes) + len(columns.parameters)))
    keys = _row_digests(columns.parameter_offsets, columns.parameters)[columns.parameter_row]
    keys = _mixed(keys, _row_digests(columns.scope_offsets, columns.scopes))
    keys = _mixed(_mixed(keys, columns.kinds), listing.prices)
    order = np.argsort(keys)
    ordered = keys[order]
    keys[order] = _mixed(ordered, np.arange(len(keys)) - np.searchsorted(ordered, ordered))
    return keys


def _row_digests(offsets: IntArray, items: IntArray) -> NDArray[np.uint64]:
    positions = np.arange(len(items)) - np.repeat(offsets[:-1], np.diff(offsets))
    totals = np.append(np.uint64(0), _mixed(_mixed(positions, positions), items).cumsum())
    return np.diff(totals[offsets])


def _mixed(
    digests: IntArray | NDArray[np.uint64], words: IntArray | NDArray[np.uint64]
) -> NDArray[np.uint64]:
    """Fold a word into each digest. The constants are those of SplitMix64."""
    mixed = digests.astype(np.uint64) + np.uint64(1)
    mixed = mixed * np.uint64(0x9E3779B97F4A7C15) + words.astype(np.uint64)
    for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB):
        mixed = (mixed ^ mixed >> np.uint64(shift)) * np.uint64(factor)
    return np.asarray(mixed ^ mixed >> np.uint64(31), np.uint64)

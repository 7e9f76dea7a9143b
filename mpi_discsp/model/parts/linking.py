"""Parties find each other by name, compare what they share, and give it common ids.

A party tells a neighbour only what its own part shares with that neighbour, and answers no
question. So nobody can learn whether a private name exists by mentioning it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.limits import MAX_VARIABLES
from mpi_discsp.model.parts.costs import with_common_objective
from mpi_discsp.model.parts.disagreement import disagreement
from mpi_discsp.model.parts.matching import with_matched_constraints
from mpi_discsp.model.parts.part import Ids, Part
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.parts.sharing import Shared, blocks_of_ids, shared_by_neighbour
from mpi_discsp.model.problem import Problem, renumber


def introduced(name: str, mentioned: dict[str, str], parties: Parties) -> list[str]:
    """Return every party's name. `mentioned` has those that must be there, each with a reason."""
    names = parties.everyones(name)
    for twice in (other for other, count in Counter(names).items() if count > 1):
        first, second, *_ = (rank for rank, other in enumerate(names) if other == twice)
        cause = f"ranks {first} and {second} both have the part of {twice!r}"
        raise InputError(cause, "Give each rank its own, as in --own 'parts/{rank}.toml'")
    for other in (other for other in mentioned if other not in names):
        cause = f"{name!r} {mentioned[other]} {other!r}, but no rank has the part of {other!r}"
        raise InputError(cause, suggestion(other, names, "Start one rank for each part"))
    return names


def linked(
    problem: Problem, spelt: NDArray[np.bytes_], names: Sequence[str], parties: Parties
) -> Problem:
    """Return the part with ids, and with agents that go by rank.

    `spelt` has the variables' names as UTF-8. Whatever is raised may be shown to every party.
    """
    assert problem.owner is not None
    ranks = np.array([names.index(name) for name in problem.agent_names], np.int32)
    part = Part((parties.agent,))
    problem = replace(problem, owner=ranks[problem.owner], agent_names=names, part=part)
    shared = shared_by_neighbour(problem)
    part = replace(part, variables=_variable_ids(problem, spelt, shared, parties))
    problem = with_common_objective(replace(problem, part=part), shared, parties)
    return with_matched_constraints(problem, shared, parties)


class _Card(NamedTuple):
    """A party's own variables that it shares with the receiver, in the order of their names."""

    names: NDArray[np.bytes_]
    ids: IntArray
    domains: list[tuple[Domain, str]]
    domain_of: IntArray
    horizons: IntArray  # A variable that is no task has -1.


def _card(problem: Problem, spelt: NDArray[np.bytes_], ids: IntArray, some: IntArray) -> _Card:
    places, domain_of = renumber(problem.domain_of[some], len(problem.domains))
    domains = [problem.domains[place] for place in places.tolist()]
    labels = [repr([problem.symbols[code] for code in d]) if d.symbolic else "" for d in domains]
    horizons = np.full(len(some), -1)
    if schedule := problem.schedule:
        horizons[np.isin(some, list(schedule.durations))] = schedule.horizon
    return _Card(spelt[some], ids[some], [*zip(domains, labels, strict=True)], domain_of, horizons)


def _variable_ids(
    problem: Problem, spelt: NDArray[np.bytes_], shared: dict[int, Shared], parties: Parties
) -> Ids:
    assert problem.owner is not None
    is_own = problem.is_own
    starts = blocks_of_ids(parties, int(is_own.sum()), 0, MAX_VARIABLES)
    ids = np.full(problem.size, -1, np.int32)
    ids[is_own] = starts[parties.agent] + np.arange(is_own.sum())
    letters = {}
    for agent, common in shared.items():
        own = common.variables[is_own[common.variables]]
        letters[agent] = _card(problem, spelt, ids, own[np.argsort(spelt[own])])
    cards = parties.exchange(letters)
    for agent in shared:
        theirs = np.flatnonzero(problem.owner == agent)
        card = cards.get(agent) or _card(problem, spelt, ids, theirs[:0])
        ids[theirs] = _looked_up(problem, theirs, _card(problem, spelt, ids, theirs), card)
    return Ids(ids, starts[-1])


def _looked_up(problem: Problem, variables: IntArray, expected: _Card, card: _Card) -> IntArray:
    """Return the ids of one neighbour's variables. A name may have `OWNER.` before it."""
    assert problem.part is not None and problem.owner is not None
    (holder,) = problem.part.holders
    me, owner = problem.agent_names[holder], problem.agent_names[problem.owner[variables[0]]]

    def refuse(wrong: NDArray[np.bool_], detail: str, remedy: str) -> None:
        if wrong.any():
            item = f"the variable {problem.name(int(variables[wrong.argmax()]))!r}"
            raise disagreement(me, owner, item, detail, remedy)

    places, prefix = _places(card.names, expected.names), f"{owner}.".encode()
    unknown = expected.names[places < 0].tolist()
    plain = np.array([name.removeprefix(prefix) for name in unknown], np.bytes_)
    places[places < 0] = _places(card.names, plain)
    remedy = "Check its name and owner, and state each common constraint in both parts"
    refuse(places < 0, f"{owner!r} shares none of that name with {me!r}", remedy)
    refuse(np.bincount(places)[places] > 1, f"{me!r} has it under two names", "Keep one")
    known = {domain: at for at, domain in enumerate(card.domains)}
    domain_of = np.array([known.get(domain, -1) for domain in expected.domains])[expected.domain_of]
    remedy = "Give it the same domain in both parts; for a task, the same duration and horizon"
    refuse(domain_of != card.domain_of[places], "they give it different values", remedy)
    differs = (expected.horizons >= 0) & (expected.horizons != card.horizons[places])
    refuse(differs, f"{owner!r} does not have it as a task with the same horizon", remedy)
    return np.take(card.ids, places)


def _places(ascending: NDArray[np.bytes_], names: NDArray[np.bytes_]) -> IntArray:
    """Do for names what `places_in` does, without its cast, which would cut long ones short."""
    if not len(ascending):
        return np.full(len(names), -1)
    places = np.searchsorted(ascending[:-1], names)
    return np.where(ascending[places] == names, places, -1)

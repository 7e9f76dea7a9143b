"""Puts the teams' unsolvable subproblems together, and picks those to report."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from mpi_discsp.agent.core.codes import REFUTED, SOLVED
from mpi_discsp.agent.options import Options
from mpi_discsp.model.arrays import IntArray, distinct, in_both, take_rows
from mpi_discsp.model.blocks import BLOCK_WORDS
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.problem import Problem
from mpi_discsp.runtime.collect.reports import AgentReport
from mpi_discsp.runtime.outcome import Core


def obvious_cores(problem: Problem, most: int, parties: Parties) -> tuple[Core, ...]:
    """Return the cores that need no agent: empty domains, and false constant constraints."""
    nothing, columns = np.empty(0, np.int64), problem.constraints
    empty = np.array([not domain.intervals for domain in problem.domains], np.bool_)
    variables: list[int] = []
    if empty.any():
        variables = np.flatnonzero(empty[problem.domain_of] & problem.is_own)[:most].tolist()
    offsets = columns.scope_offsets
    constant = (
        start + c
        for start in range(0, len(columns), BLOCK_WORDS)
        for c in np.flatnonzero(np.diff(offsets[start : start + BLOCK_WORDS + 1]) == 0).tolist()
    )
    false = [*islice((c for c in constant if not columns[c].holds(())), most - len(variables))]
    if not parties.any(variables or false):
        return ()
    is_minimal = not parties.any(len(problem.firm))  # Otherwise those alone may be to blame.
    is_smallest = is_minimal and not parties.any(variables)
    own = [Core(np.array([x]), nothing, minimal=True, smallest=True) for x in variables]
    own += [
        blamed_part(problem, Core(nothing, np.array([c]), is_minimal, is_smallest)) for c in false
    ]
    told = parties.everyones([Core(nothing, nothing, core.minimal, core.smallest) for core in own])
    told[parties.agent] = own
    return tuple(islice(chain(*told), most))


def cores_of(
    problem: Problem, found: Sequence[AgentReport], options: Options, parties: Parties
) -> tuple[Core, ...]:
    """Return the cores, the minimal ones first.

    A team's smallest is the smallest of all only if every other team is solved or has proven
    its own.
    """
    teams: dict[int, list[AgentReport]] = {}
    for one in sorted(found, key=lambda one: one.agent):
        teams.setdefault(one.team, []).append(one)
    unsolved = [_of_team(team) for team in teams.values() if team[0].result != SOLVED]
    cores = [blamed_part(problem, _by_index(problem, core)) for some in unsolved for core in some]
    counts = [len(parties.kept(problem, core.constraints)) for core in cores]
    sized = list(zip(cores, parties.sums(counts), strict=True))
    # If the firm constraints fail by themselves, no other is to blame.
    sized = [(core, size) for core, size in sized if size == 0][:1] or sized
    sized.sort(key=lambda pair: (not pair[0].minimal, pair[1] if options.smallest else 0))
    proven = all(some and some[0].smallest for some in unsolved)
    return tuple(
        replace(core, smallest=proven and size == sized[0][1])
        for core, size in sized[: options.cores]
    )


def _by_index(problem: Problem, core: Core) -> Core:
    """Return a part's share of a core that goes by ids."""
    if problem.part is None:
        return core
    variables = problem.part.variables.indices(core.variables)
    constraints = problem.part.constraints.indices(core.constraints)
    variables, constraints = variables[variables >= 0], constraints[constraints >= 0]
    return replace(core, variables=variables, constraints=constraints)


def blamed_part(problem: Problem, core: Core) -> Core:
    """Leave out what is firm or has been added, and the variables that only those mention."""
    columns = problem.constraints
    blamed = np.setdiff1d(core.constraints[core.constraints < len(columns)], problem.firm)
    variables = core.variables[core.variables < problem.size]
    if len(blamed) < len(core.constraints) or problem.part:
        scopes = take_rows(columns.scope_offsets, columns.scopes, blamed)[1]
        variables = in_both(variables, scopes)
    return replace(core, variables=variables, constraints=blamed)


def _of_team(team: Sequence[AgentReport]) -> list[Core]:
    if team[0].result != REFUTED:
        return []
    if not team[0].cores:
        blames = [one.blame for one in team]
        return [Core(_union(b.variables for b in blames), _union(b.constraints for b in blames))]
    from mpi_discsp.agent.cores.names import disclosed

    variables, constraints = ({one.agent: one.handles[i] for one in team} for i in (0, 1))
    return [
        Core(
            disclosed(core.items.variables, variables),
            disclosed(core.items.constraints, constraints),
            core.minimal,
            core.smallest,
        )
        for core in team[0].cores
    ]


def _union(arrays: Iterable[IntArray]) -> IntArray:
    return distinct(np.concatenate(list(arrays)).astype(np.int64))

"""Puts the teams' unsolvable subproblems together, and picks those to report."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from mpi_discsp.agent.core.codes import REFUTED, SOLVED
from mpi_discsp.agent.options import Options
from mpi_discsp.model.arrays import IntArray, distinct
from mpi_discsp.model.blocks import BLOCK_WORDS
from mpi_discsp.model.problem import Problem
from mpi_discsp.runtime.collect.reports import AgentReport
from mpi_discsp.runtime.outcome import Core


def obvious_cores(problem: Problem, most: int) -> tuple[Core, ...]:
    """Return the cores that need no agent: empty domains, and false constant constraints."""
    nothing, columns = np.empty(0, np.int64), problem.constraints
    empty = np.array([not domain.intervals for domain in problem.domains], np.bool_)
    variables = np.flatnonzero(empty[problem.domain_of])[:most].tolist()
    offsets = columns.scope_offsets
    constant = (
        start + c
        for start in range(0, len(columns), BLOCK_WORDS)
        for c in np.flatnonzero(np.diff(offsets[start : start + BLOCK_WORDS + 1]) == 0).tolist()
    )
    false = islice((c for c in constant if not columns[c].holds(())), most - len(variables))
    return (
        *(Core(np.array([x]), nothing, minimal=True, smallest=True) for x in variables),
        *(Core(nothing, np.array([c]), minimal=True, smallest=not variables) for c in false),
    )


def cores_of(found: Sequence[AgentReport], options: Options) -> tuple[Core, ...]:
    """Return the cores, the minimal ones first.

    A team's smallest is the smallest of all only if every other team is solved or has proven
    its own.
    """
    teams: dict[int, list[AgentReport]] = {}
    for one in sorted(found, key=lambda one: one.agent):
        teams.setdefault(one.team, []).append(one)
    unsolved = [_of_team(team) for team in teams.values() if team[0].result != SOLVED]
    cores = [core for some in unsolved for core in some]
    cores.sort(key=lambda core: (not core.minimal, len(core.constraints) * options.smallest))
    proven = all(some and some[0].smallest for some in unsolved)
    return tuple(
        replace(core, smallest=proven and len(core.constraints) == len(cores[0].constraints))
        for core in cores[: options.cores]
    )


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

"""Puts the agents' values of the listed solutions together, and checks each before it is kept."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpi_discsp.model import check
from mpi_discsp.model.arrays import IntArray, offsets_of
from mpi_discsp.model.blocks import blocks_of
from mpi_discsp.model.objective.objective import cost_of
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.problem import ConstraintColumns, Problem, value_type

_CHECKED_WORDS = 1 << 18  # Solutions are checked together, as one problem of about this size.


class Listing(NamedTuple):
    """Solutions of this problem are wanted. If it has an objective, they have this cost."""

    problem: Problem
    cost: int | None = None

    @property
    def limit(self) -> int:
        """The agents' variables from this id on are not the user's."""
        return self.problem.part.variables.limit if self.problem.part else self.problem.size

    def rows(self, shares: Sequence[tuple[IntArray, IntArray]], parties: Parties) -> IntArray:
        """Each share has the ids of an agent's variables, and its rows of their values."""
        problem = self.problem
        count = parties.greatest(len(shares[0][1]) if shares else None) or 0
        rows = np.zeros((count, problem.size), value_type(problem.domains))
        for ids, values in shares:
            rows[:, problem.part.variables.indices(ids) if problem.part else ids] = values
        if problem.part:
            from mpi_discsp.model.parts.sharing import with_foreign_values

            rows = with_foreign_values(problem, rows, parties)
        is_as_good = self.cost is None or all(
            cost_of(problem, row, parties) == self.cost for row in rows
        )
        if not (is_as_good and _are_solutions(problem, rows)):
            raise RuntimeError("a solution that the agents have listed fails the check")
        return rows


def _are_solutions(problem: Problem, rows: IntArray) -> bool:
    domain_of = np.tile(np.asarray(problem.domain_of), len(rows))
    if len(check.outside_domains(problem.domains, domain_of, rows.reshape(-1))):
        return False
    for _, block in blocks_of(problem.constraints):
        step = max(1, _CHECKED_WORDS // (1 + len(block.scopes)))
        for some in (rows[start : start + step] for start in range(0, len(rows), step)):
            if len(check.violated(_repeated(block, len(some), problem.size), some.reshape(-1))):
                return False
    return True


def _repeated(columns: ConstraintColumns, times: int, variables: int) -> ConstraintColumns:
    """Return the constraints of so many separate copies of a problem."""
    return replace(
        columns,
        kinds=np.tile(columns.kinds, times),
        scope_offsets=offsets_of(np.tile(np.diff(columns.scope_offsets), times)),
        scopes=(columns.scopes + variables * np.arange(times)[:, None]).reshape(-1),
        parameter_row=np.tile(columns.parameter_row, times),
    )

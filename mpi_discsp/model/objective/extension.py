"""The problem that the agents are given in order to optimise: the user's, extended.

The user's variables and constraints keep their numbers, and what is added follows them. So an
answer is the user's once everything beyond those numbers is cut off.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Final, NamedTuple

import numpy as np

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.blocks import is_in_memory
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.parts.part import Part
from mpi_discsp.model.problem import (
    ConstraintColumns,
    Problem,
    domains_as_arrays,
    domains_of_arrays,
    united_domains,
)

EVERY_VARIABLE: Final = -1  # The goal is the greatest value of all, as when colours are counted.
NO_GOAL: Final = -2  # The extended problem is only to be decided.


class Aim(NamedTuple):
    """All that an agent knows of an objective. The *level* is the goal's flat value."""

    goal: int
    costs: IntArray  # These are the ids of the cost variables, in ascending order.
    owner: int = -1  # This agent has the goal, if there is just one.
    floor: int | None = None  # It may be known that no solution has a lower level.

    @property
    def is_every_variable(self) -> bool:
        return self.goal == EVERY_VARIABLE


@dataclass(frozen=True, eq=False)
class Extension:
    """A solution at a level costs from `base + grain * level` to `error` more, or else less."""

    aim: Aim
    base: int
    grain: int
    error: int
    domains: list[Domain]  # These two have an item for each added variable.
    owners: IntArray
    columns: ConstraintColumns
    part: Part | None = None  # This has the ids of an extended part.

    def cost_at(self, level: int) -> int:
        return self.base + self.grain * level

    def applied_to(self, problem: Problem) -> Problem:
        """The result has no names for what is added, and serves only the agents."""
        assert problem.owner is not None
        if not self.domains and not len(self.columns):
            return replace(problem, objective=None, start=None, part=self.part)
        columns = problem.constraints
        if not is_in_memory(columns):
            columns = columns.take(np.arange(len(columns)))
        domains, (old, new) = united_domains(problem.domains, self.domains)
        return replace(
            problem,
            domains=domains,
            domain_of=np.append(old[np.asarray(problem.domain_of)], new),
            constraints=columns.followed_by(self.columns),
            owner=np.append(np.asarray(problem.owner), self.owners).astype(np.int32),
            objective=None,
            start=None,
            part=self.part,
        )

    def save(self) -> dict[str, IntArray]:
        """A resumed run goes on with the same extension, so later releases are free to change."""
        goal, costs, owner, _ = self.aim
        return {
            **vars(self.columns),
            "numbers": np.array([goal, owner, self.base, self.grain, self.error], np.int64),
            "costs": costs,
            "owners": self.owners,
            **(self.part.arrays() if self.part else {}),
            **domains_as_arrays(self.domains),
        }

    @classmethod
    def restore(cls, saved: Mapping[str, IntArray]) -> Extension:
        goal, owner, base, grain, error = saved["numbers"].tolist()
        return cls(
            Aim(goal, saved["costs"], owner),
            base,
            grain,
            error,
            domains_of_arrays(saved),
            saved["owners"],
            ConstraintColumns.of_arrays(saved),
            Part.of_arrays(saved) if "holders" in saved else None,
        )

"""What a scheduling problem's variables and constraints stand for. The solver does not need it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from mpi_discsp.model.domain import Domain
from mpi_discsp.model.limits import MAX_SPAN


def earliest_start(horizon: int) -> int:
    """Return 0, unless a domain from there to the horizon would be too wide for the kernels."""
    return max(0, horizon - MAX_SPAN)


def task_domain(horizon: int, duration: int) -> Domain:
    return Domain.between(earliest_start(horizon), horizon - duration)


@dataclass(frozen=True)
class Resource:
    name: str
    capacity: int
    demands: Mapping[int, int]  # by task variable
    constraints: tuple[int, ...]  # those that enforce it: one cumulative, or a disjunction a pair


@dataclass(frozen=True)
class Schedule:
    """A task is a variable, its start time. Constraints are given by index."""

    horizon: int
    durations: Mapping[int, int]  # by task variable
    resources: tuple[Resource, ...] = ()
    precedences: tuple[int, ...] = ()  # Difference constraints
    deadlines: tuple[int, ...] = ()  # Linear: start <= deadline - duration
    releases: tuple[int, ...] = ()  # Linear: -start <= -release
    is_horizon_guessed: bool = False  # We chose it, and a later one might admit a schedule.

    def renumbered(self, variables: Mapping[int, int], constraints: Mapping[int, int]) -> Schedule:
        """Return the part that a subproblem keeps, under its numbers."""

        def tasks(old: Mapping[int, int]) -> dict[int, int]:
            return {variables[x]: amount for x, amount in old.items() if x in variables}

        def kept(old: tuple[int, ...]) -> tuple[int, ...]:
            return tuple(constraints[c] for c in old if c in constraints)

        resources = tuple(
            Resource(old.name, old.capacity, tasks(old.demands), kept(old.constraints))
            for old in self.resources
            if kept(old.constraints)
        )
        roles = kept(self.precedences), kept(self.deadlines), kept(self.releases)
        return Schedule(
            self.horizon, tasks(self.durations), resources, *roles, self.is_horizon_guessed
        )

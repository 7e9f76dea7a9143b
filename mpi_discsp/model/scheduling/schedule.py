"""What a scheduling problem's variables and constraints stand for. The solver does not need it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Final, NamedTuple, TypeAlias, TypeVar

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.limits import MAX_SPAN

LEFT_OUT: Final = -1  # This is the mode of an optional task that does not take place.
Window: TypeAlias = tuple[int, int]  # It lasts from the first time until just before the second.
_Value = TypeVar("_Value")


def earliest_start(horizon: int) -> int:
    """Return 0, unless a domain from there to the horizon would be too wide for the kernels."""
    return max(0, horizon - MAX_SPAN)


def task_domain(horizon: int, duration: int) -> Domain:
    return Domain.between(earliest_start(horizon), horizon - duration)


class Choice(NamedTuple):
    """The alternatives of a task."""

    variable: int  # Its value is the number of the chosen mode, or LEFT_OUT.
    durations: tuple[int, ...]  # There is one for each mode.
    is_optional: bool = False

    @property
    def domain(self) -> Domain:
        return Domain.between(LEFT_OUT if self.is_optional else 0, len(self.durations) - 1)

    @property
    def shortest(self) -> int:
        return 0 if self.is_optional else min(self.durations)


@dataclass(frozen=True)
class Resource:
    name: str
    capacity: int
    demands: Mapping[int, int]  # The key is a task. One with modes has its greatest demand here.
    constraints: tuple[int, ...]  # These enforce it: one for all, or a disjunction for each pair.
    mode_demands: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    is_renewable: bool = True  # If not, the capacity bounds the demands of all tasks together.
    unavailable: tuple[Window, ...] = ()
    closures: tuple[int, ...] = ()  # Each of these constraints keeps one task out of those times.

    def demands_of(self, task: int) -> tuple[int, ...]:
        """Return the demand in each mode, or just one if it is not recorded by mode."""
        return self.mode_demands.get(task) or (self.demands[task],)


@dataclass(frozen=True)
class Schedule:
    """A task is a variable, its start time. Constraints are given by index."""

    horizon: int
    durations: Mapping[int, int]  # The key is a task. One with modes has its shortest here.
    resources: tuple[Resource, ...] = ()
    # Where modes matter, a constraint with one of these three roles is a Timing.
    precedences: tuple[int, ...] = ()  # Difference constraints
    deadlines: tuple[int, ...] = ()  # Linear: start <= deadline - duration
    releases: tuple[int, ...] = ()  # Linear: -start <= -release
    is_horizon_guessed: bool = False  # We chose it, and a later one might admit a schedule.
    choices: Mapping[int, Choice] = field(default_factory=dict)  # The key is a task.

    @property
    def origin(self) -> int:
        """No task starts before this time."""
        return earliest_start(self.horizon)

    def renumbered(self, variables: Mapping[int, int], constraints: Mapping[int, int]) -> Schedule:
        """Return the part that a subproblem keeps, under its numbers."""
        choices = {
            variables[task]: choice._replace(variable=variables[choice.variable])
            for task, choice in self.choices.items()
            if task in variables and choice.variable in variables
        }

        def tasks(old: Mapping[int, _Value]) -> dict[int, _Value]:
            return {variables[x]: amount for x, amount in old.items() if x in variables}

        def kept(old: tuple[int, ...]) -> tuple[int, ...]:
            return tuple(constraints[c] for c in old if c in constraints)

        resources = tuple(
            replace(
                old,
                demands=tasks(old.demands),
                constraints=kept(old.constraints),
                mode_demands={x: row for x, row in tasks(old.mode_demands).items() if x in choices},
                closures=kept(old.closures),
            )
            for old in self.resources
            if kept(old.constraints + old.closures)
        )
        roles = kept(self.precedences), kept(self.deadlines), kept(self.releases)
        durations = tasks(self.durations)
        return Schedule(
            self.horizon, durations, resources, *roles, self.is_horizon_guessed, choices
        )

    def as_chosen(self, values: IntArray) -> Schedule:
        """Return the plan that an assignment makes of it: without modes, or tasks left out."""
        if not self.choices:
            return self
        modes = {task: int(values[choice.variable]) for task, choice in self.choices.items()}

        def chosen(
            plain: Mapping[int, int], by_mode: Mapping[int, Sequence[int]]
        ) -> dict[int, int]:
            present = (task for task in plain if modes.get(task) != LEFT_OUT)
            return {x: by_mode[x][modes[x]] if x in by_mode else plain[x] for x in present}

        def settled(resource: Resource) -> Resource:
            demands = chosen(resource.demands, resource.mode_demands)
            positive = {task: demand for task, demand in demands.items() if demand}
            return replace(resource, demands=positive, mode_demands={})

        lengths = {task: choice.durations for task, choice in self.choices.items()}
        durations, resources = chosen(self.durations, lengths), map(settled, self.resources)
        return replace(self, durations=durations, resources=tuple(resources), choices={})

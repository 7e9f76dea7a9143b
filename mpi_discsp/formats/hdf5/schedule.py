"""The group `/problem/schedule`: which variables are tasks, and what the constraints stand for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from mpi_discsp.formats.hdf5.input import GroupReader, require
from mpi_discsp.formats.hdf5.output import GroupWriter
from mpi_discsp.model.arrays import offsets_of
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.schedule import Choice, Resource, Schedule

_ROLES = ("precedences", "deadlines", "releases")
_AMOUNT_LIMIT = 2**62  # Two durations, demands or capacities below it add up within 64 bits.


def write_schedule(group: GroupWriter, schedule: Schedule) -> None:
    group.attributes(horizon=schedule.horizon)
    if schedule.is_horizon_guessed:
        group.attributes(horizon_guessed=1)
    group.integers("tasks", list(schedule.durations))
    group.integers("durations", list(schedule.durations.values()))
    for role in _ROLES:
        group.integers(role, getattr(schedule, role))
    if schedule.choices:
        _write_choices(group.group("modes"), schedule.choices)
    resources, table = schedule.resources, group.group("resources")
    table.texts("names", [resource.name for resource in resources])
    table.integers("capacities", [resource.capacity for resource in resources])
    table.array("task_offsets", offsets_of(np.array([len(r.demands) for r in resources], int)))
    table.integers("tasks", [task for r in resources for task in r.demands])
    table.integers("demands", [demand for r in resources for demand in r.demands.values()])
    lengths = np.array([len(r.constraints) for r in resources], int)
    table.array("constraint_offsets", offsets_of(lengths))
    table.integers("constraints", [index for r in resources for index in r.constraints])
    if any(r.mode_demands or r.unavailable or not r.is_renewable for r in resources):
        table.integers("renewable", [int(resource.is_renewable) for resource in resources])
        by_mode = [r.mode_demands.get(x, ()) for r in resources for x in r.demands]
        _write_rows(table, "mode_demands", by_mode)
        _write_rows(table, "unavailable", [[*chain(*r.unavailable)] for r in resources])
        _write_rows(table, "closures", [resource.closures for resource in resources])


def _write_choices(table: GroupWriter, choices: Mapping[int, Choice]) -> None:
    table.integers("tasks", list(choices))
    table.integers("variables", [choice.variable for choice in choices.values()])
    table.integers("optional", [int(choice.is_optional) for choice in choices.values()])
    _write_rows(table, "durations", [choice.durations for choice in choices.values()])


def _write_rows(table: GroupWriter, name: str, rows: Sequence[Sequence[int]]) -> None:
    table.array(f"{name}_offsets", offsets_of(np.array([len(row) for row in rows], int)))
    table.integers(name, [*chain(*rows)])


def _read_rows(
    table: GroupReader, name: str, count: int, below: int | None
) -> list[tuple[int, ...]]:
    items = table.integers(name, below=below).tolist()
    spans = pairwise(table.offsets(f"{name}_offsets", len(items), count))
    return [tuple(items[start:stop]) for start, stop in spans]


def read_schedule(group: GroupReader, problem: Problem) -> Schedule:
    variables, constraints = problem.size, len(problem.constraints)
    tasks = group.integers("tasks", below=variables).tolist()
    lengths = group.integers("durations", size=len(tasks), below=_AMOUNT_LIMIT).tolist()
    durations = dict(zip(tasks, lengths, strict=True))
    resources = _read_resources(group.group("resources"), constraints)
    known = all(task in durations for resource in resources for task in resource.demands)
    require(known, "a resource is used by something that is not a task")
    precedences, deadlines, releases = (
        tuple(group.integers(role, below=constraints).tolist()) for role in _ROLES
    )
    horizon, guessed = group.integer("horizon"), bool(group.integer("horizon_guessed", 0))
    choices = _read_choices(group.group("modes"), problem) if "modes" in group else {}
    require(choices.keys() <= durations.keys(), "something that is not a task has modes")
    if "renewable" in group.group("resources"):
        resources = _with_modes(group.group("resources"), resources, choices, constraints)
    roles = precedences, deadlines, releases
    return Schedule(horizon, durations, resources, *roles, guessed, choices)


def _read_choices(table: GroupReader, problem: Problem) -> dict[int, Choice]:
    tasks = table.integers("tasks", below=problem.size).tolist()
    variables = table.integers("variables", size=len(tasks), below=problem.size).tolist()
    optional = map(bool, table.integers("optional", size=len(tasks), below=2))
    choices = [
        *map(Choice, variables, _read_rows(table, "durations", len(tasks), _AMOUNT_LIMIT), optional)
    ]
    fit = all(one.durations and problem.domain(one.variable) == one.domain for one in choices)
    require(fit, "the modes of a task are not the values of its mode variable")
    return dict(zip(tasks, choices, strict=True))


def _with_modes(
    table: GroupReader,
    resources: Sequence[Resource],
    choices: Mapping[int, Choice],
    constraints: int,
) -> tuple[Resource, ...]:
    count, extended = len(resources), []
    rows = iter(
        _read_rows(table, "mode_demands", sum(len(r.demands) for r in resources), _AMOUNT_LIMIT)
    )
    renewable = table.integers("renewable", size=count, below=2).tolist()
    times = _read_rows(table, "unavailable", count, None)
    closures = _read_rows(table, "closures", count, constraints)
    for at, resource in enumerate(resources):
        by_mode = {task: row for task in resource.demands if (row := next(rows))}
        fit = all(x in choices and len(choices[x].durations) == len(by_mode[x]) for x in by_mode)
        require(fit and len(times[at]) % 2 == 0, "the demands or times of a resource do not fit")
        windows = tuple(zip(times[at][::2], times[at][1::2], strict=True))
        resource = replace(resource, mode_demands=by_mode, is_renewable=bool(renewable[at]))
        extended.append(replace(resource, unavailable=windows, closures=closures[at]))
    return tuple(extended)


def _read_resources(table: GroupReader, constraints: int) -> tuple[Resource, ...]:
    names = table.texts("names")
    capacities = table.integers("capacities", size=len(names), below=_AMOUNT_LIMIT).tolist()
    tasks = table.integers("tasks").tolist()
    demands = table.integers("demands", size=len(tasks), below=_AMOUNT_LIMIT).tolist()
    enforcing = table.integers("constraints", below=constraints).tolist()
    users = pairwise(table.offsets("task_offsets", len(tasks), len(names)))
    spans = pairwise(table.offsets("constraint_offsets", len(enforcing), len(names)))
    needs = [dict(zip(tasks[a:b], demands[a:b], strict=True)) for a, b in users]
    enforcers = [tuple(enforcing[a:b]) for a, b in spans]
    return tuple(map(Resource, names, capacities, needs, enforcers))

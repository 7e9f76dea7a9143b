"""The group `/problem/schedule`: which variables are tasks, and what the constraints stand for."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from mpi_discsp.formats.hdf5.input import GroupReader, require
from mpi_discsp.formats.hdf5.output import GroupWriter
from mpi_discsp.model.arrays import offsets_of
from mpi_discsp.model.scheduling.schedule import Resource, Schedule

_ROLES = ("precedences", "deadlines", "releases")


def write_schedule(group: GroupWriter, schedule: Schedule) -> None:
    group.attributes(horizon=schedule.horizon)
    if schedule.is_horizon_guessed:
        group.attributes(horizon_guessed=1)
    group.integers("tasks", list(schedule.durations))
    group.integers("durations", list(schedule.durations.values()))
    for role in _ROLES:
        group.integers(role, getattr(schedule, role))
    resources, table = schedule.resources, group.group("resources")
    table.texts("names", [resource.name for resource in resources])
    table.integers("capacities", [resource.capacity for resource in resources])
    table.array("task_offsets", offsets_of(np.array([len(r.demands) for r in resources], int)))
    table.integers("tasks", [task for r in resources for task in r.demands])
    table.integers("demands", [demand for r in resources for demand in r.demands.values()])
    lengths = np.array([len(r.constraints) for r in resources], int)
    table.array("constraint_offsets", offsets_of(lengths))
    table.integers("constraints", [index for r in resources for index in r.constraints])


def read_schedule(group: GroupReader, variables: int, constraints: int) -> Schedule:
    tasks = group.integers("tasks", below=variables).tolist()
    lengths = group.integers("durations", size=len(tasks), below=2**62).tolist()
    durations = dict(zip(tasks, lengths, strict=True))
    resources = _read_resources(group.group("resources"), constraints)
    known = all(task in durations for resource in resources for task in resource.demands)
    require(known, "a resource is used by something that is not a task")
    precedences, deadlines, releases = (
        tuple(group.integers(role, below=constraints).tolist()) for role in _ROLES
    )
    horizon, guessed = group.integer("horizon"), bool(group.integer("horizon_guessed", 0))
    return Schedule(horizon, durations, resources, precedences, deadlines, releases, guessed)


def _read_resources(table: GroupReader, constraints: int) -> tuple[Resource, ...]:
    names = table.texts("names")
    capacities = table.integers("capacities", size=len(names), below=2**62).tolist()
    tasks = table.integers("tasks").tolist()
    demands = table.integers("demands", size=len(tasks), below=2**62).tolist()
    enforcing = table.integers("constraints", below=constraints).tolist()
    users = pairwise(table.offsets("task_offsets", len(tasks), len(names)))
    spans = pairwise(table.offsets("constraint_offsets", len(enforcing), len(names)))
    return tuple(
        Resource(
            name, capacity, dict(zip(tasks[a:b], demands[a:b], strict=True)), tuple(enforcing[c:d])
        )
        for name, capacity, (a, b), (c, d) in zip(names, capacities, users, spans, strict=True)
    )

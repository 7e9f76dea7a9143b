"""Constraints in a planner's words: resources, precedences, deadlines and releases by name."""

from __future__ import annotations

from collections.abc import Collection, Container
from dataclasses import replace

import numpy as np

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.items import Deadline, Precedence, Release, item_of
from mpi_discsp.model.scheduling.schedule import Resource, Schedule
from mpi_discsp.results.text.phrases import listing, shortened

_SHORT = 24  # texts up to this length share a line


def constraint_rows(
    problem: Problem,
    constraints: IntArray,
    kept: Container[int],
    most: int,
    values: IntArray | None = None,
) -> list[tuple[str, str]]:
    """Return a role and a text for at most so many constraints of each role.

    A resource or an all-different binds only the `kept` variables. Given `values` that violate the
    constraints, a resource says when it is overloaded.
    """
    rest = np.asarray(constraints, np.int64)
    rows: list[tuple[str, str]] = []

    def add(role: str, texts: list[str], total: int) -> None:
        if texts and all(len(text) <= _SHORT and ", " not in text for text in texts):
            texts = [listing(texts, total, most)]
        elif total > most:
            texts.append(f"and {total - most:,} more")
        for place, text in enumerate(texts):
            rows.append(("" if place else role + ("s" if total > 1 else ""), shortened(text, 2000)))

    if schedule := problem.schedule:
        left = set(rest.tolist())
        used = [(r, own) for r in schedule.resources if (own := sorted(left & {*r.constraints}))]
        texts = [_resource_text(problem, *pair, kept, most, values) for pair in used[:most]]
        add("resource", texts, len(used))
        closed = [(r, own) for r in schedule.resources if (own := sorted(left & {*r.closures}))]
        add("closure", [_closure_text(problem, *pair, most) for pair in closed[:most]], len(closed))
        rest = rest[~np.isin(rest, [index for _, own in used + closed for index in own])]
        for role in ("precedence", "deadline", "release"):
            timing = np.isin(rest, getattr(schedule, f"{role}s"))
            texts = [_timing_text(problem, index) for index in rest[timing][:most].tolist()]
            add(role, texts, int(timing.sum()))
            rest = rest[~timing]
    add("constraint", [_constraint_text(problem, c, kept) for c in rest[:most].tolist()], len(rest))
    return rows


def resource_use(
    resource: Resource, schedule: Schedule, starts: IntArray
) -> tuple[IntArray, IntArray]:
    """Return the times at which the use changes, and the use from each of them to the next."""
    begins, demands = starts[list(resource.demands)], np.array(list(resource.demands.values()))
    ends = begins + np.array([schedule.durations[task] for task in resource.demands])
    times, places = np.unique(np.concatenate([begins, ends]), return_inverse=True)
    changes = np.zeros(len(times), np.int64)
    np.add.at(changes, places, np.concatenate([demands, -demands]))
    return times, changes.cumsum()[:-1]


def _resource_text(
    problem: Problem,
    resource: Resource,
    constraints: list[int],
    kept: Container[int],
    most: int,
    values: IntArray | None,
) -> str:
    assert problem.schedule
    if not resource.is_renewable:
        return _supply_text(problem, resource, most, values)
    scopes = [problem.constraints.scope(index).tolist() for index in constraints]
    tasks = sorted({x for scope in scopes for x in scope if x in kept and x in resource.demands})
    if problem.constraints.kinds[constraints[0]] == Kind.DISJUNCTION:
        if values is None and 2 * len(scopes) == len(tasks) * (len(tasks) - 1):
            users = listing(map(problem.name, tasks), len(tasks), most)
        else:
            between = " apart from " if values is None else " overlaps "
            users = listing((between.join(map(problem.name, s)) for s in scopes), len(scopes), most)
        return f"{resource.name} (one at a time): {users}"
    subject = f"{resource.name} (capacity {resource.capacity})"
    if values is not None and resource.demands:
        resource, schedule = _as_chosen(resource, problem.schedule, values)
        times, use = resource_use(resource, schedule, values)
        worst, durations = times[use.argmax()], schedule.durations
        tasks = [task for task in resource.demands if 0 <= worst - values[task] < durations[task]]
        subject += f" is asked for {use.max()} at time {worst}"
    return f"{subject}: {_needs(problem, resource, tasks, most)}"


def _as_chosen(
    resource: Resource, schedule: Schedule, values: IntArray
) -> tuple[Resource, Schedule]:
    chosen = replace(schedule, resources=(resource,)).as_chosen(values)
    return chosen.resources[0], chosen


def _needs(problem: Problem, resource: Resource, tasks: Collection[int], most: int) -> str:
    def text(task: int) -> str:
        amounts = " or ".join(map(str, sorted(set(resource.demands_of(task)))))
        return f"{problem.name(task)} needs {amounts}"

    return listing(map(text, tasks), len(tasks), most)


def _supply_text(problem: Problem, resource: Resource, most: int, values: IntArray | None) -> str:
    assert problem.schedule
    subject = f"{resource.name} ({resource.capacity} in all)"
    if values is not None:
        resource, _ = _as_chosen(resource, problem.schedule, values)
        subject += f" is asked for {sum(resource.demands.values())}"
    return f"{subject}: {_needs(problem, resource, resource.demands, most)}"


def _closure_text(problem: Problem, resource: Resource, constraints: list[int], most: int) -> str:
    spans = (f"from {begin} to {end}" for begin, end in resource.unavailable)
    scopes = (problem.constraints.scope(index).tolist() for index in constraints)
    tasks = [problem.name(x) for scope in scopes for x in scope if x in resource.demands]
    times = listing(spans, len(resource.unavailable), most)
    return f"{resource.name} is unavailable {times}: {listing(tasks, len(tasks), most)}"


def _timing_text(problem: Problem, index: int) -> str:
    """Return a precedence's, deadline's or release's name, and what it asks if that adds to it."""
    assert problem.schedule
    name = problem.constraint_name(index)
    match item_of(problem.constraints[index], problem.schedule):
        case Precedence(before, after, lag):
            meaning = f"{problem.name(before)} before {problem.name(after)}"
            meaning += f", with a lag of {lag}" if lag else ""
        case Deadline(task, time):
            meaning = f"{problem.name(task)} ends by {time}"
        case Release(task, time):
            meaning = f"{problem.name(task)} starts at {time} or later"
        case _:
            return name
    return meaning if meaning.startswith(name) else f"{name}: {meaning}"


def _constraint_text(problem: Problem, index: int, kept: Container[int]) -> str:
    given = problem.constraint_names[index] if len(problem.constraint_names) else ""
    constraint = problem.constraints[index]
    if constraint.divisible:
        constraint = constraint.restricted(kept) or constraint
    meaning = shortened(constraint.describe(problem), 300)
    return f"{given}: {meaning}" if given and given != meaning else meaning

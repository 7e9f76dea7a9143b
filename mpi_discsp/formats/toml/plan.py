"""The scheduling items of a TOML file: horizon, precedences, time windows and resources."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import compress
from typing import Final

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.toml.entries import Entry
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import Disjunction
from mpi_discsp.model.limits import MAX_SOURCE_VALUE, MAX_VALUE
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.modes import Demands
from mpi_discsp.model.scheduling.planning import Planner, pair_name
from mpi_discsp.model.scheduling.schedule import Resource, Schedule, Window

TASK_KEYS: Final = (
    *("duration", "modes", "optional", "uses"),
    *("agent", "after", "before", "release", "deadline"),
)


class Plan:
    """A plan is made before the variables are declared, and finished after.

    Without a horizon in the file, it takes one that is enough for the scheduling items, or the
    given `horizon` if that is later. `with_enough_time` finds that one.
    """

    def __init__(
        self,
        builder: ProblemBuilder,
        top: Mapping[str, Entry],
        tasks: Mapping[str, Mapping[str, Entry]],
        deadline: int | None,
        horizon: int = 0,
    ) -> None:
        self._builder, self._top, self._tasks = builder, top, tasks
        self._deadline = _time(top["deadline"]) if "deadline" in top else None
        if deadline is not None and self._deadline not in (None, deadline):
            builder.notes.append(f"--deadline replaces the file's deadline of {self._deadline}")
        self._deadline = self._deadline if deadline is None else deadline
        self.is_horizon_ours = bool(tasks) and "horizon" not in top
        self.constraints = 0  # So many state the scheduling items, and they come first.
        self.demands: dict[str, dict[int, Demands]] = {}  # `finish` lists each resource's users.
        self.release = self.end = 0  # These are what `horizon.extension` starts from.
        horizon = _time(top["horizon"], 0) if "horizon" in top else self._chosen_horizon(horizon)
        self.planner = Planner(builder, max(horizon, deadline or 0))

    def _chosen_horizon(self, least: int) -> int:
        tasks = self._tasks.values()
        durations = [max(durations_of(task)) for task in tasks]
        releases = (time for task in tasks for _, time, _ in _times(task, "release"))
        rules = self._top["constraints"].value if tasks and "constraints" in self._top else []
        listed = self._listed_times(rules)
        resources = self._declared_resources().values()
        reopenings = (end for fields in resources for _, end in windows_of(fields))
        self.release = max([0, *releases, *reopenings, *(time + 1 for time in listed)])
        lags = sum(max(lag, 0) for task in tasks for *_, lag, _ in links(task))
        self.end = self.release + sum(durations) + lags
        ends = (time for task in tasks for _, time, _ in _times(task, "deadline"))
        horizon = min(max([least, self.end, self._deadline or 0, *ends]), MAX_SOURCE_VALUE)
        if horizon > MAX_VALUE:  # Then all tasks must reach beyond it, to be shifted alike.
            horizon = max(horizon, MAX_VALUE + max(durations, default=0) + 1)
        if tasks and self._deadline is None:
            self._builder.notes.append(f"the file has no horizon, so every task ends by {horizon}")
        return horizon

    def _listed_times(self, value: object) -> Iterator[int]:
        """Yield the cells that tables give to tasks. Those beyond the horizon would be dropped."""
        if isinstance(value, dict) and ("allowed" in value or "forbidden" in value):
            names = _as_list(value.get("variables"))
            timed = [isinstance(name, str) and name in self._tasks for name in names]
            rows = _as_list(value.get("allowed", value.get("forbidden"))) if any(timed) else []
            for row in rows:
                cells = compress(_as_list(row), timed)
                yield from (cell for cell in cells if isinstance(cell, int))
            if any(timed):
                return
        for item in value.values() if isinstance(value, dict) else _as_list(value):
            if isinstance(item, dict | list):
                yield from self._listed_times(item)

    def declare(self, name: str) -> None:
        fields = self._tasks[name]
        is_optional = "optional" in fields and fields["optional"].flag()
        if is_optional or "modes" in fields:
            self.planner.task_with_modes(name, durations_of(fields), is_optional)
        else:
            self.planner.task(name, fields["duration"].integer(0))

    def finish(self) -> Schedule | None:
        planner = self.planner
        for name, fields in self._tasks.items():
            task = self._builder.find(name)
            for key, entry, lag, label in links(fields):
                pair = self._task(entry), task
                with entry.blamed():
                    planner.precedence(*(pair if key == "after" else pair[::-1]), lag, label)
        partial = list(self._resources())
        for name, fields in self._tasks.items():
            task = self._builder.find(name)
            for key, add in ("release", planner.release), ("deadline", planner.deadline):
                for entry, time, label in _times(fields, key):
                    with entry.blamed():
                        add(task, time, label)
            if self._deadline is not None:
                planner.deadline(task, self._deadline)
        if not self._tasks:
            if "deadline" in self._top:
                raise self._top["deadline"].error("there are no tasks", "Declare them in [tasks]")
            return None
        schedule, self.constraints = planner.schedule(), self._builder.constraint_count
        return replace(schedule, resources=(*schedule.resources, *partial))

    def _task(self, entry: Entry) -> int:
        name = entry.text()
        if name not in self._tasks:
            remedy = suggestion(name, self._tasks, "Declare it in [tasks]")
            raise entry.error(f"there is no task {name!r}", remedy)
        return self._builder.find(name)

    def _declared_resources(self) -> dict[str, dict[str, Entry]]:
        declared = self._top["resources"].table() if "resources" in self._top else {}
        keys = "capacity", "renewable", "unavailable", "pairs"
        return {name: entry.fields(*keys) for name, entry in declared.items()}

    def _users(self, resources: Iterable[str]) -> dict[str, dict[int, Demands]]:
        """Return each resource's tasks, with a demand for each of their modes."""
        users: dict[str, dict[int, list[int | None]]] = {name: {} for name in resources}
        for name, fields in self._tasks.items():
            task, modes = self._builder.find(name), _modes(fields)
            for number, mode in enumerate(modes):
                for entry, resource, demand in (*_demands(fields), *_demands(mode)):
                    if resource not in users:
                        remedy = suggestion(resource, users, "Declare it in [resources]")
                        raise entry.error(f"there is no resource {resource!r}", remedy)
                    row = users[resource].setdefault(task, [None] * len(modes))
                    if row[number] is not None:
                        raise entry.error(f"{name!r} uses {resource!r} twice", "Give one demand")
                    row[number] = demand
        return {
            resource: {task: tuple(need or 0 for need in row) for task, row in rows.items()}
            for resource, rows in users.items()
        }

    def _resources(self) -> Iterator[Resource]:
        """Add each resource, and yield those that the planner has no record of."""
        declared = self._declared_resources()
        self.demands = self._users(declared)
        for name, users in self.demands.items():
            fields, entry = declared[name], declared[name]["capacity"]
            capacity = entry.integer(0)
            if "pairs" in fields:
                if capacity != 1 or users or len(fields) > 2:
                    remedy = "Give it only capacity 1, and name it in no task's `uses`"
                    raise entry.error(f"the resource {name!r} lists its pairs", remedy)
                yield self._pairs(name, fields["pairs"])
            elif "renewable" not in fields or fields["renewable"].flag():
                with entry.blamed():
                    self.planner.resource(name, capacity, users, windows_of(fields))
            elif "unavailable" in fields:
                raise entry.error(f"{name!r} is used up, so it has no times", "Leave them out")
            else:
                with entry.blamed():
                    self.planner.supply(name, capacity, users)

    def _pairs(self, resource: str, pairs: Entry) -> Resource:
        """Add a unary resource that keeps only some pairs apart, as one in a core may."""
        users: dict[int, int] = {}
        added, durations = [], self.planner.durations
        for pair in pairs.items():
            ends = pair.items()
            if len(ends) != 2 or ends[0].text() == ends[1].text():
                raise pair.error("this is not a pair of tasks", 'Write ["one", "other"]')
            x, y = map(self._task, ends)
            if durations[x] and durations[y]:
                users |= {x: 1, y: 1}
                name = pair_name(resource, ends[0].text(), ends[1].text())
                added.append(self._builder.add(Disjunction(x, y, durations[x], durations[y]), name))
        return Resource(resource, 1, users, tuple(added))


def with_enough_time(build: Callable[[int], tuple[Problem, Plan]]) -> Problem:
    """Build a problem, and again with a later horizon if ours is too early for its constraints.

    `build` takes the `horizon` for its plan. Domains must be known before constraints are read.
    """
    problem, plan = build(0)
    if not plan.is_horizon_ours or len(problem.constraints) == plan.constraints:
        return problem
    from mpi_discsp.model.scheduling.horizon import extension

    others = range(plan.constraints, len(problem.constraints))
    time, is_proven = extension(problem, others, plan.release, plan.end)
    horizon = plan.end + time
    while horizon > plan.planner.horizon:
        try:
            problem, _ = build(horizon)
            break
        except InputError:  # Powers and products of such late times may be too large.
            horizon = plan.planner.horizon + (horizon - plan.planner.horizon) // 4
    assert problem.schedule
    is_guessed = not is_proven or problem.schedule.horizon < plan.end + time
    return replace(problem, schedule=replace(problem.schedule, is_horizon_guessed=is_guessed))


def _as_list(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]


def _modes(task: Mapping[str, Entry]) -> list[dict[str, Entry]]:
    """Return what each mode says beyond the task itself. A plain task has one that says nothing."""
    if "modes" not in task:
        return [{}]
    items = task["modes"].items()
    if not items:
        raise task["modes"].error("a task has no mode", "Give it one, or only a duration")
    if "duration" not in task:
        return [item.fields("duration", "uses") for item in items]
    return [
        item.table(("duration", "uses")) if isinstance(item.value, dict) else {"duration": item}
        for item in items
    ]


def durations_of(task: Mapping[str, Entry]) -> list[int]:
    return [(mode.get("duration") or task["duration"]).integer(0) for mode in _modes(task)]


def windows_of(resource: Mapping[str, Entry]) -> list[Window]:
    """One pair of times may stand for a list of one."""
    if "unavailable" not in resource:
        return []
    items = resource["unavailable"].items()
    is_one = bool(items) and not any(isinstance(item.value, list) for item in items)
    windows = []
    for entry in [resource["unavailable"]] if is_one else items:
        times = [*map(_time, entry.items())]
        if len(times) != 2 or times[0] >= times[1]:
            remedy = "Write [FROM, UNTIL], where it is available again at UNTIL"
            raise entry.error("this is not a span of time", remedy)
        windows.append((times[0], times[1]))
    return windows


def _name(fields: Mapping[str, Entry]) -> str:
    return fields["name"].text() if "name" in fields else ""


def links(task: Mapping[str, Entry]) -> Iterator[tuple[str, Entry, int, str]]:
    """Yield the key, the other task, the lag and the name of each precedence."""
    for key in ("after", "before"):
        for item in task[key].items() if key in task else ():
            fields = item.fields("task", "lag", "name")
            lag = fields["lag"].integer() if "lag" in fields else 0
            yield key, fields["task"], lag, _name(fields)


def _time(entry: Entry, least: int = -MAX_SOURCE_VALUE) -> int:
    return entry.integer(least, MAX_SOURCE_VALUE)


def _times(task: Mapping[str, Entry], key: str) -> Iterator[tuple[Entry, int, str]]:
    for item in task[key].items() if key in task else ():
        fields = item.fields("time", "name")
        yield item, _time(fields["time"]), _name(fields)


def _demands(task: Mapping[str, Entry]) -> Iterator[tuple[Entry, str, int]]:
    for item in task["uses"].items() if "uses" in task else ():
        if isinstance(item.value, dict):
            yield from ((entry, name, entry.integer(0)) for name, entry in item.table().items())
        else:
            yield item, item.text(), 1

"""A schedule: its tasks with their deadlines, over each resource's use against its capacity."""

from __future__ import annotations

from typing import Any, Final

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from mpi_discsp.analysis import style
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.scheduling.items import Deadline, Precedence, Release, item_of
from mpi_discsp.model.scheduling.schedule import Resource, Schedule
from mpi_discsp.results.run_file.run import Run
from mpi_discsp.results.text.constraint_wording import resource_use
from mpi_discsp.results.text.phrases import counted
from mpi_discsp.results.text.task_wording import mode_text

_MOST_TASKS: Final = 400
_MOST_NAMED: Final = 64
_MOST_RESOURCES: Final = 8
_FAR_FROM_ZERO: Final = 10_000  # Smaller times are short enough to label an axis with.


def gantt_figure(run: Run) -> Figure | None:
    schedule = run.problem.schedule and run.problem.schedule.as_chosen(run.values)
    if not schedule or not schedule.durations:
        return None
    chart = _Chart(run, schedule)
    resources = _tightest(schedule, run)
    heights = [0.5 + 0.17 * min(len(chart.row_of), _MOST_NAMED)]
    heights += [0.42 if resource.capacity == 1 else 0.62 for resource in resources]
    figure = Figure(figsize=(9, 1 + sum(heights)))
    column = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    handles = chart.add_to(column[0])
    keys: dict[object, Artist] = {}
    for axes, resource in zip(column[1:], resources, strict=True):
        added = _add_use(axes, resource, schedule, chart.starts)
        added += _add_closures(axes, resource, chart.origin)
        keys |= {key.get_label(): key for key in added}
    some = f" (the {len(resources)} tightest of {len(schedule.resources):,} resources are shown)"
    label = f"time since {chart.origin}" if chart.origin else "time"
    if left_out := len(chart.plan.durations) - len(schedule.durations):
        label += f"; {counted(left_out, 'optional task')} left out"
    column[-1].set_xlabel(label + (some if len(schedule.resources) > _MOST_RESOURCES else ""))
    style.count_axis(column[-1].xaxis, 10)
    style.legend_beside(column[0], handles)
    figure.legend(handles=list(keys.values()), loc="outside lower center", ncols=3)
    return figure


def _origin(schedule: Schedule, starts: IntArray) -> int:
    """Return 0, or a round time before the first task if the plan would be a sliver from 0 on."""
    first = min(int(starts[task]) for task in schedule.durations)
    length = max(int(starts[task]) + time for task, time in schedule.durations.items()) - first
    if first < max(_FAR_FROM_ZERO, 10 * length):
        return 0
    step: int = 10 ** (len(str(length)) - 1)
    return first - first % step


class _Chart:
    """A row per task, grouped by agent. Times are drawn as distances from `origin`."""

    def __init__(self, run: Run, schedule: Schedule) -> None:
        self._run, self._schedule, self.origin = run, schedule, _origin(schedule, run.values)
        assert run.problem.schedule
        self.plan = run.problem.schedule  # Unlike the other, this one still has all its modes.
        self.starts, self._horizon = run.values - self.origin, schedule.horizon - self.origin
        self._blamed = {x for core in run.cores for x in core.variable_indices.tolist()}
        self._violated = set(run.violated.tolist())
        scopes = map(run.problem.constraints.scope, run.violated[:_MOST_TASKS].tolist())
        telling = self._blamed | {x for scope in scopes for x in scope.tolist()}
        tasks = sorted(schedule.durations, key=lambda x: (x not in telling, self.starts[x]))
        tasks = sorted(tasks[:_MOST_TASKS], key=lambda x: (run.owner[x], self.starts[x]))
        self.row_of = {task: row for row, task in enumerate(tasks)}
        self._scale = min(1, _MOST_NAMED / len(tasks))

    def _end(self, task: int) -> int:
        return int(self.starts[task]) + self._schedule.durations[task]

    def add_to(self, axes: Axes) -> list[Artist]:
        """Draw the chart, and return the keys for the legend."""
        tasks, everything = list(self.row_of), len(self._schedule.durations)
        keys = [*self._add_bars(axes), *self._add_bounds(axes), *self._add_precedences(axes)]
        last = max(max(map(self._end, self._schedule.durations)), axes.dataLim.x1, 1)
        if (horizon := self._horizon) <= 1.25 * last:
            last = max(last, horizon)
            keys.append(axes.axvline(horizon, color=style.MUTED, lw=1, ls=":", label="horizon"))
        axes.set(xlim=(-0.01 * last, 1.015 * last), ylim=(len(tasks) - 0.3, -0.7))
        axes.set_ylabel(
            "task" + (f" ({len(tasks):,} of {everything:,})" if len(tasks) < everything else "")
        )
        self._name_rows(axes)
        axes.tick_params(axis="y", length=0)
        axes.tick_params(axis="x", labelbottom=True)
        return keys

    def _name_rows(self, axes: Axes) -> None:
        """Name the rows by task, or by agent if the tasks are too many."""
        run, tasks = self._run, list(self.row_of)
        if len(tasks) <= _MOST_NAMED:
            names = [*map(self._row_name, tasks)]
            axes.set_yticks(range(len(tasks)), names, size=8)
            return
        agents, firsts, counts = np.unique(run.owner[tasks], return_index=True, return_counts=True)
        roomy = counts * self._scale >= 1
        names = [style.label(run.agent_names[agent], 24) for agent in agents[roomy]]
        axes.set_yticks((firsts + (counts - 1) / 2)[roomy], names, size=8)
        axes.set_ylabel(f"{axes.get_ylabel()}, by agent")
        axes.grid(False, axis="y")

    def _row_name(self, task: int) -> str:
        name = style.label(self._run.problem.name(task), 24)
        return f"{name} {style.label(mode_text(self.plan, task, self._run.values), 24)}".rstrip()

    def _add_bars(self, axes: Axes) -> list[Artist]:
        run, boxes = self._run, []
        for task, row in self.row_of.items():
            start, end, top, bottom = self.starts[task], self._end(task), row - 0.34, row + 0.34
            boxes.append([(start, top), (end, top), (end, bottom), (start, bottom)])
            if start == end:
                axes.plot(start, row, "D", ms=4, color=style.colour(run.owner[task]))
        fills = [style.colour(run.owner[task]) for task in self.row_of]
        rims = [1.5 * self._scale if task in self._blamed else 0 for task in self.row_of]
        axes.add_collection(PolyCollection(boxes, fc=fills, ec=style.INK, lw=rims, zorder=2))
        keys: list[Artist] = [
            Patch(color=style.colour(agent), label=style.label(run.agent_names[agent], 20))
            for agent in style.distinguishable(run.owner[list(self.row_of)].tolist())
        ]
        if any(rims):
            keys.append(Patch(fc="white", ec=style.INK, lw=1.5, label="in the core"))
        return keys

    def _add_bounds(self, axes: Axes) -> list[Artist]:
        marks: dict[tuple[str, bool], list[tuple[int, int]]] = {}
        for index in (*self._schedule.deadlines, *self._schedule.releases):
            match item_of(self._run.problem.constraints[index], self.plan):
                case Deadline(task, time) if task in self.row_of:
                    role = "deadline"
                case Release(task, time) if task in self.row_of:
                    role = "release"
                case _:
                    continue
            time -= self.origin
            if 0 <= time <= 2 * max(self._horizon, 1):  # Any other would squeeze the chart.
                key = role, index in self._violated
                marks.setdefault(key, []).append((time, self.row_of[task]))
        keys: list[Artist] = []
        for (role, missed), points in sorted(marks.items()):
            look: dict[str, Any] = {"marker": "<" if role == "deadline" else ">", "mec": style.INK}
            fill, size, label = (style.FAULT, 5, f"missed {role}") if missed else ("white", 4, role)
            look |= {"mfc": fill, "ms": 2 + size * self._scale}
            times, rows = zip(*points, strict=True)
            keys += axes.plot(times, rows, ls="", label=label, zorder=4, **look)
        return keys

    def _add_precedences(self, axes: Axes) -> list[Artist]:
        """Draw only the broken ones and those of a small core, since all would hide the tasks."""
        precedences = set(self._schedule.precedences)
        blamed = precedences & {c for core in self._run.cores for c in core.constraint_indices}
        keys: dict[bool, Artist] = {}
        for index in sorted(precedences & self._violated | (blamed if len(blamed) < 16 else set())):
            link = item_of(self._run.problem.constraints[index], self.plan)
            broken = index in self._violated
            if isinstance(link, Precedence) and {link.before, link.after} <= self.row_of.keys():
                times = self._end(link.before), self.starts[link.after]
                rows = self.row_of[link.before], self.row_of[link.after]
                look: dict[str, Any] = {"color": style.FAULT if broken else style.INK, "ms": 3}
                look["label"] = "broken precedence" if broken else "precedence in the core"
                (keys[broken],) = axes.plot(times, rows, "o--" if broken else "o-", lw=1, **look)
        return list(keys.values())


def _tightest(schedule: Schedule, run: Run) -> list[Resource]:
    """Choose overloaded resources first and then the fullest, and keep the problem's order."""

    def slack(index: int) -> tuple[bool, float]:
        resource = schedule.resources[index]
        times, use = resource_use(resource, schedule, run.values)
        work = float(use @ np.diff(times).astype(float))
        return use.max(initial=0) <= resource.capacity, -work / max(resource.capacity, 1)

    used = [at for at, one in enumerate(schedule.resources) if one.demands and one.is_renewable]
    return [schedule.resources[i] for i in sorted(sorted(used, key=slack)[:_MOST_RESOURCES])]


def _add_closures(axes: Axes, resource: Resource, origin: int) -> list[Artist]:
    """Shade the times at which it is unavailable, as far as the chart reaches."""
    left, right = axes.get_xlim()
    spans = [(max(a - origin, left), min(b - origin, right)) for a, b in resource.unavailable]
    look: dict[str, Any] = {"fc": "none", "ec": style.MUTED, "hatch": "////", "lw": 0}
    return [axes.axvspan(a, b, label="unavailable", **look) for a, b in spans if a < b]


def _add_use(axes: Axes, resource: Resource, schedule: Schedule, starts: IntArray) -> list[Artist]:
    (times, use), capacity = resource_use(resource, schedule, starts), resource.capacity
    keys: list[Artist] = [
        axes.stairs(
            np.minimum(use, capacity), times, fill=True, fc=style.GREY, label="resource use"
        ),
        axes.axhline(capacity, color=style.INK, lw=1, ls="--", label="capacity"),
    ]
    if use.max(initial=0) > capacity:
        excess = np.maximum(use, capacity)
        look: dict[str, Any] = {"fill": True, "fc": style.FAULT, "label": "over capacity"}
        keys.append(axes.stairs(excess, times, baseline=capacity, **look))
    axes.set(ylim=(0, 1.15 * max(use.max(initial=1), capacity)), yticks=sorted({0, capacity}))
    axes.tick_params(axis="y", labelsize=8)
    axes.grid(False, axis="y")
    axes.set_ylabel(style.label(resource.name, 20), rotation=0, ha="right", va="center", size=8.5)
    return keys

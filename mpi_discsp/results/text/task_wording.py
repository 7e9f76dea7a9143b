"""Tasks in a planner's words: how long they take, and which of their modes was chosen."""

from __future__ import annotations

import numpy as np

from mpi_discsp.model.arrays import IntArray, distinct
from mpi_discsp.model.scheduling.schedule import LEFT_OUT, Schedule


def mode_variables(schedule: Schedule | None) -> dict[int, int]:
    """Return the task of each variable that holds a mode."""
    choices = schedule.choices if schedule else {}
    return {choice.variable: task for task, choice in choices.items()}


def by_task(schedule: Schedule | None, variables: IntArray) -> IntArray:
    """Return some distinct variables with each task standing for its mode too."""
    if not (tasks := mode_variables(schedule)):
        return variables
    return distinct(np.array([tasks.get(x, x) for x in variables.tolist()], np.int64))


def length_text(schedule: Schedule, task: int) -> str:
    if (choice := schedule.choices.get(task)) is None:
        return f"takes {schedule.durations[task]}"
    lengths = [*map(str, sorted(set(choice.durations)))]
    listed = " or ".join(lengths) if len(lengths) <= 3 else f"{lengths[0]} to {lengths[-1]}"
    return f"{'optional, ' if choice.is_optional else ''}takes {listed}"


def mode_text(schedule: Schedule, task: int, values: IntArray) -> str:
    """Name the mode by the resources that not all modes use. It is "" if there was no choice."""
    choice = schedule.choices.get(task)
    if choice is None or len(choice.durations) == 1 or values[choice.variable] == LEFT_OUT:
        return ""
    mode = int(values[choice.variable])
    rows = ((r.name, r.mode_demands.get(task)) for r in schedule.resources if r.is_renewable)
    telling = [name for name, row in rows if row and row[mode] and not all(row)]
    return f"on {' and '.join(telling)}" if 0 < len(telling) <= 2 else f"in mode {mode}"


def span_text(schedule: Schedule, task: int, values: IntArray) -> str:
    """Say when a task runs, and how."""
    start, duration = int(values[task]), schedule.durations[task]
    if choice := schedule.choices.get(task):
        if values[choice.variable] == LEFT_OUT:
            return "left out"
        duration = choice.durations[values[choice.variable]]
    return f"{start}-{start + duration} {mode_text(schedule, task, values)}".rstrip()

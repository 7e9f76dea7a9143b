"""Says when a refutation may be due to limits on the tasks that we set, and the user did not."""

from __future__ import annotations

from collections.abc import Iterable

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.constraints import Linear
from mpi_discsp.model.limits import MAX_SPAN
from mpi_discsp.model.problem import Problem


def caveats(problem: Problem, cores: Iterable[IntArray]) -> list[str]:
    """Return what limits the claim of some cores, each of which is given by its variables."""
    schedule = problem.schedule
    if schedule is None or not (schedule.is_horizon_guessed or schedule.origin):
        return []
    horizon, start = schedule.horizon, schedule.origin
    tasks = schedule.durations.keys() & {x for variables in cores for x in variables.tolist()}
    if not tasks:
        return []
    found = []
    latest = _bounds(problem, schedule.deadlines)
    late = (x not in latest or latest[x] + schedule.durations[x] > horizon for x in tasks)
    if schedule.is_horizon_guessed and any(late):
        found.append(
            f"this is proven only up to the horizon of {horizon}, which was chosen because the "
            "file has none; to try a later one, put `horizon = N` at the top of the file"
        )
    negated = _bounds(problem, schedule.releases)
    if start and any(-negated.get(x, 0) < start for x in tasks):
        found.append(
            f"this is proven only for tasks that start at {start} or later, because a plan spans "
            f"at most {MAX_SPAN:,}; to try others, give an earlier horizon or a coarser unit"
        )
    return found


def _bounds(problem: Problem, constraints: Iterable[int]) -> dict[int, int]:
    """Return each task's least constant among some deadlines, or among some releases."""
    bounds: dict[int, int] = {}
    for index in constraints:
        match problem.constraints[index]:
            case Linear((task,), _, _, constant):
                bounds[task] = min(bounds.get(task, constant), constant)
    return bounds

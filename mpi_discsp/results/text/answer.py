"""A run's answer for programs: the object that `--json` prints."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, Final

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.replanning import moved
from mpi_discsp.results.solutions import Solutions
from mpi_discsp.results.text.wording import caveats
from mpi_discsp.runtime.outcome import Core, Outcome, Suspect

_BLOCK: Final = 1 << 14  # variables spelt at once


def summary_json(
    problem: Problem,
    outcome: Outcome,
    seconds: Mapping[str, float],
    output: str | Path | None,
    labelled: Callable[[Problem, IntArray], object] = Problem.labelled,
) -> dict[str, Any]:
    """`seconds` gives read and total; the outcome's own times are added to them."""
    cores = [
        {**_named(problem, core), "minimal": bool(core.minimal), "smallest": bool(core.smallest)}
        for core in outcome.cores
    ]
    suspects = [
        {**_named(problem, s), "weight_sum": int(s.weight_sum), "breakouts": int(s.breakouts)}
        for s in outcome.suspects
    ]
    best = None
    if outcome.status == "unknown" or outcome.is_relaxed:
        violated = _constraint_names(problem, outcome.violated)
        best = {"assignment": labelled(problem, outcome.values), "violated": violated}
    moved_names = None
    if problem.start is not None and outcome.has_answer:
        moved_names = [*map(problem.name, moved(problem, outcome.values).tolist())]
    counts = ("messages", "bytes", "cycles", "breakouts", "checks", "nccc", "conflicts", "ranks")
    return {
        "status": outcome.status,
        "stopped_by": outcome.stopped_by or None,
        "solution": labelled(problem, outcome.values) if outcome.status == "satisfiable" else None,
        "solutions": None if outcome.solutions is None else Solutions(problem, outcome.solutions),
        "all_found": None if outcome.solutions is None else outcome.all_found,
        "moved": moved_names,
        "objective": dict(vars(outcome.score)) if outcome.score else None,
        "core": cores[0] if cores else None,
        "cores": cores,
        "best": best,
        "suspects": suspects,
        **{name: int(getattr(outcome, name)) for name in counts},
        "agents": len(outcome.agent_names),
        "copies": outcome.copies,
        "pooled_agents": outcome.pooled_agents,
        "seconds": {name: float(time) for name, time in {**outcome.seconds, **seconds}.items()},
        "notes": [*problem.notes, *caveats(problem, outcome)],
        "output": None if output is None else str(output),
    }


def labelled_in_blocks(problem: Problem, values: IntArray) -> Iterator[Mapping[str, object]]:
    """Return an assignment in pieces for `json_text`. Whole, it would outweigh the problem."""
    blocks = (problem.labelled(values, at, at + _BLOCK) for at in range(0, problem.size, _BLOCK))
    return filter(None, blocks)


def json_text(value: object) -> Iterator[str]:
    """Yield what `json.dumps` gives, in pieces. An iterator of dictionaries is their union."""
    if isinstance(value, dict):
        yield "{"
        for place, (name, item) in enumerate(value.items()):
            yield f"{', ' if place > 0 else ''}{json.dumps(name)}: "
            yield from json_text(item)
        yield "}"
    elif isinstance(value, Solutions):
        yield "["
        yield from (f"{', ' if place else ''}{json.dumps(one)}" for place, one in enumerate(value))
        yield "]"
    elif isinstance(value, Iterator):
        yield "{"
        for place, block in enumerate(value):
            yield (", " if place > 0 else "") + json.dumps(block)[1:-1]
        yield "}"
    else:
        yield json.dumps(value)


def _named(problem: Problem, part: Core | Suspect) -> dict[str, list[str]]:
    return {
        "variables": [problem.name(variable) for variable in part.variables.tolist()],
        "constraints": _constraint_names(problem, part.constraints),
    }


def _constraint_names(problem: Problem, constraints: IntArray) -> list[str]:
    return [problem.constraint_name(index) for index in constraints.tolist()]

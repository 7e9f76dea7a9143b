"""The map: a grid over what the paper leaves open about its problems.

Each cell has some schedules, and each schedule comes in three versions: solvable, with a small
flaw, and with a diffuse one. Their horizons follow from the schedule's shortest makespan, so all
cells are equally tight. docs/paper.md gives the reasoning.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any, Final, NamedTuple

from mpi_discsp.agent.options import Options
from mpi_discsp.experiments.generators.krfp import Krfp
from mpi_discsp.experiments.paper import design
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.requested_objective import with_objective
from mpi_discsp.runtime.solving import solve

MAX_DURATIONS: Final = (1, 2, 5)  # The horizons grow with these.
PRIVATE_SHARES: Final = (0.0, 0.4, 0.8)
REACHES: Final = (4, 2, 1)  # They let 10, 7 and 4 of the 10 pairs of agents be neighbours.
SOLVABLE, SMALL_FLAW, DIFFUSE_FLAW = KINDS = "solvable", "small-flaw", "diffuse-flaw"

LINKED_SHARE: Final = 0.75  # Connectivity 18 links this share of the pairs of 25 tasks.
SLACK: Final = 1.2  # A loose horizon is so many times the shortest makespan.
FLAW_TASKS: Final = 3
_SCHEDULES: Final = 20  # A cell has so many, when Figure 3 has all its problems.
_FIRST_SEED: Final = 1_000_000
_RAW_CAP: Final = 500_000  # It ends a breakout that is stuck and has no more news to send.
_EXPLAIN_SECONDS: Final = 2

# Each of these orders needs no breakout. The last is Algorithm 2 with all weights at 1.
RIVALS: Final[Mapping[str, str]] = {
    "fixed order": "fixed",
    "degree order": "degree",
    "equal weights": "weights",
}


class Cell(NamedTuple):
    private_share: float
    reach: int
    max_duration: int

    def settings(self) -> dict[str, Any]:
        """Return the generator's parameters. Only a flaw has deadlines."""
        settings = {**design.GENERATOR, **self._asdict(), "deadline_share": 0}
        linkable = Krfp(**settings, connectivity=2).linkable()
        links = round(LINKED_SHARE * int(linkable.sum()) / 2)
        return {**settings, "connectivity": 2 * links / len(linkable)}


def cells() -> list[Cell]:
    return [Cell(*values) for values in product(PRIVATE_SHARES, REACHES, MAX_DURATIONS)]


def specification(kind: str, problems: int) -> str:
    """Return the sweep for one kind of problem. DisBO cannot refute, so only one kind runs it."""
    variants: dict[str, Mapping[str, Any]] = {design.PUBLISHED: {"preset": "paper"}}
    if kind == SOLVABLE:
        variants[design.DISBO] = design.ALGORITHMS[design.DISBO]
    for name, order in RIVALS.items():
        variants[name] = {"preset": "paper", "algorithm": "disbt", "order": order}
    variants[design.DEFAULT] = {"explain": True, "time_limit": _EXPLAIN_SECONDS}
    schedules = max(1, _SCHEDULES * problems // design.PROBLEMS)
    limits = {"max_messages": _RAW_CAP}
    return design.specification(f"The map: {kind}", limits, variants, _families(kind, schedules))


def _families(kind: str, schedules: int) -> Iterator[dict[str, Any]]:
    for cell, seed in product(cells(), range(_FIRST_SEED, _FIRST_SEED + schedules)):
        shortest = _shortest_makespan(cell, seed)
        horizon = shortest - 1 if kind == DIFFUSE_FLAW else math.ceil(SLACK * shortest)
        flaw = {"flaw": FLAW_TASKS} if kind == SMALL_FLAW else {}
        yield {**cell.settings(), "horizon": horizon, **flaw, "seed": seed}


@cache
def _shortest_makespan(cell: Cell, seed: int) -> int:
    """Without deadlines, a seed gives the same tasks and links whatever the horizon."""
    settings = cell.settings()
    settings.update(horizon=settings["tasks"] * cell.max_duration)
    unowned = replace(Krfp(**settings).generate(seed), owner=None)
    score = solve(with_objective(unowned, Request(minimize="makespan")), Options()).score
    assert score is not None and score.optimal and score.value is not None
    return int(score.value)

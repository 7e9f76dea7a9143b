"""What the map's runs show, for one cell or for many together.

A count here is at most the cap, and is the cap for any run that was not decided below it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Final

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.experiments.paper import design, grid
from mpi_discsp.experiments.paper.comparison import Comparison
from mpi_discsp.model.arrays import BoolArray

WAY_TITLES: Final[Mapping[str, str]] = {
    "every_message": "Every message",
    "per_variable": "One message for each variable",
    "no_detection": "Without state detection",
    "news_only": "Only news, and the search",
    "no_ordering": "Only news, and the search without ordering",
}
KIND_TITLES: Final = dict(zip(grid.KINDS, ("Solvable", "Small flaw", "Diffuse flaw"), strict=True))
CLAIMED: Final = 10  # The paper reports at least this ratio.


def _disbo_counts(runs: Comparison, way: str) -> NDArray[np.float64]:
    """On unsolvable problems DisBO is not run, since it could only reach the cap."""
    counts = runs.measure(design.DISBO, way)
    return counts if len(counts) else np.full(len(runs.problems()), float(design.MESSAGE_CAP))


def hybrid_ratio(runs: Comparison, way: str) -> float:
    """Return DisBO's messages over DisBOBT's."""
    return pooled_ratio([runs], way)


def pooled_ratio(sweeps: Sequence[Comparison], way: str) -> float:
    """Return DisBO's messages over DisBOBT's, in total over several kinds of problem."""
    above = sum(_disbo_counts(runs, way).sum() for runs in sweeps)
    return float(above / sum(runs.measure(design.PUBLISHED, way).sum() for runs in sweeps))


def is_decided(runs: Comparison, variant: str, way: str) -> BoolArray:
    return np.asarray(runs.measure(variant, way) < design.MESSAGE_CAP)


def searched(runs: Comparison) -> Comparison:
    """Return the runs on the problems that DisBOBT did not solve before its search began."""
    has_searched = runs.measure(design.PUBLISHED, "search_alone") > 0
    return runs.on(runs.measure(design.PUBLISHED, "problem")[has_searched])


def order_ratio(runs: Comparison, rival: str, way: str) -> float:
    """Return a rival order's messages over DisBOBT's, or NaN if that never searched."""
    some = searched(runs)
    own = some.measure(design.PUBLISHED, way).sum()
    return float(some.measure(rival, way).sum() / own) if own else np.nan


def by_cell(
    sweeps: Mapping[str, Comparison], figure: Callable[[Comparison], float]
) -> NDArray[np.float64]:
    """Return a row for each private share and reach, and a column for each kind and duration."""
    figures = [
        [figure(sweeps[kind].at(**cell._asdict())) for cell in grid.cells()] for kind in grid.KINDS
    ]
    return np.hstack([np.reshape(some, (-1, len(grid.MAX_DURATIONS))) for some in figures])

"""Averages and intervals over a sweep's runs.

A run that a limit stopped would have needed more than it used. It counts with what it used, which
makes the average a lower bound, and every point says how many such runs it holds.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.model.arrays import BoolArray
from mpi_discsp.results.sweep.reader import FAILED

Columns: TypeAlias = Mapping[str, NDArray[Any]]  # They have one row for each run.

MEASURES: Final = {
    "messages": "messages",
    "bytes": "bytes sent",
    "cycles": "cycles",
    "breakouts": "breakouts",
    "checks": "constraint checks",
    "nccc": "non-concurrent checks",
    "conflicts": "conflicts",
    "seconds": "seconds",
}
STATISTICS: Final[Mapping[str, Any]] = {"mean": np.mean, "median": np.median}
_RESAMPLES: Final = 1000
_Z: Final = 1.959964  # So many standard deviations cover 95% of a normal distribution.


@dataclass(frozen=True)
class Point:
    """The runs of one variant at one value of the parameter."""

    variant: str
    value: Any
    decided: int
    stopped: int
    failed: int  # These have no measure.
    centre: float  # It is NaN if all runs failed.
    low: float  # These two bound a 95% bootstrap interval.
    high: float

    @property
    def runs(self) -> int:
        return self.decided + self.stopped + self.failed


def is_decided(columns: Columns) -> BoolArray:
    """A run with an objective is decided once its value is proven optimal."""
    decided = np.isin(columns["status"], ("satisfiable", "unsatisfiable"))
    if "value" in columns:
        decided[(columns["optimal"] == 0) & np.isfinite(columns["value"])] = False
    return decided


def variants_of(columns: Columns) -> list[str]:
    """Return the variants in the order of their first runs."""
    return list(dict.fromkeys(columns["variant"].tolist()))


def values_of(column: NDArray[Any]) -> list[Any]:
    """Return the distinct values: numbers ascending, and words in the order of their first runs."""
    if column.dtype.kind in "iuf":
        return list(np.unique(column[np.isfinite(column)]).tolist())
    return [value for value in dict.fromkeys(column.tolist()) if value not in ("", None)]


def summarise(
    columns: Columns, measure: str, parameter: str, statistic: str = "mean"
) -> list[Point]:
    """Return a point per variant and value of the parameter that has runs."""
    decided, failed = is_decided(columns), columns["status"] == FAILED
    measured, values = np.asarray(columns[measure], float), values_of(columns[parameter])
    points = []
    for variant in variants_of(columns):
        own = columns["variant"] == variant
        for value in values:
            rows = own & (columns[parameter] == value)
            if rows.any():
                done, lost = int((rows & decided).sum()), int((rows & failed).sum())
                stopped = int(rows.sum()) - done - lost
                sample = measured[rows & ~failed & np.isfinite(measured)]
                interval = _bootstrap(sample, STATISTICS[statistic])
                points.append(Point(variant, value, done, stopped, lost, *interval))
    return points


def _bootstrap(sample: NDArray[Any], statistic: Any) -> tuple[float, float, float]:
    if len(sample) < 2:
        only = float(sample[0]) if len(sample) else float("nan")
        return only, only, only
    random, ordered = np.random.default_rng(0), np.sort(sample)  # The runs' order must not matter.
    batches = [random.choice(ordered, (100, len(sample))) for _ in range(_RESAMPLES // 100)]
    low, high = np.quantile([statistic(batch, axis=1) for batch in batches], [0.025, 0.975])
    return float(statistic(sample)), float(low), float(high)


def wilson(successes: int, trials: int) -> tuple[float, float]:
    """Return Wilson's 95% interval for a share."""
    centre = (successes + _Z**2 / 2) / (trials + _Z**2)
    spread = _Z * (successes * (trials - successes) / trials + _Z**2 / 4) ** 0.5 / (trials + _Z**2)
    return max(centre - spread, 0.0), min(centre + spread, 1.0)

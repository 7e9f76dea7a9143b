"""Compares variants that each ran once on the same problems."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.analysis.sweep_statistics import Columns, is_decided
from mpi_discsp.model.arrays import BoolArray

_RESAMPLES: Final = 2000


@dataclass(frozen=True)
class Ratio:
    """The ratio of two totals, with a 95% interval from resampling the problems."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, above: NDArray[Any], below: NDArray[Any]) -> Ratio:
        picks = np.random.default_rng(0).integers(len(above), size=(_RESAMPLES, len(above)))
        low, high = np.quantile(above[picks].sum(1) / below[picks].sum(1), [0.025, 0.975])
        return cls(float(above.sum() / below.sum()), float(low), float(high))

    def __str__(self) -> str:
        value, low, high = (f"{x:.{1 + (x < 2)}f}" for x in (self.value, self.low, self.high))
        return f"{value} ({low} to {high})"


@dataclass(frozen=True)
class Comparison:
    """A sweep's rows. Those of any one variant are in the same order of problems."""

    columns: Columns

    def rows(self, chosen: BoolArray) -> Comparison:
        return Comparison({name: column[chosen] for name, column in self.columns.items()})

    def at(self, **parameters: float) -> Comparison:
        """Return the runs on the problems with these parameters."""
        matches = [self.columns[name] == value for name, value in parameters.items()]
        return self.rows(np.all(matches, axis=0))

    def between(self, low: float, high: float) -> Comparison:
        """Return the runs on the problems of these connectivities."""
        connectivity = self.columns["connectivity"]
        return self.rows((low <= connectivity) & (connectivity <= high))

    def proven(self, status: str) -> Comparison:
        """Return the runs on the problems to which some variant gave this verdict."""
        return self.on(self.columns["problem"][self.columns["status"] == status])

    def decided_by(self, variant: str) -> Comparison:
        """Return the runs on the problems that this variant decided."""
        return self.on(self.measure(variant, "problem")[self.decided(variant)])

    def on(self, problems: NDArray[Any]) -> Comparison:
        return self.rows(np.isin(self.columns["problem"], problems))

    def problems(self) -> set[str]:
        return set(self.columns["problem"].tolist())

    def contradictions(self) -> set[str]:
        return self.proven("satisfiable").proven("unsatisfiable").problems()

    def measure(self, variant: str, name: str) -> NDArray[Any]:
        return np.asarray(self.columns[name][self.columns["variant"] == variant])

    def decided(self, variant: str) -> BoolArray:
        return np.asarray(is_decided(self.columns)[self.columns["variant"] == variant])

    def out_of_time(self, variant: str) -> int:
        return int(np.sum(self.measure(variant, "stopped_by") == "time"))

    def ratio(self, above: str, below: str, measure: str = "messages") -> Ratio:
        return Ratio.of(self.measure(above, measure), self.measure(below, measure))

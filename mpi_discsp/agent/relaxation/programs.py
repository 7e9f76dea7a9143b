"""Linear programs, which HiGHS solves a few pivots at a time and from the last basis."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass
from typing import Final, TypeAlias, TypeVar

import highspy
import numpy as np

from mpi_discsp.agent.relaxation.system import Floats, Rows, System, Terms
from mpi_discsp.model.arrays import IntArray, offsets_of

T = TypeVar("T")
Steps: TypeAlias = Generator[None, None, T]  # It yields wherever the agent may rest.

_SLICE_EFFORT: Final = 2**24  # A pivot counts one for each term.
_FEWEST_PIVOTS: Final = 50
_EQUATION_COST: Final = 1000.0  # Missing an equation costs this many times what other rows do.
# Without presolve and threads, a solve can go on from where it stopped, and always gives the same.
_OPTIONS: Final[dict[str, int | str]] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
}
TOLERANCE: Final = 1e-7


@dataclass
class Budget:
    effort: int


class Program:
    """Minimises a cost under some rows. At first it has no columns."""

    def __init__(self, rows: Rows) -> None:
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self.add_rows(rows)

    def add_rows(self, rows: Rows) -> None:
        uppers, none = rows.limits.astype(float), np.empty(0, np.int32)
        lowers = np.where(rows.is_equation, uppers, -np.inf)
        starts = np.zeros(len(rows), np.int32)
        self._highs.addRows(len(rows), lowers, uppers, 0, starts, none, np.empty(0))

    def add_columns(
        self, terms: Terms, lows: Floats | IntArray, highs: Floats | IntArray, cost: float = 0
    ) -> None:
        """The terms count the new columns from 0."""
        order, count = np.argsort(terms.columns, kind="stable"), len(lows)
        starts = offsets_of(np.bincount(terms.columns, minlength=count))[:-1].astype(np.int32)
        entries = terms.rows[order].astype(np.int32), terms.coefficients[order].astype(float)
        bounds = lows.astype(float), highs.astype(float)
        costs = np.full(count, float(cost))
        self._highs.addCols(count, costs, *bounds, len(terms), starts, *entries)

    def set_costs(self, costs: Floats) -> None:
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def solve(self, budget: Budget) -> Steps[bool]:
        """Return False if the budget ends, or the arithmetic fails, before an optimum is found."""
        size = 1 + self._highs.getNumNz() + self._highs.getNumRow()
        pivots = max(_FEWEST_PIVOTS, _SLICE_EFFORT // size)
        self._highs.setOptionValue("simplex_iteration_limit", pivots)
        while budget.effort > 0:
            self._highs.run()
            budget.effort -= size * (_FEWEST_PIVOTS + self._highs.getInfo().simplex_iteration_count)
            status = self._highs.getModelStatus()
            yield
            if status != highspy.HighsModelStatus.kIterationLimit:
                return bool(status == highspy.HighsModelStatus.kOptimal)
        return False

    def cost(self) -> float:
        return float(self._highs.getInfo().objective_function_value)

    def point(self) -> Floats:
        return np.array(self._highs.getSolution().col_value, float)

    def multipliers(self) -> Floats:
        """Return the rows' dual values, with the sign that is positive for an inequality."""
        return -np.array(self._highs.getSolution().row_dual, float)


class ElasticProgram(Program):
    """Minimises by how much the rows are missed, so it always has an optimum.

    All inequalities share one excess, in units of each one's scale. If the least cost is positive,
    the multipliers show that the rows cannot hold, and they name few rows.
    """

    def __init__(self, rows: Rows, scales: Floats) -> None:
        super().__init__(rows)
        scales = np.maximum(scales, 1)
        bounded, equations = np.flatnonzero(~rows.is_equation), np.flatnonzero(rows.is_equation)
        excess = Terms(bounded, 0 * bounded, -scales[bounded])
        self.add_columns(excess, np.zeros(1), np.full(1, np.inf), 1)
        count = len(equations)
        for sign in 1, -1:
            misses = Terms(equations, np.arange(count), sign * scales[equations])
            self.add_columns(misses, np.zeros(count), np.full(count, np.inf), _EQUATION_COST)
        self._elastic_columns = 1 + 2 * count

    @classmethod
    def of(cls, system: System) -> ElasticProgram:
        program = cls(system.rows, scales_of(system))
        program.add_columns(system.terms, system.lows, system.highs)
        return program

    def reward_slack(self) -> None:
        """From now on the excess may be negative, so that the tightest rows get multipliers."""
        self._highs.changeColBounds(0, -1.0, np.inf)

    def point(self) -> Floats:
        return super().point()[self._elastic_columns :]


def scales_of(system: System) -> Floats:
    """Return the length of each row as a vector."""
    squares = system.terms.coefficients.astype(float) ** 2
    return np.sqrt(np.bincount(system.terms.rows, squares, len(system.rows)))

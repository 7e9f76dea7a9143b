"""Linear constraints over bounded columns, and what multipliers prove about them, exactly."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.model.arrays import BoolArray, IntArray

Floats: TypeAlias = NDArray[np.float64]
Exact: TypeAlias = NDArray[np.object_]  # Its items are Python's integers, which never overflow.

PRECISION: Final = 2**40  # The largest multiplier becomes this integer.
_NOISE: Final = 1e-9  # A multiplier below this share of the largest is taken for 0.


@dataclass(frozen=True, eq=False)
class Rows:
    """Each row's sum is at most its limit, or equal to it."""

    limits: IntArray
    is_equation: BoolArray

    def __len__(self) -> int:
        return len(self.limits)

    def rounded(self, multipliers: Floats, unit: float, precision: int = PRECISION) -> Exact:
        """Return valid integer multipliers, in which the unit has become the precision."""
        shares = np.nan_to_num(multipliers / unit, posinf=0, neginf=0) if unit else 0 * multipliers
        shares[(np.abs(shares) < _NOISE) | ((shares < 0) & ~self.is_equation)] = 0
        return np.array([round(share * precision) for share in shares.tolist()], object)

    def weighted_limit(self, multipliers: Exact) -> int:
        """No solution has a greater sum of the rows, each times its multiplier."""
        assert (multipliers[~self.is_equation] >= 0).all()
        return int((multipliers * self.limits.astype(object)).sum())


@dataclass(frozen=True, eq=False)
class Terms:
    """The entries of a sparse matrix. No two have the same row and column."""

    rows: IntArray
    columns: IntArray
    coefficients: IntArray | Floats  # A proof may use only integers.

    def __len__(self) -> int:
        return len(self.rows)

    def where(self, kept: BoolArray) -> Terms:
        return Terms(self.rows[kept], self.columns[kept], self.coefficients[kept])

    def of_rows(self, kept: BoolArray) -> Terms:
        """Return the terms of the marked rows, which are numbered anew."""
        terms = self.where(kept[self.rows])
        return replace(terms, rows=(np.cumsum(kept) - 1)[terms.rows])

    def weighted_sum(self, multipliers: Exact, columns: int) -> Exact:
        """Return each column's coefficient in the sum of the rows, each times its multiplier."""
        assert self.coefficients.dtype.kind == "i"
        terms, sums = self.where((multipliers != 0)[self.rows]), np.zeros(columns, object)
        np.add.at(sums, terms.columns, multipliers[terms.rows] * terms.coefficients.astype(object))
        return sums


@dataclass(frozen=True, eq=False)
class System:
    rows: Rows
    terms: Terms
    lows: IntArray  # These are the bounds of the columns.
    highs: IntArray

    def of_rows(self, kept: BoolArray) -> System:
        rows = Rows(self.rows.limits[kept], self.rows.is_equation[kept])
        return replace(self, rows=rows, terms=self.terms.of_rows(kept))

    def least(self, coefficients: Exact) -> int:
        """Return the least value of a sum of the columns within their bounds."""
        ends = np.where(coefficients > 0, self.lows, self.highs).astype(object)
        return int((coefficients * ends).sum())

"""The master program of the Dantzig-Wolfe decomposition: the public rows, over what agents offer.

Each block takes a mixture of the points that it has offered so far. The multipliers of the best
mixture are the prices for which the agents are asked for better points.
"""

from __future__ import annotations

import numpy as np

from mpi_discsp.agent.relaxation.programs import TOLERANCE, Budget, ElasticProgram, Steps
from mpi_discsp.agent.relaxation.share import Offer
from mpi_discsp.agent.relaxation.system import Rows, Terms
from mpi_discsp.model.arrays import IntArray, distinct


class Master:
    def __init__(self, offer: Offer) -> None:
        """The offer is the first one of all agents together."""
        self._names, limits, flags, scales = offer.rows[np.argsort(offer.rows[:, 0])].T
        self._rows = Rows(limits, flags == 1)
        self._program = ElasticProgram(self._rows, scales.astype(float))
        self._loose, lows, highs = offer.loose[np.argsort(offer.loose[:, 0])].T
        keys, names, coefficients = offer.loose_terms.T
        terms = Terms(self._row_of(names), np.searchsorted(self._loose, keys), coefficients)
        self._program.add_columns(terms, lows, highs)
        self._blocks = distinct(offer.points[:, 0])
        # The weights of each block's points add up to 1.
        is_equation = np.ones(len(self._blocks), np.bool_)
        self._program.add_rows(Rows(np.ones_like(self._blocks), is_equation))
        self._mixed: list[IntArray] = []  # For each round, these blocks' points are columns.
        self._prices = np.zeros(len(self._rows), object)
        self._add_points(offer.points, np.arange(len(self._blocks)))

    def _row_of(self, names: IntArray) -> IntArray:
        return np.searchsorted(self._names, names)

    def _add_points(self, points: IntArray, blocks: IntArray) -> None:
        keys, names, bits = points[np.isin(points[:, 0], self._blocks[blocks])].T
        rows = np.append(self._row_of(names), len(self._rows) + blocks)
        columns = np.append(np.searchsorted(self._blocks[blocks], keys), np.arange(len(blocks)))
        amounts = np.append(np.ascontiguousarray(bits).view(np.float64), np.ones(len(blocks)))
        bounds = np.zeros(len(blocks)), np.full(len(blocks), np.inf)
        self._program.add_columns(Terms(rows, columns, amounts).where(amounts != 0), *bounds)
        self._mixed.append(blocks)

    def solve(self, budget: Budget) -> Steps[bool]:
        return self._program.solve(budget)

    @property
    def is_feasible(self) -> bool:
        return self._program.cost() <= TOLERANCE

    def prices(self) -> IntArray:
        """Return rows of a name and a multiplier that is not 0."""
        found = self._program.multipliers()[: len(self._rows)]
        self._prices = self._rows.rounded(found, np.abs(found).max())
        prices = np.column_stack([self._names, self._prices.astype(np.int64)])
        return np.compress(self._prices != 0, prices, 0)

    def is_refuted_by(self, bound: int) -> bool:
        """The agents' bounds at the last prices have added up to this."""
        return bound > self._rows.weighted_limit(self._prices)

    def take_better(self, points: IntArray) -> bool:
        """Add the points that would lower the cost, and say whether there were any."""
        found, (keys, names, bits) = self._program.multipliers(), points.T
        costs = found[self._row_of(names)] * np.ascontiguousarray(bits).view(np.float64)
        totals = np.bincount(np.searchsorted(self._blocks, keys), costs, len(self._blocks))
        better = np.flatnonzero(totals + found[len(self._rows) :] < -TOLERANCE)
        self._add_points(points, better)
        return len(better) > 0

    def choices(self) -> tuple[IntArray, IntArray]:
        """Return the loose columns' rounded values, and the round of each block's main point."""
        values, weights = np.split(self._program.point(), [len(self._loose)])
        blocks = np.concatenate(self._mixed)
        rounds = np.repeat(np.arange(len(self._mixed)), [len(some) for some in self._mixed])
        chosen = np.zeros(len(self._blocks), np.int64)
        order = np.lexsort((-weights, blocks))
        firsts = order[np.unique(blocks[order], return_index=True)[1]]
        chosen[blocks[firsts]] = rounds[firsts]
        loose = np.column_stack([self._loose, np.rint(values).astype(np.int64)])
        return loose, np.column_stack([self._blocks, chosen])

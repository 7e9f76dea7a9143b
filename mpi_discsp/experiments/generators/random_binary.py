"""Random binary problems with exact numbers of constraints and of forbidden pairs ("model B")."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.experiments.generators.base import Generator, parameter, switch
from mpi_discsp.experiments.generators.pairs import draw_pairs, in_order, pair_count
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import Table
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.problem import Problem

_MAX_TABLE_ROWS = 2 * 10**7  # As text, so many rows of all tables together take gigabytes.


@dataclass(frozen=True, kw_only=True)
class RandomBinary(Generator):
    """A random binary problem, by density and tightness."""

    name = "random"
    variables: int = parameter(20, int, 1, 10**6, "number of variables")
    values: int = parameter(10, int, 1, 1000, "size of each domain")
    density: float = parameter(0.5, float, 0, 1, "share of the variable pairs with a constraint")
    tightness: float = parameter(0.3, float, 0, 1, "share of the value pairs that each forbids")
    planted: bool = switch("never forbid the values of a hidden solution")

    @property
    def _constraint_count(self) -> int:
        return round(self.density * pair_count(self.variables, self.variables))

    @property
    def _forbidden_count(self) -> int:
        return round(self.tightness * self.values**2)

    def check(self) -> None:
        if self.planted and self._forbidden_count == self.values**2:
            cause = "every pair of values is forbidden, so no solution can be planted"
            raise InputError(cause, "Lower the tightness")
        if self._constraint_count * max(self._forbidden_count, 1) > _MAX_TABLE_ROWS:
            cause = f"the tables would have more than {_MAX_TABLE_ROWS:,} rows in all"
            raise InputError(cause, "Lower the density, the tightness or the sizes")

    def draw(self, random: np.random.Generator, title: str) -> Problem:
        size, values = self.variables, self.values
        builder, domain = ProblemBuilder(title), Domain.between(0, values - 1)
        for number in range(1, size + 1):
            builder.variable(f"x{number}", domain)
        hidden = random.integers(values, size=size)
        choices = values**2 - 1 if self.planted else values**2
        for x, y in in_order(draw_pairs(random, size, self._constraint_count, size), size).tolist():
            cells = random.choice(choices, self._forbidden_count, replace=False)
            if self.planted:  # Step over the hidden solution's cell.
                cells += cells >= hidden[x] * values + hidden[y]
            rows = np.column_stack(np.divmod(np.sort(cells), values))
            builder.add(Table((x, y), rows, allowed=False))
        return builder.build()

"""The two readings of a file with cost functions.

If each function takes only 0 and one penalty, and the file does not tell hard ones from soft ones,
each says which combinations are wrong. The problem is then to reach cost 0, unless `--minimize
cost` is given. Any other file is optimised.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Final

from mpi_discsp.model.objective.objective import COST

if TYPE_CHECKING:
    from mpi_discsp.formats.request import Request
    from mpi_discsp.model.builder import ProblemBuilder
    from mpi_discsp.model.problem import Problem

# Stored files keep this note, and it is how they are known to hold costs. Never reword it.
NOTE: Final = (
    "each cost function takes only 0 and one penalty, so the problem is read as 'reach cost 0'"
)


class RankedError(Exception):
    """The costs rank the combinations, so the file must be read again as an optimisation."""


class Costs:
    """One reading of a file. Without `objective`, the reader requires each function to be 0."""

    def __init__(
        self, builder: ProblemBuilder, optimises: bool, maximize: bool, ceiling: float = math.inf
    ) -> None:
        from mpi_discsp.model.objective.building import ObjectiveBuilder

        self._builder, self._ceiling = builder, ceiling
        self.sign = -1 if maximize else 1  # It turns the file's numbers into costs.
        self.has_hard = self._has_soft = False
        self.objective = ObjectiveBuilder(builder) if optimises else None
        if self.objective:
            self.objective.state("utility" if maximize else COST, maximize)
            self.objective.ceiling = ceiling

    def penalty_among(self, values: Iterable[float]) -> float | None:
        """Return the one cost besides 0 that a function has, 0 if it has none, or else None."""
        levels = {min(self.sign * value, self._ceiling) for value in values} - {0}
        return max(levels, default=0) if len(levels) <= 1 and all(c > 0 for c in levels) else None

    def accept(self, values: Iterable[float]) -> None:
        """Take note of a function that is required to be 0, given the values that it can take."""
        if (penalty := self.penalty_among(values)) is None:
            raise RankedError
        self.has_hard |= penalty == self._ceiling
        self._has_soft |= 0 < penalty < self._ceiling
        if NOTE not in self._builder.notes:
            self._builder.notes.append(NOTE)

    def problem(self) -> Problem:
        if self.has_hard and self._has_soft:
            raise RankedError
        problem = self._builder.build()
        return self.objective.attached(problem) if self.objective else problem


def in_either_reading(read: Callable[[bool], Problem], request: Request) -> Problem:
    """Return the problem in the reading that suits it. `read` is told whether to optimise."""
    try:
        problem = read(False)
    except RankedError:
        return read(True)
    return read(True) if request.asks_for(COST) and asks_for_cost_zero(problem) else problem


def asks_for_cost_zero(problem: Problem) -> bool:
    """Say whether some constraints stand for cost functions, which may be mere preferences."""
    return NOTE in problem.notes and problem.objective is None

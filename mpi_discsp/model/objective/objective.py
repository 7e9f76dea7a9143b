"""A problem's objective. Its *cost* is a whole number, and is always to be made small.

The user's *value* is the cost with the user's sign, and with its decimal point put back.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Final

import numpy as np

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.expressions.tree import Expr, evaluate, renamed
from mpi_discsp.model.parts.parties import WHOLE, Parties

if TYPE_CHECKING:
    from mpi_discsp.model.objective.terms import Term
    from mpi_discsp.model.problem import Problem

MAKESPAN: Final = "makespan"
COLORS: Final = "colors"
# The keys are the spellings that a user may give.
MEASURES: Final = {MAKESPAN: MAKESPAN, COLORS: COLORS, "colours": COLORS}
COST: Final = "cost"
GIVEN_UP: Final = "weight given up"
FIRM: Final = 0  # A constraint with this price is never given up.


@dataclass(frozen=True, eq=False)
class Objective:
    """The cost is the sum of the terms, the greatest peak and the measure."""

    name: str = COST
    terms: Sequence[Term] = ()
    peaks: Sequence[Expr] = ()
    measure: str = ""  # It may be MAKESPAN, or COLORS if nothing else counts.
    sign: int = 1  # It is -1 if the user maximises.
    decimals: int = 0  # The peaks and the measure are in the user's units, and the rest is not.
    rounded: int = 0  # Rounding to those decimals has changed no cost by more than half this.
    most: int | None = None  # An assignment that costs more is no solution.

    @property
    def unit(self) -> int:
        return int(10**self.decimals)

    @property
    def sense(self) -> str:
        return "minimize" if self.sign > 0 else "maximize"

    @property
    def doubt(self) -> int:
        """This is a power of ten that covers the rounding, or 0 if there was none."""
        return int(10 ** len(str(self.rounded))) if self.rounded else 0

    def shown(self, cost: int) -> int | float:
        """Return a solution's value without the decimals that rounding has spoilt."""
        if 0 < self.doubt < self.unit:
            cost = round(cost, -len(str(self.rounded)))
        return self.value(cost)

    def value(self, cost: int) -> int | float:
        return self.sign * cost / self.unit if self.decimals else self.sign * cost

    def renumbered(self, new_index: IntArray) -> Objective:
        terms = tuple(term.renumbered(new_index.item) for term in self.terms)
        peaks = tuple(renamed(peak, new_index.item) for peak in self.peaks)
        return replace(self, terms=terms, peaks=peaks)


def cost_of(problem: Problem, values: IntArray, parties: Parties = WHOLE) -> int:
    """Return the cost of a solution. This shares no code with the agents."""
    objective = problem.objective
    assert objective is not None
    plain = np.ascontiguousarray(values, values.dtype.char).data  # It gives Python's integers.
    terms = (t for t in objective.terms if not problem.part or parties.keeps(problem, t.scope))
    (total,) = parties.sums([sum(term.cost(plain) for term in terms)])
    peak = parties.greatest(max((evaluate(expr, plain) for expr in objective.peaks), default=None))
    measured = parties.greatest(_measured(problem, objective.measure, values))
    return total + objective.unit * ((peak or 0) + (measured or 0))


def _measured(problem: Problem, measure: str, values: IntArray) -> int | None:
    if measure == COLORS and problem.size:
        return int(values.max()) - problem.domain(0).low + 1
    if measure == MAKESPAN and problem.schedule:
        durations = problem.schedule.as_chosen(values).durations.items()
        ends = (int(values[x]) + duration for x, duration in durations if problem.is_own[x])
        return max(ends, default=problem.schedule.origin)
    return None

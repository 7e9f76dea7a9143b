# cython: language_level=3
"""The sums that always hold, as the encoders met them. The linear relaxation starts from these."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.lcg import literals as lit

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import VarView


class LinearRows:
    """A row says that a sum of the solver's variables is at most its limit, or equal to it."""

    def __init__(self) -> None:
        self.constraints = Vec()  # The index of these four is a row.
        self.limits = Vec()
        self.is_equation = Vec()
        self.ends = Vec()
        self.variables = Vec()  # These two hold the terms of all rows, end to end.
        self.coefficients = Vec()

    def add_term(self, view: VarView, factor: int) -> None:
        self.variables.push(lit.variable_of(view))
        self.coefficients.push(-factor if lit.is_negated(view) else factor)

    def end_row(self, c: int, limit: int, is_equation: bool) -> None:
        self.constraints.push(c)
        self.limits.push(limit)
        self.is_equation.push(is_equation)
        self.ends.push(self.variables.size)

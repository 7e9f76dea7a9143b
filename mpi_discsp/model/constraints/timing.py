"""A precedence, a deadline or a release for tasks that have modes, or may be left out."""

from __future__ import annotations

from dataclasses import dataclass

from mpi_discsp.errors import InputError
from mpi_discsp.model.constraints.base import Decomposition
from mpi_discsp.model.constraints.global_base import Global, Numbers, values_of
from mpi_discsp.model.expressions.logic import any_of
from mpi_discsp.model.expressions.style import Style
from mpi_discsp.model.expressions.tree import Expr, Op, call, is_true


@dataclass(frozen=True)
class Timing(Global):
    """`before + gaps[mode] <= after`, unless either mode is negative, as a task's is if left out.

    A mode beyond the last gap has the least of them.
    """

    kind = 25
    kind_name = "timing"
    has_expression = True
    before: Expr
    mode: Expr
    gaps: Numbers
    after: Expr
    after_mode: Expr = 0

    def __post_init__(self) -> None:
        if not self.gaps:
            raise InputError("a task has no mode", "Give it one")

    def _clauses(self, optional: list[Expr]) -> list[Expr]:
        """The first is for the least gap, and so holds whichever mode is chosen."""

        def kept(gap: int) -> Expr:
            return call(Op.LE, call(Op.ADD, self.before, gap), self.after)

        least, out = min(self.gaps), [call(Op.LT, mode, 0) for mode in optional]
        longer = ((mode, gap) for mode, gap in enumerate(self.gaps) if gap > least)
        others = (any_of([*out, call(Op.NE, self.mode, mode), kept(gap)]) for mode, gap in longer)
        return [any_of([*out, kept(least)]), *others]

    def holds_for_numbers(self) -> bool:
        return is_true(self.as_expression(), ())

    def as_expression(self) -> Expr:
        return self.where_defined(call(Op.AND, *self._clauses([self.mode, self.after_mode])))

    def decompose_leaves(self, flat: Decomposition) -> None:
        """Between tasks that are not optional, the first piece is a plain difference."""
        modes = self.mode, self.after_mode
        always, *others = self._clauses([m for m in modes if values_of(m, flat.domain).low < 0])
        flat.require(always)
        if others:
            flat.require_whole(call(Op.AND, *others))

    def spelling(self, style: Style) -> str:
        gap = f"{style.terms(self.gaps)}[{style.term(self.mode)}]"
        return style.unreadable(f"{style.term(self.before)} + {gap} <= {style.term(self.after)}")

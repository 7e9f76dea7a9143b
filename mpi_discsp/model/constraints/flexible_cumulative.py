"""A resource whose uses depend on variables: their durations, demands, or whether they happen."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Final, NamedTuple, Self

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.constraints.base import (
    Constraint,
    DomainOf,
    Kind,
    Largest,
    check_amounts,
    listed,
    share_offset,
)
from mpi_discsp.model.constraints.cumulative import Cumulative
from mpi_discsp.model.expressions.storage import count_expressions
from mpi_discsp.model.expressions.tree import (
    Call,
    Expr,
    Op,
    Values,
    Var,
    call,
    decode,
    encode_all,
    evaluate,
    variables_of,
)
from mpi_discsp.model.expressions.wording import Vocabulary, spell


class Use(NamedTuple):
    """It happens only if the selector has the value `mode`, and the duration is positive."""

    start: Expr
    duration: Expr
    demand: Expr
    selector: Expr = 0
    mode: int = 0


_FIELDS: Final = len(Use._fields)


@dataclass(frozen=True)
class FlexibleCumulative(Constraint):
    """At no time do the running uses demand more than the capacity.

    Each term is stored as a leaf of an expression: the capacity, and then the fields of each use.
    """

    kind = Kind.FLEXIBLE_CUMULATIVE
    kind_name = "flexible_cumulative"
    divisible = True
    variables: tuple[int, ...]  # In a subproblem, some may be left that no use mentions.
    uses: tuple[Use, ...]
    capacity: Expr

    @classmethod
    def of(cls, uses: Sequence[Use], capacity: Expr) -> Self:
        return cls(variables_of(*(x for use in uses for x in use), capacity), tuple(uses), capacity)

    @property
    def scope(self) -> tuple[int, ...]:
        return self.variables

    def as_fixed(self) -> Cumulative | None:
        """Return the plain kind if that says the same: only the starts vary, and they differ."""
        tasks = []
        for use in self.uses:
            match use:
                case Use(Var(start), int(duration), int(demand), 0, 0) if min(duration, demand) > 0:
                    tasks.append((start, duration, demand))
        is_fixed = len(tasks) == len(self.uses) == len(self.variables) > 0
        if not is_fixed or not isinstance(self.capacity, int) or self.capacity < 0:
            return None
        starts, durations, demands = zip(*tasks, strict=True)
        return Cumulative(starts, durations, demands, self.capacity)

    def _terms(self) -> list[Expr]:
        return [self.capacity, *(term for use in self.uses for term in use)]

    def holds(self, values: Values) -> bool:
        changes = []
        for use in self.uses:
            start, duration, demand, selector, mode = (evaluate(term, values) for term in use)
            if selector == mode and duration > 0:
                changes += [(start, demand), (start + duration, -demand)]
        loads = accumulate(change for _, change in sorted(changes))
        return max([0, *loads]) <= evaluate(self.capacity, values)

    def parameters(self) -> Sequence[int]:
        return encode_all(self._terms(), self.scope)

    @classmethod
    def decode(cls, scope: Sequence[int], parameters: Sequence[int]) -> Self:
        capacity, *terms = decode(parameters, scope, 0, len(parameters))
        uses = []
        for at in range(0, len(terms), _FIELDS):
            start, duration, demand, selector, mode = terms[at : at + _FIELDS]
            if not isinstance(mode, int):
                raise ValueError("a mode is no number")
            uses.append(Use(start, duration, demand, selector, mode))
        return cls(tuple(scope), tuple(uses), capacity)

    def as_expression(self) -> Expr:
        """The load only rises where a use starts."""

        def load(use: Use, now: Expr) -> Expr:
            end = call(Op.ADD, use.start, use.duration)
            chosen = [] if use.selector == use.mode else [call(Op.EQ, use.selector, use.mode)]
            runs = call(Op.AND, *chosen, call(Op.LE, use.start, now), call(Op.LT, now, end))
            return call(Op.MUL, use.demand, runs)

        starts = dict.fromkeys(use.start for use in self.uses)
        loads: list[Expr] = [call(Op.ADD, *(load(use, now) for use in self.uses)) for now in starts]
        return call(Op.AND, *(call(Op.LE, total, self.capacity) for total in loads or [0]))

    def translated(self, offsets: Sequence[int]) -> Self:
        return self

    def describe(self, words: Vocabulary) -> str:
        starts = variables_of(*(use.start for use in self.uses))
        return f"cumulative({listed(starts, words)}) <= {spell(self.capacity, words)}"

    def restricted(self, kept: Container[int]) -> Self | None:
        """The uses whose variables all remain still share the resource, if its capacity does."""
        remaining = tuple(variable for variable in self.variables if variable in kept)
        if not remaining:
            return None
        if not all(x in kept for x in variables_of(self.capacity)):
            return type(self)(remaining, (), 0)
        uses = tuple(use for use in self.uses if all(x in kept for x in variables_of(*use)))
        return replace(self, variables=remaining, uses=uses)

    def _is_formed(self) -> bool:
        are_leaves = not any(isinstance(term, Call) for term in self._terms())
        return are_leaves and all(isinstance(use.start, Var) for use in self.uses)

    def is_regular(self, domain: DomainOf) -> bool:
        """Only starts may be shifted, all alike. No demand or capacity may be negative."""
        if not self._is_formed():
            return False
        starts = variables_of(*(use.start for use in self.uses))
        others = variables_of(self.capacity, *(term for use in self.uses for term in use[1:]))
        amounts = self.capacity, *(use.demand for use in self.uses)
        lows = (domain(x.index).low if isinstance(x, Var) else evaluate(x, ()) for x in amounts)
        unshifted = not any(domain(x).offset for x in others)
        return unshifted and share_offset(starts, domain) and min(lows) >= 0

    def check_limits(self, largest: Largest) -> None:
        check_amounts([0, *(term for term in self._terms() if isinstance(term, int))])

    @classmethod
    def accepts(cls, parameters: IntArray, largest: Sequence[int]) -> bool:
        """Whether it is regular depends on the domains, so the caller must ask that too."""
        if count_expressions(parameters.tolist(), len(largest)) % _FIELDS != 1:
            return False
        if not super().accepts(parameters, largest):
            return False
        return cls.decode(range(len(largest)), parameters.tolist())._is_formed()

"""A discrete resource: at no time do the running tasks demand more than its capacity."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Self

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.constraints.base import (
    Constraint,
    DomainOf,
    Kind,
    Largest,
    check_amounts,
    listed,
    share_offset,
    shifted,
)
from mpi_discsp.model.expressions.tree import Expr, Op, Values, Var, call
from mpi_discsp.model.expressions.wording import Vocabulary
from mpi_discsp.model.limits import MAX_VALUE


@dataclass(frozen=True)
class Cumulative(Constraint):
    kind = Kind.CUMULATIVE
    kind_name = "cumulative"
    divisible = True
    starts: tuple[int, ...]
    durations: tuple[int, ...]  # These and the demands are positive.
    demands: tuple[int, ...]
    capacity: int  # It is not negative.

    @property
    def scope(self) -> tuple[int, ...]:
        return self.starts

    def tasks(self) -> Iterator[tuple[int, int, int]]:
        """Yield the start variable, the duration and the demand of each."""
        return zip(self.starts, self.durations, self.demands, strict=True)

    def holds(self, values: Values) -> bool:
        changes = [(values[x], demand) for x, _, demand in self.tasks()]
        changes += [(values[x] + duration, -demand) for x, duration, demand in self.tasks()]
        loads = accumulate(change for _, change in sorted(changes))
        return max(loads, default=0) <= self.capacity

    def parameters(self) -> Sequence[int]:
        return (self.capacity, *self.durations, *self.demands)

    @classmethod
    def decode(cls, scope: Sequence[int], parameters: Sequence[int]) -> Self:
        middle = 1 + len(scope)
        durations, demands = tuple(parameters[1:middle]), tuple(parameters[middle:])
        return cls(tuple(scope), durations, demands, parameters[0])

    def as_expression(self) -> Expr:
        def fits_at(now: Var) -> Expr:
            loads = (
                call(Op.MUL, demand, call(Op.LE, Var(x), now), call(Op.LT, now, shifted(x, length)))
                for x, length, demand in self.tasks()
            )
            return call(Op.LE, call(Op.ADD, *loads), self.capacity)

        return call(Op.AND, *(fits_at(Var(x)) for x in self.starts))

    def translated(self, offsets: Sequence[int]) -> Self:
        assert len(set(offsets)) == 1
        return self

    def describe(self, words: Vocabulary) -> str:
        return f"cumulative({listed(self.starts, words)}) <= {self.capacity}"

    def restricted(self, kept: Container[int]) -> Self | None:
        """The tasks that remain still share the resource."""
        remaining = [task for task in self.tasks() if task[0] in kept]
        if not remaining:
            return None
        starts, durations, demands = zip(*remaining, strict=True)
        return type(self)(starts, durations, demands, self.capacity)

    def check_limits(self, largest: Largest) -> None:
        check_amounts(self.parameters())

    def is_regular(self, domain: DomainOf) -> bool:
        are_positive = self.capacity >= 0 and min(*self.durations, *self.demands) > 0
        return are_positive and share_offset(self.starts, domain)

    @classmethod
    def accepts(cls, parameters: IntArray, largest: Sequence[int]) -> bool:
        if len(parameters) != 1 + 2 * len(largest):
            return False
        capacity, *amounts = parameters.tolist()
        return bool(0 <= capacity <= MAX_VALUE and 0 < min(amounts) <= max(amounts) <= MAX_VALUE)

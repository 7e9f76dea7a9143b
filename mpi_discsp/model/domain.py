"""Finite domains. Every value is an integer; a symbolic value is its place in the symbol table."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from mpi_discsp.errors import InputError
from mpi_discsp.model.limits import MAX_SOURCE_VALUE, MAX_SPAN, MAX_VALUE

Label: TypeAlias = int | str | float | bool  # a value as the user writes it


@dataclass(frozen=True)
class Domain:
    """Ascending inclusive intervals with gaps between them. Build one with a class method.

    It may have billions of values, so look at its length before listing them.
    """

    intervals: tuple[tuple[int, int], ...]
    symbolic: bool = False

    @classmethod
    def between(cls, low: int, high: int) -> Domain:
        """Return the values from low to high, both included, or none if high is below low."""
        return cls.union([(low, high)])

    @classmethod
    def of(cls, values: Iterable[int], symbolic: bool = False) -> Domain:
        return cls.union(((value, value) for value in values), symbolic)

    @classmethod
    def union(cls, intervals: Iterable[tuple[int, int]], symbolic: bool = False) -> Domain:
        merged: list[tuple[int, int]] = []
        for low, high in sorted(pair for pair in intervals if pair[0] <= pair[1]):
            if max(-low, high) > MAX_SOURCE_VALUE:
                raise InputError(
                    f"a domain reaches beyond ±{MAX_SOURCE_VALUE:.0e}", "Shift or scale the values"
                )
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = (merged[-1][0], max(merged[-1][1], high))
            else:
                merged.append((low, high))
        domain = cls(tuple(merged), symbolic)
        if (span := domain.high - domain.low) > MAX_SPAN:
            raise InputError(
                f"the ends of a domain are {span:,} apart, and the limit is {MAX_SPAN:,}",
                "Narrow it or use a coarser unit",
            )
        return domain

    @property
    def low(self) -> int:
        """The smallest value, or 0 if there is none."""
        return self.intervals[0][0] if self.intervals else 0

    @property
    def high(self) -> int:
        """The largest value, or -1 if there is none."""
        return self.intervals[-1][1] if self.intervals else -1

    @cached_property
    def magnitude(self) -> int:
        """A bound on the absolute values."""
        return max(abs(self.low), abs(self.high))

    @property
    def offset(self) -> int:
        """What lowering subtracts from the values, to bring them within ±MAX_VALUE.

        It is 0 if they lie there already. It depends on the domain alone, so agents need not agree
        on it, and it is coarse, so related variables share it. Wide domains that start together,
        as those of tasks do, share it too. Checkpoints rely on it, so it must not change.
        """
        low, high = self.low, self.high
        if max(-low, high) <= MAX_VALUE:
            return 0
        if high - low >= MAX_VALUE:
            return low + MAX_VALUE
        steps = (max(-low, high) - 1) // MAX_VALUE
        return steps * MAX_VALUE if high > 0 else -steps * MAX_VALUE

    def shifted(self) -> Domain:
        """Return the domain as the agents have it, with its offset subtracted."""
        if not (offset := self.offset):
            return self
        return Domain(tuple((low - offset, high - offset) for low, high in self.intervals))

    def within(self, low: int, high: int) -> Domain:
        """Return the values from low to high."""
        return Domain.union((max(a, low), min(b, high)) for a, b in self.intervals)

    def __len__(self) -> int:
        return sum(high - low + 1 for low, high in self.intervals)

    def __iter__(self) -> Iterator[int]:
        for low, high in self.intervals:
            yield from range(low, high + 1)

    def __contains__(self, value: int) -> bool:
        place = bisect_right(self.intervals, (value, MAX_SOURCE_VALUE + 1))
        return place > 0 and value <= self.intervals[place - 1][1]

"""The source problem: the user's own variables, constraints and names.

It is held in columns, so that millions of constraints are a few arrays. `lowering/` turns it into
the flat problem that the agents solve.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import compress, pairwise
from typing import Any

import numpy as np

from mpi_discsp.model.arrays import BoolArray, IntArray, offsets_of, take_rows
from mpi_discsp.model.constraints import Constraint
from mpi_discsp.model.constraints.registry import class_of
from mpi_discsp.model.domain import Domain, Label
from mpi_discsp.model.objective.objective import FIRM, Objective
from mpi_discsp.model.pacing import CONSTRAINT, announce
from mpi_discsp.model.parts.part import Part
from mpi_discsp.model.scheduling.schedule import Schedule


@dataclass(frozen=True, eq=False)
class ConstraintColumns:
    """Constraints as arrays. Those with equal parameters share one row of `parameters`.

    Constraint i is on `scopes[scope_offsets[i]:scope_offsets[i + 1]]`, and its parameters are row
    `parameter_row[i]`, which `parameter_offsets` delimits in the same way.
    """

    kinds: IntArray  # int8
    scope_offsets: IntArray  # int64
    scopes: IntArray  # int32
    parameter_row: IntArray  # int32
    parameter_offsets: IntArray  # int64
    parameters: IntArray  # int64

    @classmethod
    def binary(cls, kind: int, pairs: IntArray, parameters: Sequence[int]) -> ConstraintColumns:
        """Make a constraint per row of an n x 2 array, all of one kind and equal parameters."""
        return cls(
            np.full(len(pairs), kind, np.int8),
            np.arange(0, 2 * len(pairs) + 1, 2, dtype=np.int64),
            np.ascontiguousarray(pairs, np.int32).reshape(-1),
            np.zeros(len(pairs), np.int32),
            np.array([0, len(parameters)], np.int64),
            np.array(parameters, np.int64),
        )

    @classmethod
    def of_arrays(cls, arrays: Mapping[str, IntArray]) -> ConstraintColumns:
        """Return the columns that are stored under the names of their fields."""
        return cls(*(arrays[column.name] for column in fields(cls)))

    def __len__(self) -> int:
        return len(self.kinds)

    def __iter__(self) -> Iterator[Constraint]:
        return (self[index] for index in range(len(self)))

    def __getitem__(self, index: int) -> Constraint:
        announce(CONSTRAINT)
        row = self.parameter_row[index]
        words = self.parameters[self.parameter_offsets[row] : self.parameter_offsets[row + 1]]
        return class_of(int(self.kinds[index])).from_row(self.scope(index).tolist(), words)

    def scope(self, index: int) -> IntArray:
        return self.scopes[self.scope_offsets[index] : self.scope_offsets[index + 1]]

    def take(self, chosen: IntArray) -> ConstraintColumns:
        """Return the chosen constraints, with no parameters but theirs."""
        offsets, scopes = take_rows(self.scope_offsets, self.scopes, chosen)
        rows, row = renumber(self.parameter_row[chosen], len(self.parameter_offsets) - 1)
        pool = take_rows(self.parameter_offsets, self.parameters, rows)
        return ConstraintColumns(self.kinds[chosen], offsets, scopes, row, *pool)

    def followed_by(self, other: ConstraintColumns) -> ConstraintColumns:
        return ConstraintColumns(
            np.append(self.kinds, other.kinds),
            np.append(self.scope_offsets, other.scope_offsets[1:] + len(self.scopes)),
            np.append(self.scopes, other.scopes),
            np.append(self.parameter_row, other.parameter_row + len(self.parameter_offsets) - 1),
            np.append(self.parameter_offsets, other.parameter_offsets[1:] + len(self.parameters)),
            np.append(self.parameters, other.parameters),
        )


def renumber(numbers: IntArray, bound: int) -> tuple[IntArray, IntArray]:
    """Return the sorted distinct numbers, all below a bound, and each one's place among them."""
    announce(len(numbers))
    if bound > 16 * len(numbers):  # Sorting so few is faster than a pass over the whole range.
        found, places = np.unique(numbers, return_inverse=True)
        return found, places.astype(np.int32)
    present = np.zeros(bound, np.bool_)
    present[numbers] = True
    return np.flatnonzero(present), (np.cumsum(present, dtype=np.int32) - 1)[numbers]


def value_type(domains: Sequence[Domain]) -> type[np.signedinteger[Any]]:
    """Return the type of an array of values from these domains: 32 bits where the kernels' do."""
    return np.int64 if any(domain.offset for domain in domains) else np.int32


def united_domains(*tables: Sequence[Domain]) -> tuple[list[Domain], list[IntArray]]:
    """Return one table with each domain once, and for each given table its domains' new places."""
    place: dict[Domain, int] = {}
    places: list[IntArray] = [
        np.array([place.setdefault(domain, len(place)) for domain in table], np.int32)
        for table in tables
    ]
    return list(place), places


def domains_as_arrays(domains: Sequence[Domain]) -> dict[str, IntArray]:
    """Return the intervals of some domains as named arrays, for a checkpoint."""
    intervals = [domain.intervals for domain in domains]
    return {
        "interval_offsets": offsets_of(np.array([*map(len, intervals)], np.int64)),
        "intervals": np.array([pair for some in intervals for pair in some], np.int64).ravel(),
    }


def domains_of_arrays(arrays: Mapping[str, IntArray]) -> list[Domain]:
    """Return the domains that `domains_as_arrays` stored. None of them is symbolic."""
    intervals = [(low, high) for low, high in arrays["intervals"].reshape(-1, 2).tolist()]
    spans = pairwise(arrays["interval_offsets"].tolist())
    return [Domain(tuple(intervals[start:stop])) for start, stop in spans]


@dataclass(frozen=True, eq=False)
class Problem:
    """Variables with domains and perhaps owners, and constraints on them."""

    variable_names: Sequence[str]
    domains: Sequence[Domain]  # Each distinct domain is here once.
    domain_of: IntArray  # This is the int32 place of each variable's domain.
    constraints: ConstraintColumns
    constraint_names: Sequence[str] = ()  # Where a name is absent or "", its text is used.
    symbols: Sequence[Label] = ()  # The values of symbolic domains stand for these.
    owner: IntArray | None = None  # Each variable has an int32 agent, if the file names owners.
    agent_names: Sequence[str] = ()
    schedule: Schedule | None = None
    title: str = ""
    notes: Sequence[str] = ()  # The reader wants the user to know these.
    objective: Objective | None = None
    # Giving up a constraint has the price 1, unless its index is a key here.
    prices: Mapping[int, int] = field(default_factory=dict)
    start: IntArray | None = None  # This is an earlier solution, with NO_VALUE for what it lacks.
    part: Part | None = None  # It is there if this is only what some parties know of a problem.

    @cached_property
    def is_own(self) -> BoolArray:
        """Mark the variables that are not foreign, which in a whole problem are all."""
        if self.part is None or self.owner is None:
            return np.ones(self.size, np.bool_)
        return np.isin(self.owner, self.part.holders)

    def ids_of(self, variables: IntArray) -> IntArray:
        """Return the numbers by which the agents know some variables."""
        return self.part.variables.numbers[variables] if self.part else variables

    @property
    def firm(self) -> IntArray:
        """These constraints are never given up, nor blamed. They are in ascending order."""
        return np.array(sorted(c for c, price in self.prices.items() if price == FIRM), np.int64)

    @property
    def size(self) -> int:
        """The number of variables."""
        return len(self.domain_of)

    def name(self, variable: int) -> str:
        return self.variable_names[variable]

    def domain(self, variable: int) -> Domain:
        return self.domains[int(self.domain_of[variable])]

    def label(self, variable: int, value: int) -> Label:
        """Return a value as the user wrote it."""
        return self.symbols[value] if self.domain(variable).symbolic else value

    def value_text(self, variable: int, value: int) -> str:
        known = self.domain(variable).symbolic and 0 <= value < len(self.symbols)
        return repr(self.symbols[value] if known else value)

    def labelled(
        self, values: IntArray, start: int = 0, stop: int | None = None
    ) -> dict[str, Label]:
        """Return an assignment by name, or a stretch of it. Foreign variables are left out."""
        labels: list[Label] = values[start:stop].tolist()
        if self.symbols:
            labels = [self.label(x, v) for x, v in enumerate(values[start:stop].tolist(), start)]
        pairs = zip(self.variable_names[start:stop], labels, strict=True)
        return dict(compress(pairs, self.is_own[start:stop]) if self.part else pairs)

    def constraint_name(self, index: int) -> str:
        given = self.constraint_names[index] if len(self.constraint_names) else ""
        return given or self.constraints[index].describe(self)

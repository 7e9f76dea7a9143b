"""No two of some expressions have the same value, as in `all_different(5 * day + room, ...)`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, product
from typing import Final, Self

import numpy as np

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.constraints.all_different import AllDifferent
from mpi_discsp.model.constraints.base import Constraint, Decomposition, Largest
from mpi_discsp.model.constraints.linear import Linear
from mpi_discsp.model.constraints.table import Table
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.linear_form import Comparison, linear_clauses
from mpi_discsp.model.expressions.storage import count_expressions
from mpi_discsp.model.expressions.tree import (
    Expr,
    Op,
    Values,
    call,
    decode,
    encode_all,
    evaluate,
    magnitude,
    variables_of,
)
from mpi_discsp.model.expressions.wording import Vocabulary, spell
from mpi_discsp.model.limits import MAX_VALUE

_FEWEST_TERMS: Final = 6  # Fewer are as well served by a not-equal for each pair.
_MOST_TABULATED: Final = 2**12
_MOST_SHOWN: Final = 4


@dataclass(frozen=True)
class DistinctTerms(Constraint):
    """A comparison with a term that has no value fails."""

    kind = 11
    kind_name = "distinct_terms"
    terms: tuple[Expr, ...]

    @staticmethod
    def suits(terms: Sequence[Expr]) -> bool:
        """Say whether a reader should prefer it to pairs, which are bands if no term is a sum."""
        if len(terms) < _FEWEST_TERMS:
            return False
        sums = [*map(_as_sum, terms)]
        return None not in sums and any(len(found.terms) > 1 for found in sums if found)

    @property
    def scope(self) -> tuple[int, ...]:
        return variables_of(*self.terms)

    def holds(self, values: Values) -> bool:
        try:
            return len({evaluate(term, values) for term in self.terms}) == len(self.terms)
        except ZeroDivisionError:
            return len(self.terms) < 2

    def parameters(self) -> Sequence[int]:
        return encode_all(self.terms, self.scope)

    @classmethod
    def decode(cls, scope: Sequence[int], parameters: Sequence[int]) -> Self:
        return cls(tuple(decode(parameters, scope, 0, len(parameters))))

    @classmethod
    def accepts(cls, parameters: IntArray, largest: Sequence[int]) -> bool:
        is_formed = count_expressions(parameters.tolist(), len(largest)) > 0
        return is_formed and super().accepts(parameters, largest)

    def check_limits(self, largest: Largest) -> None:
        for term in self.terms:
            magnitude(call(Op.NE, term, 0), largest)

    def as_expression(self) -> Expr:
        return call(Op.AND, *(call(Op.NE, *pair) for pair in combinations(self.terms, 2)))

    def decompose(self, flat: Decomposition) -> None:
        """Each sum gets a hidden variable, and those all differ. So values can be counted."""
        sums = [found for found in map(_as_sum, self.terms) if found is not None]
        reaches = (magnitude(term, lambda x: flat.domain(x).magnitude) for term in self.terms)
        if len(sums) < len(self.terms) or max(reaches) > MAX_VALUE:
            flat.require(self.as_expression())
            return
        hidden, fallback = [], self.scope[0]
        tabulated = cache(_tabulated)  # Equal tables are then one array, which is stored once.
        for terms, _, negated in sums:
            scope, coefficients = tuple(terms), tuple(terms.values())
            domains = tuple(map(flat.domain, scope))
            if math.prod(map(len, domains)) <= _MOST_TABULATED:
                rows, domain = tabulated(coefficients, -negated, domains)
                hidden.append(flat.hidden(domain, scope[0] if scope else fallback).index)
                flat.add(Table((*scope, hidden[-1]), rows, allowed=True))
            else:
                ends = [(c * d.low, c * d.high) for c, d in zip(coefficients, domains, strict=True)]
                low, high = sum(map(min, ends)) - negated, sum(map(max, ends)) - negated
                hidden.append(flat.hidden(Domain.between(low, high), scope[0]).index)
                flat.add(Linear((*scope, hidden[-1]), (*coefficients, -1), Op.EQ, negated))
        flat.add(AllDifferent(tuple(hidden)))

    def describe(self, words: Vocabulary) -> str:
        shown = ", ".join(spell(term, words) for term in self.terms[:_MOST_SHOWN])
        return f"all_different({shown}{', ...' if len(self.terms) > _MOST_SHOWN else ''})"


def _as_sum(term: Expr) -> Comparison | None:
    """Return a linear term as the equation `term == 0`."""
    clauses = linear_clauses(call(Op.EQ, term, 0))
    return clauses[0][0] if clauses else None


def _tabulated(
    coefficients: tuple[int, ...], constant: int, domains: tuple[Domain, ...]
) -> tuple[IntArray, Domain]:
    """Return every combination of values followed by its sum, and the domain of the sums."""
    rows = [
        (*values, constant + sum(c * value for c, value in zip(coefficients, values, strict=True)))
        for values in product(*domains)
    ]
    return np.array(rows, np.int64), Domain.of(row[-1] for row in rows)

"""A problem as a sum of small tables, which is the form that elimination and annealing need.

A *factor* has an axis for each variable of its scope, and a cell for each combination of values.
The cell is infinite where a constraint is violated. An agent gets the factors on its variables.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.model.arrays import BoolArray
from mpi_discsp.model.constraints import AllDifferent, Constraint, Kind, NotEqual
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.linear_form import Sum
from mpi_discsp.model.expressions.tree import variables_of
from mpi_discsp.model.objective.grids import NoGridError, cost_grid, truth_grid, value_grid
from mpi_discsp.model.objective.terms import Amount, CostTable, Penalty, Term
from mpi_discsp.model.pacing import CONSTRAINT, announce
from mpi_discsp.model.parts.parties import WHOLE, Parties
from mpi_discsp.model.problem import Problem

MAX_VALUES: Final = 256  # A value's place in its domain must fit a byte.
MAX_FACTORS: Final = 2**18
MAX_FACTOR_CELLS: Final = 2**16
MAX_CELLS: Final = 2**23
_MAX_EXACT: Final = 2**52  # Floats hold whole numbers of this size exactly.
_MAX_SUM: Final = 2**61  # With `Factors.beyond` for every factor, the sum must stay below this.


class Factor(NamedTuple):
    scope: tuple[int, ...]  # It is in ascending order.
    cells: NDArray[np.float64]

    @classmethod
    def of(cls, scope: Sequence[int], cells: NDArray[np.float64]) -> Factor:
        order = sorted(range(len(scope)), key=scope.__getitem__)
        return cls(tuple(sorted(scope)), cells.transpose(order))

    def strides(self) -> list[int]:
        """Return how far each variable's next value lies, in the cells as one row."""
        shape = self.cells.shape
        return [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]


class Factors(NamedTuple):
    """An assignment costs `base` plus its cells, none of which is negative."""

    base: int
    by_agent: dict[int, list[Factor]]
    paying: set[int]  # These agents have a factor that is no mere constraint.
    number: int
    beyond: int  # The finite cells add up to less. If each factor had so much, the sum would fit.
    variables: int
    most_values: int  # No domain has more.


def factors_of(problem: Problem, parties: Parties = WHOLE) -> Factors | None:
    """Return None if the problem is too large for this form, or its objective is no plain sum."""
    assert problem.owner is not None
    tables = _tables_of(problem, parties)
    if parties.any(tables is None) or tables is None:
        return None
    own = [tables.base, tables.reach, tables.number, int(problem.is_own.sum())]
    base, reach, number, variables = parties.sums(own)
    if reach >= _MAX_EXACT or (reach + 1) * (number + 1) >= _MAX_SUM:
        return None
    by_agent: dict[int, list[Factor]] = defaultdict(list)
    for scope, cells in tables.factors:
        ids = problem.ids_of(np.array(scope)).tolist() if problem.part else scope
        factor = Factor.of(ids, cells)
        for agent in filter(parties.holds, set(problem.owner[list(scope)].tolist())):
            by_agent[agent].append(factor)
    paying = set[int]().union(*parties.everyones(set(problem.owner[tables.priced].tolist())))
    most_values = parties.greatest(max(map(len, problem.domains), default=1)) or 1
    return Factors(base, dict(by_agent), paying, number, reach + 1, variables, most_values)


def _tables_of(problem: Problem, parties: Parties) -> _Tables | None:
    objective = problem.objective
    assert objective is not None
    is_small = problem.size + len(problem.constraints) + len(objective.terms) <= MAX_FACTORS
    if objective.peaks or objective.measure or not is_small or not _has_small_scopes(problem):
        return None
    try:
        return _Tables(problem, parties)
    except NoGridError:
        return None


def _has_small_scopes(problem: Problem) -> bool:
    sizes = np.array([*map(len, problem.domains)], np.float64)
    columns = problem.constraints
    bits = np.append(0, np.log2(np.maximum(sizes, 1))[problem.domain_of][columns.scopes].cumsum())
    are_small = np.diff(bits[columns.scope_offsets]) <= math.log2(MAX_FACTOR_CELLS) + 1e-6
    are_paired = columns.kinds == Kind.ALL_DIFFERENT
    return bool(sizes.max(initial=0) <= MAX_VALUES and (are_small | are_paired).all())


class _Tables:
    """The base, the reach and the number count only the factors that this party keeps."""

    def __init__(self, problem: Problem, parties: Parties) -> None:
        assert problem.objective is not None
        self._problem, self._parties, self._cells = problem, parties, 0
        self.base = self.reach = 0
        self._known: dict[tuple[object, ...], BoolArray] = {}
        self.factors: list[tuple[tuple[int, ...], NDArray[np.float64]]] = []
        for term in problem.objective.terms:
            self._add_term(term)
        self.priced = [scope[0] for scope, _ in self.factors]
        for constraint in problem.constraints:
            for piece in _pieces(constraint):
                if piece.scope:
                    self.factors.append((piece.scope, np.where(self._truths(piece), 0.0, math.inf)))
        self.number = sum(parties.keeps(problem, scope) for scope, _ in self.factors)

    def _truths(self, constraint: Constraint) -> BoolArray:
        """Return its grid of truths, which is cached since one form may come in thousands."""
        domains = self._domains(constraint.scope)
        key = constraint.kind, tuple(constraint.parameters()), *map(id, domains)
        if key not in self._known:
            self._known[key] = truth_grid(constraint, domains)
        return self._known[key]

    def _domains(self, scope: Sequence[int]) -> list[Domain]:
        domains = [*map(self._problem.domain, scope)]
        cells = math.prod(map(len, domains))
        announce(CONSTRAINT + cells)
        self._cells += cells
        is_large = self._cells > MAX_CELLS or len(self.factors) > MAX_FACTORS
        if cells > MAX_FACTOR_CELLS or len(scope) > math.log2(MAX_FACTOR_CELLS) or is_large:
            raise NoGridError
        return domains

    def _add_term(self, term: Term) -> None:
        match term:
            case CostTable(scope):
                self._add(scope, cost_grid(term, self._domains(scope)), 1)
            case Penalty(constraint, weight):
                self._add(constraint.scope, np.where(self._truths(constraint), 0, 1), weight)
            case Amount(expr):
                total = Sum()
                total.add(expr, 1)
                self.base += total.constant
                for factor, part in total.addends():
                    scope = variables_of(part)
                    self._add(scope, value_grid(part, scope, self._domains(scope)), factor)

    def _add(self, scope: tuple[int, ...], grid: NDArray[np.int64], factor: int) -> None:
        costs = factor * grid
        least = int(costs.min())
        if self._parties.keeps(self._problem, scope):
            self.base += least
            self.reach += int(costs.max()) - least
        if self.reach >= _MAX_EXACT:
            raise NoGridError
        if scope and costs.max() > least:
            self.factors.append((scope, (costs - least).astype(np.float64)))


def _pieces(constraint: Constraint) -> Iterator[Constraint]:
    if isinstance(constraint, AllDifferent):
        yield from (NotEqual(x, y) for x, y in combinations(constraint.scope, 2))
    else:
        yield constraint

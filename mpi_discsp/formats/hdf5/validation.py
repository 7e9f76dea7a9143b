"""Checks that stored constraints keep the promises of `ProblemBuilder`, on which the kernels rely.

Indices are known to be in range. The kinds that come in millions are checked a block at a time.
"""

from __future__ import annotations

import numpy as np

from mpi_discsp.formats.hdf5.input import damaged, require
from mpi_discsp.model.arrays import BoolArray, IntArray, row_of_items, take_rows
from mpi_discsp.model.blocks import blocks_of
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.constraints.registry import class_of, is_kind
from mpi_discsp.model.limits import MAX_VALUE
from mpi_discsp.model.problem import ConstraintColumns, Problem


def validate_constraints(problem: Problem) -> None:
    checker = _Checker(problem)
    for start, block in blocks_of(problem.constraints):
        checker.check(start, block)


class _Checker:
    def __init__(self, problem: Problem) -> None:
        self._domain = problem.domain
        self._domain_of = np.asarray(problem.domain_of)
        self._largest = np.array([d.magnitude for d in problem.domains], np.int64)
        self._boolean = np.array([d.low >= 0 and d.high <= 1 for d in problem.domains], np.bool_)
        self._offsets = np.array([d.offset for d in problem.domains], np.int64)

    def check(self, start: int, block: ConstraintColumns) -> None:
        self._start, self._columns, kinds = start, block, block.kinds
        self._lengths = np.diff(block.parameter_offsets)
        self.binary(np.flatnonzero(kinds <= Kind.DISJUNCTION))
        self.scopes(np.flatnonzero(kinds > Kind.DISJUNCTION))
        self.clauses(np.flatnonzero(kinds == Kind.CLAUSE))
        self.others(np.flatnonzero((kinds > Kind.DISJUNCTION) & (kinds != Kind.CLAUSE)))
        if self._offsets.any():
            self.offsets(np.flatnonzero(np.isin(kinds, [Kind.ALL_DIFFERENT, Kind.CUMULATIVE])))
        self.regular(np.flatnonzero(kinds >= Kind.FLEXIBLE_CUMULATIVE))

    def _require_all(self, fine: BoolArray, constraints: IntArray, fault: str) -> None:
        if not fine.all():
            raise damaged(f"constraint {self._start + constraints[fine.argmin()]} {fault}")

    def binary(self, chosen: IntArray) -> None:
        columns = self._columns
        first, rows = columns.scope_offsets[chosen], columns.parameter_row[chosen]
        is_pair = columns.scope_offsets[chosen + 1] == first + 2
        self._require_all(is_pair, chosen, "is not on a pair")
        differ = columns.scopes[first] != columns.scopes[first + 1]
        self._require_all(differ, chosen, "names a variable twice")
        wanted = np.where(columns.kinds[chosen] == Kind.DISJUNCTION, 2, 1)
        is_complete = self._lengths[rows] == wanted
        self._require_all(is_complete, chosen, "has the wrong number of parameters")
        starts = columns.parameter_offsets[rows]
        for gaps in columns.parameters[starts], columns.parameters[starts + wanted - 1]:
            is_small = (gaps >= -MAX_VALUE) & (gaps <= MAX_VALUE)
            self._require_all(is_small, chosen, "has too large a gap")

    def scopes(self, chosen: IntArray) -> None:
        columns = self._columns
        offsets, variables = take_rows(columns.scope_offsets, columns.scopes, chosen)
        filled = (np.diff(offsets) > 0) | (columns.kinds[chosen] == Kind.EXPRESSION)
        self._require_all(filled, chosen, "is on no variable")
        owners = chosen[row_of_items(offsets)]
        pairs = np.sort(owners * len(self._domain_of) + variables)
        self._require_all(pairs[1:] != pairs[:-1], owners, "names a variable twice")

    def clauses(self, chosen: IntArray) -> None:
        columns = self._columns
        offsets, variables = take_rows(columns.scope_offsets, columns.scopes, chosen)
        rows, owners = columns.parameter_row[chosen], chosen[row_of_items(offsets)]
        is_complete = self._lengths[rows] == np.diff(offsets)
        self._require_all(is_complete, chosen, "lacks a sign per literal")
        _, signs = take_rows(columns.parameter_offsets, columns.parameters, rows)
        fine = ((signs == 0) | (signs == 1)) & self._boolean[self._domain_of[variables]]
        self._require_all(fine, owners, "is a clause over more than 0 and 1")

    def offsets(self, chosen: IntArray) -> None:
        """Lowering must shift all the variables of a divisible constraint alike."""
        starts, variables = take_rows(self._columns.scope_offsets, self._columns.scopes, chosen)
        offsets, rows = self._offsets[self._domain_of[variables]], row_of_items(starts)
        fault = "is on domains that lie too far apart"
        self._require_all(offsets == offsets[starts[rows]], chosen[rows], fault)

    def regular(self, chosen: IntArray) -> None:
        """These kinds ask more of their variables' domains than a bound on the values."""
        for index in chosen.tolist():
            constraint, name = self._columns[index], f"constraint {self._start + index}"
            require(constraint.is_regular(self._domain), f"{name} does not fit its domains")
            constraint.check_domains(self._domain)

    def others(self, chosen: IntArray) -> None:
        """Check each one's parameters, but only once for equal ones over equally large values."""
        columns, passed = self._columns, set()
        for index in chosen.tolist():
            largest = self._largest[self._domain_of[columns.scope(index)]]
            kind, row = int(columns.kinds[index]), int(columns.parameter_row[index])
            if (key := (kind, row, largest.tobytes())) not in passed:
                name = f"constraint {self._start + index}"
                require(is_kind(kind), f"{name} is of an unknown kind")
                fine = class_of(kind).accepts(_words(columns, row), largest.tolist())
                require(fine, f"the parameters of {name} do not fit its kind")
                passed.add(key)


def _words(columns: ConstraintColumns, row: int) -> IntArray:
    return columns.parameters[columns.parameter_offsets[row] : columns.parameter_offsets[row + 1]]

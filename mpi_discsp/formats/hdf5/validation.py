"""Checks that stored constraints keep the promises of `ProblemBuilder`, on which the kernels rely.

Indices are known to be in range. The kinds that come in millions are checked a block at a time.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

import numpy as np

from mpi_discsp.formats.hdf5.input import damaged, require
from mpi_discsp.model.arrays import BoolArray, IntArray, row_of_items, take_rows
from mpi_discsp.model.blocks import blocks_of
from mpi_discsp.model.constraints import CLASS_OF, Kind
from mpi_discsp.model.expressions.tree import Op, magnitude
from mpi_discsp.model.limits import MAX_EXPRESSION_DEPTH, MAX_INTERMEDIATE, MAX_VALUE
from mpi_discsp.model.problem import ConstraintColumns, Problem

_OPERANDS: Final = {Op.NEG: 1, Op.ABS: 1, Op.NOT: 1, Op.IF: 3}  # the others take two, or:
_FEWEST_OPERANDS: Final = {Op.ADD: 0, Op.MUL: 0, Op.AND: 0, Op.OR: 0, Op.MIN: 1, Op.MAX: 1}


def validate_constraints(problem: Problem) -> None:
    checker = _Checker(problem)
    for start, block in blocks_of(problem.constraints):
        checker.check(start, block)


class _Checker:
    def __init__(self, problem: Problem) -> None:
        self._domain_of = np.asarray(problem.domain_of)
        self._largest = np.array([max(abs(d.low), abs(d.high)) for d in problem.domains], np.int64)
        self._boolean = np.array([d.low >= 0 and d.high <= 1 for d in problem.domains], np.bool_)

    def check(self, start: int, block: ConstraintColumns) -> None:
        self._start, self._columns, kinds = start, block, block.kinds
        self._lengths = np.diff(block.parameter_offsets)
        self.binary(np.flatnonzero(kinds <= Kind.DISJUNCTION))
        self.scopes(np.flatnonzero(kinds > Kind.DISJUNCTION))
        self.clauses(np.flatnonzero(kinds == Kind.CLAUSE))
        self.others(np.flatnonzero((kinds > Kind.DISJUNCTION) & (kinds != Kind.CLAUSE)))

    def _require_all(self, fine: BoolArray, constraints: IntArray, fault: str) -> None:
        if not fine.all():
            raise damaged(f"constraint {self._start + constraints[fine.argmin()]} {fault}")

    def binary(self, chosen: IntArray) -> None:
        columns = self._columns
        first, rows = columns.scope_offsets[chosen], columns.parameter_row[chosen]
        self._require_all(
            columns.scope_offsets[chosen + 1] == first + 2, chosen, "is not on a pair"
        )
        differ = columns.scopes[first] != columns.scopes[first + 1]
        self._require_all(differ, chosen, "names a variable twice")
        wanted = 1 + (columns.kinds[chosen] == Kind.DISJUNCTION)
        self._require_all(
            self._lengths[rows] == wanted, chosen, "has the wrong number of parameters"
        )
        starts = columns.parameter_offsets[rows]
        for gaps in columns.parameters[starts], columns.parameters[starts + wanted - 1]:
            self._require_all(
                (gaps >= -MAX_VALUE) & (gaps <= MAX_VALUE), chosen, "has too large a gap"
            )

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
        self._require_all(
            self._lengths[rows] == np.diff(offsets), chosen, "lacks a sign per literal"
        )
        _, signs = take_rows(columns.parameter_offsets, columns.parameters, rows)
        fine = ((signs == 0) | (signs == 1)) & self._boolean[self._domain_of[variables]]
        self._require_all(fine, owners, "is a clause over more than 0 and 1")

    def others(self, chosen: IntArray) -> None:
        """One by one, but only once for equal parameters over equally large values."""
        columns, passed = self._columns, set()
        for index in chosen.tolist():
            largest = self._largest[self._domain_of[columns.scope(index)]]
            kind, row = int(columns.kinds[index]), int(columns.parameter_row[index])
            if (key := (kind, row, largest.tobytes())) not in passed:
                fine = _fits(Kind(kind), _words(columns, row), largest.tolist())
                require(
                    fine, f"the parameters of constraint {self._start + index} do not fit its kind"
                )
                passed.add(key)


def _words(columns: ConstraintColumns, row: int) -> IntArray:
    return columns.parameters[columns.parameter_offsets[row] : columns.parameter_offsets[row + 1]]


def _fits(kind: Kind, row: IntArray, largest: list[int]) -> bool:
    """Whether the parameters suit a constraint over variables of the given magnitudes."""
    arity = len(largest)
    if kind is Kind.TABLE:
        return len(row) >= 2 and row[0] in (0, 1) and int(row[1]) * arity == len(row) - 2
    words = row.tolist()
    if kind is Kind.ALL_DIFFERENT:
        return not words
    if kind is Kind.CUMULATIVE:
        sized = len(words) == 1 + 2 * arity
        return sized and words[0] >= 0 and min(words[1:]) > 0 and max(words) <= MAX_VALUE
    if kind is Kind.LINEAR:
        if len(words) != 2 + arity or words[0] not in (Op.LE, Op.EQ, Op.NE) or 0 in words[2:]:
            return False
        total = sum(abs(c) * bound for c, bound in zip(words[2:], largest, strict=True))
        return bool(max(total, *map(abs, words)) <= MAX_INTERMEDIATE)
    if kind is Kind.ELEMENT:  # a first index, then nothing but constants and variables
        leaves = all(word in (Op.CONSTANT, Op.VARIABLE) for word in words[1::2])
        formed = leaves and (_expressions(words, 1, len(words), arity, 0) or 0) >= 2
        formed = formed and abs(words[0]) <= MAX_INTERMEDIATE
    else:
        formed = _expressions(words, 0, len(words), arity, 0) == 1
    if not formed:
        return False
    constraint = CLASS_OF[kind].decode(range(arity), words)
    magnitude(constraint.as_expression(), largest.__getitem__)
    return constraint.scope == tuple(range(arity))


def _expressions(words: Sequence[int], start: int, stop: int, arity: int, depth: int) -> int | None:
    """How many encoded expressions lie between two places; None if any is malformed."""
    count = 0
    while start < stop:
        if start + 2 > stop or not 0 <= words[start] <= max(Op) or depth > MAX_EXPRESSION_DEPTH:
            return None
        op, number, length = Op(words[start]), words[start + 1], 2
        if op is Op.VARIABLE and not 0 <= number < arity:
            return None
        if op > Op.VARIABLE:
            length = number
            if not 2 <= length <= stop - start:
                return None
            operands = _expressions(words, start + 2, start + length, arity, depth + 1)
            if operands is None or not _takes(op, operands):
                return None
        start, count = start + length, count + 1
    return count


def _takes(op: Op, operands: int) -> bool:
    if op in _FEWEST_OPERANDS:
        return operands >= _FEWEST_OPERANDS[op]
    return operands == _OPERANDS.get(op, 2)

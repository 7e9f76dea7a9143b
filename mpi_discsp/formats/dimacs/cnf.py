"""DIMACS CNF: a 0/1 variable x<i> for each Boolean, and a constraint for each clause."""

from __future__ import annotations

import re

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.formats.dimacs import syntax
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.words import integer, located
from mpi_discsp.model.arrays import BoolArray, IntArray, offsets_of, row_of_items, take_rows
from mpi_discsp.model.constraints import Kind, Predicate
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.names import Numbered
from mpi_discsp.model.problem import ConstraintColumns, Problem

_HEADER = "p cnf VARIABLES CLAUSES"
_CLAUSES = re.compile(rb"(?:[ \t]*+(?:-?\d{1,9}+(?![^ \t\n])[ \t]*+)*+\n)++")
_EXTENSIONS = {"x": "XOR clauses", "a": "quantifiers", "e": "quantifiers"}
_LONGEST_SHARED = 60  # The signs of a clause up to this long fit in one number.


def read(source: Source, request: Request) -> Problem:
    size, declared, numbers = _parse(source.utf8)
    notes = []
    if len(numbers) and numbers[-1]:
        numbers = np.append(numbers, np.int32(0))
        notes.append("the last clause does not end with 0; check that it is whole")
    ends = np.flatnonzero(numbers == 0)
    lengths = np.diff(ends, prepend=-1) - 1
    if len(lengths) == declared + 1 and declared and lengths[-1] == 0:
        lengths = lengths[:-1]
        notes.append("a lone 0 after the last clause was read as the end of the file")
    syntax.check_clause_count(declared, len(lengths), source.utf8, notes)
    return Problem(
        variable_names=Numbered("x", 1, size),
        domains=[Domain.between(0, 1)],
        domain_of=np.zeros(size, np.int32),
        constraints=_columns(*_simplified(offsets_of(lengths), numbers[numbers != 0], size)),
        title=source.title,
        notes=notes,
    )


def _parse(data: bytes) -> tuple[int, int, IntArray]:
    """Return the header's two counts, and the literals with a 0 after each clause."""
    counts = None
    blocks = [np.empty(0, np.int32)]
    for line, piece in syntax.pieces(data, _CLAUSES):
        with located(line):
            if isinstance(piece, bytes) and piece.isspace():
                continue
            if isinstance(piece, list) and piece[0] == "%":  # SATLIB ends with "%" and "0"
                break
            if isinstance(piece, list) and piece[0].lower() == "p":
                if counts:
                    raise syntax.second_header()
                counts = syntax.header(piece, ("cnf",), _HEADER)
            elif counts is None:
                raise syntax.no_header(_HEADER)
            elif isinstance(piece, bytes):
                blocks.append(_run_of_literals(piece, counts[0], line))
            else:
                blocks.append(np.array(_literals(piece, counts[0]), np.int32))
    if counts is None:
        raise syntax.no_header(_HEADER)
    return *counts, np.concatenate(blocks)


def _run_of_literals(run: bytes, size: int, first_line: int) -> IntArray:
    numbers = syntax.numbers_in(run)
    if np.abs(numbers).max() > size:
        for line, text in enumerate(run.decode().split("\n"), first_line):
            with located(line):
                _literals(text.split(), size)
    return numbers


def _literals(words: list[str], size: int) -> list[int]:
    if words and words[0][0] in _EXTENSIONS:
        raise InputError(f"{_EXTENSIONS[words[0][0]]} are not supported", "Give plain clauses")
    literals = [integer(word) for word in words]
    for literal in literals:
        if abs(literal) > size:
            remedy = f"Number the variables from 1 to {size}, or correct the 'p' line"
            raise InputError(f"there is no variable {abs(literal)}", remedy)
    return literals


def _simplified(offsets: IntArray, literals: IntArray, size: int) -> tuple[IntArray, IntArray]:
    """Drop the repeated literals of each clause, and the clauses that always hold."""
    clause = row_of_items(offsets)
    keys = clause.astype(np.int64) * (size + 1) + np.abs(literals)
    order = np.argsort(keys, kind="stable")
    same = np.flatnonzero(np.diff(keys[order]) == 0)
    if not len(same):
        return offsets, literals
    earlier, later = order[same], order[same + 1]
    needed = np.ones(len(offsets) - 1, np.bool_)
    needed[clause[later[literals[earlier] != literals[later]]]] = False
    lengths = np.diff(offsets) - np.bincount(clause[later], minlength=len(needed))
    return take_rows(offsets_of(lengths), np.delete(literals, later), np.flatnonzero(needed))


def _columns(offsets: IntArray, literals: IntArray) -> ConstraintColumns:
    lengths, positive = np.diff(offsets), literals > 0
    patterns = _sign_patterns(offsets, positive)
    _, examples, row = np.unique(patterns, return_index=True, return_inverse=True)
    parameter_offsets, parameters = take_rows(offsets, positive.astype(np.int8), examples)
    parameters = parameters.astype(np.int64)
    if not lengths.all():  # The empty clause, whose pattern sorts first, is the constant false.
        false = Predicate(0).parameters()
        parameters = np.concatenate([false, parameters])
        parameter_offsets[1:] += len(false)
    kinds = np.where(lengths > 0, Kind.CLAUSE, Kind.EXPRESSION).astype(np.int8)
    scopes = np.abs(literals) - 1
    return ConstraintColumns(
        kinds, offsets, scopes, row.astype(np.int32), parameter_offsets, parameters
    )


def _sign_patterns(offsets: IntArray, positive: BoolArray) -> IntArray:
    """Return a number per clause, equal only for clauses with the same signs in the same order."""
    lengths = np.diff(offsets)
    patterns = np.ones(len(lengths), np.int64)
    long = lengths > _LONGEST_SHARED
    patterns[long] = (2 << _LONGEST_SHARED) + np.flatnonzero(long)
    unfinished = np.flatnonzero(~long)
    for place in range(_LONGEST_SHARED):
        unfinished = unfinished[lengths[unfinished] > place]
        patterns[unfinished] = 2 * patterns[unfinished] + positive[offsets[unfinished] + place]
    return patterns

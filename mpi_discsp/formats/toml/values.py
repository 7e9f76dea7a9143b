"""Domains and tables as people write them, in a TOML file or in Python."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Final

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.formats.toml.terms import value_of
from mpi_discsp.formats.words import integer, shown
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import ANY
from mpi_discsp.model.constraints.table import cell_of
from mpi_discsp.model.domain import Domain, Label
from mpi_discsp.model.limits import MAX_SOURCE_VALUE
from mpi_discsp.model.recognise import require_table

WILDCARD: Final = "*"

_SPAN = re.compile(r"\s*+([-+]?[0-9]++)\s*+(?:\.\.\s*+([-+]?[0-9]++)\s*+)?")


def label_of(value: object) -> Label:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, Integral) and abs(int(value)) <= MAX_SOURCE_VALUE:
        return int(value)
    if isinstance(value, Integral):
        raise InputError(f"a value is beyond ±{MAX_SOURCE_VALUE:.0e}", "Shift or scale the values")
    if isinstance(value, str):
        return str(value)
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    raise InputError(
        f"a value is of the wrong kind ({type(value).__name__})",
        "Give finite numbers, text in quotes, true or false",
    )


def is_ranges(text: str) -> bool:
    return all(_SPAN.fullmatch(part) for part in text.split(","))


def domain_of(builder: ProblemBuilder, values: object) -> Domain:
    """From text such as "1..5, 9", a Python range, or a list of values."""
    if isinstance(values, range) and values.step == 1:
        return Domain.between(values.start, values.stop - 1)
    if isinstance(values, str) and is_ranges(values):
        return Domain.union(map(_span, values.split(",")))
    if isinstance(values, str | dict) or not isinstance(values, Iterable):
        what = shown(values) if isinstance(values, str) else "this"
        raise InputError(f"{what} is not a domain", 'Give a range such as "1..9", or a list')
    labels = [label_of(value) for value in values]
    for label in labels:
        if isinstance(label, str) and ".." in label and is_ranges(label):
            raise InputError(f"the range {shown(label)} is in a list", "Leave out the brackets")
    return builder.domain_from(labels)


def _span(text: str) -> tuple[int, int]:
    ends = [integer(word.strip()) for word in text.split("..")]
    if ends[0] > ends[-1]:
        raise InputError(f"the range {shown(text)} runs backwards", "Put the smaller end first")
    return ends[0], ends[-1]


class TableRows:
    """Collects the rows of one table."""

    def __init__(self, builder: ProblemBuilder, names: Sequence[str]) -> None:
        if not names:
            raise InputError("a table has no variables", "Name them")
        self._builder, self._names = builder, names
        self._scope = [builder.find(name) for name in names]
        self._rows: list[list[int]] = []

    def add(self, row: object) -> None:
        cells = list(row) if isinstance(row, list | tuple | np.ndarray) else [row]
        if len(cells) != len(self._scope):
            cause = f"a row has {len(cells)} values for {len(self._scope)} variables"
            raise InputError(cause, f"Give each row as a list, with {WILDCARD!r} for any value")
        self._rows.append(list(map(self._cell, self._scope, self._names, cells)))

    def _cell(self, variable: int, name: str, cell: object) -> int:
        label, domain = label_of(cell), self._builder.domain(variable)
        if label == WILDCARD and not (domain.symbolic and self._builder.symbol(label) in domain):
            return ANY
        return cell_of(value_of(self._builder, variable, name, label))

    def require(self, allowed: bool, name: str) -> None:
        rows = np.array(self._rows, np.int64).reshape(-1, len(self._scope))
        require_table(self._builder, self._scope, rows, allowed, name)

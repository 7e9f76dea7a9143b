"""Reads a claimed solution, from a run file, JSON or CSV, and matches it to a problem by name."""

from __future__ import annotations

import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.formats.catalogue import HDF5_SIGNATURE
from mpi_discsp.formats.reading import is_hdf5_file
from mpi_discsp.formats.sheets import csv_rows
from mpi_discsp.formats.solution_sheet import Spelt, header_merit, labels_of
from mpi_discsp.formats.source import Source, display_name
from mpi_discsp.formats.words import located, shown
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.domain import Label
from mpi_discsp.model.limits import MAX_SOURCE_VALUE, NO_VALUE
from mpi_discsp.model.problem import Problem

_MOST_NAMED = 5  # A note lists so many names, and counts the others.


@dataclass(frozen=True)
class Assignment:
    names: Sequence[str]
    labels: Sequence[object]  # They are as given, so they may not be values at all.
    status: str = ""  # This is the verdict of the run that it comes from.

    def places(self, problem: Problem) -> IntArray:
        """Return where the label of each of the problem's variables is, or -1 if it has none."""
        if self.names == problem.variable_names:
            return np.arange(problem.size)
        place = {name: index for index, name in enumerate(self.names)}
        return np.array([place.get(name, -1) for name in problem.variable_names], np.int64)

    def values(self, problem: Problem, places: IntArray) -> IntArray:
        """Return what the label of each of the problem's variables stands for, or NO_VALUE."""
        # In a merged problem, two parties may have different codes for one label.
        codes = [
            {(type(problem.symbols[c]), problem.symbols[c]): c for c in d} if d.symbolic else None
            for d in problem.domains
        ]

        def value(place: int, domain: int) -> int:
            label = self.labels[place] if place >= 0 else None
            if isinstance(label, Spelt):
                found = (code(reading, domain) for reading in label.readings())
                return next((one for one in found if one != NO_VALUE), NO_VALUE)
            return code(label, domain)

        def code(label: object, domain: int) -> int:
            if (known := codes[domain]) is not None and isinstance(label, Label):
                return known.get((type(label), label), NO_VALUE)
            return label if type(label) is int and abs(label) <= MAX_SOURCE_VALUE else NO_VALUE

        return np.fromiter(map(value, places.tolist(), problem.domain_of.tolist()), np.int64)


def with_start(problem: Problem, old: Assignment) -> Problem:
    """Return the problem with an earlier solution, of which anything may be missing or gone."""
    places = old.places(problem)
    values = np.where(problem.is_own, old.values(problem, places), NO_VALUE)
    gone = np.delete(np.arange(len(old.names)), places[places >= 0]).tolist()
    notes = list(problem.notes)
    if not (values != NO_VALUE).any():
        notes.append("--start has no value for any variable of this problem")
    elif gone:
        names = ", ".join(shown(old.names[place]) for place in gone[:_MOST_NAMED])
        more = f" and {len(gone) - _MOST_NAMED:,} more" if len(gone) > _MOST_NAMED else ""
        notes.append(f"--start has values for what is no longer there: {names}{more}")
    return replace(problem, start=values, notes=notes)


def read_assignment(path: str) -> Assignment:
    with located(file=display_name(path)):
        if is_hdf5_file(path):
            return _from_run(path)
        source = Source.open(path)
        if source.data.startswith(HDF5_SIGNATURE):
            return _from_run(io.BytesIO(source.data))
        if source.text.lstrip()[:1] != "{":
            rows = csv_rows(source.text, header_merit)
            if header := next(rows, None):
                labels = labels_of(chain([header], rows))
                return Assignment(list(labels), list(labels.values()))
        return _from_json(source.text)


def _from_run(file: str | io.BytesIO) -> Assignment:
    from mpi_discsp.formats.hdf5.input import opened, require
    from mpi_discsp.formats.hdf5.problem import read_problem, read_variable_names

    with opened(file) as root:
        if "solution" not in root:
            raise InputError("this file holds no solution", "Give a run file that `solve` wrote")
        values, group = root.group("solution").integers("values").tolist(), root.group("problem")
        status = root.text("status") or ""
        if not values:
            return Assignment((), (), status)
        names = read_variable_names(group, len(values))
        if "symbols" not in group:
            return Assignment(names, values, status)
        stored = read_problem(group)
        require(stored.size == len(values), "there is not one value for each variable")
    return Assignment(names, [_label(stored, x, value) for x, value in enumerate(values)], status)


def _label(problem: Problem, variable: int, value: int) -> Label | None:
    """Return None for a code that is none of the variable's symbols."""
    domain = problem.domain(variable)
    return None if domain.symbolic and value not in domain else problem.label(variable, value)


def _from_json(text: str) -> Assignment:
    remedy = (
        'Give a run file, JSON such as {"x": 1}, or CSV with the columns name and value or start'
    )
    try:
        found = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"this is not JSON ({error.msg})", remedy, line=error.lineno) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deep or has a huge number", remedy) from None
    if not isinstance(found, dict):
        raise InputError("the JSON is not an object", remedy)
    status = ""
    if isinstance(found.get("solution", 0), dict | None):  # Neither is a variable's value.
        status, best = str(found.get("status", "")), found.get("best")
        fallback = best.get("assignment") if isinstance(best, dict) else None
        found = found["solution"] or (fallback if isinstance(fallback, dict) else {})
    return Assignment(list(found), list(found.values()), status)


def _without_repeats(pairs: Iterable[tuple[str, object]]) -> dict[str, object]:
    found: dict[str, object] = {}
    for name, value in pairs:
        if name in found:
            raise InputError(f"{shown(name)} is given twice", "Keep one")
        found[name] = value
    return found

"""The resources of a task list: what each task demands, and how much there is."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Final

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.sheets import Cell, Row
from mpi_discsp.formats.tasks.amounts import NOTHING, number_of
from mpi_discsp.formats.tasks.headings import Header
from mpi_discsp.formats.tasks.links import key_of
from mpi_discsp.formats.words import shown
from mpi_discsp.model.limits import MAX_VALUE

_ITEM = re.compile(r"(?:\[[^\[\]]*\]|\([^()]*\)|[^,;|\n])+")
_AMOUNT: Final = r"(?P<amount>\d[\d.,]* ?%?)"
# "Crane 2" is a name, and so is "Room (2)" if the list of resources has it.
_DEMANDS = [
    re.compile(rf"(?P<name>.*\S) ?[\[(]{_AMOUNT}[\])]"),
    re.compile(rf"(?P<name>.*\S)(?: ?[*:=\u00d7]| x) ?{_AMOUNT}"),
    re.compile(rf"{_AMOUNT}(?: ?[*\u00d7] ?| ?x )(?P<name>.+)"),
]


class Resources:
    """Names that differ only in letter case are one resource."""

    def __init__(self) -> None:
        self._names: dict[str, str] = {}
        self._capacities: dict[str, Fraction] = {}
        self._demands: dict[str, dict[int, Fraction]] = {}

    def read_capacities(self, header: Header, rows: Iterable[Row]) -> None:
        header.check()
        for row in rows:
            name, amount = (row.cell(header.places[role]) for role in ("name", "capacity"))
            if key_of(name.text) in self._capacities:
                raise name.error(f"{shown(name.text)} is listed twice", "Remove one of them")
            if name.text and amount.text.casefold() not in NOTHING:
                self._capacities[key_of(name.text)] = _amount(amount.text, amount)

    def read_demands(self, task: int, cell: Cell) -> None:
        for item in (" ".join(text.split()) for text in _ITEM.findall(cell.text)):
            if item.casefold() in NOTHING:
                continue
            forms = () if key_of(item) in self._capacities else _DEMANDS
            found = next(filter(None, (form.fullmatch(item[:1000]) for form in forms)), None)
            name, amount = (found["name"], _amount(found["amount"], cell)) if found else (item, 1)
            self._names.setdefault(key_of(name), name)
            if task in (demands := self._demands.setdefault(key_of(name), {})):
                raise cell.error(f"{shown(name)} is there twice", f"For two, write {name}[2]")
            demands[task] = Fraction(amount)

    def override(self, capacities: Mapping[str, int]) -> None:
        for name, capacity in capacities.items():
            if key_of(name) not in self._names:
                remedy = suggestion(name, self._names.values(), "Give one that a task uses")
                raise InputError(f"--capacity names {name!r}, which is no resource here", remedy)
            self._capacities[key_of(name)] = Fraction(capacity)

    def whole(self, notes: list[str]) -> Iterator[tuple[str, int, dict[int, int]]]:
        """Yield each name, capacity and demands. A share such as 50% makes the unit smaller."""
        for key, demands in self._demands.items():
            name, capacity = self._names[key], self._capacities.get(key, Fraction(1))
            scale = math.lcm(capacity.denominator, *(d.denominator for d in demands.values()))
            if scale * max(capacity, *demands.values()) > MAX_VALUE:
                raise InputError(f"the amounts of {name!r} are too large or too fine", "Round them")
            if scale > 1:
                notes.append(f"{name!r} is counted in units of 1/{scale}")
            if key not in self._capacities and max(demands.values()) > 1:
                notes.append(f"a task needs more than 1 of {name!r}; --capacity gives it more")
            yield name, int(capacity * scale), {x: int(d * scale) for x, d in demands.items()}
        if unused := sorted(self._capacities.keys() - self._demands.keys()):
            notes.append(f"no task uses these resources: {', '.join(map(shown, unused[:10]))}")


def _amount(text: str, cell: Cell) -> Fraction:
    number = number_of(text.rstrip("% "), cell) / (100 if text.endswith("%") else 1)
    if number < 0:
        raise cell.error(f"{shown(text)} is negative", "Give 0 or more")
    return number

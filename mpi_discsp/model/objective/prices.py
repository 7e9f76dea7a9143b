"""What it costs to give up a constraint under `--relax`."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Final

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.objective.objective import FIRM

MAX_PRICE: Final = 10**6


def price_of(given: object) -> int:
    """Take a whole number, True for the usual price, or False for never."""
    if isinstance(given, bool):
        return 1 if given else FIRM
    if not isinstance(given, int) or not 1 <= given <= MAX_PRICE:
        remedy = f"Give a whole number from 1 to {MAX_PRICE:,}, or false for never"
        raise InputError(f"relax cannot be {given!r}", remedy)
    return given


def constraints_called(builder: ProblemBuilder, pattern: str) -> list[int]:
    """A name stands for its numbered parts too, and a resource's for its pairs. * is any text."""
    names = builder.constraint_names
    exact = re.compile(rf"{re.escape(pattern)}(?: \(\d+\)|: .*)?", re.DOTALL)
    found = [index for index, name in enumerate(names) if name and exact.fullmatch(name)]
    if not found and "*" in pattern:
        found = [index for index, name in enumerate(names) if _matches(pattern.split("*"), name)]
    if not found:
        remedy = suggestion(pattern, filter(None, names), "Give a name that a core would show")
        raise InputError(f"no constraint is called {pattern!r}", remedy)
    return found


def _matches(pieces: list[str], name: str) -> bool:
    first, *inner, last = pieces
    at = len(first)
    for piece in inner:
        if (at := name.find(piece, at)) < 0:
            return False
        at += len(piece)
    return name.startswith(first) and name.endswith(last) and at + len(last) <= len(name)


def set_prices(builder: ProblemBuilder, constraints: Iterable[int], price: int) -> None:
    builder.prices.update(dict.fromkeys(constraints, price))

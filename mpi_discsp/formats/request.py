"""What the command line adds to a file."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from mpi_discsp.errors import InputError
from mpi_discsp.model.limits import MAX_SOURCE_VALUE, MAX_VALUE

_CAPACITY = r"([^=]+)=\s*(\d{1,18})\s*(?:[,;]|\Z)"


@dataclass(frozen=True)
class Request:
    colors: int | None = None
    deadline: int | None = None
    minimize: str | None = None
    maximize: str | None = None
    capacity: Mapping[str, int] | None = None  # It is for the resources of a task list.

    def asks_for(self, *names: str) -> bool:
        """Say whether the objective is to make one of these small."""
        return self.minimize is not None and self.minimize.strip().lower() in names

    def __post_init__(self) -> None:
        for option, text in ("--minimize", self.minimize), ("--maximize", self.maximize):
            if text is not None and not (isinstance(text, str) and text.strip()):
                raise InputError(f"{option} is {text!r}", "Give an expression as text")
        if self.minimize is not None and self.maximize is not None:
            remedy = "Give one of them. To combine two aims, subtract one from the other"
            raise InputError("both --minimize and --maximize are given", remedy)
        for option, number, most in (
            ("--colors", self.colors, MAX_VALUE),
            ("--deadline", self.deadline, MAX_SOURCE_VALUE),
        ):
            if number is not None and not 0 <= number <= most:
                remedy = f"Give a number from 0 to {most:,}"
                raise InputError(f"{option} is {number}", remedy)
        for name, amount in (self.capacity or {}).items():
            if not isinstance(name, str) or type(amount) is not int or not 0 <= amount <= MAX_VALUE:
                remedy = f"Give a name and a whole number from 0 to {MAX_VALUE:,}"
                raise InputError(f"the capacity of {name!r} is {amount!r}", remedy)


def capacities_of(texts: Iterable[str]) -> dict[str, int]:
    """Read texts such as "crane=2" and "crane=2,crew=5"."""
    capacities: dict[str, int] = {}
    for text in texts:
        if not re.fullmatch(f"(?:{_CAPACITY})+", text):
            raise InputError(f"--capacity cannot be {text!r}", "Write NAME=NUMBER, as in crane=2")
        capacities |= {name.strip(): int(amount) for name, amount in re.findall(_CAPACITY, text)}
    return capacities

"""What the command line adds to a file."""

from __future__ import annotations

from dataclasses import dataclass

from mpi_discsp.errors import InputError
from mpi_discsp.model.limits import MAX_SOURCE_VALUE, MAX_VALUE


@dataclass(frozen=True)
class Request:
    colors: int | None = None
    deadline: int | None = None

    def __post_init__(self) -> None:
        for option, number, most in (
            ("--colors", self.colors, MAX_VALUE),
            ("--deadline", self.deadline, MAX_SOURCE_VALUE),
        ):
            if number is not None and not 0 <= number <= most:
                remedy = f"Give a number from 0 to {most:,}"
                raise InputError(f"{option} is {number}", remedy)

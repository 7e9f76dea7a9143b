"""Finds a constraint kind's class by the number under which files store it.

A subclass of `Constraint` enters itself when its module is imported. The modules of this folder are
searched only for a number that is not known yet, so a run pays for no kind that it does not use.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pathlib import Path

from mpi_discsp.model.constraints.base import REGISTERED, Constraint


@cache
def all_kinds() -> Mapping[int, type[Constraint]]:
    for path in sorted(Path(__file__).parent.glob("[!_]*.py")):
        import_module(f"{__package__}.{path.stem}")
    return REGISTERED


def is_kind(number: int) -> bool:
    return number in REGISTERED or number in all_kinds()


def class_of(number: int) -> type[Constraint]:
    if not is_kind(number):
        raise LookupError(f"there is no constraint kind {number}")
    return REGISTERED[number]

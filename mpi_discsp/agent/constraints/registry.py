"""Finds the module that has the agents' code for a constraint kind.

Such a module defines `VIOLATION`, a subclass of `Violation`, and `ENCODER`, one of `KindEncoder`.
The binary kinds need no `VIOLATION`, since the network holds their bands. A module is imported when
its kind is first met, so a run pays only for the kinds that it has.
"""

from __future__ import annotations

from collections.abc import Mapping
from importlib import import_module
from types import ModuleType
from typing import Final, NamedTuple

from mpi_discsp.model.constraints import Kind


class Home(NamedTuple):
    module: str
    # Raise this whenever the kind's auxiliary Booleans change in number, order or meaning. Resuming
    # an older checkpoint then drops the nogoods that mention them. A constraint may lose all of its
    # Booleans without that, since the nogoods stay true of variables that nothing defines.
    revision: int


HOMES: Final[Mapping[int, Home]] = {
    Kind.NOT_EQUAL: Home("binary", revision=1),
    Kind.DIFFERENCE: Home("binary", revision=1),
    Kind.DISJUNCTION: Home("binary", revision=1),
    Kind.TABLE: Home("table", revision=1),
    Kind.LINEAR: Home("linear", revision=1),
    Kind.CLAUSE: Home("clause", revision=1),
    Kind.ALL_DIFFERENT: Home("all_different", revision=1),
    Kind.CUMULATIVE: Home("cumulative", revision=1),
    Kind.EXPRESSION: Home("expression", revision=1),
    Kind.FLEXIBLE_CUMULATIVE: Home("flexible_cumulative", revision=1),
}


def module_of(kind: int) -> ModuleType:
    if kind not in HOMES:
        raise LookupError(f"the agents have no code for constraint kind {kind}; it must be lowered")
    return import_module(f"mpi_discsp.agent.constraints.{HOMES[kind].module}")

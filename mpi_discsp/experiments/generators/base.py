"""What generators share: parameters declared once, for the command line and for sweeps."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import Field, dataclass, field, fields
from typing import Any, ClassVar

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.model.problem import Problem
from mpi_discsp.scalars import native

MAX_SEED = 2**63 - 1


def parameter(default: Any, kind: type, low: float, high: float, help: str) -> Any:
    """Declare a field of a generator, with its type and its inclusive range."""
    return field(default=default, metadata={"kind": kind, "range": (low, high), "help": help})


def switch(help: str) -> Any:
    return parameter(False, bool, False, True, help)


@dataclass(frozen=True, kw_only=True)
class Generator(ABC):
    """A family of problems, with its parameters set and checked."""

    name: ClassVar[str]

    def __post_init__(self) -> None:
        for declared in fields(self):
            value = native(getattr(self, declared.name))
            if value is not None or declared.default is not None:
                object.__setattr__(self, declared.name, _checked(declared, value))
        self.check()

    def parameters(self) -> dict[str, Any]:
        """Return the parameters that have a value, by name."""
        values = {declared.name: getattr(self, declared.name) for declared in fields(self)}
        return {name: value for name, value in values.items() if value is not None}

    def title(self, seed: int) -> str:
        """Return the family, the parameters that differ from their defaults, and the seed."""
        changed = {
            declared.name: value
            for declared in fields(self)
            if (value := getattr(self, declared.name)) != declared.default
        }
        return with_settings(self.name, {**changed, "seed": seed})

    def generate(self, seed: int) -> Problem:
        seed = native(seed)
        if not 0 <= seed <= MAX_SEED:
            raise InputError(f"the seed cannot be {seed}", f"Give a number from 0 to {MAX_SEED:,}")
        return self.draw(np.random.default_rng(seed), self.title(seed))

    @abstractmethod
    def check(self) -> None:
        """Refuse parameters that are each in range but do not go together."""

    @abstractmethod
    def draw(self, random: np.random.Generator, title: str) -> Problem: ...


def with_settings(name: str, settings: Mapping[str, Any]) -> str:
    """Return a name, followed by each setting as key=value."""
    words = (f"{key}={str(value).lower().removesuffix('.0')}" for key, value in settings.items())
    return " ".join([name, *words])


def _checked(declared: Field[Any], value: Any) -> Any:
    kind, (low, high) = declared.metadata["kind"], declared.metadata["range"]
    if type(value) in ((int, float) if kind is float else (kind,)) and low <= value <= high:
        return kind(value)
    wanted = f"a {'whole ' if kind is int else ''}number from {low:,} to {high:,}"
    remedy = f"Give {'true or false' if kind is bool else wanted}"
    raise InputError(f"{declared.name} cannot be {value!r}", remedy)

"""Where a sweep's problems come from: a generator with a seed, or a file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from mpi_discsp.experiments.generators import Generator
from mpi_discsp.formats.reading import read_problem
from mpi_discsp.formats.request import capacities_of
from mpi_discsp.model.problem import Problem


@dataclass(frozen=True)
class Generated:
    generator: Generator
    seed: int

    @property
    def name(self) -> str:
        return self.generator.title(self.seed)

    @property
    def inputs(self) -> tuple[str, ...]:
        return ()

    def columns(self) -> dict[str, Any]:
        """Return what the table says about the problem."""
        return {**self.generator.parameters(), "problem_seed": self.seed}

    def identity(self) -> object:
        """Return a value that is equal for two sources only if their problems are."""
        return self.generator.name, self.columns()

    def load(self) -> Problem:
        return self.generator.generate(self.seed)


@dataclass(frozen=True)
class Stored:
    name: str
    path: str
    digest: str  # It is of the content, so a moved file stays done and an edited one is run again.
    reading: Mapping[str, Any]  # These are keyword arguments of `read_problem`.

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.path,)

    def columns(self) -> dict[str, Any]:
        return {name: value for name, value in self.reading.items() if name != "format"}

    def identity(self) -> object:
        return self.digest, self.reading

    def load(self) -> Problem:
        given = [self.reading["capacity"]] if "capacity" in self.reading else []
        reading: dict[str, Any] = {**self.reading, "capacity": capacities_of(given)}
        return read_problem([self.path], **reading)


ProblemSource: TypeAlias = Generated | Stored

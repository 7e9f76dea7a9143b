"""Identifiers for a file being written. Variables, constraints and agents share one namespace."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from mpi_discsp.formats.xcsp.originals import Originals
from mpi_discsp.model.problem import Problem

_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_KEYWORDS = re.compile(
    "neg|abs|add|sub|mul|div|mod|sqr|pow|min|max|dist|lt|le|ge|gt|ne|eq|set|in|notin|not|and|or|xor"
    "|iff|imp|if|card|union|inter|diff|sdiff|hull|djoint|subset|subseq|supseq|supset|convex|PI|E"
    "|fdiv|fmod|sqrt|nroot|exp|ln|log|sin|cos|tan|asin|acos|atan|sinh|cosh|tanh|others|true|false"
)


def is_identifier(name: str) -> bool:
    return bool(_IDENTIFIER.fullmatch(name)) and not _KEYWORDS.fullmatch(name)


class Identifiers:
    """Keeps each name that XCSP can hold, and records the others in `originals`."""

    def __init__(self) -> None:
        self.originals = Originals()
        self._taken: set[str] = set()
        self._tried: dict[str, int] = {}

    def reserve(self, name: str) -> bool:
        """Take a name as it is, if it can be."""
        free = is_identifier(name) and name not in self._taken
        if free:
            self._taken.add(name)
        return free

    def fresh(self, stem: str) -> str:
        while not self.reserve(found := f"{stem}{self._tried.get(stem, '')}"):
            self._tried[stem] = self._tried.get(stem, 1) + 1
        return found

    def for_names(self, names: Iterable[str], prefix: str) -> list[str]:
        """Return an identifier for each name.

        The prefix starts one that has no usable first letter.
        """
        kept = [(name, self.reserve(name)) for name in names]
        return [name if as_is else self._replace(name, prefix) for name, as_is in kept]

    def for_constraints(self, problem: Problem) -> list[str]:
        """Return an identifier for each constraint that has a name, and "" for the others."""
        given = iter(self.for_names(filter(None, problem.constraint_names), "c"))
        names = list(problem.constraint_names) or [""] * len(problem.constraints)
        return [next(given) if name else "" for name in names]

    def _replace(self, name: str, prefix: str) -> str:
        stem = "_".join(re.findall("[A-Za-z0-9]+", name))
        identifier = self.fresh(stem if stem[:1].isalpha() else f"{prefix}{stem}")
        self.originals.names[identifier] = name
        return identifier

    def keep_labels(self, problem: Problem, variables: Sequence[str]) -> None:
        """Symbolic values are written as their codes, since few programs read symbols."""
        if problem.symbols:
            self.originals.labels = list(problem.symbols)
            self.originals.labelled = [
                name for x, name in enumerate(variables) if problem.domain(x).symbolic
            ]

"""One XCSP3 constraint element, with the arguments of its group or slide filled in."""

from __future__ import annotations

import re
from collections.abc import Sequence, Sized
from dataclasses import dataclass, field

from mpi_discsp.errors import InputError
from mpi_discsp.formats.words import located, shown
from mpi_discsp.formats.xcsp.conditions import parse_condition
from mpi_discsp.formats.xcsp.tree import Node
from mpi_discsp.formats.xcsp.variables3 import Variables
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.tree import Expr

# A list of arguments takes commas where it follows a bracket or a comma.
_PARAMETER = re.compile(r"%([0-9]{1,9})|([(,{]\s*+)?%\.\.\.")


@dataclass
class Form:
    node: Node
    variables: Variables
    tables: dict[tuple[str, tuple[bool, ...]], IntArray]  # It caches them by text and columns.
    arguments: Sequence[str] | None = None
    arity: int = field(init=False)  # So many arguments come before those of `%...`.
    open_ended: bool = field(init=False)

    def __post_init__(self) -> None:
        self._templates = {part for part in (self.node, *self.node.children) if "%" in part.text}
        self._filled: dict[Node, str] = {}
        numbers = [found[1] for part in self._templates for found in _PARAMETER.finditer(part.text)]
        self.arity = max((int(number) + 1 for number in numbers if number), default=0)
        self.open_ended = None in numbers

    def fill(self, arguments: Sequence[str]) -> None:
        if len(arguments) < self.arity or (len(arguments) > self.arity and not self.open_ended):
            cause = f"<{self.node.tag}> takes {self.arity} arguments and is given {len(arguments)}"
            raise InputError(cause, "Give one for each of %0, %1 and so on")
        self.arguments = arguments

    def as_written(self, error: InputError) -> InputError:
        """Return the error with the file's own template wherever it quotes a filled one."""
        cause = error.cause
        for part, filled in self._filled.items():
            quote = shown(filled.strip())
            if quote in cause and filled.strip() not in (self.arguments or ()):
                given = shown(" ".join(self.arguments or ()))
                cause = cause.replace(quote, f"{shown(part.text.strip())}, given {given},")
        return InputError(cause, error.remedy, error.file, error.line)

    def has(self, tag: str) -> bool:
        return any(child.tag == tag for child in self.node.children)

    def part(self, tag: str) -> Node:
        """Return a child. Where it would be the only one, its tags may be left out."""
        bare = tag in ("list", "function") and self.node.text.strip() and not self.has(tag)
        return self.node if bare else self.node.child(tag)

    def text(self, part: Node) -> str:
        if part not in self._templates:
            return part.text
        if self.arguments is None:
            raise part.error("a % parameter stands outside a group or slide", "Put a value there")
        self._filled[part] = _PARAMETER.sub(self._argument, part.text)
        return self._filled[part]

    def _argument(self, found: re.Match[str]) -> str:
        assert self.arguments is not None
        if found[1]:
            text = self.arguments[int(found[1])]
        else:
            text = (found[2] or "") + ("," if found[2] else " ").join(self.arguments[self.arity :])
        self.variables.poster.spend(len(text) // 5)
        return text

    def line(self, part: Node) -> int | None:
        """A fault in what was filled in is reported where the arguments are."""
        return None if part in self._templates else part.line

    def listed(self, part: Node) -> list[Expr]:
        with located(self.line(part)):
            return self.variables.terms(self.text(part))

    def terms(self, tag: str, like: Sized | None = None) -> list[Expr]:
        """Return the items of a child, which must be as many as those of `like`."""
        terms = self.listed(self.part(tag))
        if like is not None and len(terms) != len(like):
            cause = f"<{tag}> has {len(terms)} items where {len(like)} are needed"
            raise InputError(cause, "Correct the list", line=self.line(self.part(tag)))
        return terms

    def term(self, tag: str) -> Expr:
        return self.terms(tag, like=[tag])[0]

    def matrix(self, tag: str) -> list[list[Expr]]:
        part = self.part(tag)
        with located(self.line(part)):
            return self.variables.matrix(self.text(part))

    def condition(self) -> Condition:
        part = self.part("condition")
        with located(self.line(part)):
            return parse_condition(self.text(part), self.variables.term)

"""What XCSP cannot hold, kept as JSON in a processing instruction that other programs skip."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Final

from mpi_discsp.formats.xcsp.tree import INSTRUCTION_TARGET, Node
from mpi_discsp.model.domain import Label

FORMAT_VERSION: Final = 1


@dataclass
class Originals:
    names: dict[str, str] = field(default_factory=dict)  # The key is the name's replacement.
    labels: list[Label] = field(default_factory=list)  # A label is written as its place here.
    labelled: list[str] = field(default_factory=list)  # These variables have labels as values.
    owners: dict[str, list[str]] = field(default_factory=dict)  # It lists each agent's variables.

    def lines(self) -> list[str]:
        """Return the instruction, unless there is nothing to keep."""
        kept = {key: value for key, value in vars(self).items() if value}
        text = json.dumps({"format_version": FORMAT_VERSION, **kept}).replace(">", "\\u003e")
        return [f"  <?{INSTRUCTION_TARGET} {text}?>"] if kept else []

    @classmethod
    def read(cls, node: Node | None) -> Originals:
        if node is None:
            return cls()
        version, originals = FORMAT_VERSION, None
        with suppress(ValueError, RecursionError, AttributeError, KeyError, TypeError):
            fields = json.loads(node.text)
            json.dumps(fields, ensure_ascii=False).encode()  # Lone surrogates fail here.
            version = max(fields.pop("format_version"), version)
            originals = cls(**fields)
        if version > FORMAT_VERSION:
            raise node.error("a later release wrote this file", "Upgrade mpi-discsp")
        if originals is None or not originals._is_sound():
            cause = f"the <?{INSTRUCTION_TARGET} ...?> line is damaged"
            raise node.error(cause, "Remove it, or convert the problem again")
        return originals

    def _is_sound(self) -> bool:
        return (
            isinstance(self.names, dict)
            and isinstance(self.owners, dict)
            and _is_list_of(self.labels, int, str, float)
            and len({(type(label), label) for label in self.labels}) == len(self.labels)
            and all(
                _is_list_of(words, str)
                for words in (list(self.names.values()), self.labelled, *self.owners.values())
            )
        )


def _is_list_of(items: object, *types: type) -> bool:
    return isinstance(items, list) and all(isinstance(item, types) for item in items)

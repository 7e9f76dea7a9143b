"""YAML as a tree of text with places. Nothing is constructed from it, and `NO` stays a word."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Final

import yaml

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.words import located, shown

MAX_DEPTH: Final = 50
MAX_ALIASED: Final = 10**7  # Aliases may add so many nodes and characters to a file.

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_TAGS = re.compile(r"!|tag:yaml\.org,2002:(str|int|float|bool|null|seq|map|python/tuple)")


@dataclass(frozen=True, slots=True)
class Node:
    value: str | list[Node] | dict[str, Node]
    file: str
    line: int
    bare: bool = False  # Text without quotes may be a number.
    size: int = 1  # It counts the nodes and characters within.

    def error(self, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, self.file, self.line)

    def blamed(self) -> AbstractContextManager[None]:
        return located(self.line, self.file)

    @property
    def is_null(self) -> bool:
        return self.bare and self.value in ("", "~", "null")

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.error("a list or a mapping stands where one value belongs", "Give one value")
        return self.value

    def items(self) -> list[Node]:
        """Return the items of a list. A single value is short for a list of one."""
        if isinstance(self.value, list):
            return self.value
        return [] if self.is_null else [self]

    def mapping(self, known: Collection[str] | None = None) -> dict[str, Node]:
        if self.is_null:
            return {}
        if not isinstance(self.value, dict):
            raise self.error("a mapping belongs here", "Write indented lines of 'key: value'")
        for key, node in self.value.items():
            if known is not None and key not in known:
                remedy = suggestion(key, known, f"Choose from {', '.join(known)}")
                raise node.error(f"the key {shown(key)} is not known here", remedy)
        return self.value

    def field(self, key: str) -> Node:
        fields = self.mapping()
        if key not in fields or fields[key].is_null:
            raise self.error(f"the key {key!r} is missing or empty", "Give it a value")
        return fields[key]


def load(source: Source, anchors: dict[str, Node] | None = None) -> Node:
    """Return the file's one document. Files that are read together share their anchors."""
    text = source.text
    for attempt in (text, text.expandtabs(4)):  # YAML itself forbids indenting with tabs
        try:
            return _Composer(source.name, {} if anchors is None else anchors).document(attempt)
        except yaml.YAMLError as error:
            failure = error
    mark = getattr(failure, "problem_mark", None)
    reason = getattr(failure, "problem", None) or str(failure).partition("\n")[0]
    line = min(mark.line, text.rstrip().count("\n")) + 1 if mark else None
    remedy = "Check the indentation and the brackets, and quote text that has a colon"
    raise InputError(f"this is not valid YAML ({reason})", remedy, source.name, line)


class _Composer:
    """Builds from the parser's events, so that the limits apply before memory is spent."""

    def __init__(self, file: str, anchors: dict[str, Node]) -> None:
        self._file, self._anchors, self._aliased = file, anchors, 0
        self._events: Iterator[yaml.Event] = iter(())

    def document(self, text: str) -> Node:
        self._events = yaml.parse(text, _LOADER)
        roots = [self._node(e, 0) for e in self._events if isinstance(e, yaml.NodeEvent)]
        roots = [root for root in roots if not root.is_null]
        if len(roots) > 1:
            raise roots[1].error("a second YAML document starts here", "Remove the --- above")
        return roots[0] if roots else Node({}, self._file, 1)

    def _node(self, event: yaml.Event, depth: int) -> Node:
        assert isinstance(event, yaml.NodeEvent)
        line = event.start_mark.line + 1 if event.start_mark else 1
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event.anchor or "", line)
        tag = getattr(event, "tag", None)
        if tag and not _TAGS.fullmatch(tag):
            cause = f"the tag {shown(tag)} is not supported"
            raise InputError(cause, "Write a plain value", self._file, line)
        if depth > MAX_DEPTH:
            cause = f"the nesting is more than {MAX_DEPTH} deep"
            raise InputError(cause, "Flatten it", self._file, line)
        if isinstance(event, yaml.ScalarEvent):
            bare = not (tag.endswith("str") if tag else event.style)
            node = Node(event.value, self._file, line, bare, 1 + len(event.value))
        else:
            children = []
            while not isinstance(inner := next(self._events), yaml.CollectionEndEvent):
                children.append(self._node(inner, depth + 1))
            value = children if isinstance(event, yaml.SequenceStartEvent) else _paired(children)
            node = Node(value, self._file, line, size=1 + sum(child.size for child in children))
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _alias(self, anchor: str, line: int) -> Node:
        if anchor not in self._anchors:
            remedy = suggestion(anchor, self._anchors, "Define the anchor above")
            raise InputError(f"there is no anchor {shown(anchor)}", remedy, self._file, line)
        self._aliased += self._anchors[anchor].size
        if self._aliased > MAX_ALIASED:
            cause = f"aliases expand to more than {MAX_ALIASED:,} characters"
            raise InputError(cause, "Use fewer of them", self._file, line)
        return self._anchors[anchor]


def _paired(children: list[Node]) -> dict[str, Node]:
    """Each value takes the line of its key, which is where a person looks."""
    own: dict[str, Node] = {}
    merged: dict[str, Node] = {}
    for key, node in zip(children[::2], children[1::2], strict=True):
        if key.bare and key.value == "<<":
            for part in node.items():
                merged = part.mapping() | merged
        elif key.text() in own:
            raise key.error(f"{shown(key.text())} is declared twice", "Rename or join them")
        else:
            own[key.text()] = Node(node.value, key.file, key.line, node.bare, node.size)
    return merged | own

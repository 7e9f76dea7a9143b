"""Takes out of an XCSP 2 instance the elements that describe it and do not change it.

Generators add elements of their own. One that might state a part of the problem stays, so that the
reader refuses it by name.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from difflib import get_close_matches

from mpi_discsp.formats.words import NEAR_MISS
from mpi_discsp.formats.xcsp.tree import Node

_DESCRIPTIVE = frozenset(
    {"guipresentation", "stats", "statistics", "description", "comment", "comments", "note"}
    | {"notes", "annotation", "annotations", "documentation", "metadata", "meta", "info"}
)
_MEMBERS = ("agent", "domain", "variable", "relation", "predicate", "function", "constraint")
_SECTIONS = frozenset(f"{member}s" for member in _MEMBERS)
_STATING = (
    *(*_MEMBERS, *_SECTIONS, "presentation", "probabilities", "probability", "quantification"),
    *("objective", "objectives", "optimization", "minimize", "maximize"),
)


def drop_metadata(root: Node, notes: list[str]) -> None:
    """Elements known to be descriptive go silently, and other harmless ones with a note."""
    sections = [child for child in root.children if child.tag in _SECTIONS]
    members = [member for section in sections for member in section.children]
    for node in (root, *sections, *members):
        if node.children:
            node.children = [child for child in node.children if not _is_descriptive(child)]
    names = (member.attributes.get("name", "") for member in members if member.tag == "variable")
    variables = {name.strip() for name in names} - {""}
    foreign = {
        child: child.tag
        for child in root.children
        if child.tag not in _STATING and not _may_constrain(child, variables)
    }
    root.children = [child for child in root.children if child not in foreign]
    for tag in dict.fromkeys(foreign.values()):
        notes.append(f"<{tag[:60]}> is not part of XCSP 2 and names no variable, so it was ignored")


def _is_descriptive(node: Node) -> bool:
    """An empty list of probabilities counts too: FRODO allows one in any problem."""
    if node.tag == "probabilities":
        return not node.children and not node.text.strip()
    return node.tag.lower() in _DESCRIPTIVE


def _may_constrain(element: Node, variables: set[str]) -> bool:
    """Say whether it is a misspelt section, holds what a section would, or names a variable."""
    if get_close_matches(element.tag[:60].lower(), _STATING, 1, NEAR_MISS):
        return True
    return any(
        node.tag in _STATING or not variables.isdisjoint(re.split(r"[\s,;:|(){}<>=!+*]+", text))
        for node in _within(element)
        for text in (node.text, *node.attributes.values())
    )


def _within(node: Node) -> Iterator[Node]:
    yield node
    for child in node.children:
        yield from _within(child)

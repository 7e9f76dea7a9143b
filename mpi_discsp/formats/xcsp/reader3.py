"""An XCSP3 instance: its sections, blocks, groups and slides. Nothing unknown is passed over."""

from __future__ import annotations

from collections.abc import Iterator

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.words import NEAR_MISS, located, shown
from mpi_discsp.formats.xcsp.constraints3 import MEANINGS
from mpi_discsp.formats.xcsp.form3 import Form
from mpi_discsp.formats.xcsp.posting import Poster
from mpi_discsp.formats.xcsp.tree import Node
from mpi_discsp.formats.xcsp.variables3 import COMMON_ATTRIBUTES, Variables
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.problem import Problem

_CONTAINERS = ("block", "group", "slide")
_PART_ATTRIBUTES = {
    "list": ("startIndex",),
    "matrix": ("startRowIndex", "startColIndex"),
    "index": ("rank",),
    "values": ("closed", "covered"),
    **dict.fromkeys(("conditions", "limits", "loads"), ("startIndex",)),
}


def read_instance(root: Node, poster: Poster) -> Problem:
    if (kind := root.attributes.get("type", "CSP").strip()) not in ("CSP", "COP"):
        cause = f"instances of type {shown(kind)} are not supported"
        raise root.error(cause, "Give a CSP or a COP")
    root.elements("variables", "constraints", "objectives", "annotations")  # The last only advise.
    variables = Variables(poster)
    for node in root.child("variables").elements("var", "array"):
        with located(node.line):
            variables.declare(node)
    reader = _Reader(poster, variables)
    for section in root.all("constraints"):
        reader.block(section)
    if (objectives := root.optional("objectives")) is None:
        if kind == "COP":
            poster.builder.notes.append("the instance is of type COP but has no <objectives>")
        return poster.builder.build()
    from mpi_discsp.formats.xcsp.objectives3 import with_objectives

    with located(objectives.line):
        return with_objectives(objectives, variables)


class _Reader:
    def __init__(self, poster: Poster, variables: Variables) -> None:
        self._poster, self._variables = poster, variables
        self._tables: dict[tuple[str, tuple[bool, ...]], IntArray] = {}
        self._texts: dict[str, str] = {}  # It has the text of each part with an id, for `as`.

    def block(self, block: Node) -> None:
        block.allow_attributes(COMMON_ATTRIBUTES)
        for node in block.children:
            _refuse_unknown(node)
        for node in block.elements(*MEANINGS, *_CONTAINERS):
            with located(node.line):
                self._constraint(node)

    def _constraint(self, node: Node) -> None:
        name = node.attributes.get("id", "").strip()
        self._poster.claim(name)
        if node.tag == "block":
            self.block(node)
        elif node.tag in _CONTAINERS:
            self._family(node, name)
        else:
            self._poster.begin(name)
            MEANINGS[node.tag].post(self._poster, self._form(node))

    def _family(self, node: Node, name: str) -> None:
        """Post a group or a slide. Its members are called name[0], name[1] and so on."""
        is_group = node.tag == "group"
        node.allow_attributes(COMMON_ATTRIBUTES if is_group else (*COMMON_ATTRIBUTES, "circular"))
        source = "args" if is_group else "list"
        templates = [child for child in node.children if child.tag != source]
        for template in templates:
            _refuse_unknown(template)
        node.elements(source, *MEANINGS)
        if len(templates) != 1:
            raise InputError(f"<{node.tag}> has {len(templates)} constraints", "Give it one")
        form, post = self._form(templates[0]), MEANINGS[templates[0].tag].post
        name = name or templates[0].attributes.get("id", "").strip()
        members = self._arguments(node) if is_group else self._windows(node, form)
        for place, (line, arguments) in enumerate(members):
            try:
                self._poster.begin(f"{name}[{place}]" if name else "")
                form.fill(arguments)
                post(self._poster, form)
            except InputError as error:
                raise form.as_written(error).at(line=line) from None

    def _arguments(self, group: Node) -> Iterator[tuple[int, list[str]]]:
        for node in group.all("args"):
            node.allow_attributes(COMMON_ATTRIBUTES)
            try:
                yield node.line, self._variables.words(node.content())
            except InputError as error:
                raise error.at(line=node.line) from None

    def _windows(self, slide: Node, form: Form) -> Iterator[tuple[int, list[str]]]:
        parts, tracks = slide.all("list") or [slide.child("list")], []
        for part in parts:
            part.allow_attributes((*COMMON_ATTRIBUTES, "offset", "collect"))
            with located(part.line):
                words = self._variables.words(part.content())
            step = part.number("offset", 1)
            width = part.number("collect", form.arity if len(parts) == 1 else 1)
            if min(step, width, len(words)) < 1:
                cause = "a slide's list is empty, or its offset or collect is below 1"
                raise part.error(cause, "Correct it")
            tracks.append((words, step, width))
        circular = slide.flag("circular", default=False)
        counts = [
            len(range(0, len(words) if circular else len(words) - width + 1, step))
            for words, step, width in tracks
        ]
        if min(counts) < counts[0]:
            raise InputError("a later list of the slide runs out before the first", "Lengthen it")
        self._poster.spend(counts[0] * sum(width for _, _, width in tracks))
        for turn in range(counts[0]):
            window = [
                words[(turn * step + place) % len(words)]
                for words, step, width in tracks
                for place in range(width)
            ]
            yield slide.line, window

    def _form(self, node: Node) -> Form:
        meaning = MEANINGS[node.tag]
        node.allow_attributes((*COMMON_ATTRIBUTES, *meaning.attributes))
        node.allow_children(meaning.children)
        if node.children and [child.tag for child in node.children] != ["except"]:
            node.elements(*meaning.children)
        for part in node.children:
            part.allow_attributes((*COMMON_ATTRIBUTES, "as", *_PART_ATTRIBUTES.get(part.tag, ())))
            part.content()
            if "as" in part.attributes:
                self._copy_text(part)
            if "id" in part.attributes:
                self._texts[part.attribute("id")] = part.text
        return Form(node, self._variables, self._tables)

    def _copy_text(self, part: Node) -> None:
        part.elements()
        if (other := part.attribute("as")) not in self._texts:
            remedy = suggestion(other, self._texts, "Give an earlier element that id")
            raise part.error(f"'as' refers to {shown(other)}, which is not declared", remedy)
        part.text = self._texts[other]


def _refuse_unknown(node: Node) -> None:
    if node.tag not in MEANINGS and node.tag not in _CONTAINERS:
        from difflib import get_close_matches

        # Only a very near name is a slip: <stretch> is no misspelling of ours.
        near = get_close_matches(node.tag[:60], [*MEANINGS, *_CONTAINERS, "args"], 1, NEAR_MISS)
        remedy = suggestion(node.tag, near, f"State it with {', '.join(MEANINGS)}")
        raise node.error(f"the constraint <{node.tag[:60]}> is not supported", remedy)

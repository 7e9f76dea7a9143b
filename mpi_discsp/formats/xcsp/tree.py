"""XML as a tree whose elements know their lines. Nothing outside the file is ever opened."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Final, NoReturn
from xml.parsers import expat

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.words import CUT_SHORT, integer, shown
from mpi_discsp.formats.xcsp.limits import MAX_ELEMENT_DEPTH, MAX_ENTITY_TEXT

INSTRUCTION_TARGET: Final = "mpi-discsp"


@dataclass(slots=True, eq=False)
class Node:
    tag: str
    attributes: dict[str, str]
    line: int
    text: str = ""  # This is all the text directly inside.
    offset: int = 0  # It stands at this place in its parent's text.
    children: list[Node] = field(default_factory=list)

    def error(self, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, line=self.line)

    def attribute(self, name: str) -> str:
        if name not in self.attributes:
            cause = f"<{self.tag}> lacks the attribute {name!r}"
            raise self.error(cause, "Add it, or check its spelling")
        return self.attributes[name].strip()

    def number(self, name: str, default: int) -> int:
        return integer(self.attributes.get(name, str(default)).strip(), self.line)

    def flag(self, name: str, default: bool) -> bool:
        word = self.attributes.get(name, str(default)).strip().lower()
        if word not in ("true", "false", "1", "0"):
            raise self.error(f"{name!r} is {shown(word)}", "Give true or false")
        return word in ("true", "1")

    def allow_attributes(self, known: Collection[str]) -> None:
        for name in self.attributes:
            if name not in known and not name.startswith(("xmlns", "xsi:", "xml:")):
                cause = f"the attribute {shown(name)} of <{self.tag}> is not supported"
                raise self.error(cause, suggestion(name, known, "State the problem without it"))

    def allow_children(self, known: Collection[str]) -> None:
        for child in self.children:
            if child.tag not in known:
                listed = ", ".join(known) or "only text"
                raise child.error(
                    f"<{child.tag[:60]}> is not supported in <{self.tag}>",
                    suggestion(child.tag, known, f"It may hold {listed}"),
                )

    def elements(self, *known: str) -> list[Node]:
        """Return the children of an element that may hold these and nothing else."""
        self.allow_children(known)
        if self.text.strip():
            cause = f"<{self.tag}> holds the stray text {shown(self.text.strip())}"
            raise self.error(cause, "Remove it, or put it in its own element")
        return self.children

    def all(self, tag: str) -> list[Node]:
        return [child for child in self.children if child.tag == tag]

    def optional(self, tag: str) -> Node | None:
        found = self.all(tag)
        if len(found) > 1:
            raise found[1].error(f"<{self.tag}> has a second <{tag}>", "Keep only one")
        return found[0] if found else None

    def child(self, tag: str) -> Node:
        found = self.optional(tag)
        if found is None:
            raise self.error(f"<{self.tag}> lacks <{tag}>", "Add it")
        return found

    def content(self) -> str:
        """Return the text of an element that may hold nothing else."""
        self.allow_children(())
        return self.text


def parse(text: str) -> tuple[Node, Node | None]:
    """Return the outermost element, and our own processing instruction if there is one."""
    return _Parser(text).run()


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text.lstrip()  # expat allows nothing before the XML declaration.
        self._skipped = text.count("\n", 0, len(text) - len(self._text))
        self._open = [Node("", {}, 0)]
        self._pieces: list[list[str]] = [[]]
        self._lengths = [0]
        self._instruction: Node | None = None
        self._ampersands = self._text.count("&")
        self._expat = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.ProcessingInstructionHandler = self._processing_instruction
        parser.EntityDeclHandler = self._entity
        parser.SkippedEntityHandler = lambda name, _: self._refuse(f"the entity {shown(name)}")
        parser.AttlistDeclHandler = self._attribute_declaration

    def run(self) -> tuple[Node, Node | None]:
        finishing = False
        try:
            self._expat.Parse(self._text.encode(), False)
            finishing = True
            self._expat.Parse(b"", True)
        except expat.ExpatError as error:
            cause, remedy = f"the XML is broken: {expat.ErrorString(error.code)}", "Correct it"
            if finishing and len(self._open) > 1:
                cause, remedy = f"the file ends inside <{self._open[-1].tag[:60]}>", CUT_SHORT
            raise InputError(cause, remedy, line=error.lineno + self._skipped) from None
        return self._open[0].children[0], self._instruction

    def _line(self) -> int:
        return self._expat.CurrentLineNumber + self._skipped

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        node = Node(tag, attributes, self._line(), offset=self._lengths[-1])
        if len(self._open) > MAX_ELEMENT_DEPTH:
            cause = f"elements are nested more than {MAX_ELEMENT_DEPTH} deep"
            raise node.error(cause, "Flatten the blocks")
        self._open[-1].children.append(node)
        self._open.append(node)
        self._pieces.append([])
        self._lengths.append(0)

    def _end(self, _tag: str) -> None:
        self._open.pop().text = "".join(self._pieces.pop())
        self._lengths.pop()

    def _characters(self, text: str) -> None:
        self._pieces[-1].append(text)
        self._lengths[-1] += len(text)

    def _processing_instruction(self, target: str, text: str) -> None:
        if target == INSTRUCTION_TARGET:
            self._instruction = Node(target, {}, self._line(), text)

    def _entity(self, name: str, is_parameter: bool, value: str | None, *_: str | None) -> None:
        if is_parameter or value is None or "&" in value or "<" in value:
            self._refuse(f"the entity {shown(name)}, which is not plain text,")
        if len(value) * self._ampersands > MAX_ENTITY_TEXT:
            self._refuse(f"the entity {shown(name)}, which may unfold too far,")

    def _attribute_declaration(
        self, _tag: str, name: str, _type: str, default: str | None, _required: bool
    ) -> None:
        if default is not None:
            self._refuse(f"the default for the attribute {shown(name)}")

    def _refuse(self, what: str) -> NoReturn:
        remedy = "Write its text where it is used"
        raise InputError(f"{what} is not supported", remedy, line=self._line())

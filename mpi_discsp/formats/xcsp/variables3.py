"""XCSP3's variables and arrays, and the compact lists that refer to them, such as `x[][1..3]`."""

from __future__ import annotations

import re
from itertools import product
from math import prod

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.words import integer, located, shown
from mpi_discsp.formats.xcsp.conditions import interval, intervals
from mpi_discsp.formats.xcsp.functional import parse_expression
from mpi_discsp.formats.xcsp.limits import MAX_ARRAY_CELLS, MAX_DIMENSIONS
from mpi_discsp.formats.xcsp.posting import Poster, looks_numeric
from mpi_discsp.formats.xcsp.tree import Node
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Expr

COMMON_ATTRIBUTES = ("id", "note", "class")

_INDEXED = re.compile(r"([^\[\]()]*+)((?:\[[^\[\]]*+\])++)")
_REPEATED = re.compile(r"([-+]?[0-9]++|\*)x([0-9]++)")
_PIECE = re.compile(r"[(){]|\}|\s++|[^(){}\s]++")


class Variables:
    def __init__(self, poster: Poster) -> None:
        self.poster = poster
        self._sizes: dict[str, list[int]] = {}  # The key is an array's name.
        self._declarations: dict[str, Node] = {}
        self._domains: dict[tuple[str, str], Domain] = {}
        self._compact: dict[str, list[str]] = {}  # These lists have been unfolded so far.
        self._cells_declared = 0

    def declare(self, node: Node) -> None:
        is_array = node.tag == "array"
        attributes = (*COMMON_ATTRIBUTES, "type", "as")
        node.allow_attributes((*attributes, "size") if is_array else attributes)
        name, model = node.attribute("id"), self._model(node)
        if name in self._declarations:
            raise InputError(f"the variable {shown(name)} is declared twice", "Rename one of them")
        self._declarations[name] = model
        kind = node.attributes.get("type") or model.attributes.get("type", "integer")
        if kind not in ("integer", "symbolic"):
            remedy = "Use integer or symbolic ones"
            raise InputError(f"variables of type {shown(kind)} are not supported", remedy)
        if not is_array:
            self.poster.declare(name, self._domain(model.content(), kind))
            return
        cells = cell_names(name, self._measure(name, node.attribute("size")))
        if not model.children:
            domains = dict.fromkeys(cells, self._domain(model.text, kind))
        else:
            domains = self._mixed_domains(name, cells, model, kind)
        for cell in cells:
            if cell in domains:  # A cell with no domain is not a variable.
                self.poster.declare(cell, domains[cell])

    def _model(self, node: Node) -> Node:
        """Return the element that holds the domain."""
        if "as" not in node.attributes:
            return node
        other = node.attribute("as")
        node.elements()
        if other not in self._declarations:
            remedy = suggestion(other, self._declarations, "Declare it earlier")
            raise InputError(f"'as' refers to {shown(other)}, which is not declared", remedy)
        return self._declarations[other]

    def _measure(self, name: str, size: str) -> list[range]:
        found = _INDEXED.fullmatch("".join(size.split()))
        sizes = [integer(word) for word in found[2][1:-1].split("][")] if found else []
        if not found or found[1] or min(sizes) < 0 or len(sizes) > MAX_DIMENSIONS:
            raise InputError(f"{shown(size)} is not an array's size", "Write it as [3][4]")
        self._cells_declared += prod(max(length, 1) for length in sizes)
        if self._cells_declared > MAX_ARRAY_CELLS:
            cause = f"the arrays have more than {MAX_ARRAY_CELLS:,} cells"
            raise InputError(cause, "Make them smaller, or use an HDF5 problem file")
        self.poster.spend(prod(sizes) * (len(name) // 20))
        self._sizes[name] = sizes
        return [range(length) for length in sizes]

    def _domain(self, text: str, kind: str) -> Domain:
        if (text, kind) not in self._domains:
            if kind == "integer":
                domain = Domain.union(intervals(text))
            elif number := next(filter(looks_numeric, text.split()), None):
                raise InputError(f"{shown(number)} cannot be a symbol", "Start with a letter")
            else:
                domain = Domain.of(map(int, map(self.poster.symbol, text.split())), symbolic=True)
            self._domains[text, kind] = domain
        return self._domains[text, kind]

    def _mixed_domains(
        self, name: str, cells: list[str], model: Node, kind: str
    ) -> dict[str, Domain]:
        domains: dict[str, Domain] = {}
        others: dict[str, Domain] = {}
        for part in model.elements("domain"):
            part.allow_attributes((*COMMON_ATTRIBUTES, "for"))
            with located(part.line):
                domain = self._domain(part.content(), kind)
                for word in part.attribute("for").split():
                    if word == "others" and not others:
                        others = dict.fromkeys(cells, domain)
                        continue
                    found = _INDEXED.fullmatch(word)
                    if not found or found[1] != model.attribute("id"):
                        cause = f"{shown(word)} is not a part of {shown(name)}"
                        raise InputError(cause, "Name its cells, or write 'others' once")
                    for cell in cell_names(name, self._spans(name, found[2])):
                        if domains.setdefault(cell, domain) != domain:
                            raise InputError(f"{shown(cell)} has two domains", "Keep only one")
        return others | domains

    def _spans(self, name: str, brackets: str) -> list[range]:
        if name not in self._sizes:
            remedy = suggestion(name, self._sizes, "Declare it")
            raise InputError(f"there is no array {shown(name)}", remedy)
        sizes, indexes = self._sizes[name], brackets[1:-1].split("][")
        spans = []
        for index, size in zip(indexes, sizes, strict=False):
            low, high = interval(index) if index else (0, size - 1)
            if not index or 0 <= low <= high < size:
                spans.append(range(low, high + 1))
        if not len(spans) == len(sizes) == len(indexes):
            size_text = "".join(f"[{size}]" for size in sizes)
            cause = f"{shown(name + brackets)} is not within the array, whose size is {size_text}"
            raise InputError(cause, "Give each index, counting from 0")
        self.poster.spend(prod(map(len, spans)) * (4 + len(name) // 20))
        return spans

    def words(self, text: str) -> list[str]:
        """Return the items of a list, with compact forms spelt out."""
        known, words = self.poster.variables, []
        for word in _split(text):
            if word in known or word.isdigit():
                words.append(word)
            else:
                if word not in self._compact:
                    self._compact[word] = self._unfolded(word)
                self.poster.spend(len(self._compact[word]))
                words += self._compact[word]
        return words

    def _unfolded(self, word: str) -> list[str]:
        if found := _INDEXED.fullmatch(word):
            spans = self._spans(found[1], found[2])
            cells = cell_names(found[1], spans)
            compact = "[]" in word or ".." in word
            return [cell for cell in cells if cell in self.poster.variables or not compact]
        if found := _REPEATED.fullmatch(word):
            times = integer(found[2])
            self.poster.spend(4 * times)
            return [found[1]] * times
        return [word]

    def term(self, word: str) -> Expr:
        """Return a variable, a value or an expression."""
        if "(" in word:
            return parse_expression(word, self.poster.atom, self.poster.spend)
        return self.poster.atom(word)

    def terms(self, text: str) -> list[Expr]:
        terms: list[Expr] = []
        self.poster.spend(len(text) // 5)  # A group reads its text again for each member.
        for word in self.words(text):
            if ".." in word and looks_numeric(word.partition("..")[0]):
                low, high = interval(word)
                self.poster.spend(10 * max(high - low, 0))
                terms += range(low, high + 1)
            else:
                terms.append(self.term(word))
        return terms

    def matrix(self, text: str) -> list[list[Expr]]:
        """Read `(a,b)(c,d)`, or a compact list with two dimensions such as `x[][]`."""
        text = text.strip()
        if found := _INDEXED.fullmatch(text):
            spans, indexes = self._spans(found[1], found[2]), found[2][1:-1].split("][")
            free = [span for span, i in zip(spans, indexes, strict=True) if not i or ".." in i]
            cells = [self.poster.atom(cell) for cell in cell_names(found[1], spans)]
            width = len(free[1]) if len(free) == 2 else 0
            rows = [cells[at : at + width] for at in range(0, len(cells), width)] if width else []
        else:
            rows = [self.terms(" ".join(row)) for row in _tuples(text)]
        if not rows or not rows[0] or any(len(row) != len(rows[0]) for row in rows):
            remedy = "Write rows of one length, as (a,b)(c,d) or x[][]"
            raise InputError(f"{shown(text)} is not a matrix", remedy)
        return rows


def cell_names(name: str, spans: list[range]) -> list[str]:
    """Return the names of the cells in a part of an array, row by row."""
    indexes = [[f"[{index}]" for index in span] for span in spans]
    return [name + "".join(cell) for cell in product(*indexes)]


def _split(text: str) -> list[str]:
    """Split at the spaces that are outside all brackets."""
    if "(" not in text and "{" not in text:
        return text.split()
    pieces, depth = [], 0
    for piece in _PIECE.findall(text):
        depth += (piece in "({") - (piece in ")}")
        pieces.append("\0" if piece.isspace() and depth == 0 else piece)
    return [word for word in "".join(pieces).split("\0") if word]


def _tuples(text: str) -> list[list[str]]:
    """Return the items of each of `(a,b)(c,f(d,e))`, or nothing if the text is not of that form."""
    rows: list[list[list[str]]] = []
    depth = 0
    for piece in re.findall(r"[(),]|[^(),]++", text):
        depth -= piece == ")"
        if depth == 0 and piece == "(":
            rows.append([[]])
        elif depth == 1 and piece == ",":
            rows[-1].append([])
        elif depth > 0:
            rows[-1][-1].append(piece)
        elif depth < 0 or piece.strip() not in ("", ")"):
            return []
        depth += piece == "("
    return [] if depth else [["".join(item) for item in row] for row in rows]

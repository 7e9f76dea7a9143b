"""Predecessors and successors as project tools export them: `2,3`, `4FS+2 days`, `5SS`."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple
from unicodedata import normalize

from mpi_discsp.errors import suggestion
from mpi_discsp.formats.sheets import Cell
from mpi_discsp.formats.tasks.amounts import NOTHING
from mpi_discsp.formats.words import shown

_SEPARATOR = re.compile(r"([,;|\n])")
_KINDS: Final = r"[ :(]*(fs|ss|ff|sf)"
_LAG: Final = r" ?\d[\d.,]* ?[a-z%]*\??"
# Without a kind, "T-1" may be a misspelt name, so only a plus can begin a lag there.
_ENDINGS = [
    re.compile(rf"{_KINDS}()\)?$"),
    re.compile(rf"{_KINDS} ?([-+]{_LAG})\)?$"),
    re.compile(rf"() ?(\+{_LAG})$"),
]
_MOST_PIECES: Final = 8  # A name may have so many pieces between its commas.


class Link(NamedTuple):
    other: int  # This is the place of a task in the list.
    kind: str  # Its letters say whether the predecessor's, and then the successor's, end is meant.
    lag: str


def key_of(text: str) -> str:
    """Letter case, width, spacing and a full stop do not count, nor the zeros in 007 and 7.0."""
    key = " ".join(normalize("NFKC", text).casefold().split()).removesuffix(".")
    whole = re.fullmatch(r"0*(\d+?)(?:\.0+)?", key)
    return whole[1] if whole else key


class Directory:
    """Finds the tasks that a cell mentions, by id or by name."""

    def __init__(self, ids: Sequence[str], names: Sequence[str]) -> None:
        self._has_ids, self._known = any(ids), [*filter(None, (*ids, *names))]
        self._exact: dict[str, set[int]] = defaultdict(set)
        self._loose: dict[str, set[int]] = defaultdict(set)
        for place, text in (pair for texts in (ids, names) for pair in enumerate(texts) if pair[1]):
            self._exact[text].add(place)
            self._loose[key_of(text)].add(place)

    def links(self, cell: Cell) -> Iterator[Link]:
        if self._is_nothing(cell.text):
            return
        pieces, start = _SEPARATOR.split(cell.text), 0
        while start < len(pieces):
            stops = range(start + 1, min(len(pieces), start + 2 * _MOST_PIECES) + 1, 2)
            texts = {stop: "".join(pieces[start:stop]).strip() for stop in stops}
            found = [(stop, link) for stop in stops if (link := self._link(texts[stop], cell))]
            if ";" not in cell.text:  # Then "2FS+2,3" is a list, and no lag of 2.3.
                found = [(stop, link) for stop, link in found if "," not in link.lag]
            if len(found) > 1 and (found[0][1].lag or self._link(pieces[start + 2].strip(), cell)):
                cause = f"{shown(''.join(pieces[start : found[-1][0]]))} could be one link or two"
                raise cell.error(cause, "Put a semicolon between links, and no comma in an id")
            yield from [found[-1][1]] if found else self._words(pieces[start].strip(), cell)
            start = found[-1][0] + 1 if found else start + 2

    def _is_nothing(self, text: str) -> bool:
        return key_of(text) not in self._loose and key_of(text) in (*NOTHING, "0")

    def _words(self, text: str, cell: Cell) -> list[Link]:
        links = [self._link(word, cell) for word in text.split() if word not in ("and", "&")]
        if all(links):
            return [link for link in links if link]
        remedy = suggestion(text, self._known, "Give the id or the name of a task in the list")
        if re.fullmatch(r"\d+\.\d+", text):
            remedy = "If a list has been turned into a number, put a semicolon between its items"
        elif text[0].isdigit() and not self._has_ids:
            remedy = "Add a column ID with each task's number"
        raise cell.error(f"there is no task {shown(text)}", remedy)

    def _link(self, text: str, cell: Cell) -> Link | None:
        endings = (ending.search(text.lower().replace("\u2212", "-")) for ending in _ENDINGS)
        readings = [(text, "", ""), *((text[: e.start()], e[1], e[2]) for e in endings if e)]
        for name, kind, lag in readings:
            places = self._exact.get(name.strip()) or self._loose.get(key_of(name), set())
            if len(places) > 1:
                cause = f"{shown(name)} could be any of {len(places)} tasks"
                raise cell.error(cause, "Give every task an id of its own, and use that")
            if places:
                return Link(min(places), kind or "fs", lag.replace(" ", ""))
        return None

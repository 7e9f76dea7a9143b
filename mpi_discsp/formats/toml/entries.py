"""A TOML document as entries that check their own type and know their own line."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import takewhile
from typing import TypeAlias

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.toml import bulk
from mpi_discsp.formats.words import shown
from mpi_discsp.model.limits import MAX_VALUE

Path: TypeAlias = tuple[str | int, ...]

_STRING = r'''"""(?:[^\\]|\\.)*?"{3,5}|\'\'\'.*?'{3,5}|"(?:[^"\\]|\\.)*+"|'[^']*+\''''
_TOKEN = re.compile(rf"{_STRING}|#[^\n]*+|[\[\]{{}}=,.\n]|[^\s\[\]{{}}=,.#\"']++", re.DOTALL)
# tomllib takes time and memory in the square of a dotted key's length.
_LONG_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]{0,99}"|'[^'\n]{0,99}')[ \t]*+){100}""")


@dataclass(frozen=True)
class Entry:
    value: object
    path: Path
    document: str

    @classmethod
    def parse(cls, text: str) -> Entry:
        if found := _LONG_KEY.search(text):
            line = text.count("\n", 0, found.start()) + 1
            raise InputError("a key has more than 100 parts", "Shorten it", line=line)
        try:
            return cls(bulk.loads(text), (), text)
        except RecursionError:
            raise InputError("lists or tables are nested too deep", "Flatten them") from None
        except ValueError as error:
            raise _syntax_error(str(error), text) from None

    @property
    def key(self) -> str:
        return next((part for part in reversed(self.path) if isinstance(part, str)), "the file")

    def error(self, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, line=_line_of(self.path, self.document))

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give this entry's line to errors that have none."""
        try:
            yield
        except InputError as error:
            raise (error if error.line else self.error(error.cause, error.remedy)) from None

    def _wrong(self, wanted: str) -> InputError:
        return self.error(f"{shown(self.key)} has the wrong kind of value", f"Give {wanted}")

    def table(self, known: Collection[str] | None = None) -> dict[str, Entry]:
        if not isinstance(self.value, dict):
            raise self._wrong("a table, as in { key = value }")
        entries = {key: self._child(key, value) for key, value in self.value.items()}
        for key, entry in entries.items():
            if known is not None and key not in known:
                remedy = suggestion(key, known, f"Choose from {', '.join(known)}")
                raise entry.error(f"the key {shown(key)} is not known here", remedy)
        return entries

    def fields(self, main: str, *others: str) -> dict[str, Entry]:
        """Return a table that must have the key `main`. A bare value stands for that key's."""
        if not isinstance(self.value, dict):
            return {main: self}
        entries = self.table((main, *others))
        if main not in entries:
            raise self.error(f"{shown(self.key)} has no {main}", f"Add {main} = ...")
        return entries

    def items(self) -> list[Entry]:
        """Return the items of a list. A single value is short for a list of one."""
        if not isinstance(self.value, list):
            return [self]
        return [self._child(place, value) for place, value in enumerate(self.value)]

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self._wrong("text in quotes")
        return self.value

    def flag(self) -> bool:
        if not isinstance(self.value, bool):
            raise self._wrong("true or false")
        return self.value

    def integer(self, least: int = -MAX_VALUE, most: int = MAX_VALUE) -> int:
        if type(self.value) is not int or not least <= self.value <= most:
            raise self._wrong(f"a whole number from {least:,} to {most:,}")
        return self.value

    def _child(self, key: str | int, value: object) -> Entry:
        return Entry(value, (*self.path, key), self.document)


def _syntax_error(message: str, text: str) -> InputError:
    reason, _, place = message.partition(" (at ")
    found = re.match(r"line (\d+)", place)
    last_line = text.rstrip().count("\n") + 1 if place else None
    line = int(found[1]) if found else last_line
    if re.search("overwrite|twice|Duplicate|redefine", reason):
        return InputError("a name is declared twice", "Rename or remove one of them", line=line)
    if "integer string" in reason:
        return InputError("a number has thousands of digits", "Scale it down")
    remedy = "Put text, ranges and names with spaces or accents in quotes, and close all brackets"
    return InputError(f"this is not valid TOML ({reason})", remedy, line=line)


def _line_of(path: Path, document: str) -> int | None:
    """Return where an entry begins.

    tomllib keeps no places, so the text is scanned when one is needed.
    """
    if not path:
        return None
    places = (place for found, place in _places(document) if found[: len(path)] == path)
    place = next(places, None)
    return None if place is None else document.count("\n", 0, place) + 1


def _places(document: str) -> Iterator[tuple[Path, int]]:
    """Yield the path and the place of each table, key and list item of a valid document."""
    tokens = (token for token in _TOKEN.finditer(document) if token[0][0] != "#")
    table: Path = ()
    repeats: dict[Path, int] = {}  # It holds the current item of each [[list]].
    for token in tokens:
        if token[0] == "[":
            header = [part[0] for part in _until("]", tokens)]
            repeated = header[0] == "["
            table = ()
            keys = _keys(header[1:] if repeated else header)
            for depth, key in enumerate(keys, 1):
                table += (key,)
                if repeated and depth == len(keys):
                    repeats[table] = repeats.get(table, -1) + 1
                if table in repeats:
                    table += (repeats[table],)
            yield table, token.start()
        elif token[0] not in ("\n", "]"):
            yield from _assignment(table, token, tokens)
            list(_until("\n", tokens))  # This skips the rest of a float or a date.


def _assignment(
    table: Path, first: re.Match[str], tokens: Iterator[re.Match[str]]
) -> Iterator[tuple[Path, int]]:
    path = (*table, *_keys([first[0], *(token[0] for token in _until("=", tokens))]))
    yield path, first.start()
    value = next(tokens)
    if value[0] in ("[", "{"):
        yield from _contents(path, value[0], tokens)


def _contents(
    path: Path, opening: str, tokens: Iterator[re.Match[str]]
) -> Iterator[tuple[Path, int]]:
    count, awaited = 0, True
    for token in _until("]" if opening == "[" else "}", tokens):
        if token[0] == ",":
            count, awaited = count + 1, True
        elif awaited and token[0] != "\n":
            awaited = False  # A float or a date has further tokens.
            if opening == "{":
                yield from _assignment(path, token, tokens)
                continue
            yield (*path, count), token.start()
            if token[0] in ("[", "{"):
                yield from _contents((*path, count), token[0], tokens)


def _until(end: str, tokens: Iterator[re.Match[str]]) -> Iterator[re.Match[str]]:
    return takewhile(lambda token: token[0] != end, tokens)


def _keys(words: list[str]) -> list[str]:
    return [next(iter(tomllib.loads(f"{word} = 0"))) for word in words if word != "."]

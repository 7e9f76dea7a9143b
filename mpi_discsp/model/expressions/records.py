"""Stores the fields of a record as integers, guided by their annotations.

A number, a flag or an operator is one word, and a term is an encoded expression. A tuple of any
length is that length and then its items. Something optional is 0, or 1 and then itself.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from types import NoneType
from typing import Any, TypeAlias, get_args, get_origin, get_type_hints

from mpi_discsp.model.expressions.storage import count_expressions
from mpi_discsp.model.expressions.tree import Expr, Op, decode, encode
from mpi_discsp.model.pacing import OBJECT, announce

Change: TypeAlias = Callable[[Expr], Expr]


class Cursor:
    """Reads words that may come from a damaged file. It raises ValueError or IndexError if so."""

    def __init__(self, words: Sequence[int], scope: Sequence[int]) -> None:
        self.words, self.scope, self.at = words, scope, 0

    def next(self) -> int:
        self.at += 1
        return self.words[self.at - 1]

    def count(self) -> int:
        if not 0 <= (count := self.next()) <= len(self.words):
            raise ValueError("a list is longer than the words that hold it")
        announce(OBJECT * count)
        return count

    def term(self) -> Expr:
        start, is_leaf = self.at, self.next() <= Op.VARIABLE
        length = self.next()
        self.at = start + (2 if is_leaf else length)
        if count_expressions(self.words[start : self.at], len(self.scope)) != 1:
            raise ValueError("an expression is malformed")
        return next(decode(self.words, self.scope, start, self.at))


class Codec:
    """This base serves whatever is one word."""

    has_terms = False

    def __init__(self, hint: Any) -> None:
        self._hint = hint

    def write(self, value: Any, place: Mapping[int, int], words: list[int]) -> None:
        words.append(int(value))

    def read(self, cursor: Cursor) -> Any:
        return self._hint(cursor.next())

    def changed(self, value: Any, change: Change) -> Any:
        """Return the value with each of its terms replaced, from left to right."""
        return value


class _Term(Codec):
    has_terms = True

    def write(self, value: Any, place: Mapping[int, int], words: list[int]) -> None:
        words += encode(value, place)

    def read(self, cursor: Cursor) -> Any:
        return cursor.term()

    def changed(self, value: Any, change: Change) -> Any:
        return change(value)


class _Wrapper(Codec):
    def __init__(self, hint: Any) -> None:
        self.inner = codec_for(get_args(hint)[0])
        self.has_terms = self.inner.has_terms


class _Optional(_Wrapper):
    def write(self, value: Any, place: Mapping[int, int], words: list[int]) -> None:
        words.append(int(value is not None))
        if value is not None:
            self.inner.write(value, place, words)

    def read(self, cursor: Cursor) -> Any:
        return self.inner.read(cursor) if cursor.next() else None

    def changed(self, value: Any, change: Change) -> Any:
        return None if value is None else self.inner.changed(value, change)


class _List(_Wrapper):
    def write(self, value: Any, place: Mapping[int, int], words: list[int]) -> None:
        words.append(len(value))
        for item in value:
            self.inner.write(item, place, words)

    def read(self, cursor: Cursor) -> Any:
        return tuple([self.inner.read(cursor) for _ in range(cursor.count())])

    def changed(self, value: Any, change: Change) -> Any:
        return tuple([self.inner.changed(x, change) for x in value]) if self.has_terms else value


class _Record(Codec):
    """This serves a dataclass, a named tuple, or a plain tuple of fixed length."""

    def __init__(self, hint: Any) -> None:
        self._hint = hint
        if get_origin(hint) is tuple:
            self._names, hints = None, list(get_args(hint))
        else:
            self._names = hint.__match_args__
            hints = [*map(get_type_hints(hint).__getitem__, self._names)]
        self._codecs = [*map(codec_for, hints)]
        self.has_terms = any(codec.has_terms for codec in self._codecs)

    def _fields(self, value: Any) -> zip[tuple[Codec, Any]]:
        names = self._names or ()
        fields = value if isinstance(value, tuple) else [getattr(value, name) for name in names]
        return zip(self._codecs, fields, strict=True)

    def _made(self, fields: list[Any]) -> Any:
        made = tuple(fields) if self._names is None else self._hint(*fields)
        if not getattr(made, "is_sound", True):
            raise ValueError("the fields of a record contradict each other")
        return made

    def write(self, value: Any, place: Mapping[int, int], words: list[int]) -> None:
        for codec, field in self._fields(value):
            codec.write(field, place, words)

    def read(self, cursor: Cursor) -> Any:
        return self._made([codec.read(cursor) for codec in self._codecs])

    def changed(self, value: Any, change: Change) -> Any:
        return self._made([codec.changed(field, change) for codec, field in self._fields(value)])


@cache
def codec_for(hint: Any) -> Codec:
    arguments = get_args(hint)
    if hint == Expr:
        return _Term(hint)
    if NoneType in arguments:
        assert len(arguments) == 2
        return _Optional(hint)
    if ... in arguments:
        return _List(hint)
    return _Record(hint) if arguments or not issubclass(hint, int) else Codec(hint)

"""Whole numbers in plain-text formats, each with the line that it came from."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from mpi_discsp.errors import InputError

CUT_SHORT = "If the file is cut short, fetch it again"
NEAR_MISS = 0.8  # A word that difflib finds so similar to a known one is taken for a misspelling.

_INTEGER = re.compile(r"[-+]?[0-9]+")
_LONGEST_SHOWN = 60


def shown(text: str) -> str:
    """Return a user's text, quoted and short enough for a message."""
    return repr(text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}...")


def integer(word: str, line: int | None = None) -> int:
    if not _INTEGER.fullmatch(word):
        raise InputError(f"{shown(word)} is not a whole number", "Correct it", line=line)
    if len(word) > 19:
        raise InputError(f"the number {shown(word)} is too large", "Scale it down", line=line)
    return int(word)


@contextmanager
def located(line: int | None = None, file: str | None = None) -> Iterator[None]:
    """Give a place to errors that have none."""
    try:
        yield
    except InputError as error:
        raise error.at(file, line) from None


def numbered_lines(text: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the words of each line that has some, leaving out comments that start with #."""
    for number, line in enumerate(text.split("\n"), 1):
        if words := line.partition("#")[0].split():
            yield number, words


class Numbers:
    """A run of numbers that are not negative, in which line breaks mean nothing."""

    def __init__(self, lines: Iterable[tuple[int, list[str]]]) -> None:
        self._words = ((line, word) for line, words in lines for word in words)
        self.line = 1

    def take(self, what: str) -> int:
        self.line, word = next(self._words, (self.line, ""))
        if not word:
            raise InputError(f"the file ends before {what}", CUT_SHORT, line=self.line)
        number = integer(word, self.line)
        if number < 0:
            raise InputError(f"{what} is negative", "Give 0 or more", line=self.line)
        return number

    def several(self, count: int, what: str) -> list[int]:
        return [self.take(what) for _ in range(count)]

    def finish(self, last: str) -> None:
        for line, word in self._words:
            remedy = "Correct the counts at the top, and keep one problem in a file"
            raise InputError(f"{shown(word)} follows {last}", remedy, line=line)

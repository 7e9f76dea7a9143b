"""The rows of a table: `(1,2)(3,*)` in XCSP3 and `1 2|3 4` in XCSP 2."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.words import integer, shown
from mpi_discsp.formats.xcsp.posting import Poster
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.constraints import ANY
from mpi_discsp.model.constraints.table import cell_of

_CELL = r"\s*+(?:[-+]?[0-9]{1,9}+|\*)"
_PUNCTUATION = str.maketrans("(),|", "    ")


def bracketed_rows(poster: Poster, text: str, symbolic: Sequence[bool], line: int) -> IntArray:
    """`symbolic` says for each column whether it holds symbols. The text starts on that line."""
    width = len(symbolic)
    usual = rf"(?:\s*+\({_CELL}(?:\s*+,{_CELL}){{{width - 1}}}\s*+\))++\s*+"
    if not any(symbolic) and re.fullmatch(usual, text, re.ASCII):
        return _in_bulk(text, width)
    *pieces, rest = text.split(")")
    rows: list[list[int]] = []
    for piece, at in _with_lines([*pieces, rest] if rest.strip() else pieces, line):
        if not piece.startswith("(") or len(rows) == len(pieces):
            raise InputError(f"{shown(piece)} is not a tuple", "Write it as (1,2)", line=at)
        rows.append(_row(poster, piece[1:].split(","), symbolic, at))
    return np.array(rows, np.int64).reshape(-1, width)


def barred_rows(poster: Poster, text: str, width: int, line: int) -> IntArray:
    row = rf"{_CELL}(?:\s{_CELL}){{{width - 1}}}\s*+"
    if re.fullmatch(rf"{row}(?:\|{row})*+", text, re.ASCII):
        return _in_bulk(text, width)
    pieces = _with_lines(text.split("|"), line)
    rows = [_row(poster, piece.split(), [False] * width, at) for piece, at in pieces if piece]
    return np.array(rows, np.int64).reshape(-1, width)


def priced_rows(text: str, width: int, line: int) -> dict[tuple[int, ...], float]:
    """Return each row's cost. A cost holds for the rows after it too, until the next one."""
    costs, current = {}, None
    for piece, at in _with_lines(text.split("|"), line):
        if not piece:
            continue
        prefix, colon, cells = piece.rpartition(":")
        current = cost(prefix, at) if colon else current
        if current is None:
            raise InputError("the first tuple has no cost", "Write it as 5: 1 2", line=at)
        words = cells.split()
        _check_width(words, width, at)
        costs[tuple([_number(word, at) for word in words])] = current
    return costs


def cost(text: str, line: int | None = None) -> float:
    word = text.strip()
    if not re.fullmatch(r"[-+]?(infinity|inf|[0-9]++\.?[0-9]*+(e[-+]?[0-9]{1,2})?)", word.lower()):
        raise InputError(f"{shown(word)} is not a cost", "Give a number or infinity", line=line)
    return float(word)


def _in_bulk(text: str, width: int) -> IntArray:
    numbers = text.translate(_PUNCTUATION).replace("*", str(ANY))
    return np.fromstring(numbers, np.int64, sep=" ").reshape(-1, width)


def _with_lines(pieces: list[str], line: int) -> Iterator[tuple[str, int]]:
    for piece in pieces:
        words = piece.lstrip()
        yield words.rstrip(), line + piece.count("\n", 0, len(piece) - len(words))
        line += piece.count("\n")


def _check_width(words: list[str], width: int, line: int) -> None:
    if len(words) != width:
        cause = f"the tuple {shown(' '.join(words))} has {len(words)} values, not {width}"
        raise InputError(cause, "Give one plain value for each variable", line=line)


def _row(poster: Poster, words: list[str], symbolic: Sequence[bool], line: int) -> list[int]:
    _check_width(words, len(symbolic), line)
    cells = zip(map(str.strip, words), symbolic, strict=True)
    return [
        ANY if word == "*" else symbol(poster, word, line) if is_symbol else _number(word, line)
        for word, is_symbol in cells
    ]


def symbol(poster: Poster, word: str, line: int) -> int:
    if word not in poster.symbols:
        remedy = suggestion(word, poster.symbols, "Add it to a domain")
        raise InputError(f"{shown(word)} is in no symbolic domain", remedy, line=line)
    return poster.symbols[word]


def _number(word: str, line: int) -> int:
    return cell_of(integer(word, line))

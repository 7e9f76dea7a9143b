"""Rows of text cells, from a CSV file in any dialect, that know where they stand."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Final, NamedTuple

from mpi_discsp.errors import InputError

MONTH: Final = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"  # It is a pattern.
HEADER_ROWS: Final = 50  # The header must be among so many rows that are not empty.
_HEAD: Final = 1 << 18  # The header is looked for in so many characters.
_DELIMITERS: Final = ",;\t|"
_AS_TEXT = re.compile(r'="((?:[^"]|"")*)"')  # Exporters write this to keep a cell as text.


class Cell(NamedTuple):
    text: str
    row: int  # Rows and columns count from 1.
    column: int
    sheet: str = ""

    @property
    def address(self) -> str:
        letters, number = "", self.column
        while number:
            number, letter = divmod(number - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self.row}" + (f" of the sheet {self.sheet!r}" if self.sheet else "")

    def error(self, cause: str, remedy: str) -> InputError:
        return InputError(f"in cell {self.address}, {cause}", remedy, line=self.row)


class Row(NamedTuple):
    number: int
    texts: Sequence[str]
    sheet: str = ""

    def cell(self, place: int) -> Cell:
        text = self.texts[place] if place < len(self.texts) else ""
        return Cell(text, self.number, place + 1, self.sheet)


def csv_rows(text: str, merit: Callable[[Row], int]) -> Iterator[Row]:
    """Yield the header and the rows after it, or nothing. A row that is no header has no merit.

    The separator is the one with which a row makes the best header.
    """
    best, start, chosen = 0, 0, ""
    for delimiter in _DELIMITERS:
        try:
            rows = _rows(text[:_HEAD], delimiter, is_strict=False)
            for place, row in enumerate(islice(rows, HEADER_ROWS)):
                if found := merit(row):
                    if found > best:
                        best, start, chosen = found, place, delimiter
                    break
        except InputError:
            continue
    return islice(_rows(text, chosen, is_strict=True), start, None) if best else iter(())


def _rows(text: str, delimiter: str, is_strict: bool) -> Iterator[Row]:
    """Rows are numbered as a spreadsheet would. Empty ones, and a table's rules, are left out."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    number, quotes = 0, 0
    try:
        for number, cells in enumerate(reader, 1):
            texts = [_unwrapped(cell.strip()) for cell in cells]
            quotes = number if any("\n" in cell for cell in cells) else 0
            if any(cell.strip("-:=") for cell in texts):
                yield Row(number, texts)
    except csv.Error as error:
        cause = f"this is not CSV ({error})"
        raise InputError(cause, "Close every quote", line=number + 1) from None
    if is_strict and quotes and text.count('"') % 2:  # The last row has swallowed the rest.
        raise InputError("a quote is never closed", "Close it, or remove it", line=quotes)


def _unwrapped(text: str) -> str:
    found = _AS_TEXT.fullmatch(text)
    return found[1].replace('""', '"') if found else text

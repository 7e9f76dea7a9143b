"""Times and demands as people type them."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Final

from mpi_discsp.formats.sheets import MONTH, Cell
from mpi_discsp.formats.words import shown
from mpi_discsp.model.limits import MAX_SOURCE_VALUE

_SPELLINGS: Final = {
    "seconds": "s sec secs second",
    "minutes": "m min mins minute",
    "hours": "h hr hrs hour",
    "days": "d dy dys day workday workdays",
    "weeks": "w wk wks week",
    "months": "mo mon mons month",
}
UNITS: Final = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}
NOTHING: Final = {"", "-", "--", "\u2013", "\u2014", "na", "n/a", "none", "null", "nan"}

_DATE = re.compile(rf"\d+([-/.])\d+\1\d+|\d+/\d+|\d:\d\d|\d[ -]{MONTH}|^{MONTH}[ -]\d")
_SCIENTIFIC = re.compile(r"(\d)(?:[.,](\d{1,18}))?e\+?(\d\d?)")
_TIME = re.compile(r"([-+]?\d[\d.,' \u202f]*?) ?([a-z]*)\.?\??")
_GROUPED = re.compile(r"[-+]?\d{1,3}([.,' \u202f])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_DECIMAL = re.compile(r"[-+]?\d{1,25}(?:[.,]\d{0,25})?")


def number_of(text: str, cell: Cell) -> Fraction:
    """A point or a comma may come before the decimals, or group the digits."""
    plain = text
    if grouped := _GROUPED.fullmatch(text):
        if grouped[1] in ".," and text.count(grouped[1]) == 1 and not grouped[2]:
            cause = f"{text!r} could have decimals or thousands"
            raise cell.error(cause, "Write a whole number in digits alone")
        plain = text.replace(grouped[1], "")
    if not _DECIMAL.fullmatch(plain):
        raise cell.error(f"{shown(text)} is not a number", "Write a whole number in digits")
    return Fraction(plain.replace(",", ".").rstrip("."))


class Clock:
    """Reads the times of one list, which must all be in one unit."""

    def __init__(self) -> None:
        self._unit, self._first = "", ""

    def note(self, unit: str, cell: Cell) -> None:
        """How many hours make a day, or days a week, differs from plan to plan."""
        if unit and not self._unit:
            self._unit, self._first = unit, cell.address
        elif unit and unit != self._unit:
            cause = f"the time is in {unit}, but that of cell {self._first} is in {self._unit}"
            raise cell.error(cause, "Give all times in one unit")

    def time(self, text: str, cell: Cell, most: int = MAX_SOURCE_VALUE) -> int:
        plain = text.casefold().replace("\u2212", "-")
        if scientific := _SCIENTIFIC.fullmatch(plain):
            digits, point = scientific[1] + (scientific[2] or ""), 1 + int(scientific[3])
            if point > len(digits):
                remedy = "Format the cell as a number, and save the file again"
                raise cell.error(f"{shown(text)} may have been rounded", remedy)
            plain = f"{digits[:point]}.{digits[point:].rstrip('0')}0"
        found = _TIME.fullmatch(plain)
        if _DATE.search(plain) and not (found and _GROUPED.fullmatch(found[1])):
            cause = f"{shown(text)} is a date or a time of day, and the plan has no calendar"
            raise cell.error(cause, "Give a number that counts from the plan's start, which is 0")
        if not found or (found[2] and found[2] not in UNITS):
            raise cell.error(f"{shown(text)} is not a time", "Write a number, as in 3 or 3 days")
        self.note(UNITS.get(found[2], ""), cell)
        number = number_of(found[1].strip(), cell)
        if number.denominator != 1:
            remedy = "Give all times in a smaller unit, such as hours"
            raise cell.error(f"{shown(text)} is not a whole number", remedy)
        if abs(number) > most:
            raise cell.error(f"{shown(text)} is beyond {most:,}", "Use a coarser unit")
        return int(number)

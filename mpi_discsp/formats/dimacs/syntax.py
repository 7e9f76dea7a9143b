"""What the DIMACS formats share: a header, comments, and long runs of numbers read by NumPy."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.formats.words import CUT_SHORT, integer, shown
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.limits import MAX_VARIABLES

_BLANK_LINES = re.compile(rb"(?:[ \t]*+\n)++")
_BLOCK = 1 << 20  # So many bytes are parsed at once, which bounds the memory needed.


def pieces(data: bytes, run: re.Pattern[bytes]) -> Iterator[tuple[int, bytes | list[str]]]:
    """Yield each run of regular lines, or the words of another line, after its line number.

    `run` matches whole lines only. Comments and blank lines are left out.
    """
    place, line = 0, 1
    while place < len(data):
        if found := run.match(data, place, place + _BLOCK):
            yield line, found[0]
            place, line = found.end(), line + found[0].count(b"\n")
            continue
        if blank := _BLANK_LINES.match(data, place):  # Else `run` would scan them again.
            place, line = blank.end(), line + blank[0].count(b"\n")
            continue
        end = data.find(b"\n", place) + 1 or len(data)
        words = data[place:end].decode().split()
        if words and words[0][0] not in "cC#":
            yield line, words
        place, line = end, line + 1


def numbers_in(run: bytes) -> IntArray:
    """Return the numbers, of at most nine digits each, in text that holds nothing else."""
    return np.empty(0, np.int32) if run.isspace() else np.fromstring(run, np.int32, sep=" ")


def header(words: list[str], kinds: tuple[str, ...], example: str) -> tuple[int, int]:
    """Return the two counts of a `p` line."""
    if len(words) > 1 and words[1].lower() not in kinds:
        cause = f"DIMACS problems of the kind {shown(words[1])} are not supported here"
        raise InputError(cause, f"Give a file that starts with '{example}'")
    if len(words) != 4:
        raise InputError("the 'p' line does not have two counts", f"Write '{example}'")
    size, count = integer(words[2]), integer(words[3])
    if min(size, count) < 0:
        raise InputError("the 'p' line has a negative count", f"Write '{example}'")
    if size > MAX_VARIABLES:
        raise InputError(f"there are more than {MAX_VARIABLES:,} variables", "Split the problem")
    return size, count


def check_clause_count(declared: int, found: int, data: bytes, notes: list[str]) -> None:
    """Refuse a file with fewer clauses than its header counts, and note one with more."""
    mismatch = f"the header counts {declared:,} clauses but the file has {found:,}"
    if found < declared:
        last = data.rstrip().count(b"\n") + 1
        raise InputError(mismatch, f"{CUT_SHORT}; if not, correct the 'p' line", line=last)
    if found > declared:
        notes.append(mismatch)


def no_header(example: str) -> InputError:
    return InputError("the 'p' line is missing", f"Start with '{example}'")


def second_header() -> InputError:
    return InputError("there is a second 'p' line", "Keep one problem in a file")

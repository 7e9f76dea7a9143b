"""The error that a user can mend. Any other exception is a fault of ours."""

from __future__ import annotations

from collections.abc import Iterable


class InputError(ValueError):
    """Bad input or usage: where it is, what is wrong and what to do about it."""

    def __init__(
        self, cause: str, remedy: str = "", file: str | None = None, line: int | None = None
    ) -> None:
        super().__init__(cause, remedy, file, line)
        self.cause, self.remedy, self.file, self.line = cause, remedy, file, line

    def at(self, file: str | None = None, line: int | None = None) -> InputError:
        """Return the same error, with whichever of file and line it lacked."""
        return InputError(self.cause, self.remedy, self.file or file, self.line or line)

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else ""]))
        sentences = f"{self.cause}. {self.remedy}." if self.remedy else f"{self.cause}."
        return f"{place}: {sentences}" if place else sentences


def only_a_part() -> InputError:
    remedy = "Solve it with --own and a rank for each part, or `merge` the run files of all parts"
    return InputError("this is only a part of a problem", remedy)


def missing_extra(library: str | None, extra: str) -> InputError:
    remedy = f"Run `pip install {library}`, or install mpi-discsp with its extra `{extra}`"
    return InputError(f"this needs {library}, which is not installed", remedy)


def suggestion(word: str, known: Iterable[str], otherwise: str) -> str:
    """Return a remedy that names a known word, if this one is a slip for it or the start of it."""
    from difflib import get_close_matches
    from itertools import islice

    by_key = {_key(name): name for name in reversed([*islice(known, 20_000)])}
    key = _key(word)
    near = get_close_matches(key, by_key, n=20, cutoff=0.5)
    slips = min(3, 1 + len(key) // 6)
    close = [name for name in near if _distance(key, name) <= slips]
    close.sort(key=lambda name: _distance(key, name))
    close += [name for name in near if len(key) > 3 and name.startswith(key)]
    return f"Write {by_key[close[0]]!r} if you meant that" if close else otherwise


def _key(word: str) -> str:
    return word[:200].casefold().lstrip("-").replace("_", "-")


def _distance(one: str, other: str) -> int:
    """Count the letters to add, drop or change, and the neighbours to swap."""
    rows = [list(range(len(other) + 1))]
    for i, letter in enumerate(one, 1):
        row = [i]
        for j, another in enumerate(other, 1):
            row.append(min(row[-1] + 1, rows[-1][j] + 1, rows[-1][j - 1] + (letter != another)))
            if i > 1 and j > 1 and (letter, one[i - 2]) == (other[j - 2], another):
                row[-1] = min(row[-1], rows[-2][j - 2] + 1)
        rows.append(row)
    return rows[-1][-1]

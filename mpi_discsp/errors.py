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
        """The same error, with whichever of file and line it lacked."""
        return InputError(self.cause, self.remedy, self.file or file, self.line or line)

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else ""]))
        sentences = f"{self.cause}. {self.remedy}." if self.remedy else f"{self.cause}."
        return f"{place}: {sentences}" if place else sentences


def only_a_part() -> InputError:
    remedy = "Solve it with --own and a rank for each part, or `merge` the run files of all parts"
    return InputError("this is only a part of a problem", remedy)


def suggestion(word: str, known: Iterable[str], otherwise: str) -> str:
    """A remedy that names the nearest known word, if one is near."""
    from difflib import get_close_matches
    from itertools import islice

    nearest = get_close_matches(word[:200], list(islice(known, 20_000)), n=1)
    return f"Write {nearest[0]!r} if you meant that" if nearest else otherwise

"""The error for parts that do not fit together. Every party may see it."""

from __future__ import annotations

from mpi_discsp.errors import InputError

_LONGEST_ITEM = 300


def disagreement(one: str, other: str, item: str, detail: str, remedy: str) -> InputError:
    """The item is one that a party has chosen to share with the other."""
    item = item if len(item) <= _LONGEST_ITEM else f"{item[:_LONGEST_ITEM]}..."
    return InputError(f"{one!r} and {other!r} disagree about {item}: {detail}", remedy)

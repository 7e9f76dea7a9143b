"""Turns NumPy's scalars into Python's where they enter, so that no other code meets one.

It does not import NumPy, which the command line should not wait for.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Final, TypeVar, cast

T = TypeVar("T")

# By NumPy's letter for the kind of a type. A float goes by way of its shortest spelling, so that
# float32(0.1) becomes 0.1.
_CONVERSIONS: Final[Mapping[str, Callable[[Any], object]]] = {
    "b": bool,
    "i": int,
    "u": int,
    "f": lambda number: float(str(number)),
    "U": str,
}


def native(value: T) -> T:
    """Return a NumPy scalar as a bool, int, float or str, and anything else as it is."""
    kind = getattr(getattr(value, "dtype", None), "kind", "")
    if kind in _CONVERSIONS and getattr(value, "ndim", None) == 0:
        return cast(T, _CONVERSIONS[kind](value))
    return value

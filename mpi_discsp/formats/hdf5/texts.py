"""Lists of texts as arrays of UTF-8 strings, as HDF5 files hold them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, cast, overload

import h5py
import numpy as np
from numpy.typing import NDArray

from mpi_discsp.model.names import Numbered

_MOST_SPELT_AT_ONCE = 1 << 16
_NUL = b"\xc0\x80"  # A NUL would end an HDF5 string; this is its spelling in "modified UTF-8".


def encoded(text: str) -> bytes:
    return text.encode("utf-8", "backslashreplace").replace(b"\0", _NUL)


def decoded(data: bytes) -> str:
    return data.replace(_NUL, b"\0").decode("utf-8", "replace")


class StoredTexts(Sequence[str]):
    """Texts that are decoded when they are asked for."""

    def __init__(self, array: NDArray[Any]) -> None:
        self.array = array

    def __len__(self) -> int:
        return len(self.array)

    def __iter__(self) -> Iterator[str]:
        return map(decoded, self.array)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [decoded(data) for data in self.array[index]]
        return decoded(self.array[index])


def _strings(length: int | None) -> np.dtype[Any]:
    dtype: np.dtype[Any] = h5py.string_dtype(length=length)
    return dtype


class _Spelt:
    """Numbered names as a column that is spelt a slice at a time."""

    def __init__(self, names: Numbered) -> None:
        self._names, self.shape = names, (names.size,)
        self.dtype = _strings(len(encoded(names[-1])))

    def __getitem__(self, rows: slice) -> NDArray[Any]:
        start, stop, _ = rows.indices(self._names.size)
        run = Numbered(self._names.prefix, self._names.first + start, stop - start)
        return _packed_numbers(run).astype(self.dtype)


def packed(texts: Sequence[str]) -> NDArray[Any]:
    """Return strings of one length, unless a few long ones would make that mostly padding.

    Of very many, the result may only be sliced.
    """
    if isinstance(texts, Numbered) and texts.first >= 0 and texts.size:
        many = texts.size > _MOST_SPELT_AT_ONCE
        return cast("NDArray[Any]", _Spelt(texts)) if many else _packed_numbers(texts)
    if isinstance(texts, StoredTexts) and not isinstance(texts.array, np.ndarray):
        return texts.array  # It stays in its file.
    if isinstance(texts, StoredTexts) and texts.array.dtype.kind == "S":
        return texts.array.view(_strings(texts.array.itemsize))
    items = list(map(encoded, texts))
    width = max(map(len, items), default=0) or 1
    wasteful = width * len(items) > 16 * sum(map(len, items)) + (1 << 24)
    return np.array(items, _strings(None if wasteful else width))


def _packed_numbers(names: Numbered) -> NDArray[Any]:
    """Return the names as strings, which are spelt a column of digits at a time."""
    prefix, stop = encoded(names.prefix), names.first + names.size
    most_digits = len(str(stop - 1))
    letters = np.zeros((names.size, len(prefix) + most_digits), np.uint8)
    letters[:, : len(prefix)] = list(prefix)
    for digits in range(len(str(names.first)), most_digits + 1):
        smallest = 10 ** (digits - 1) if digits > 1 else 0
        low, high = max(names.first, smallest), min(stop, 10**digits)
        rows, numbers = letters[low - names.first : high - names.first], np.arange(low, high)
        for place in reversed(range(digits)):
            numbers, digit = np.divmod(numbers, 10)
            rows[:, len(prefix) + place] = digit + ord("0")
    return letters.view(_strings(letters.shape[1])).reshape(-1)

"""Keeps the listed solutions in a file without a name, so that memory does not grow with them."""

from __future__ import annotations

import os
import weakref
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, Protocol

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.model.arrays import IntArray

_MOST_IN_MEMORY = 1 << 20  # These are bytes.
_VALUES_PER_BLOCK = 1 << 16


class Rows(Protocol):
    """A table with a row of values for each solution, which is read a slice at a time."""

    @property
    def shape(self) -> tuple[int, ...]: ...
    @property
    def dtype(self) -> np.dtype[Any]: ...
    def __len__(self) -> int: ...
    def __getitem__(self, rows: slice) -> IntArray: ...


def blocks_of_rows(rows: Rows) -> Iterator[IntArray]:
    step = max(1, _VALUES_PER_BLOCK // max(rows.shape[1], 1))
    return (rows[start : start + step] for start in range(0, len(rows), step))


class SolutionStore:
    """These are `Rows`. The file is made in a given folder, since /tmp may well be memory."""

    def __init__(self, folder: Path | None = None) -> None:
        self._folder = None if folder is None else str(folder)
        self._file: IO[bytes] | None = None
        self.shape: tuple[int, ...] = (0, 0)
        self.dtype: np.dtype[Any] = np.dtype(np.int32)

    def __len__(self) -> int:
        return self.shape[0]

    def append(self, rows: IntArray) -> None:
        if self._file is None:
            from tempfile import SpooledTemporaryFile

            self._file = SpooledTemporaryFile(_MOST_IN_MEMORY, dir=self._folder)  # noqa: SIM115
            weakref.finalize(self, _close, self._file)
            self.dtype = rows.dtype
        try:
            self._file.seek(0, os.SEEK_END)
            self._file.write(rows.astype(self.dtype).tobytes())
            self._file.flush()
        except OSError as error:
            cause = f"cannot keep the solutions ({error.strerror})"
            remedy = "Free some space, and resume the run or ask for fewer"
            raise InputError(cause, remedy) from error
        self.shape = len(self) + len(rows), rows.shape[1]

    def __getitem__(self, rows: slice) -> IntArray:
        start, stop, _ = rows.indices(len(self))
        count, size = max(0, stop - start), self.shape[1] * self.dtype.itemsize
        if self._file is None:
            return np.empty(self.shape, self.dtype)
        self._file.seek(start * size)
        values = np.frombuffer(self._file.read(count * size), self.dtype)
        return values.reshape(count, self.shape[1])

    def __reduce__(self) -> tuple[Any, ...]:
        """Another rank gets an array."""
        return np.array, (self[:],)


def _close(file: IO[bytes]) -> None:
    with suppress(OSError):
        file.close()

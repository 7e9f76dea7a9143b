"""Arrays that stay in their HDF5 file, and are read a block at a time when they are indexed.

They can be sent to another rank, which then opens the file for itself. A file is validated only
once, so each block's checksum is kept, and a block that reads differently later is refused.
"""

from __future__ import annotations

import os
import weakref
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from itertools import pairwise
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.errors import InputError
from mpi_discsp.formats.hdf5.input import GroupReader, open_binary, opened, reading
from mpi_discsp.formats.hdf5.texts import StoredTexts
from mpi_discsp.model.arrays import IntArray

MOST_BYTES_READ_WHOLE = 1 << 22  # A smaller file is not worth keeping open.
BLOCK_BYTES = 1 << 18
_LONG_ROW, _LONG_ROWS_KEPT = 1 << 10, 8


class KeptFile:
    """A file that is open for as long as an array needs it."""

    def __init__(self, path: str, name: str) -> None:
        self._path, self.name = path, name
        self._root: GroupReader | None = None

    @classmethod
    def if_large(cls, path: str | os.PathLike[str]) -> KeptFile | None:
        large = os.path.isfile(path) and os.path.getsize(path) > MOST_BYTES_READ_WHOLE
        return cls(os.path.abspath(path), os.fspath(path)) if large else None

    def __reduce__(self) -> tuple[Any, ...]:
        return KeptFile, (self._path, self.name)

    def problem(self) -> GroupReader:
        if self._root is None:
            stack = ExitStack()
            weakref.finalize(self, stack.close)
            stream = stack.enter_context(open_binary(self._path))
            self._root = stack.enter_context(opened(stream, self.name))
        return self._root.group("problem")


class StoredArray:
    """A list in the group /problem, used as `model/blocks.py` says."""

    ndim = 1

    def __init__(
        self, file: KeptFile, name: str, length: int, dtype: np.dtype[Any], sums: Sequence[int]
    ) -> None:
        self._file, self._name, self._sums = file, name, sums
        self.shape, self.dtype, self._step = (length,), dtype, _block_length(dtype)
        self._dataset: Any = None
        self._kept: tuple[int, NDArray[Any]] = -1, np.empty(0, dtype)
        self._long_rows: dict[tuple[int, int], NDArray[Any]] = {}  # The latest comes last.

    def __reduce__(self) -> tuple[Any, ...]:
        return StoredArray, (self._file, self._name, len(self), self.dtype, self._sums)

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[Any]:
        return (item for number in range(len(self._sums)) for item in self._block(number))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self[:], dtype)

    def __getitem__(self, index: int | slice | IntArray) -> Any:
        if isinstance(index, np.ndarray):
            return self._take(index)
        if not isinstance(index, slice):
            number, place = divmod(range(len(self))[index], self._step)
            return self._block(number)[place]
        start, stop, stride = index.indices(len(self))
        if stride != 1 or start >= stop:
            return self._take(np.arange(start, stop, stride))
        return self._row(start, stop) if self._name == "parameters" else self._run(start, stop)

    def _row(self, start: int, stop: int) -> NDArray[Any]:
        """Thousands of constraints may share a long row, so the last few are kept."""
        if stop - start < _LONG_ROW:
            return self._run(start, stop)
        row = self._long_rows.pop((start, stop), None)
        if len(self._long_rows) == _LONG_ROWS_KEPT:
            del self._long_rows[next(iter(self._long_rows))]
        row = self._long_rows[start, stop] = self._run(start, stop) if row is None else row
        return row

    def _run(self, start: int, stop: int) -> NDArray[Any]:
        firsts = range(start - start % self._step, stop, self._step)
        pieces = [self._block(at // self._step)[max(start - at, 0) : stop - at] for at in firsts]
        return np.concatenate(pieces, dtype=self.dtype)

    def _take(self, indices: IntArray) -> NDArray[Any]:
        """Read each block that holds one of the items once, and no other."""
        items = np.empty(len(indices), self.dtype)
        order = None if (indices[1:] >= indices[:-1]).all() else np.argsort(indices)
        ordered = indices if order is None else indices[order]
        starts = np.arange(0, len(self), self._step, dtype=ordered.dtype)
        cuts = [*np.searchsorted(ordered, starts).tolist(), len(ordered)]
        for number, (first, stop) in enumerate(pairwise(cuts)):
            if first < stop:
                places = slice(first, stop) if order is None else order[first:stop]
                items[places] = self._block(number)[ordered[first:stop] - number * self._step]
        return items

    def _block(self, number: int) -> NDArray[Any]:
        if self._kept[0] != number:
            with reading(self._file.name):
                if self._dataset is None:
                    self._dataset = self._file.problem().dataset(self._name)
                rows = slice(number * self._step, (number + 1) * self._step)
                block = np.asarray(self._dataset[rows], self.dtype)
                if _checksum(block) != self._sums[number]:
                    cause = "the file changed while the run was using it"
                    raise InputError(cause, "Leave it as it is until the run ends")
            self._kept = number, block
        return self._kept[1]


def _block_length(dtype: np.dtype[Any]) -> int:
    return max(1, BLOCK_BYTES // dtype.itemsize)


def _checksum(block: NDArray[Any]) -> int:
    return zlib.crc32(b"\0".join(block) if block.dtype.hasobject else block.tobytes())


class BlockReader(GroupReader):
    """The group /problem. It checks a list a block at a time, and leaves it in the file."""

    def __init__(self, file: KeptFile) -> None:
        super().__init__(file.problem()._group)
        self._file, self._whole = file, file.problem()

    def integers(
        self,
        name: str,
        dtype: type[np.signedinteger[Any]] = np.int64,
        *,
        size: int | None = None,
        below: int | None = None,
        rows: slice | None = None,
    ) -> IntArray:
        def read(part: slice) -> IntArray:
            return self._whole.integers(name, dtype, size=size, below=below, rows=part)

        return self._stored(name, read) if rows is None else read(rows)

    def _never_falls(self, numbers: IntArray) -> bool:
        step = _block_length(numbers.dtype)
        runs = (numbers[start : start + step + 1] for start in range(0, len(numbers), step))
        return all(map(super()._never_falls, runs))

    def texts(self, name: str, size: int | None = None, rows: slice | None = None) -> StoredTexts:
        if rows is not None:
            return self._whole.texts(name, size, rows)
        return StoredTexts(self._stored(name, lambda at: self._whole.texts(name, size, at).array))

    def _stored(self, name: str, read: Callable[[slice], NDArray[Any]]) -> NDArray[Any]:
        dtype, length = read(slice(0)).dtype, len(self.dataset(name))
        step = _block_length(dtype)
        sums = [_checksum(read(slice(start, start + step))) for start in range(0, length, step)]
        return cast("NDArray[Any]", StoredArray(self._file, name, length, dtype, sums))

"""Creates HDF5 files in which every array is covered by a checksum.

A small array lies in its object header, which HDF5 checksums; a large one is cut into chunks with
Fletcher-32. h5py's low-level calls are used because they cost a fraction of `create_dataset`.
"""

from __future__ import annotations

import io
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, Final

import h5py
import numpy as np
from h5py import h5a, h5d, h5g, h5p, h5s, h5t
from numpy.typing import ArrayLike, NDArray

from mpi_discsp.files import atomic
from mpi_discsp.formats.hdf5.texts import encoded, packed

FORMAT_VERSION: Final = 1
_COMPACT_BYTES: Final = 32_000  # An object header holds 64 kB.
_CHUNK_BYTES: Final = 1 << 18


class _Sink(io.FileIO):
    """A file whose writes never fail, because HDF5 cannot close a file after one has.

    What the disk refuses is held in memory, so that HDF5 can read it back, and `failure` tells.
    """

    def __init__(self, path: Path) -> None:
        super().__init__(path, "r+")
        self.failure: OSError | None = None
        self._refused: list[tuple[int, bytes]] = []

    def write(self, data: Any) -> int:
        view, start, done = memoryview(data).cast("B"), self.tell(), 0
        try:
            while self.failure is None and done < len(view):
                done += os.pwrite(self.fileno(), view[done:], start + done)
        except OSError as error:
            self.failure = error.with_traceback(None)
        if self.failure is not None:
            self._refused.append((start, bytes(view)))
        self.seek(start + len(view))
        return len(view)

    def readinto(self, buffer: Any) -> int:
        view, start = memoryview(buffer).cast("B"), self.tell()
        done = super().readinto(view) or 0
        view[done:] = bytes(len(view) - done)
        for place, data in self._refused:
            low, high = max(place, start), min(place + len(data), start + len(view))
            if low < high:
                view[low - start : high - start] = data[low - place : high - place]
        return len(view)

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = self.failure or error.with_traceback(None)
            return size or 0

    def check(self) -> None:
        if self.failure is not None:
            raise self.failure


class GroupWriter:
    """Adds groups, arrays and attributes to one group."""

    def __init__(self, identifier: Any, sink: _Sink) -> None:
        self._id, self._sink = identifier, sink

    def group(self, name: str) -> GroupWriter:
        return GroupWriter(h5g.create(self._id, name.encode()), self._sink)

    def array(self, name: str, values: ArrayLike, /, **attributes: int | float | bytes) -> None:
        """Whatever has a shape is written a slice at a time, so it may lie in another file."""
        array: Any = values if hasattr(values, "shape") else np.asarray(values)
        kind = h5t.py_create(array.dtype, logical=True)
        space = h5s.create_simple(array.shape)
        dataset = h5d.create(self._id, name.encode(), kind, space, dcpl=_layout(array))
        memory_kind = None if array.dtype.hasobject else kind
        for rows, piece in _pieces(array, space):
            dataset.write(*rows, np.asarray(piece, order="C"), memory_kind)
            self._sink.check()
        for key, value in attributes.items():
            _attach(dataset, key, value)
        dataset.close()
        self._sink.check()

    def integers(self, name: str, values: ArrayLike) -> None:
        """Write a list as 64-bit integers, even if it is empty."""
        self.array(name, np.asarray(values, np.int64))

    def texts(self, name: str, texts: Sequence[str], /, **attributes: int | bytes) -> None:
        self.array(name, packed(texts), **attributes)

    def table(self, name: str, columns: Mapping[str, NDArray[Any]]) -> GroupWriter:
        group = self.group(name)
        for key, column in columns.items():
            group.array(key, column)
        return group

    def attributes(self, **values: int | float | str | bytes) -> None:
        """A `str` comes back from h5py as one, but has no checksum; `bytes` have one."""
        for key, value in values.items():
            _attach(self._id, key, value)


def _attach(owner: Any, name: str, value: int | float | str | bytes) -> None:
    if isinstance(value, str):
        array = np.array(encoded(value), h5py.string_dtype())
    elif isinstance(value, bytes):
        array = np.array(value, h5py.string_dtype(length=max(len(value), 1)))
    else:
        array = np.array(value, np.float64 if isinstance(value, float) else np.int64)
    kind = h5t.py_create(array.dtype, logical=True)
    attribute = h5a.create(owner, name.encode(), kind, h5s.create(h5s.SCALAR))
    attribute.write(array, None if array.dtype.hasobject else kind)


def _bytes(array: NDArray[Any]) -> int:
    return math.prod(array.shape) * array.dtype.itemsize


def _chunk_rows(array: NDArray[Any]) -> int:
    chunks = -(-_bytes(array) // _CHUNK_BYTES)
    return -(-int(array.shape[0]) // chunks)


def _pieces(array: NDArray[Any], space: Any) -> Iterator[tuple[tuple[Any, Any], NDArray[Any]]]:
    """Yield the slices to write, each after its selections in memory and in the file."""
    if _bytes(array) <= _CHUNK_BYTES:
        yield (h5s.ALL, h5s.ALL), array[:] if array.shape else array
        return
    step = 4 * _chunk_rows(array)
    for start in range(0, array.shape[0], step):
        piece = array[start : start + step]
        space.select_hyperslab((start,) + (0,) * (piece.ndim - 1), piece.shape)
        yield (h5s.create_simple(piece.shape), space), piece


@cache
def _compact() -> Any:
    layout = h5p.create(h5p.DATASET_CREATE)
    layout.set_obj_track_times(False)
    layout.set_layout(h5d.COMPACT)
    return layout


def _layout(array: NDArray[Any]) -> Any:
    if array.dtype.hasobject:  # Strings of varying length take no filter.
        return None
    if _bytes(array) <= _COMPACT_BYTES:
        return _compact()
    layout = h5p.create(h5p.DATASET_CREATE)
    layout.set_obj_track_times(False)
    layout.set_chunk((_chunk_rows(array), *array.shape[1:]))
    layout.set_fletcher32()
    return layout


@contextmanager
def new_file(path: str | Path, force: bool) -> Iterator[tuple[h5py.File, _Sink]]:
    """Yield an empty file, which gets its name once it is whole. No file lock is taken."""
    with atomic(path, force) as temporary, _Sink(temporary) as sink:
        # The format of HDF5 1.10 is the oldest that checksums all headers and chunk indices.
        with h5py.File(sink, "w", libver=("v110", "v110"), locking=False) as file:
            yield file, sink
        sink.check()


@contextmanager
def created(path: str | Path, content: str, force: bool) -> Iterator[GroupWriter]:
    """Yield the root of a `new_file`, marked as ours."""
    with new_file(path, force) as (file, sink):
        root = GroupWriter(h5g.open(file.id, b"/"), sink)
        root.attributes(format=f"mpi-discsp {content}".encode(), format_version=FORMAT_VERSION)
        yield root

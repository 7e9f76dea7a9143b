"""Reads HDF5 files that may be damaged or somebody else's.

Whatever is wrong becomes an InputError. Nothing in a file can make us open another file, load a
plug-in, or allocate far more memory than the file has data for.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any, Final, TypeAlias

import h5py
import numpy as np
from h5py import h5d, h5i, h5l, h5z
from numpy.typing import NDArray

from mpi_discsp.errors import InputError
from mpi_discsp.formats.hdf5.output import FORMAT_VERSION
from mpi_discsp.formats.hdf5.texts import StoredTexts, decoded
from mpi_discsp.model.arrays import IntArray

Source: TypeAlias = str | os.PathLike[str] | IO[bytes]

_BUILT_IN_FILTERS: Final = {h5z.FILTER_FLETCHER32, h5z.FILTER_SHUFFLE, h5z.FILTER_DEFLATE}
_BEST_COMPRESSION: Final = 1100  # Deflate cannot do better.
_CACHE_BYTES: Final = 1 << 19  # Each open dataset may cache two of our chunks.
_HDF5_ERRORS: Final = (OSError, KeyError, RuntimeError, ValueError, TypeError, OverflowError)


def damaged(cause: str) -> InputError:
    return InputError(f"the file is damaged: {cause}", "Copy it again, or write it anew")


def require(condition: object, cause: str) -> None:
    if not condition:
        raise damaged(cause)


class GroupReader:
    """Gives one group's arrays, each checked for type, length and range."""

    def __init__(self, group: Any) -> None:
        self._group = group

    def __contains__(self, name: str) -> bool:
        return bool(self._group.id.links.exists(name.encode()))

    def names(self) -> list[str]:
        return list(self._group)

    def path(self, name: str) -> str:
        return f"{self._group.name.rstrip('/')}/{name}"

    def _member(self, name: str, kind: type) -> Any:
        require(name in self, f"{self.path(name)} is missing")
        link = self._group.id.links.get_info(name.encode())
        require(link.type == h5l.TYPE_HARD, f"{self.path(name)} is a link to somewhere else")
        member = self._group[name]
        require(isinstance(member, kind), f"{self.path(name)} is not a {kind.__name__.lower()}")
        return member

    def group(self, name: str) -> GroupReader:
        return GroupReader(self._member(name, h5py.Group))

    def dataset(self, name: str) -> Any:
        """Return an h5py dataset whose data all lie in this file, to read whole or in slices."""
        dataset, path = self._member(name, h5py.Dataset), self.path(name)
        layout = dataset.id.get_create_plist()
        inside = layout.get_layout() != h5d.VIRTUAL and not layout.get_external_count()
        require(inside, f"{path} keeps its data in another file")
        filters = {layout.get_filter(index)[0] for index in range(layout.get_nfilters())}
        require(filters <= _BUILT_IN_FILTERS, f"{path} needs a plug-in to be read")
        stored = min(dataset.id.get_storage_size(), h5i.get_file_id(dataset.id).get_filesize())
        room = stored * (_BEST_COMPRESSION if h5z.FILTER_DEFLATE in filters else 1)
        require(dataset.shape is not None and dataset.nbytes <= room, f"{path} lacks its data")
        return dataset

    def numbers(self, name: str) -> NDArray[Any]:
        """Return an array of any shape and numeric type."""
        dataset = self.dataset(name)
        require(dataset.dtype.kind in "iufb", f"{self.path(name)} does not hold numbers")
        return np.asarray(dataset[()], dataset.dtype.newbyteorder("="))

    def integers(
        self,
        name: str,
        dtype: type[np.signedinteger[Any]] = np.int64,
        *,
        size: int | None = None,
        below: int | None = None,
        rows: slice = slice(None),
    ) -> IntArray:
        """Return a list of integers, or some `rows` of it. With `below`, they are indices."""
        dataset, path = self._list(name, size), self.path(name)
        require(dataset.dtype.kind in "iub" or not dataset.size, f"{path} does not hold integers")
        array = dataset[rows]
        if len(array) and (below is not None or not np.can_cast(array.dtype, dtype)):
            low, high = np.iinfo(dtype).min, np.iinfo(dtype).max
            if below is not None:
                low, high = 0, min(high, below - 1)
            fits = low <= int(array.min()) and int(array.max()) <= high
            require(fits, f"{path} holds a number outside {low} to {high}")
        return np.asarray(array, dtype)

    def offsets(self, name: str, items: int, rows: int | None = None) -> IntArray:
        """Return where each row of a ragged array of `items` starts, and where the last ends."""
        offsets = self.integers(name, size=None if rows is None else rows + 1)
        spans = len(offsets) and offsets[0] == 0 and offsets[-1] == items
        rises = spans and self._never_falls(offsets)
        require(rises, f"{self.path(name)} does not rise from 0 to {items}")
        return offsets

    def _never_falls(self, numbers: IntArray) -> bool:
        return bool((numbers[1:] >= numbers[:-1]).all())

    def texts(self, name: str, size: int | None = None, rows: slice = slice(None)) -> StoredTexts:
        dataset = self._list(name, size)
        require(h5py.check_string_dtype(dataset.dtype), f"{self.path(name)} does not hold text")
        return StoredTexts(dataset[rows])

    def _list(self, name: str, size: int | None) -> Any:
        dataset, path = self.dataset(name), self.path(name)
        require(dataset.ndim == 1, f"{path} is not a list")
        require(size in (None, len(dataset)), f"{path} has {len(dataset)} entries, not {size}")
        return dataset

    def integer(self, name: str, default: int | None = None) -> int:
        """Return an attribute that is a whole number."""
        value = self._group.attrs.get(name, default)
        require(isinstance(value, int | np.integer), f"{self.path(name)} is not a whole number")
        return int(value)

    def text(self, name: str) -> str | None:
        """Return an attribute that is text, or None if it is not there."""
        value = self._group.attrs.get(name)
        require(isinstance(value, str | bytes | None), f"{self.path(name)} is not text")
        return decoded(value) if isinstance(value, bytes) else value


def open_binary(path: str | os.PathLike[str]) -> IO[bytes]:
    try:
        return Path(path).open("rb")
    except OSError as error:
        cause = f"cannot read the file ({error.strerror})"
        raise InputError(cause, "Check its name and permissions", os.fspath(path)) from error


@contextmanager
def opened(source: Source, name: str | None = None) -> Iterator[GroupReader]:
    """Yield the root of one of our files. No file lock is taken."""
    with ExitStack() as stack:
        if isinstance(source, str | os.PathLike):
            # Through a file object, it does not matter how else this process has the file open.
            name, source = name or os.fspath(source), stack.enter_context(open_binary(source))
        with reading(name):
            root = GroupReader(stack.enter_context(_file(source)))
            _check_format(root)
            yield root


@contextmanager
def reading(name: str | None) -> Iterator[None]:
    """Whatever HDF5 raises becomes an InputError about the named file."""
    try:
        yield
    except InputError as error:
        raise error.at(name) from None
    except _HDF5_ERRORS as error:
        raise damaged(str(error).strip("'\"")[:200]).at(name) from error


def _file(stream: IO[bytes]) -> Any:
    try:
        return h5py.File(stream, "r", locking=False, rdcc_nbytes=_CACHE_BYTES)
    except OSError as error:
        if "signature not found" not in str(error):
            raise
        raise InputError("this is not an HDF5 file", "Give one that mpi-discsp wrote") from error


def _check_format(root: GroupReader) -> None:
    if not (root.text("format") or "").startswith("mpi-discsp "):
        raise InputError(
            "this HDF5 file was not written by mpi-discsp", "Give a run file or a problem file"
        )
    version = root.integer("format_version")
    require(version > 0, f"there is no format version {version}")
    if version > FORMAT_VERSION:
        raise InputError(
            f"the file has format version {version}, and this release reads {FORMAT_VERSION}",
            "Upgrade mpi-discsp",
        )

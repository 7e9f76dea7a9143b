"""The journal of a sweep: the finished runs, from which the table can always be rebuilt.

Each start of a sweep appends to a file of its own, so any number may share a folder without locks.
A line is a checksum and a JSON object, so one that a kill tore is recognised and its run redone.
"""

from __future__ import annotations

import json
import os
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Final

from mpi_discsp.errors import InputError
from mpi_discsp.results.sweep.reader import FAILED, FORMAT_VERSION, TABLE_NAME
from mpi_discsp.results.sweep.writer import CSV_NAME, Row

_SYNC_SECONDS: Final = 5.0  # the most work that the crash of a host can lose


class Journal:
    """What runs measured, by each run's key."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder / "journal"
        self._path = self._folder / f"{time.time_ns():020}-{os.urandom(6).hex()}.log"
        self._synced = time.monotonic()
        with self._reporting():
            taken = [name for name in (TABLE_NAME, CSV_NAME) if (folder / name).exists()]
            if taken and not self._folder.exists():
                cause = f"the folder holds {taken[0]} but no journal, so its rows would be lost"
                raise InputError(cause, "Choose another folder", str(folder))
            self._folder.mkdir(parents=True, exist_ok=True)
            self._file = open(self._path, "xb", buffering=0)  # noqa: SIM115

    def append(self, key: str, measured: Row) -> None:
        entry = {"format_version": FORMAT_VERSION, "key": key, "measured": measured}
        text = json.dumps(entry).encode()
        line = b"%08x %s\n" % (zlib.crc32(text), text)
        with self._reporting():
            while line:
                line = line[self._file.write(line) :]
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()

    def close(self) -> None:
        """Put the lines on disk, then tell the other writers that there will be no more."""
        with self._reporting(), self._file:
            os.fsync(self._file.fileno())
            self._path.with_suffix(".closed").touch()

    def closed(self) -> set[str]:
        """Return the names of the writers that have finished."""
        return {path.stem for path in self._folder.glob("*.closed")}

    def read(self) -> dict[str, Row]:
        """Return all writers' runs. A later one wins, but a failure replaces only a failure."""
        rows: dict[str, Row] = {}
        with self._reporting():
            for path in sorted(self._folder.glob("*.log")):
                for entry in _entries(path):
                    key, measured = entry["key"], entry["measured"]
                    if measured["status"] != FAILED or rows.get(key, measured)["status"] == FAILED:
                        rows[key] = measured
        return rows

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"cannot keep the sweep's journal ({error.strerror})",
                "Free some space or choose another folder",
                str(self._folder.parent),
            ) from error


def _entries(path: Path) -> Iterator[dict[str, Any]]:
    with open(path, "rb") as file:
        for line in file:
            checksum, _, text = line.rstrip(b"\r\n").partition(b" ")
            if text and checksum == b"%08x" % zlib.crc32(text):
                yield json.loads(text)

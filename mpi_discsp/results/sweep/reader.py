"""Reads the table of a sweep: one row per run."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.errors import InputError, missing_extra

if TYPE_CHECKING:
    import h5py
    import pandas

FORMAT_VERSION: Final = 1
TABLE_NAME: Final = "sweep.h5"
FAILED: Final = "failed"
MISSING: Final = -1  # in an integer column, what a failed run did not measure
COUNTS: Final = ("messages", "bytes", "cycles", "breakouts", "checks", "nccc", "conflicts")
SIZES: Final = ("variables", "constraints", "agents")
SCORES: Final = ("value", "bound", "gap", "optimal")  # only if some run had an objective
LABELS: Final = ("problem", "variant", "seed", "status", "stopped_by", "error")

Column = NDArray[Any]


@dataclass(frozen=True, eq=False)
class Sweep:
    """A sweep's table, which is read when `columns` is first used."""

    path: Path
    title: str
    parameters: tuple[str, ...]  # the columns that describe the problem; those that vary first
    variants: Mapping[str, Mapping[str, Any]]  # each option set's options, in the spec's order
    planned: int  # more than the number of rows while the sweep is unfinished
    spec: str  # the text of the specification
    version: str  # of the program that made the runs

    @cached_property
    def columns(self) -> dict[str, Column]:
        """Equally long arrays by name. A missing value is -1, NaN or "", by the column's type."""
        import h5py

        try:
            with h5py.File(self.path, "r", locking=False) as file:
                columns = {name: _column(dataset) for name, dataset in file["runs"].items()}
        except (OSError, KeyError, TypeError, ValueError, AttributeError, RuntimeError) as error:
            raise _damaged(self.path) from error
        lengths = {len(column) for column in columns.values()}
        if len(lengths) != 1 or {*LABELS, *COUNTS, "seconds", *self.parameters} - set(columns):
            raise _damaged(self.path)
        return columns

    def __len__(self) -> int:
        return len(self.columns["status"])

    def to_pandas(self) -> pandas.DataFrame:
        """Return the table, with what failed runs did not measure as missing values."""
        try:
            import pandas
        except ImportError as error:
            raise missing_extra("pandas", "report") from error
        frame = pandas.DataFrame(self.columns)
        for name in (*COUNTS, *SIZES):
            if name in frame and (missing := frame[name] == MISSING).any():
                frame[name] = frame[name].astype("Int64").mask(missing)
        return frame


def load_sweep(path: str | Path) -> Sweep:
    """Open a folder that `mpi-discsp sweep` wrote, or that folder's HDF5 table."""
    import h5py

    table = Path(path) / TABLE_NAME if Path(path).is_dir() else Path(path)
    if not table.is_file():
        remedy = "Give the folder of a sweep. If the sweep was killed, start it again"
        raise InputError("there is no sweep table here", remedy, str(path))
    try:
        with h5py.File(table, "r", locking=False) as file:
            return _described(table, file.attrs)
    except InputError:
        raise
    except (OSError, KeyError, TypeError, ValueError, RuntimeError) as error:
        raise _damaged(table) from error


def is_sweep(path: str | Path) -> bool:
    """Say whether `load_sweep` is the way to open it, rather than `load_run`."""
    import h5py

    try:
        with h5py.File(path, "r", locking=False) as file:
            return str(file.attrs.get("kind")) == "sweep"
    except OSError:
        return Path(path).is_dir()


def _described(table: Path, attributes: h5py.AttributeManager) -> Sweep:
    if str(attributes.get("kind")) != "sweep":
        remedy = f"Give the folder of a sweep, or its {TABLE_NAME}"
        raise InputError("this is not the table of a sweep", remedy, str(table))
    if attributes["format_version"] > FORMAT_VERSION:
        raise InputError("a later release wrote this table", "Upgrade mpi-discsp", str(table))
    return Sweep(
        path=table,
        title=str(attributes["title"]),
        parameters=tuple(json.loads(attributes["parameters"])),
        variants=dict(json.loads(attributes["variants"])),
        planned=int(attributes["planned"]),
        spec=str(attributes["spec"]),
        version=str(attributes["version"]),
    )


def _column(dataset: h5py.Dataset) -> Column:
    if dataset.dtype.kind in "OS":
        return np.array(dataset.asstr()[:].tolist(), np.str_)
    return np.asarray(dataset[:])


def _damaged(path: Path) -> InputError:
    remedy = "Start the sweep again, which rebuilds the table from its journal"
    return InputError("the file is damaged, or is not the table of a sweep", remedy, str(path))

"""Writes the table of a sweep, as HDF5 and as CSV."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Final, TypeAlias

import numpy as np

from mpi_discsp import __version__
from mpi_discsp.results.sweep.reader import (
    COUNTS,
    FORMAT_VERSION,
    LABELS,
    MISSING,
    SCORES,
    SIZES,
    TABLE_NAME,
    Column,
)
from mpi_discsp.results.table import write_csv
from mpi_discsp.results.text.phrases import plain
from mpi_discsp.scalars import native

Row: TypeAlias = Mapping[str, Any]  # text, numbers and truth values; what is missing is left out

CSV_NAME: Final = "sweep.csv"
_TEXTS: Final = ("problem", "variant", "status", "stopped_by", "error", "run_file")
_FIXED: Final = (*LABELS, *COUNTS, "seconds", *SIZES)
_OPTIONAL: Final = (*SCORES, "problem_seed", "run_file")


@dataclass(frozen=True)
class Heading:
    """What a table says about itself."""

    title: str
    spec: str
    variants: Mapping[str, Mapping[str, Any]]
    planned: int


def write_sweep(folder: Path, rows: Sequence[Row], heading: Heading) -> None:
    """Replace the folder's table. Keys other than the fixed columns are problem parameters."""
    present = dict.fromkeys(name for row in rows for name in row)
    own = [name for name in present if name not in (*_FIXED, *_OPTIONAL)]
    names = [*_FIXED, *own, *(name for name in _OPTIONAL if name in present)]
    columns = {name: _column(name, [row.get(name) for row in rows]) for name in names}
    parameters = sorted([*own, *SIZES], key=lambda name: len(np.unique(columns[name])) < 2)
    _write_hdf5(folder / TABLE_NAME, columns, parameters, heading)
    cells = ([_cell(row.get(name)) for name in names] for row in rows)
    write_csv(folder / CSV_NAME, names, cells, force=True, quote_all_text=False)


def _column(name: str, values: list[Any]) -> Column:
    if name in _TEXTS or any(isinstance(value, str) for value in values):
        texts = ("" if value is None else str(value) for value in values)
        return np.array([*map(_storable, texts)], object)
    if name in (*COUNTS, *SIZES, "seed", "problem_seed"):
        return np.array([MISSING if value is None else value for value in values], np.int64)
    if name != "seconds" and all(isinstance(value, int) for value in values):
        return np.array(values, np.int64)
    return np.array([math.nan if value is None else value for value in values], np.float64)


def _storable(text: str) -> str:
    """HDF5 takes neither NUL nor the surrogates that stand for a file name's stray bytes."""
    return text.encode(errors="backslashreplace").decode().replace("\0", "\\x00")


def _write_hdf5(
    path: Path, columns: Mapping[str, Column], parameters: list[str], heading: Heading
) -> None:
    import h5py

    from mpi_discsp.formats.hdf5.output import new_file

    with new_file(path, force=True) as (file, _):
        file.attrs.update(
            format_version=FORMAT_VERSION,
            kind="sweep",
            version=__version__,
            title=_storable(heading.title),
            spec=_storable(heading.spec),
            planned=heading.planned,
            parameters=json.dumps(parameters),
            variants=json.dumps(heading.variants, default=native),
        )
        runs = file.create_group("runs", track_order=True)
        for name, column in columns.items():
            kind = h5py.string_dtype() if column.dtype == object else column.dtype
            runs.create_dataset(name, data=column, dtype=kind)


def _cell(value: Any) -> Any:
    """Truth values become numbers, and what cannot be printed is spelt out."""
    if not isinstance(value, str):
        return int(value) if isinstance(value, bool) else value
    return plain(value)

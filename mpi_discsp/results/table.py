"""Columns of equal length, on their way to pandas or a spreadsheet."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

from numpy.typing import NDArray

from mpi_discsp.errors import missing_extra
from mpi_discsp.files import atomic

if TYPE_CHECKING:
    import pandas


class Table(Mapping[str, NDArray[Any]]):
    """NumPy arrays by column name. A `stride` above 1 says that a trace was thinned."""

    def __init__(self, columns: Mapping[str, NDArray[Any]], stride: int = 1) -> None:
        self._columns, self.stride = dict(columns), stride

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return f"<Table of {self.rows:,} rows: {', '.join(self)}>"

    @property
    def rows(self) -> int:
        return max(map(len, self.values()), default=0)

    def to_pandas(self) -> pandas.DataFrame:
        try:
            import pandas
        except ModuleNotFoundError as error:
            raise missing_extra(error.name, "report") from error
        return pandas.DataFrame(self._columns)

    def to_csv(self, path: str | Path, force: bool = False) -> None:
        """A text that a spreadsheet would run as a formula gets an apostrophe in front."""
        rows = zip(*(column.tolist() for column in self.values()), strict=True)
        write_csv(path, self, rows, force=force, quote_all_text=True)


def write_csv(
    path: str | Path,
    names: Iterable[str],
    rows: Iterable[Iterable[object]],
    *,
    force: bool,
    quote_all_text: bool,
    encoding: str = "utf-8",
) -> None:
    """Every CSV file is written here, so that none holds a text that a spreadsheet would run."""
    with (
        atomic(path, force) as temporary,
        temporary.open("w", encoding=encoding, errors="replace", newline="") as file,
    ):
        quoting: Final = csv.QUOTE_NONNUMERIC if quote_all_text else csv.QUOTE_MINIMAL
        writer = csv.writer(file, quoting=quoting)
        writer.writerow(map(_inert, names))
        writer.writerows(map(_inert, row) for row in rows)


def _inert(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    is_formula = cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula or cell.startswith(("\t", "\r", "\n")) else cell

"""The sheets of an xlsx file as rows of text."""

from __future__ import annotations

import io
import unicodedata
import warnings
import zipfile
from typing import Any, Final

from mpi_discsp.errors import InputError, missing_extra
from mpi_discsp.formats.sheets import Row

MAX_BYTES: Final = 1 << 28  # This bounds the unpacked file.
MAX_CELLS: Final = 10**7
UNCALCULATED: Final = "#UNCALCULATED"  # It stands for a formula whose value was not saved.
_REMEDY: Final = "Save it again from the spreadsheet program, or save the tasks as CSV"


def sheets_of(data: bytes) -> dict[str, list[Row]]:
    """Hidden sheets and empty rows are left out. Cells merged down a column all have the value."""
    try:
        from openpyxl import load_workbook
    except ModuleNotFoundError as error:
        raise missing_extra(error.name, "xlsx") from error
    try:
        if sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_BYTES:
            raise InputError(f"the workbook unpacks to more than {MAX_BYTES >> 20} MiB", _REMEDY)
        with warnings.catch_warnings(action="ignore"):  # It warns of features that it skips.
            books = [load_workbook(io.BytesIO(data), data_only=only) for only in (True, False)]
        pairs = zip(books[0].worksheets, books[1].worksheets, strict=True)
        return {s.title: _rows(s, formulas) for s, formulas in pairs if s.sheet_state == "visible"}
    except (InputError, MemoryError):
        raise
    except Exception as error:  # A damaged file can make the library raise anything.
        raise InputError(f"the workbook is damaged ({str(error)[:100]})", _REMEDY) from error


def _rows(values: Any, formulas: Any) -> list[Row]:
    if values.max_row * values.max_column > MAX_CELLS:
        raise InputError(f"the sheet {values.title!r} has more than {MAX_CELLS:,} cells", _REMEDY)
    grid = [
        [*map(_text, cells, sources)]
        for cells, sources in zip(values.iter_rows(), formulas.iter_rows(), strict=True)
    ]
    for merged in values.merged_cells.ranges:
        first, *others = grid[merged.min_row - 1 : merged.max_row]
        for row in others:
            row[merged.min_col - 1] = first[merged.min_col - 1]
    return [Row(number, row, values.title) for number, row in enumerate(grid, 1) if any(row)]


def _text(cell: Any, source: Any) -> str:
    value = cell.value
    if value is None:  # A formula that gives an empty text is saved with the type "str".
        return UNCALCULATED if source.data_type == "f" and cell.data_type != "str" else ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        is_share = "%" in cell.number_format
        number = round(value * (100 if is_share else 1), 9)
        return f"{int(number) if number == int(number) else number}{'%' if is_share else ''}"
    return unicodedata.normalize("NFC", str(value)).replace("\xa0", " ").strip()

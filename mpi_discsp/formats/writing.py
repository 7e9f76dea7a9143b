"""Writes a problem in any format that can hold it. Only the writer needed is imported."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO, Final

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.files import atomic
from mpi_discsp.formats.source import without_packing
from mpi_discsp.model.problem import Problem

STANDARD_OUTPUT: Final = "-"
WRITABLE: Final = ("toml", "xcsp3", "frodo", "hdf5", "col")

_BY_EXTENSION = {
    ".toml": "toml",
    ".xml": "xcsp3",
    ".xcsp3": "xcsp3",
    ".xcsp": "frodo",
    ".h5": "hdf5",
    ".hdf5": "hdf5",
    ".col": "col",
}


def output_format(path: str | Path, format: str | None = None) -> str:
    """Return the format asked for, or else the one that the extension stands for."""
    choices = ", ".join(WRITABLE)
    if format is None:
        extension = os.path.splitext(without_packing(str(path)))[1].lower()
        format = "toml" if path == STANDARD_OUTPUT else _BY_EXTENSION.get(extension)
    if format is None:
        remedy = f"End it with {', '.join(_BY_EXTENSION)}, or choose with --to: {choices}"
        raise InputError("the name does not say which format to write", remedy, str(path))
    if format not in WRITABLE:
        remedy = suggestion(format, WRITABLE, f"Choose from {choices}")
        raise InputError(f"the format {format!r} cannot be written", remedy)
    return format


def write_problem(
    problem: Problem, path: str | Path, format: str | None = None, force: bool = False
) -> list[str]:
    """Write a whole file or none; "-" is standard output. A name such as x.xml.gz compresses.

    Returns notes on what the format lacks, and was decomposed or left out for it.
    """
    format = output_format(path, format)
    notes: list[str] = []
    if format in ("toml", "xcsp3", "frodo"):
        from mpi_discsp.formats.fitting import fitted

        problem, notes = fitted(problem, format)
    _write(problem, path, format, force)
    return [*notes, *_lost_costs(problem, format)]


def _lost_costs(problem: Problem, format: str) -> Iterator[str]:
    objective = problem.objective
    if objective and format in ("frodo", "col"):
        yield "the objective and any soft constraints were left out; TOML, XCSP3 and HDF5 keep them"
    elif objective and format != "hdf5" and objective.most is not None:
        yield "the limit on the total cost was left out"
    if objective and format == "xcsp3" and objective.decimals:
        yield f"XCSP3 has only whole numbers, so the objective was multiplied by {objective.unit:,}"
    if problem.prices and format not in ("toml", "hdf5"):
        yield "the format cannot say which constraints may be relaxed; TOML and HDF5 can"


def _write(problem: Problem, path: str | Path, format: str, force: bool) -> None:
    packing = str(path).removeprefix(without_packing(str(path))).lower()
    if format == "hdf5" and (packing or path == STANDARD_OUTPUT):
        raise InputError("HDF5 is written only to a plain file", "Give a name that ends with .h5")
    if path == STANDARD_OUTPUT:
        sys.stdout.flush()
        sys.stdout.buffer.writelines(piece.encode() for piece in _text(problem, format))
        return
    if format == "hdf5":
        from mpi_discsp.formats.hdf5.problem import write_problem_file

        write_problem_file(problem, path, force)
        return
    with atomic(path, force) as temporary, open(temporary, "wb") as file:
        _store((piece.encode() for piece in _text(problem, format)), file, packing)


def _store(pieces: Iterable[bytes], file: BinaryIO, packing: str) -> None:
    if not packing:
        file.writelines(pieces)
        return
    import bz2
    import gzip
    import lzma

    packed: gzip.GzipFile | bz2.BZ2File | lzma.LZMAFile
    if packing == ".gz":
        packed = gzip.GzipFile("", "wb", 6, file, mtime=0)
    elif packing == ".bz2":
        packed = bz2.BZ2File(file, "wb")
    else:
        container = lzma.FORMAT_XZ if packing == ".xz" else lzma.FORMAT_ALONE
        packed = lzma.LZMAFile(file, "wb", format=container)  # noqa: SIM115 (closed below)
    with packed:
        packed.writelines(pieces)


def _text(problem: Problem, format: str) -> Iterable[str]:
    if format == "toml":
        from mpi_discsp.formats.toml import writer

        return writer.write(problem)
    if format == "col":
        from mpi_discsp.formats.dimacs import graph

        return graph.write(problem)
    from mpi_discsp.formats.xcsp import write_frodo, write_xcsp3

    return [write_xcsp3(problem) if format == "xcsp3" else write_frodo(problem)]

"""Reads a problem in any format. Only the reader that a file needs is imported."""

from __future__ import annotations

import io
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib import import_module

from mpi_discsp.errors import InputError, only_a_part
from mpi_discsp.formats.catalogue import HDF5_SIGNATURE
from mpi_discsp.formats.detection import detect, format_named
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.source import STANDARD_INPUT, Source, display_name, raw_bytes, unreadable
from mpi_discsp.formats.words import located
from mpi_discsp.model.problem import Problem

_GRAPHS = ("col", "edge-list", "counted-edges", "matrix-market")


def read_problem(
    paths: Sequence[str],
    *,
    format: str | None = None,
    colors: int | None = None,
    deadline: int | None = None,
    distribution: str | None = None,
    minimize: str | None = None,
    maximize: str | None = None,
    capacity: Mapping[str, int] | None = None,
    in_blocks: bool = False,
) -> Problem:
    """Return the problem in one file, or in several pyDCOP files. "-" is standard input.

    With `in_blocks`, a large HDF5 file keeps its columns, as `model/blocks.py` describes.
    """
    if not paths:
        raise InputError("no problem was given", "Name a file")
    request = Request(colors, deadline, minimize, maximize, capacity)
    format = format_named(format).name if format else None
    with located(file=", ".join(map(display_name, paths))):
        if len(paths) == 1 and format in (None, "hdf5") and is_hdf5_file(paths[0]):
            format, problem = "hdf5", _read_hdf5(paths[0], in_blocks and distribution is None)
        else:
            sources = [Source.open(path) for path in paths]
            format = format or detect(sources[0]).name
            if format == "pydcop" and distribution is not None:  # It may host constraints too.
                sources.append(Source.open(distribution))
            problem = _read_sources(sources, format, request)
            decoding = [note for source in sources for note in source.notes]
            problem = replace(problem, notes=[*decoding, *problem.notes])
        problem = replace(problem, notes=[*problem.notes, *_unused(request, format, problem)])
    if minimize is not None or maximize is not None:
        from mpi_discsp.formats.requested_objective import with_objective

        problem = with_objective(problem, request)
    if distribution is not None and format != "pydcop":
        from mpi_discsp.formats.pydcop.distribution import distributed

        problem = distributed(problem, Source.open(distribution))
    return problem


def _read_sources(sources: list[Source], format: str, request: Request) -> Problem:
    if format == "pydcop":
        from mpi_discsp.formats.pydcop.reader import read

        return read(sources, request)
    if len(sources) > 1:
        remedy = "Give one file at a time, or use `sweep` for many"
        raise InputError("only a pyDCOP problem can be spread over several files", remedy)
    if format == "hdf5":
        return _read_hdf5(io.BytesIO(sources[0].data))
    module = import_module(f"mpi_discsp.formats.{format_named(format).reader}")
    problem: Problem = module.read(*sources, request)
    return problem


def _read_hdf5(file: str | io.BytesIO, in_blocks: bool = False) -> Problem:
    from mpi_discsp.formats.hdf5.problem import read_problem_file

    problem = read_problem_file(file, in_blocks)
    if problem.part:
        raise only_a_part()
    return problem


def _unused(request: Request, format: str, problem: Problem) -> list[str]:
    """Return notes on the options that this file has no use for."""
    notes = []
    if request.colors is not None and format not in _GRAPHS:
        notes.append("--colors was ignored: it applies only to graphs")
    if request.capacity and format != "task-list":
        notes.append("--capacity was ignored: it applies only to task lists")
    if request.deadline is not None and problem.schedule is None:
        notes.append("--deadline was ignored: the file declares no tasks")
    elif request.deadline is not None and format == "hdf5":
        remedy = "Leave it out, or give the file that this one was made from"
        raise InputError("--deadline cannot change a problem that is stored as HDF5", remedy)
    return notes


def is_hdf5_file(path: str) -> bool:
    """Say whether h5py can open it where it lies."""
    if path == STANDARD_INPUT or not os.path.isfile(path):
        return False
    try:
        with open(path, "rb") as file:
            return file.read(len(HDF5_SIGNATURE)) == HDF5_SIGNATURE
    except OSError as error:
        raise unreadable(path, error) from None


def input_hash(paths: Sequence[str]) -> str:
    """Return the SHA-256 of the inputs as stored, which `cat PATHS | sha256sum` prints too."""
    import hashlib

    digest = hashlib.sha256()
    for path in paths:
        if path == STANDARD_INPUT or not os.path.isfile(path):
            digest.update(raw_bytes(path))
            continue
        try:
            with open(path, "rb") as file:
                hashlib.file_digest(file, lambda: digest)
        except OSError as error:
            raise unreadable(path, error) from None
    return digest.hexdigest()

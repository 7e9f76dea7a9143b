"""Finds a file's format in the catalogue, and refuses to guess.

A mark at the start of the file settles it. A file without one is held against each format's shape,
and its extension decides only what no sure fit does.
"""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import Final

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.catalogue import CATALOGUE, Format, called
from mpi_discsp.formats.source import Source, without_packing

FORMATS: Final = tuple(sorted(format.name for format in CATALOGUE if format.reader))

_FIRST_WORD = re.compile(rb"^[ \t]*+([^#\s])", re.MULTILINE)
_HEAD = 1 << 20  # A mark must lie within so many bytes.


def format_named(name: str) -> Format:
    """Return the format that a user means by a name. It is one that has a reader."""
    format = called(name)
    if format is None:
        remedy = suggestion(name, FORMATS, f"Choose from {', '.join(FORMATS)}")
        raise InputError(f"there is no format {name!r}", remedy)
    if not format.reader:
        raise InputError(f"mpi-discsp does not read {format.title}", format.remedy)
    return format


def detect(source: Source) -> Format:
    """Return the file's format, if it has a reader. Any other is named in an error."""
    candidates = _by_mark(source) or _by_shape(source)
    if len(candidates) == 1 and candidates[0].reader:
        return candidates[0]
    raise _refusal(candidates).at(source.name)


def _extension(source: Source) -> str:
    return os.path.splitext(without_packing(source.name))[1][1:].lower()


def _by_mark(source: Source) -> list[Format]:
    for format in CATALOGUE:
        if format.signature and re.compile(format.signature).match(source.data, 0, _HEAD):
            return [format]
    if _extension(source) in ("csv", "tsv"):  # A title above the header could pass for a mark.
        from mpi_discsp.formats.shapes import has_task_header

        if has_task_header(source.utf8[:_HEAD].decode(errors="ignore")):
            return [format_named("task-list")]
    first = _FIRST_WORD.search(source.utf8)
    if first is None:
        raise InputError("the file is empty", "Give a problem file", source.name)
    start = first.start(1)
    if source.utf8.startswith(b"```", start):
        raise InputError("the file starts with a Markdown fence", "Remove both", source.name)
    for format in CATALOGUE:
        if format.mark and re.compile(format.mark).match(source.utf8, start, start + _HEAD):
            return [format]
    return []


def _by_shape(source: Source) -> list[Format]:
    """Return the formats that fit best.

    If none of them is read, a readable one that fits is added.
    """
    from mpi_discsp.formats import shapes
    from mpi_discsp.formats.shapes import Fit

    sample = shapes.Sample(source.utf8)
    fits = {f: getattr(shapes, f.shape)(sample) for f in CATALOGUE if f.shape}
    by_name = called(_extension(source))
    if fits[task_list := format_named("task-list")] == Fit.SURE:  # Its rows may be just numbers.
        return [task_list]
    best = max(fits.values())
    found = [format for format, fit in fits.items() if fit == best > Fit.NONE]
    if by_name and (by_name in found or best < Fit.SURE):
        found = [by_name]
    elif by_name and fits.get(by_name) == Fit.POSSIBLE:
        found.append(by_name)
    elif best == Fit.POSSIBLE and any(format.reader for format in found):
        # Damage to a file of one format can make its numbers add up in another.
        found += [format for format, fit in fits.items() if fit == Fit.DAMAGED]
    if not found and _extension(source) in ("csv", "tsv"):
        return [task_list]
    if not any(format.reader for format in found):
        found += [format for format, fit in fits.items() if format.reader and fit >= Fit.POSSIBLE]
    return found


def _refusal(candidates: Sequence[Format]) -> InputError:
    if not candidates:
        remedy = f"If it is one of {', '.join(FORMATS)}, name that with --format to see its fault"
        return InputError("the format is not recognised", remedy)
    titles = " or ".join(format.title for format in candidates)
    options = " or ".join(f"--format {format.name}" for format in candidates if format.reader)
    lacking = [format for format in candidates if not format.reader]
    if not options:
        return InputError(f"this looks like {titles}, which is not read", lacking[0].remedy)
    if not lacking:
        return InputError(f"this could be {titles}", f"Say which with {options}")
    readable = " or ".join(format.title for format in candidates if format.reader)
    remedy = f"If it is {readable}, add {options}; {lacking[0].title} is not read"
    return InputError(f"this could be {titles}", f"{remedy}. {lacking[0].remedy}")

"""Reads the specification of a sweep. Every mistake in it is found before anything runs."""

from __future__ import annotations

import glob
import math
import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from itertools import product
from pathlib import Path
from typing import Any, Final

from mpi_discsp.agent.options import Options
from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.experiments.generators import GENERATORS
from mpi_discsp.experiments.generators.base import with_settings
from mpi_discsp.experiments.sources import Generated, ProblemSource, Stored
from mpi_discsp.formats.detection import format_named
from mpi_discsp.formats.reading import input_hash
from mpi_discsp.formats.request import Request, capacities_of
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.toml.entries import Entry
from mpi_discsp.formats.words import located

MAX_RUNS: Final = 10**6

_KEYS: Final = ("title", "seeds", "run_files", "options", "variants", "problems")
_OPTIONS: Final = tuple(option.name for option in fields(Options) if option.name != "seed")
_READING: Final = ("format", "colors", "deadline", "minimize", "maximize", "capacity")
_NOT_PROBLEMS: Final = (".", "readme", "license", "licence")


@dataclass(frozen=True)
class Spec:
    title: str
    text: str
    problems: Sequence[ProblemSource]
    variants: Mapping[str, Mapping[str, Any]]  # Each name has keyword arguments of `Options`.
    seeds: Sequence[int]
    run_files: bool


def read_spec(path: str) -> Spec:
    source = Source.open(path)
    with located(file=source.name):
        return parse_spec(source.text, Path(path))


def parse_spec(text: str, path: Path) -> Spec:
    """File names in the text are relative to the folder of `path`."""
    entries = _settings(Entry.parse(text), _KEYS)
    blocks = entries["problems"].items() if "problems" in entries else []
    if not blocks:
        raise InputError("the sweep has no problems", "Add [[problems]] with generate or files")
    variants = _variants(entries.get("options"), entries.get("variants"))
    seeds = _seeds(entries["seeds"]) if "seeds" in entries else [0]
    room = MAX_RUNS // (len(variants) * len(seeds))
    problems: dict[str, ProblemSource] = {}
    for block in blocks:
        with block.blamed():
            for problem in _problems(block, path, room - len(problems)):
                if problems.setdefault(problem.name, problem) is not problem:
                    cause = f"the problem {problem.name!r} is listed twice"
                    raise InputError(cause, "Remove one, or give it another seed")
    title = entries["title"].text() if "title" in entries else path.stem
    run_files = "run_files" in entries and _truth(entries["run_files"])
    return Spec(title, text, list(problems.values()), variants, seeds, run_files)


def _settings(table: Entry, known: Collection[str]) -> dict[str, Entry]:
    """Return a table's entries. Keys may be spelt with hyphens, as on the command line."""
    hyphenated = [key for key in table.table() if key.replace("-", "_") in known]
    entries = table.table(dict.fromkeys([*known, *hyphenated]))
    settings = {key.replace("-", "_"): entry for key, entry in entries.items()}
    if len(settings) < len(entries):
        raise table.error("a key is given both with _ and with -", "Remove one of them")
    return settings


def _truth(entry: Entry) -> bool:
    if not isinstance(entry.value, bool):
        raise entry.error(f"{entry.key} cannot be {entry.value!r}", "Give true or false")
    return entry.value


def _within(room: int, count: int) -> None:
    if count > room:
        raise InputError(f"the sweep has more than {MAX_RUNS:,} runs", "Split it into several")


def _seeds(entry: Entry) -> Sequence[int]:
    if not isinstance(entry.value, list):
        return range(entry.integer(1))
    return [item.integer(0) for item in _alternatives(entry)]


def _alternatives(entry: Entry) -> list[Entry]:
    items = entry.items()
    if not items or len({repr(item.value) for item in items}) < len(items):
        raise entry.error(f"the list {entry.key} is empty or repeats a value", "List each once")
    return items


def _grid(settings: Mapping[str, Entry]) -> list[dict[str, Any]]:
    """Return every combination of the values of the settings that are lists."""
    axes = [[item.value for item in _alternatives(entry)] for entry in settings.values()]
    _within(MAX_RUNS, math.prod(map(len, axes)))
    return [dict(zip(settings, values, strict=True)) for values in product(*axes)]


def _variants(shared: Entry | None, named: Entry | None) -> dict[str, dict[str, Any]]:
    common = _options(shared) if shared else {}
    tables = {name: _options(table) for name, table in (named.table() if named else {}).items()}
    variants: dict[str, dict[str, Any]] = {}
    for name, own in (tables or {"default": {}}).items():
        settings = {**common, **own}
        listed = [key for key, entry in settings.items() if isinstance(entry.value, list)]
        for options in _grid(settings):
            label = with_settings(name, {key: options[key] for key in listed})
            if variants.setdefault(label, options) is not options:
                raise InputError(f"two variants are named {label!r}", "Rename one of them")
    return variants


def _options(table: Entry) -> dict[str, Entry]:
    if seed := table.table().get("seed"):
        raise seed.error("a seed is not set among the options", "Put seeds = [...] at the top")
    settings = _settings(table, _OPTIONS)
    for name, entry in settings.items():
        for item in entry.items():
            given: dict[str, Any] = {name: item.value}
            with item.blamed():
                Options(**given)
    return settings


def _problems(block: Entry, spec: Path, room: int) -> Iterator[ProblemSource]:
    entries = block.table()
    if ("generate" in entries) == ("files" in entries):
        remedy = 'Write, for example, generate = "krfp" or files = "inputs"'
        raise InputError("each [[problems]] needs either generate or files", remedy)
    return _generated(block, room) if "generate" in entries else _stored(block, spec, room)


def _generated(block: Entry, room: int) -> Iterator[Generated]:
    named = block.table()["generate"]
    family = GENERATORS.get(named.text())
    if family is None:
        remedy = suggestion(named.text(), GENERATORS, f"Choose from {', '.join(GENERATORS)}")
        raise named.error(f"there is no generator {named.text()!r}", remedy)
    settings = _settings(block, ["generate", "count", "seed", *(f.name for f in fields(family))])
    del settings["generate"]
    count = settings.pop("count").integer(1) if "count" in settings else 1
    first = settings.pop("seed").integer(0) if "seed" in settings else 0
    grid = _grid(settings)
    _within(room, len(grid) * count)
    for parameters in grid:
        generator = family(**parameters)
        yield from (Generated(generator, seed) for seed in range(first, first + count))


def _stored(block: Entry, spec: Path, room: int) -> Iterator[Stored]:
    settings = _settings(block, ["files", *_READING])
    names = [name for item in _alternatives(settings.pop("files")) for name in _files(item, spec)]
    for key, entry in settings.items():
        for item in entry.items():
            with item.blamed():
                given: Any = item.integer(0) if key in ("colors", "deadline") else item.text()
                if key == "format":
                    format_named(given)
                elif key == "capacity":
                    Request(capacity=capacities_of([given]))
                else:
                    Request(**{key: given})
    grid = _grid(settings)
    _within(room, len(grid) * len(names))
    for name in dict.fromkeys(names):
        path = os.path.abspath(spec.parent.resolve() / name)
        digest = input_hash([path])
        yield from (Stored(with_settings(name, reading), path, digest, reading) for reading in grid)


def _files(entry: Entry, spec: Path) -> list[str]:
    """Return what a name, a folder or a pattern stands for, but never the specification itself."""
    folder, given = spec.parent, os.path.expanduser(entry.text())
    if os.path.isdir(folder / given):
        found = glob.glob(os.path.join(glob.escape(given), "*"), root_dir=folder)
        found = [x for x in found if not os.path.basename(x).lower().startswith(_NOT_PROBLEMS)]
    elif os.path.exists(folder / given) or "\0" in given:
        found = [given]
    else:
        found = glob.glob(given, root_dir=folder, recursive=True)
    files = [
        x for x in found if os.path.isfile(folder / x) and (folder / x).resolve() != spec.resolve()
    ]
    if not files:
        remedy = f"Give a file, folder or pattern, relative to {os.path.abspath(folder)}"
        raise entry.error(f"no file matches {entry.text()!r}", remedy)
    return sorted(files)

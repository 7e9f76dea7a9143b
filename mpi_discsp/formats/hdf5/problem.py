"""Problems in HDF5. A problem file and a run file have the same `/problem` group."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Final

import numpy as np

from mpi_discsp.formats.hdf5.input import GroupReader, Source, opened, reading, require
from mpi_discsp.formats.hdf5.output import GroupWriter, created
from mpi_discsp.formats.hdf5.schedule import read_schedule, write_schedule
from mpi_discsp.formats.hdf5.stored import BlockReader, KeptFile
from mpi_discsp.formats.hdf5.texts import StoredTexts, encoded
from mpi_discsp.formats.hdf5.validation import validate_constraints
from mpi_discsp.model.arrays import IntArray, offsets_of
from mpi_discsp.model.constraints.base import MAX_KINDS
from mpi_discsp.model.domain import Domain, Label
from mpi_discsp.model.limits import MAX_AGENTS, MAX_CONSTRAINTS, MAX_VARIABLES
from mpi_discsp.model.names import Numbered
from mpi_discsp.model.objective.prices import MAX_PRICE
from mpi_discsp.model.parts.part import Part
from mpi_discsp.model.problem import ConstraintColumns, Problem

# Spelling out what each constraint says is worth its time only up to these sizes.
_MOST_SPELT_CONSTRAINTS: Final = 2_000
_MOST_SPELT_PARAMETERS: Final = 100_000
_LONGEST_SPELT_NAME: Final = 200
_MOST_DECODED: Final = 100_000  # A longer list of names is decoded only on demand.


def write_problem_file(problem: Problem, path: str | Path, force: bool = True) -> None:
    with created(path, "problem", force) as root:
        write_problem(root.group("problem"), problem)


def read_problem_file(
    source: Source, in_blocks: bool = False, partitioned: bool = False
) -> Problem:
    """Return the problem in a problem file or a run file, given by its path or as a binary file.

    With `in_blocks`, the columns of a large file stay in it, as `model/blocks.py` describes.
    """
    if in_blocks and isinstance(source, str | os.PathLike) and (file := KeptFile.if_large(source)):
        with reading(file.name):
            if "part" not in file.problem():
                return read_problem(file.problem(), partitioned, BlockReader(file))
    with opened(source) as root:
        return read_problem(root.group("problem"), partitioned)


def write_problem(
    group: GroupWriter, problem: Problem, partition: tuple[IntArray, Sequence[str]] | None = None
) -> None:
    """A run gives its `partition`: each variable's owner, and the agents' names."""
    group.attributes(title=encoded(problem.title), owners_given=int(problem.owner is not None))
    group.texts("variable_names", problem.variable_names)
    if isinstance(names := problem.variable_names, Numbered):
        group.attributes(name_prefix=encoded(names.prefix), first_number=names.first)
    owner, agents = partition or (problem.owner, problem.agent_names)
    if owner is not None:
        group.array("owner", np.asarray(owner, np.int32))
        group.texts("agent_names", agents)
    _write_domains(group, problem)
    for name, column in vars(problem.constraints).items():
        group.array(name, column)
    _write_constraint_names(group, problem)
    if problem.notes:
        group.texts("notes", problem.notes)
    if problem.schedule:
        write_schedule(group.group("schedule"), problem.schedule)
    if problem.start is not None:
        group.array("start", problem.start)
    if problem.part:
        group.table("part", problem.part.arrays())
    if problem.prices:
        group.integers("priced", list(problem.prices))
        group.integers("prices", list(problem.prices.values()))
    if problem.objective:
        from mpi_discsp.formats.hdf5.objective import write_objective

        write_objective(group.group("objective"), problem.objective)


def _write_domains(group: GroupWriter, problem: Problem) -> None:
    domains = problem.domains
    group.array("domain_of", problem.domain_of)
    group.array("domain_offsets", offsets_of(np.array([len(d.intervals) for d in domains], int)))
    group.integers("domain_lows", [low for domain in domains for low, _ in domain.intervals])
    group.integers("domain_highs", [high for domain in domains for _, high in domain.intervals])
    group.array("domain_symbolic", np.array([domain.symbolic for domain in domains], np.int8))
    if problem.symbols:
        group.texts("symbols", [json.dumps(label, ensure_ascii=False) for label in problem.symbols])


def _write_constraint_names(group: GroupWriter, problem: Problem) -> None:
    columns, names = problem.constraints, problem.constraint_names
    if len(columns) <= _MOST_SPELT_CONSTRAINTS:
        words = np.diff(columns.parameter_offsets[:])[columns.parameter_row[:]].sum()
        if words <= _MOST_SPELT_PARAMETERS:
            given = list(names) or [""] * len(columns)
            names = [name or _spelt(problem, index) for index, name in enumerate(given)]
            group.array("constraint_named", np.array([bool(name) for name in given], np.int8))
            group.texts("constraint_names", names)
            return
    if len(names):
        group.texts("constraint_names", names)


def _spelt(problem: Problem, index: int) -> str:
    text = problem.constraint_name(index)
    return text if len(text) <= _LONGEST_SPELT_NAME else text[:_LONGEST_SPELT_NAME] + "..."


def read_problem(
    group: GroupReader, partitioned: bool = False, long: GroupReader | None = None
) -> Problem:
    """With `partitioned`, a run's owners are kept even if its input named none.

    The lists with an entry per variable or per constraint are read through `long`, if it is given.
    """
    long = long or group
    symbols = _read_symbols(group)
    domains = _read_domains(group, len(symbols))
    domain_of = long.integers("domain_of", np.int32, below=len(domains))
    size = len(domain_of)
    require(size <= MAX_VARIABLES, f"it has more than {MAX_VARIABLES:,} variables")
    columns = _read_constraints(long, size)
    problem = Problem(
        variable_names=read_variable_names(long, size),
        domains=domains,
        domain_of=domain_of,
        constraints=columns,
        constraint_names=_read_constraint_names(long, len(columns)),
        symbols=symbols,
        title=group.text("title") or "",
        notes=list(group.texts("notes")) if "notes" in group else (),
    )
    validate_constraints(problem)
    if "part" in group:
        agents = len(group.dataset("agent_names"))
        problem = replace(problem, part=_read_part(group.group("part"), problem, agents))
    if "start" in group:
        problem = replace(problem, start=group.integers("start", size=size))
    if "schedule" in group:
        schedule = read_schedule(group.group("schedule"), problem)
        problem = replace(problem, schedule=schedule)
    if "priced" in group:
        priced = group.integers("priced", below=len(columns)).tolist()
        prices = group.integers("prices", size=len(priced), below=MAX_PRICE + 1).tolist()
        problem = replace(problem, prices=dict(zip(priced, prices, strict=True)))
    if "objective" in group:
        from mpi_discsp.formats.hdf5.objective import with_objective

        terms = group.group("objective")
        problem = with_objective(terms, problem, _read_constraints(terms, size))
    if partitioned or ("owner" in group and group.integer("owners_given", 1)):
        names = group.texts("agent_names")
        require(len(names) <= MAX_AGENTS, f"it has more than {MAX_AGENTS:,} agents")
        owner = long.integers("owner", np.int32, size=size, below=len(names))
        problem = replace(problem, owner=owner, agent_names=list(names))
    require(problem.owner is not None or not problem.part, "it is a part without owners")
    return problem


def _read_part(group: GroupReader, problem: Problem, agents: int) -> Part:
    limits = group.integers("id_limits", size=2, below=MAX_CONSTRAINTS + 1)
    arrays = {"id_limits": limits, "holders": group.integers("holders", below=agents)}
    require(len(arrays["holders"]), "it is nobody's part")
    counts = {"variable_ids": problem.size, "constraint_ids": len(problem.constraints)}
    for (name, count), limit in zip(counts.items(), limits.tolist(), strict=True):
        arrays[name] = group.integers(name, size=count if limit else 0, below=limit)
    return Part.of_arrays(arrays)


def read_variable_names(group: GroupReader, size: int) -> Sequence[str]:
    if (prefix := group.text("name_prefix")) is not None:
        numbered = Numbered(prefix, group.integer("first_number"), size)
        ends = slice(0, size, max(size - 1, 1))
        agree = list(group.texts("variable_names", size, ends)) == numbered[ends]
        require(agree, "the variable names do not follow their pattern")
        return numbered
    names = group.texts("variable_names", size)
    require(_all_differ(names), "two variables have the same name")
    return _listed_if_few(names)


def _all_differ(names: StoredTexts) -> bool:
    """Hashes take less memory than the names, of which only those with equal hashes are held."""
    hashes = np.fromiter(map(hash, names.array), np.int64, len(names))
    hashes.sort()
    shared = set(hashes[1:][hashes[1:] == hashes[:-1]].tolist())
    alike = [name for name in names.array if hash(name) in shared] if shared else []
    return len(set(alike)) == len(alike)


def _listed_if_few(texts: StoredTexts) -> Sequence[str]:
    return list(texts) if len(texts) <= _MOST_DECODED else texts


def _read_symbols(group: GroupReader) -> list[Label]:
    symbols = [json.loads(text) for text in group.texts("symbols")] if "symbols" in group else []
    require(all(isinstance(label, Label) for label in symbols), "a symbol is not a plain value")
    return symbols


def _read_domains(group: GroupReader, symbols: int) -> list[Domain]:
    lows = group.integers("domain_lows").tolist()
    highs = group.integers("domain_highs", size=len(lows)).tolist()
    intervals = list(zip(lows, highs, strict=True))
    symbolic = group.integers("domain_symbolic", below=2).tolist()
    spans = pairwise(group.offsets("domain_offsets", len(lows), len(symbolic)).tolist())
    domains = [
        Domain.union(intervals[start:stop], bool(flag))
        for (start, stop), flag in zip(spans, symbolic, strict=True)
    ]
    known = all(d.low >= 0 and d.high < symbols for d in domains if d.symbolic)
    require(known, "a domain holds a symbol that the file lacks")
    return domains


def _read_constraints(group: GroupReader, variables: int) -> ConstraintColumns:
    kinds = group.integers("kinds", np.int8, below=MAX_KINDS)
    require(len(kinds) <= MAX_CONSTRAINTS, f"it has more than {MAX_CONSTRAINTS:,} constraints")
    scopes = group.integers("scopes", np.int32, below=variables)
    parameters = group.integers("parameters")
    offsets = group.offsets("parameter_offsets", len(parameters))
    return ConstraintColumns(
        kinds,
        group.offsets("scope_offsets", len(scopes), len(kinds)),
        scopes,
        group.integers("parameter_row", np.int32, size=len(kinds), below=len(offsets) - 1),
        offsets,
        parameters,
    )


def _read_constraint_names(group: GroupReader, size: int) -> Sequence[str]:
    if "constraint_names" not in group:
        return ()
    names = group.texts("constraint_names", size)
    if "constraint_named" not in group:
        return _listed_if_few(names)
    named = group.integers("constraint_named", size=size, below=2)[:].tolist()
    if not any(named):
        return ()
    return [name if flag else "" for name, flag in zip(names, named, strict=True)]

"""Writes the run file, laid out as docs/run-file.md says."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import cast

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.formats.hdf5.output import GroupWriter, created
from mpi_discsp.formats.hdf5.problem import write_problem
from mpi_discsp.model.arrays import IntArray, offsets_of
from mpi_discsp.model.problem import Problem
from mpi_discsp.results.provenance import Provenance
from mpi_discsp.results.run_file.checkpoint import write_checkpoint
from mpi_discsp.results.run_file.reader import CORE_FACTS, SUSPECT_FACTS
from mpi_discsp.results.run_file.record import Record
from mpi_discsp.runtime.outcome import PHASES, SCORE_COLUMNS, Core, Outcome, Score, Suspect


def write_run(
    path: str | Path,
    problem: Problem,
    outcome: Outcome,
    provenance: Provenance,
    force: bool = False,
) -> None:
    """Write it whole or not at all. A full disk is an InputError, and harms no earlier file."""
    record = Record.of(outcome, provenance).to_json()
    with created(path, "run", force) as root:
        _write_attributes(root, outcome, provenance)
        root.texts("record", [record])
        write_problem(root.group("problem"), problem, (outcome.owner, outcome.agent_names))
        solution = root.group("solution")
        solution.array("values", outcome.values, is_solution=int(outcome.status == "satisfiable"))
        solution.array("violated", outcome.violated)
        if outcome.solutions is not None:
            listed = cast("IntArray", outcome.solutions)
            solution.array("listed", listed, all_found=int(outcome.all_found))
        _write_traces(root, outcome)
        root.table("counters", outcome.counters).attributes(phases=" ".join(PHASES))
        root.table("traffic", outcome.traffic)
        if outcome.score:
            _write_score(root.group("objective"), outcome.score, outcome.score_trace)
        if outcome.copy_counts:
            root.table("copies", outcome.copy_counts)
        if outcome.cores:
            _write_subproblems(root.group("cores"), outcome.cores, CORE_FACTS)
        if outcome.suspects:
            _write_subproblems(root.group("suspects"), outcome.suspects, SUSPECT_FACTS)
        if outcome.state:
            write_checkpoint(root.group("checkpoint"), problem, outcome, record)


def _write_attributes(root: GroupWriter, outcome: Outcome, provenance: Provenance) -> None:
    counts = "ranks copies pooled_agents messages bytes cycles breakouts checks nccc conflicts"
    root.attributes(
        status=outcome.status,
        stopped_by=outcome.stopped_by,
        options=json.dumps(asdict(outcome.options)),
        seed=outcome.options.seed,
        command=provenance.command_line,
        input_hash=provenance.input_hash,
        versions=json.dumps(dict(provenance.versions)),
        host=provenance.host,
        date=provenance.date,
        slurm_job_id=provenance.slurm_job_id,
        **{name: int(getattr(outcome, name)) for name in counts.split()},
    )


def _write_score(group: GroupWriter, score: Score, trace: NDArray[np.float64]) -> None:
    facts = {name: math.nan if fact is None else fact for name, fact in vars(score).items()}
    group.attributes(**facts)
    group.table("trace", dict(zip(SCORE_COLUMNS, trace.T, strict=True)))


def _write_traces(root: GroupWriter, outcome: Outcome) -> None:
    breakout, search = root.group("breakout"), root.group("search")
    breakout.array("weights", outcome.weights)
    breakout.table("increments", outcome.increments).attributes(stride=outcome.increment_stride)
    breakout.table("trace", outcome.cycle_trace).attributes(stride=outcome.cycle_stride)
    breakout.array("switches", outcome.switches)
    search.array("order", outcome.order)
    if outcome.joined:
        search.table("joined", outcome.joined)
    search.table("trace", outcome.search_trace).attributes(stride=outcome.search_stride)


def _write_subproblems(
    group: GroupWriter, parts: Sequence[Core] | Sequence[Suspect], facts: Sequence[str]
) -> None:
    for noun in ("variable", "constraint"):
        rows = [np.asarray(getattr(part, f"{noun}s"), np.int32) for part in parts]
        group.array(f"{noun}s", np.concatenate(rows))
        group.array(f"{noun}_offsets", offsets_of(np.array([len(row) for row in rows])))
    for name in facts:
        group.integers(name, [getattr(part, name) for part in parts])

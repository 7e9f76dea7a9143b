"""The group `/checkpoint`: what a stopped run needs to go on.

The kernels take these arrays on trust. So a seal ties them to the problem and options that they
were made for, and a file that has been edited since is refused.
"""

from __future__ import annotations

import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mpi_discsp.agent.options import Options
from mpi_discsp.errors import InputError
from mpi_discsp.formats.hdf5.input import GroupReader, opened, require
from mpi_discsp.formats.hdf5.output import GroupWriter
from mpi_discsp.formats.hdf5.problem import read_problem_file
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.problem import Problem
from mpi_discsp.results.provenance import Provenance
from mpi_discsp.results.run_file.record import Record
from mpi_discsp.runtime.checkpoints import migrated
from mpi_discsp.runtime.outcome import Outcome

_BLOCK = 1 << 18


class Checkpoint(NamedTuple):
    problem: Problem  # It has the run's owners, whether its input named any or not.
    options: Options
    state: dict[str, IntArray]
    provenance: Provenance
    notes: list[str]  # These tell what migrating it to this release has cost.


def write_checkpoint(group: GroupWriter, problem: Problem, outcome: Outcome, record: str) -> None:
    group.attributes(seal=_seal(problem, outcome.owner, outcome.state, record))
    for key, array in outcome.state.items():
        group.array(key.replace("%", "%25").replace("/", "%2F"), array)


def read_checkpoint(path: str | Path) -> Checkpoint:
    with opened(path) as root:
        text = record_text(root)
        record = Record.from_json(text)
        if "checkpoint" not in root:
            if record.status == "unknown":
                raise InputError("this run left nothing to continue", "Solve the problem anew")
            raise InputError(
                f"this run is finished: the problem is {record.status}",
                "See its result with `mpi-discsp show`",
            )
        problem = read_problem_file(path, in_blocks=True, partitioned=True)
        group = root.group("checkpoint")
        state = {
            name.replace("%2F", "/").replace("%25", "%"): group.numbers(name)
            for name in group.names()
        }
        assert problem.owner is not None
        sealed = group.integer("seal") == _seal(problem, problem.owner, state, text)
        require(sealed, "it was changed after the run wrote it")
        state, notes = migrated(problem, state)
    return Checkpoint(problem, record.options, state, record.provenance, notes)


def record_text(root: GroupReader) -> str:
    if root.text("format") != "mpi-discsp run":
        raise InputError("this is not a run file", "Give a file that `mpi-discsp solve` wrote")
    return root.texts("record", 1)[0]


def _seal(problem: Problem, owner: IntArray, state: Mapping[str, IntArray], record: str) -> int:
    """Return a CRC-32 of the values, whatever the width and byte order in which they are held."""
    shapes = sorted((key, np.shape(array)) for key, array in state.items())
    seal = zlib.crc32(f"{record}{shapes}".encode())
    intervals = [np.array(domain.intervals, np.int64) for domain in problem.domains]
    columns = [*intervals, problem.domain_of, owner, *vars(problem.constraints).values()]
    columns += [np.array(sorted(problem.prices.items()), np.int64)]
    if problem.part:
        columns += problem.part.arrays().values()
    if problem.objective:
        from mpi_discsp.formats.hdf5.objective import stored

        facts, arrays = stored(problem.objective)
        seal, columns = zlib.crc32(facts.encode(), seal), [*columns, *arrays.values()]
    for array in columns + [state[key] for key, _ in shapes]:
        flat = array if array.ndim == 1 else np.ravel(array)  # a column may be in a file
        for start in range(0, len(flat), _BLOCK):
            wide = flat[start : start + _BLOCK].astype("<f8" if flat.dtype.kind == "f" else "<i8")
            seal = zlib.crc32(wide.data, seal)
    return seal

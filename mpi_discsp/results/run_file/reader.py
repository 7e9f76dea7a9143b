"""Reads the parts of a run file, each checked against the sizes of its problem."""

from __future__ import annotations

from itertools import pairwise
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.formats.hdf5.input import GroupReader, require
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.runtime.outcome import PHASES, SCORE_COLUMNS, Core, Suspect

COUNT: Final = 2**63  # A count is below this, and is not negative.
CORE_FACTS: Final = ("minimal", "smallest")  # These are attributes, and columns in the file.
SUSPECT_FACTS: Final = ("weight_sum", "breakouts")


class Sizes(NamedTuple):
    variables: int
    constraints: int
    agents: int

    @classmethod
    def of(cls, root: GroupReader) -> Sizes:
        problem = root.group("problem")
        return cls(*(len(problem.dataset(name)) for name in ("domain_of", "kinds", "agent_names")))


def read_columns(group: GroupReader, **bounds: int) -> dict[str, IntArray]:
    """Return equally long columns, each from 0 to below its bound."""
    columns: dict[str, IntArray] = {}
    rows = None
    for name, bound in bounds.items():
        columns[name] = group.integers(name, size=rows, below=bound)
        rows = len(columns[name])
    return columns


def read_counters(root: GroupReader, sizes: Sizes) -> dict[str, IntArray]:
    group = root.group("counters")
    counters = {name: group.numbers(name) for name in ("messages", "bytes", "checks")}
    for name, counts in counters.items():
        fits = counts.shape == (sizes.agents, len(PHASES)) and counts.dtype.kind == "i"
        fault = f"{group.path(name)} lacks a count per agent and phase"
        require(fits and (counts >= 0).all(), fault)
    return counters


def read_score_trace(root: GroupReader) -> dict[str, NDArray[np.float64]]:
    group = root.group("objective").group("trace")
    columns = {name: group.numbers(name).astype(np.float64) for name in SCORE_COLUMNS}
    shapes = {column.shape for column in columns.values()}
    require(len(shapes) == 1 == len(min(shapes)), "the objective's trace has uneven columns")
    return columns


def read_cores(root: GroupReader, sizes: Sizes) -> tuple[Core, ...]:
    parts = _subproblems(root, "cores", sizes, CORE_FACTS)
    return tuple(Core(x, c, bool(minimal), bool(smallest)) for x, c, minimal, smallest in parts)


def read_suspects(root: GroupReader, sizes: Sizes) -> tuple[Suspect, ...]:
    parts = _subproblems(root, "suspects", sizes, SUSPECT_FACTS)
    return tuple(Suspect(*part) for part in parts)


def _subproblems(
    root: GroupReader, name: str, sizes: Sizes, facts: tuple[str, str]
) -> list[tuple[IntArray, IntArray, int, int]]:
    if name not in root:
        return []
    group = root.group(name)
    first, second = read_columns(group, **dict.fromkeys(facts, COUNT)).values()

    def rows(noun: str, bound: int) -> list[IntArray]:
        items = group.integers(f"{noun}s", below=bound)
        offsets = group.offsets(f"{noun}_offsets", len(items), len(first))
        return [items[start:stop] for start, stop in pairwise(offsets)]

    variables = rows("variable", sizes.variables)
    constraints = rows("constraint", sizes.constraints)
    return list(zip(variables, constraints, first.tolist(), second.tolist(), strict=True))

"""Prepares a problem for a text format that may lack some of its global constraints."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

import numpy as np

from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.constraints.registry import class_of
from mpi_discsp.model.lowering.decomposing import compound_constraints
from mpi_discsp.model.lowering.spelling_out import spelt_out
from mpi_discsp.model.problem import Problem


def fitted(problem: Problem, format: str) -> tuple[Problem, list[str]]:
    """Return a problem that the format's writer can take, and a note on what it cannot keep.

    A writer states what it lacks as an expression. What has none is decomposed here.
    """
    columns = problem.constraints
    flexible = np.flatnonzero(columns.kinds == Kind.FLEXIBLE_CUMULATIVE)
    doubtful = sorted([*compound_constraints(columns).tolist(), *flexible.tolist()])
    if not doubtful:
        return problem, []
    keeps = _keeps(problem, format)
    lacking = {i: class_of(int(columns.kinds[i])) for i in doubtful if not keeps(i)}
    if not lacking:
        return problem, []
    counts = Counter(kind.kind_name for kind in lacking.values())
    listed = ", ".join(f"{name} ({count:,})" for name, count in counts.items())
    note = f"the format lacks some constraints, which were decomposed: {listed}"
    simpler = spelt_out(problem, (i for i, kind in lacking.items() if not kind.has_expression))
    if added := simpler.size - problem.size:
        first = simpler.name(problem.size)
        note += f"; that added {added:,} to the variables, the first being {first}"
    return simpler, [note]


def _keeps(problem: Problem, format: str) -> Callable[[int], bool]:
    if format == "xcsp3":
        from mpi_discsp.formats.xcsp.writer3 import Xcsp3Writer

        return Xcsp3Writer(problem).keeps
    if format == "toml":
        from mpi_discsp.formats.toml.plan_writer import PlanItems
        from mpi_discsp.formats.toml.spelling import Speller

        covered, speller = PlanItems(problem).covered, Speller(problem)
        return lambda index: index in covered or speller.keeps(problem.constraints[index])
    return lambda _: False

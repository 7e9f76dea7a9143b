"""Joins the run files of some parties into one. With all of them, it is an ordinary run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Final

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.model import check
from mpi_discsp.model.arrays import IntArray, distinct
from mpi_discsp.model.objective.objective import cost_of
from mpi_discsp.model.parts.joining import Joining
from mpi_discsp.model.problem import Problem, value_type
from mpi_discsp.results.run_file.run import Run, outcome_of
from mpi_discsp.runtime.collect import merging
from mpi_discsp.runtime.collect.reports import Rows
from mpi_discsp.runtime.collect.suspects import suspects_of
from mpi_discsp.runtime.outcome import Columns, Core, Outcome
from mpi_discsp.runtime.solution_store import SolutionStore

_BLOCK_VALUES: Final = 2**18  # Listed solutions are joined in blocks of about so many values.


def merged(runs: Sequence[Run], folder: Path) -> tuple[Problem, Outcome]:
    """Join the runs of one set. The result has no checkpoint, since its items have new numbers."""
    runs = _in_order(runs)
    joining, outcomes = Joining([run.problem for run in runs]), [*map(outcome_of, runs)]
    problem, first = joining.problem(), outcomes[0]
    values = joining.per_variable([one.values for one in outcomes])
    values = values.astype(value_type(problem.domains))
    weights = joining.per_constraint([one.weights for one in outcomes])
    traffic = merging.stacked([_rows(one.traffic) for one in outcomes], len(first.traffic))
    cores = zip(*(one.cores for one in outcomes), strict=True)
    outcome = replace(
        first,
        owner=np.asarray(problem.owner),
        values=values,
        violated=_union(joining.constraints, [one.violated for one in outcomes]),
        cores=tuple(_core(joining, shares) for shares in cores),
        weights=weights,
        solutions=_joined_solutions(joining, outcomes, values, folder),
        traffic=merging.named(np.unique(traffic, axis=0), " ".join(first.traffic)),
    )
    outcome = _with_traces(outcome, outcomes, joining, is_part=problem.part is not None)
    if outcome.status == "satisfiable":
        _check_solution(problem, outcome)
    steps = np.zeros(len(problem.agent_names), np.int64)
    for run, one in zip(runs, outcomes, strict=True):
        steps[_holders(run)] = max((suspect.breakouts for suspect in one.suspects), default=0)
    suspects = suspects_of(problem, weights, steps) if steps.any() else ()
    return problem, replace(outcome, suspects=suspects)


def _joined_solutions(
    joining: Joining, parts: Sequence[Outcome], values: IntArray, folder: Path
) -> SolutionStore | None:
    if not (listed := [one.solutions for one in parts if one.solutions is not None]):
        return None
    store, step = SolutionStore(folder), max(1, _BLOCK_VALUES // max(len(values), 1))
    for start in range(0, max(len(listed[0]), 1), step):
        block = joining.per_variable([rows[start : start + step] for rows in listed])
        store.append(block.astype(values.dtype))
    return store


def _holders(run: Run) -> list[int]:
    assert run.problem.part is not None
    return list(run.problem.part.holders)


def _in_order(runs: Sequence[Run]) -> list[Run]:
    file_of: dict[int, Run] = {}
    for run in runs:
        for agent in _holders(run):
            if (other := file_of.setdefault(agent, run)) is not run:
                name = run.agent_names[agent]
                cause = f"{other.path} and {run.path} both have the part of {name!r}"
                raise InputError(cause, "Give each party's file once")
    return sorted(runs, key=_holders)


def _rows(columns: Columns) -> IntArray:
    return np.column_stack([*columns.values()])


def _union(numberings: Sequence[IntArray], items: Sequence[IntArray]) -> IntArray:
    renumbered = [new[some] for new, some in zip(numberings, items, strict=True)]
    return distinct(np.concatenate(renumbered).astype(np.int64))


def _core(joining: Joining, shares: Sequence[Core]) -> Core:
    variables = _union(joining.variables, [share.variables for share in shares])
    constraints = _union(joining.constraints, [share.constraints for share in shares])
    return replace(shares[0], variables=variables, constraints=constraints)


def _with_traces(
    outcome: Outcome, parts: Sequence[Outcome], joining: Joining, is_part: bool
) -> Outcome:
    rises, joined, is_listed = [], [], np.zeros(len(outcome.weights), np.bool_)
    numbered = zip(parts, joining.variables, joining.constraints, strict=True)
    for one, variables, constraints in numbered:
        raised = constraints[one.increments["constraint"]]
        rows = _rows({**one.increments, "constraint": raised})
        rises.append(Rows(rows[~is_listed[raised]], one.increment_stride))
        is_listed[constraints] = True  # Each owner of a constraint has all its rises.
        joined.append(np.column_stack([_rows(one.joined), variables[one.order]]))
    cycles = [Rows(_rows(one.cycle_trace), one.cycle_stride) for one in parts]
    steps = [Rows(_rows(one.search_trace), one.search_stride) for one in parts]
    increments, increment_stride = merging.increments(rises, outcome.breakouts)
    cycle_trace, cycle_stride = merging.cycle_trace([trace for trace in cycles if len(trace.rows)])
    search_trace, search_stride = merging.search_trace(steps)
    order = merging.search_order(joined)  # A row has a team, a time and a variable.
    return replace(
        outcome,
        increments=increments,
        increment_stride=increment_stride,
        cycle_trace=cycle_trace,
        cycle_stride=cycle_stride,
        search_trace=search_trace,
        search_stride=search_stride,
        order=order[:, -1].copy(),
        joined=merging.named(order, "team time") if is_part else {},
    )


def _check_solution(problem: Problem, outcome: Outcome) -> None:
    """Check the joined solution, which no party has seen as a whole."""
    values, objective, score = outcome.values, problem.objective, outcome.score
    is_valid = not len(check.outside_domains(problem.domains, problem.domain_of, values))
    is_valid = is_valid and not len(check.violated(problem.constraints, values))
    if is_valid and objective and score and not problem.part:
        is_valid = objective.shown(cost_of(problem, values)) == score.value
    if not is_valid:
        cause = "the files' values do not make the solution that they claim"
        raise InputError(cause, "Give the files as the run wrote them")

"""An objective as TOML: a setting for what is stated outright, and entries for soft constraints."""

from __future__ import annotations

from collections.abc import Iterator

from mpi_discsp.errors import InputError
from mpi_discsp.formats.toml.spelling import Speller
from mpi_discsp.model.expressions.tree import Op, call
from mpi_discsp.model.objective.objective import FIRM, Objective
from mpi_discsp.model.objective.spelling import measure_expression
from mpi_discsp.model.objective.terms import Amount, CostTable, Penalty
from mpi_discsp.model.problem import Problem


def settings(problem: Problem) -> dict[str, object]:
    if (objective := problem.objective) is None:
        return {}
    speller, parts = Speller(problem), list[object]()
    if (measure := objective.measure) in problem.variable_names:
        parts.append(speller.number(measure_expression(problem, measure)))
    elif measure:
        parts.append(measure)
    peaks = [peak if objective.sign > 0 else call(Op.NEG, peak) for peak in objective.peaks]
    worst = {"worst": [*map(speller.number, peaks)]} if peaks and problem.part else {}
    if peaks and not problem.part:
        extreme = call(Op.MAX if objective.sign > 0 else Op.MIN, *peaks)
        parts.append(speller.number(extreme if len(peaks) > 1 else peaks[0]))
    for term in objective.terms:
        if isinstance(term, Amount):
            text, weight = speller.number(term.expr), objective.value(1)
            parts.append(text if weight == 1 else {"expression": text, "weight": weight})
    return {objective.sense: parts[0] if len(parts) == 1 else parts, **worst}


def soft_entries(problem: Problem) -> Iterator[dict[str, object]]:
    if (objective := problem.objective) is None:
        return
    speller = Speller(problem)
    for term in objective.terms:
        name = {"name": term.name} if term.name else {}
        if isinstance(term, Penalty):
            if not (term.constraint.has_expression or speller.keeps(term.constraint)):
                cause = f"TOML has no way to state a soft {term.constraint.kind_name} of this shape"
                raise InputError(cause, "Write HDF5")
            fields = speller.fields(term.constraint)
            yield {**name, **fields, "weight": _cost(objective, term.weight)}
        elif isinstance(term, CostTable):
            yield {**name, **_table(problem, objective, term)}


def _table(problem: Problem, objective: Objective, table: CostTable) -> dict[str, object]:
    domains = [*map(problem.domain, table.scope)]
    rows = [
        [*map(problem.label, table.scope, row), _cost(objective, cost)]
        for row, cost in zip(table.rows.tolist(), table.costs.tolist(), strict=True)
        if all(value in domain for value, domain in zip(row, domains, strict=True))
    ]
    names = [*map(problem.name, table.scope)]
    return {"variables": names, "costs": rows, "default": _cost(objective, table.default)}


def _cost(objective: Objective, cost: int) -> int | float:
    return objective.sign * objective.value(cost)


def relax_value(price: int) -> int | bool:
    return False if price == FIRM else price

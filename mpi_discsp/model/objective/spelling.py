"""An objective as plain expressions, for a file format that has nothing better."""

from __future__ import annotations

from collections.abc import Iterator

from mpi_discsp.errors import InputError
from mpi_discsp.model.expressions.logic import all_of
from mpi_discsp.model.expressions.tree import Expr, Op, Var, call
from mpi_discsp.model.objective.objective import COLORS
from mpi_discsp.model.objective.terms import Amount, Penalty, Term
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.modes import Task


def term_expression(term: Term) -> Expr:
    if isinstance(term, Amount):
        return term.expr
    if isinstance(term, Penalty):
        if not term.constraint.has_expression:
            cause = f"the format has no way to state a soft {term.constraint.kind_name}"
            raise InputError(cause, "Write TOML or HDF5")
        return call(Op.IF, term.constraint.as_expression(), 0, term.weight)
    extra_costs = (term.costs - term.default).tolist()
    return call(Op.ADD, term.default, 0, *_differences(term.scope, term.rows.tolist(), extra_costs))


def _differences(scope: tuple[int, ...], rows: list[list[int]], costs: list[int]) -> Iterator[Expr]:
    for row, cost in zip(rows, costs, strict=True):
        if cost:
            tests = [call(Op.EQ, Var(x), value) for x, value in zip(scope, row, strict=True)]
            yield call(Op.IF, all_of(tests), cost, 0)


def measure_expression(problem: Problem, measure: str) -> Expr:
    if measure == COLORS:
        greatest = _greatest([*map(Var, range(problem.size))] or [-1])
        return call(Op.ADD, greatest, 1 - (problem.domain(0).low if problem.size else 0))
    schedule = problem.schedule
    assert schedule is not None
    tasks = (Task.of(x, schedule.durations, schedule.choices) for x in schedule.durations)
    origin = schedule.origin
    return _greatest(
        [call(Op.IF, t.presence(), t.end(), origin) if t.is_optional else t.end() for t in tasks]
    )


def _greatest(exprs: list[Expr]) -> Expr:
    return call(Op.MAX, *exprs) if len(exprs) > 1 else exprs[0]


def cost_expressions(problem: Problem) -> list[Expr]:
    """Return expressions that add up to the cost."""
    objective = problem.objective
    assert objective is not None
    whole = [_greatest(list(objective.peaks))] if objective.peaks else []
    if objective.measure:
        whole.append(measure_expression(problem, objective.measure))
    scaled = [call(Op.MUL, objective.unit, expr) if objective.decimals else expr for expr in whole]
    return [*scaled, *map(term_expression, objective.terms)]

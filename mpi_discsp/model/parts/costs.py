"""Makes one objective of the parties' own: the sum of their costs, with a shared one counted once.

They must agree on its sense and its measure, and they count in the finest unit that any has.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.model.expressions.tree import Op, call, magnitude
from mpi_discsp.model.limits import MAX_INTERMEDIATE
from mpi_discsp.model.objective.objective import COLORS, COST, MAKESPAN, Objective
from mpi_discsp.model.objective.terms import Amount, Penalty, Term
from mpi_discsp.model.parts.disagreement import disagreement
from mpi_discsp.model.parts.forms import expression_form, term_form
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.parts.sharing import Shared, cost_scopes
from mpi_discsp.model.problem import Problem

_NO_MEASURE = "no measure"


class _Stance(NamedTuple):
    """What a party with an objective tells all others about it."""

    sense: str | None  # Soft constraints alone go with either.
    measure: str
    decimals: int
    most: int | None


def with_common_objective(problem: Problem, shared: dict[int, Shared], parties: Parties) -> Problem:
    """Return the part with an objective, if any party has one."""
    told = parties.everyones(_stance(problem.objective) if problem.objective else None)
    if not (stances := [stance for stance in told if stance]):
        return problem
    own, names = problem.objective or Objective(), problem.agent_names
    senses = [stance.sense if stance else None for stance in told]
    sense = _agreed(senses, names, "the objective")
    measure = _common_measure(problem, max(stance.measure for stance in stances), parties)
    has_costs = parties.any(own.terms or own.peaks)
    if measure == COLORS and has_costs:
        raise InputError("colours cannot be counted beside other costs", "Leave out one of them")
    decimals = max(stance.decimals for stance in stances)
    scale, name = 10 ** (decimals - own.decimals), "utility" if sense == "maximize" else COST
    ceilings = [(s.most + 1) * 10 ** (decimals - s.decimals) for s in stances if s.most is not None]
    common = Objective(
        name=measure if measure and not has_costs else name,
        terms=tuple(_scaled(problem, term, scale) for term in own.terms),
        peaks=own.peaks,
        measure=measure,
        sign=-1 if sense == "maximize" else 1,
        decimals=decimals,
        rounded=parties.sums([own.rounded * scale])[0],
        most=min(ceilings) - 1 if ceilings else None,
    )
    problem = replace(problem, objective=common)
    _compare_costs(problem, shared, parties)
    return problem


def _stance(own: Objective) -> _Stance:
    has_amounts = own.peaks or own.measure or any(isinstance(t, Amount) for t in own.terms)
    sense = own.sense if has_amounts or own.sign < 0 else None
    return _Stance(sense, own.measure, own.decimals, own.most)


def _agreed(answers: Sequence[str | None], names: Sequence[str], item: str) -> str | None:
    """A party that answers None goes along with the others."""
    given = [(name, text) for name, text in zip(names, answers, strict=True) if text is not None]
    for name, text in given:
        if text != given[0][1]:
            detail = f"one has {given[0][1]}, and the other {text}"
            raise disagreement(given[0][0], name, item, detail, "State it alike in both parts")
    return given[0][1] if given else None


def _common_measure(problem: Problem, measure: str, parties: Parties) -> str:
    """Every party whose variables it would measure must have asked for it."""
    if not measure:
        return ""
    tasks = problem.schedule.durations if problem.schedule else ()
    is_measured = problem.is_own[[*tasks]].any() if measure == MAKESPAN else problem.size
    answer = (problem.objective.measure if problem.objective else "") or _NO_MEASURE
    if answer == COLORS and problem.size:
        answer += f" from {problem.domain(0).low} to {problem.domain(0).high}"
    answers = parties.everyones(answer if is_measured or answer != _NO_MEASURE else None)
    _agreed([a and a.partition(" from ")[0] for a in answers], problem.agent_names, "the objective")
    _agreed([a if a and " from " in a else None for a in answers], problem.agent_names, "colours")
    if measure == MAKESPAN and not parties.any(is_measured):
        raise InputError("there are no tasks, and so no makespan", "Minimise an expression")
    return measure


def _scaled(problem: Problem, term: Term, scale: int) -> Term:
    if scale == 1:
        return term
    if isinstance(term, Amount):
        reach = magnitude(term.expr, lambda x: problem.domain(x).magnitude)
        scaled: Term = replace(term, expr=call(Op.MUL, scale, term.expr))
    elif isinstance(term, Penalty):
        reach, scaled = term.weight, replace(term, weight=scale * term.weight)
    else:
        reach = max(abs(term.default), int(np.abs(term.costs).max(initial=0)))
        scaled = replace(term, costs=scale * term.costs, default=scale * term.default)
    assert problem.objective is not None
    if reach * scale * len(problem.objective.terms) > MAX_INTERMEDIATE:
        cause = "the costs of one party are too large to be counted with the decimals of another"
        raise InputError(cause, "Scale them down, or give fewer decimals")
    return scaled


def _compare_costs(problem: Problem, shared: dict[int, Shared], parties: Parties) -> None:
    assert problem.part is not None and problem.objective is not None
    objective, ids = problem.objective, problem.part.variables.numbers
    common = sorted({index for some in shared.values() for index in some.costs.tolist()})
    count = len(objective.terms)
    terms = [objective.terms[index] for index in common if index < count]
    peaks = [objective.peaks[index - count] for index in common if index >= count]
    by_id = Objective(terms=terms, peaks=peaks).renumbered(ids)
    forms = [*map(term_form, by_id.terms), *map(expression_form, by_id.peaks)]
    form_of = dict(zip(common, forms, strict=True))
    letters = {a: Counter(map(form_of.get, some.costs.tolist())) for a, some in shared.items()}
    heard = parties.exchange(letters)
    for agent, own in letters.items():
        lacking = own - heard.get(agent, Counter())
        for index in (index for index in shared[agent].costs.tolist() if form_of[index] in lacking):
            name = objective.terms[index].name if index < count else ""
            variables = ", ".join(repr(problem.name(x)) for x in cost_scopes(problem)[index])
            item = f"the cost {name!r}" if name else f"a cost on {variables}"
            me, other = problem.agent_names[parties.agent], problem.agent_names[agent]
            detail = f"{me!r} has it, and {other!r} has none that is the same"
            remedy = "State it alike in the part of each of its owners; it counts once"
            raise disagreement(me, other, item, detail, remedy)

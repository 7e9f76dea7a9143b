"""Cuts one agent's part out of a problem that has owners."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from mpi_discsp.model.arrays import IntArray, row_of_items
from mpi_discsp.model.expressions.folding import fold
from mpi_discsp.model.expressions.linear_form import Sum
from mpi_discsp.model.expressions.tree import Expr, Op, call, variables_of
from mpi_discsp.model.objective.objective import Objective
from mpi_discsp.model.objective.terms import Amount, Term
from mpi_discsp.model.parts.part import Part
from mpi_discsp.model.parts.sharing import cost_scopes, with_scopes
from mpi_discsp.model.problem import Problem, renumber


def addends(expr: Expr, is_own: Callable[[int], bool]) -> tuple[list[Expr], list[Expr], int]:
    """Return a sum's addends on own variables alone, its other addends, and its constant.

    Parties compare and count these one by one, so that `x + abs(y - z)` does not make x public.
    """
    total, own, others = Sum(), list[Expr](), list[Expr]()
    total.add(fold(expr), 1)
    for factor, part in total.addends():
        if factor:
            addend = part if factor == 1 else call(Op.MUL, factor, part)
            (own if all(map(is_own, variables_of(part))) else others).append(addend)
    return own, others, total.constant


def sum_of(exprs: Sequence[Expr]) -> Expr:
    return exprs[0] if len(exprs) == 1 else call(Op.ADD, *exprs)


class Cut:
    """One agent's items, by the problem's indices. Those on no variable may be given to it too."""

    def __init__(self, problem: Problem, agent: int, has_constants: bool) -> None:
        assert problem.owner is not None
        self.problem, self.agent, self._has_constants = problem, agent, has_constants
        self.is_own = np.equal(problem.owner, agent)
        columns = problem.constraints
        is_touched = (np.diff(columns.scope_offsets) == 0) & has_constants
        is_touched[row_of_items(columns.scope_offsets)[self.is_own[columns.scopes]]] = True
        self.constraints = np.flatnonzero(is_touched)
        self.objective = problem.objective and self._own_costs(problem.objective)

    def _touches(self, scope: Sequence[int]) -> bool:
        return any(self.is_own[x] for x in scope) if scope else self._has_constants

    def _own_costs(self, objective: Objective) -> Objective:
        terms = [one for term in objective.terms for one in self._own_terms(term)]
        peaks = [peak for peak in objective.peaks if self._touches(variables_of(peak))]
        return replace(objective, terms=tuple(terms), peaks=tuple(peaks))

    def _own_terms(self, term: Term) -> Iterator[Term]:
        if isinstance(term, Amount):
            own, others, constant = addends(term.expr, lambda x: bool(self.is_own[x]))
            own = [expr for expr in (*own, constant) if expr and self._touches(variables_of(expr))]
            if own:
                yield Amount(sum_of(own), term.name)
            yield from (Amount(e, term.name) for e in others if self._touches(variables_of(e)))
        elif self._touches(term.scope):
            yield term

    def variables(self, constraints: IntArray) -> IntArray:
        """Return the agent's own, and those that its costs or the given constraints mention."""
        is_seen = self.is_own.copy()
        is_seen[self.problem.constraints.take(constraints).scopes] = True
        is_seen[[*chain(*cost_scopes(replace(self.problem, objective=self.objective)))]] = True
        return np.flatnonzero(is_seen)

    def part(self, knows_foreign_tasks: bool) -> Problem:
        """It has no symbol but those of its domains, although they keep their numbers."""
        problem, variables = self.problem, self.variables(self.constraints)
        assert problem.owner is not None
        index = np.full(problem.size, -1, np.int32)
        index[variables] = np.arange(len(variables))
        places, domain_of = renumber(problem.domain_of[variables], len(problem.domains))
        domains = [problem.domains[place] for place in places.tolist()]
        codes = {code for domain in domains if domain.symbolic for code in domain}
        names, schedule, new = problem.constraint_names, problem.schedule, dict[int, int]()
        if schedule or problem.prices:
            new = {old: at for at, old in enumerate(self.constraints.tolist())}
        if schedule:
            known = variables if knows_foreign_tasks else np.flatnonzero(self.is_own)
            schedule = schedule.renumbered({x: int(index[x]) for x in known.tolist()}, new)
        return replace(
            problem,
            variable_names=[*map(problem.name, variables.tolist())],
            domains=domains,
            domain_of=domain_of,
            constraints=with_scopes(problem.constraints.take(self.constraints), index),
            constraint_names=[names[c] for c in self.constraints.tolist()] if len(names) else (),
            symbols=[label if at in codes else "" for at, label in enumerate(problem.symbols)],
            owner=problem.owner[variables],
            schedule=schedule if schedule and schedule.durations else None,
            objective=self.objective and self.objective.renumbered(index),
            prices={new[c]: price for c, price in problem.prices.items() if c in new},
            start=None,
            part=Part((self.agent,)),
        )

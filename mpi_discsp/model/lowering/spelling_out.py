"""Decomposes constraints within the source problem, for a file format that cannot state them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

import numpy as np

from mpi_discsp.model.builder import ColumnBuilder, regularised
from mpi_discsp.model.constraints import Constraint, Predicate
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Expr, Var
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.recognise import numbered, simplest_kinds


def spelt_out(problem: Problem, constraints: Iterable[int]) -> Problem:
    """Return a problem with pieces in place of some constraints, and with their hidden variables.

    Everything else keeps its number: a first piece takes its source's place, and others go last.
    """
    pieces, columns = _Pieces(problem), ColumnBuilder()
    order = list(range(len(problem.constraints)))
    names = list(problem.constraint_names) or [""] * len(order)
    for index in constraints:
        for number, piece in enumerate(pieces.of(problem.constraints[index]), 1):
            if number == 1:
                order[index] = len(problem.constraints) + len(columns)
            else:
                order.append(len(problem.constraints) + len(columns))
                names.append(numbered(names[index], number))
            columns.append(piece)
    taken = set(problem.variable_names)
    fresh = (name for number in count(1) if (name := f"hidden{number}") not in taken)
    places = {
        domain: at for at, domain in enumerate(dict.fromkeys([*problem.domains, *pieces.domains]))
    }
    old = np.array([places[domain] for domain in problem.domains], np.int32)[problem.domain_of]
    return replace(
        problem,
        variable_names=[*problem.variable_names, *(next(fresh) for _ in pieces.domains)],
        domains=list(places),
        domain_of=np.append(old, [places[domain] for domain in pieces.domains]).astype(np.int32),
        constraints=problem.constraints.followed_by(columns.build()).take(
            np.array(order, np.int64)
        ),
        constraint_names=names if any(names) else (),
        owner=None
        if problem.owner is None
        else problem.owner[[*range(problem.size), *pieces.hosts]],
    )


class _Pieces:
    """A `Decomposition` whose hidden variables follow those of the problem."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._made: list[Constraint] = []
        self.domains: list[Domain] = []
        self.hosts: list[int] = []  # Each hidden variable has the owner of such a source variable.

    def of(self, constraint: Constraint) -> list[Constraint]:
        self._made = []
        constraint.decompose(self)
        return self._made or [Predicate(1)]

    def domain(self, variable: int) -> Domain:
        size = self._problem.size
        return self._problem.domain(variable) if variable < size else self.domains[variable - size]

    def hidden(self, domain: Domain, beside: int) -> Var:
        size = self._problem.size
        self.domains.append(domain)
        self.hosts.append(beside if beside < size else self.hosts[beside - size])
        return Var(size + len(self.domains) - 1)

    def add(self, constraint: Constraint) -> None:
        assert constraint.has_expression
        self._made.append(regularised(constraint, self.domain))

    def require(self, expr: Expr) -> None:
        for constraint in simplest_kinds(expr, self.domain):
            self.add(constraint)

    def require_whole(self, expr: Expr, scope: tuple[int, ...]) -> None:
        self.add(Predicate(expr))

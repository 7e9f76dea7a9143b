"""Collects the variables and constraints that are added to a problem for the agents' sake."""

from __future__ import annotations

from mpi_discsp.model.builder import regularised
from mpi_discsp.model.constraints import Constraint, Predicate
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Expr, Var
from mpi_discsp.model.pacing import CONSTRAINT, announce
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.recognise import simplest_kinds


class Additions:
    """A `Decomposition` whose hidden variables follow those of the problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.made: list[Constraint] = []
        self.domains: list[Domain] = []
        self.owners: list[int] = []  # They are 0 if the problem has no owners.

    def domain(self, variable: int) -> Domain:
        size = self.problem.size
        return self.problem.domain(variable) if variable < size else self.domains[variable - size]

    def owner(self, variable: int) -> int:
        problem = self.problem
        if variable >= problem.size:
            return self.owners[variable - problem.size]
        return 0 if problem.owner is None else int(problem.owner[variable])

    def hidden(self, domain: Domain, beside: int) -> Var:
        return self.hidden_at(domain, self.owner(beside))

    def hidden_at(self, domain: Domain, agent: int) -> Var:
        self.domains.append(domain)
        self.owners.append(agent)
        return Var(self.problem.size + len(self.domains) - 1)

    def add(self, constraint: Constraint) -> None:
        announce(CONSTRAINT)
        self.made.append(regularised(constraint, self.domain))

    def require(self, expr: Expr) -> None:
        for constraint in simplest_kinds(expr, self.domain):
            self.add(constraint)

    def require_whole(self, expr: Expr) -> None:
        self.add(Predicate(expr))

    def take(self) -> list[Constraint]:
        """Return the constraints made since the last call."""
        made, self.made = self.made, []
        return made

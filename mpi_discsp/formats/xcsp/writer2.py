"""Writes a problem in FRODO's dialect of XCSP 2.1."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from html import escape
from itertools import product
from math import prod

from mpi_discsp.formats.xcsp.identifiers import Identifiers
from mpi_discsp.formats.xcsp.notation import Notation, condition_of, domain_text
from mpi_discsp.model.constraints import ANY, AllDifferent, Constraint, Cumulative, Kind, Table
from mpi_discsp.model.expressions.tree import variables_of
from mpi_discsp.model.problem import Problem

_MOST_SPELT_OUT = 10**5  # A table whose stars stand for more rows is written as a predicate.


class FrodoWriter:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._identifiers = identifiers = Identifiers()
        self._names = identifiers.for_names(problem.variable_names, "x")
        identifiers.keep_labels(problem, self._names)
        if problem.owner is None:
            self._agents = [identifiers.fresh(f"agent_{name}") for name in self._names]
            self._owners = self._agents
        else:
            self._agents = identifiers.for_names(problem.agent_names, "agent")
            self._owners = [self._agents[owner] for owner in problem.owner.tolist()]
        given = enumerate(identifiers.for_constraints(problem), 1)
        self._ids = [name or identifiers.fresh(f"c{number}") for number, name in given]
        self._relations: list[str] = []
        self._relation_of_row: dict[int, str] = {}  # It has the tables without a star.
        # It gives the name for an arity and body.
        self._predicates: dict[tuple[int, str], str] = {}
        self._arity = 1

    def text(self) -> str:
        problem = self._problem
        constraints = [self._constraint(index) for index in range(len(problem.constraints))]
        domain_names = [self._identifiers.fresh(f"D{n}") for n in range(len(problem.domains))]
        domains = [
            f'<domain name="{name}" nbValues="{len(domain)}">{domain_text(domain)}</domain>'
            for name, domain in zip(domain_names, problem.domains, strict=True)
        ]
        declared = zip(self._names, problem.domain_of, self._owners, strict=True)
        variables = [
            f'<variable name="{name}" domain="{domain_names[domain]}" agent="{owner}"/>'
            for name, domain, owner in declared
        ]
        predicates = [_predicate(name, *key) for key, name in self._predicates.items()]
        title = escape("".join(filter(str.isprintable, problem.title)) or "?")
        lines = [
            '<?xml version="1.0" encoding="UTF-8"?>',
            "<instance>",
            f'  <presentation name="{title}" maxConstraintArity="{self._arity}" maximize="false"'
            ' format="XCSP 2.1_FRODO"/>',
            *_section("agents", [f'<agent name="{name}"/>' for name in self._agents]),
            *_section("domains", domains),
            *_section("variables", variables),
            *_section("relations", self._relations),
            *(_section("predicates", predicates) if predicates else ()),
            *_section("constraints", constraints),
            *self._identifiers.originals.lines(),
            "</instance>",
        ]
        return "\n".join(lines) + "\n"

    def _constraint(self, index: int) -> str:
        columns = self._problem.constraints
        row = int(columns.parameter_row[index])
        if columns.kinds[index] == Kind.TABLE and row in self._relation_of_row:
            scope = columns.scope(index).tolist()
            reference, parameters = self._relation_of_row[row], ""
        else:
            scope, reference, parameters = self._stated(columns[index], row)
        self._arity = max(self._arity, len(scope))
        opening = (
            f'<constraint name="{self._ids[index]}" arity="{len(scope)}"'
            f' scope="{self._list(scope)}" reference="{reference}"'
        )
        if not parameters:
            return f"{opening}/>"
        return f"{opening}><parameters>{parameters}</parameters></constraint>"

    def _stated(self, constraint: Constraint, row: int) -> tuple[tuple[int, ...], str, str]:
        """Return the scope, the reference and the parameters."""
        scope = constraint.scope
        if isinstance(constraint, AllDifferent):
            return scope, "global:allDifferent", f"[ {self._list(scope)} ]"
        if isinstance(constraint, Cumulative):
            tasks = (f"{{ {self._names[x]} {d} <nil/> {h} }}" for x, d, h in constraint.tasks())
            return scope, "global:cumulative", f"[ {' '.join(tasks)} ] {constraint.capacity}"
        if isinstance(constraint, Table) and (name := self._relation(constraint, row)):
            return scope, name, ""
        expr = condition_of(constraint.as_expression(), self._problem)
        scope = variables_of(expr)
        formals = {variable: f"X{place}" for place, variable in enumerate(scope)}
        key = len(scope), Notation(self._problem, formals.__getitem__, strict=True).truth(expr)
        if key not in self._predicates:
            self._predicates[key] = self._identifiers.fresh(f"P{len(self._predicates)}")
        return scope, self._predicates[key], self._list(scope)

    def _relation(self, table: Table, row: int) -> str | None:
        """Add a soft relation, the one kind that all of FRODO's parsers read, and return its name.

        Return None if the table's stars stand for too many rows.
        """
        domains = [self._problem.domain(x) for x in table.scope]
        choices = [
            [domain if c == ANY else (c,) for c, domain in zip(cells, domains, strict=True)]
            for cells in table.rows.tolist()
        ]
        starred = bool((table.rows == ANY).any())
        if starred and sum(prod(map(len, cells)) for cells in choices) > _MOST_SPELT_OUT:
            return None
        rows = sorted({values for cells in choices if all(cells) for values in product(*cells)})
        listed, default = ("0", "infinity") if table.allowed else ("infinity", "0")
        tuples = "|".join(" ".join(map(str, values)) for values in rows)
        priced = f"{listed}: {tuples}" if rows else ""
        name = self._identifiers.fresh(f"R{len(self._relations)}")
        self._relations.append(
            f'<relation name="{name}" arity="{len(domains)}" nbTuples="{len(rows)}"'
            f' semantics="soft" defaultCost="{default}">{priced}</relation>'
        )
        if rows and not starred:  # Empty tables of any width have equal parameters.
            self._relation_of_row[row] = name
        return name

    def _list(self, variables: Iterable[int]) -> str:
        return " ".join(self._names[x] for x in variables)


def _predicate(name: str, arity: int, body: str) -> str:
    formals = " ".join(f"int X{place}" for place in range(arity))
    return (
        f'<predicate name="{name}"><parameters>{formals}</parameters>'
        f"<expression><functional>{body}</functional></expression></predicate>"
    )


def _section(tag: str, members: list[str]) -> Iterator[str]:
    yield f'  <{tag} nb{tag.capitalize()}="{len(members)}">'
    yield from (f"    {member}" for member in members)
    yield f"  </{tag}>"

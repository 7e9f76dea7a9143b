"""Writes a problem as XCSP3."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from math import prod

from mpi_discsp.formats.xcsp.globals_writer import GlobalsWriter, part
from mpi_discsp.formats.xcsp.identifiers import Identifiers
from mpi_discsp.formats.xcsp.notation import Notation, condition_of, domain_text
from mpi_discsp.formats.xcsp.variables3 import cell_names
from mpi_discsp.model.constraints import (
    ANY,
    AllDifferent,
    Constraint,
    Cumulative,
    Element,
    Kind,
    Linear,
    Table,
)
from mpi_discsp.model.constraints.distinct_terms import DistinctTerms
from mpi_discsp.model.expressions.folding import fold
from mpi_discsp.model.expressions.tree import Expr, Op, Var, call, variables_of
from mpi_discsp.model.objective.spelling import cost_expressions
from mpi_discsp.model.problem import Problem

_CELL = re.compile(r"(\w++)((?:\[[0-9]{1,9}\]){1,32})")


class Xcsp3Writer:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._identifiers = problem, Identifiers()
        self._names = list(problem.variable_names)
        self._arrays = dict(self._find_arrays())  # It has the sizes of each by its first variable.
        cells = {x + at for x, sizes in self._arrays.items() for at in range(prod(sizes))}
        single = [x for x in range(problem.size) if x not in cells]
        identifiers = self._identifiers.for_names([self._names[x] for x in single], "x")
        for x, identifier in zip(single, identifiers, strict=True):
            self._names[x] = identifier
        self._ids = self._identifiers.for_constraints(problem)
        self._notation = Notation(problem, self._names.__getitem__, strict=False)

    def _find_arrays(self) -> Iterator[tuple[int, list[int]]]:
        """Yield runs of variables whose names are all the cells of an array, in order."""
        start = 0
        for stem, group in groupby(self._names, lambda name: name.partition("[")[0]):
            names = list(group)
            if last := _CELL.fullmatch(names[-1]):
                sizes = [int(index) + 1 for index in last[2][1:-1].split("][")]
                spans = [*map(range, sizes)]
                whole = prod(sizes) == len(names) and names == cell_names(stem, spans)
                if whole and self._identifiers.reserve(stem):
                    yield start, sizes
            start += len(names)

    def text(self) -> str:
        problem, originals = self._problem, self._identifiers.originals
        self._identifiers.keep_labels(problem, self._names)
        if problem.owner is not None:
            originals.owners = {agent: [] for agent in problem.agent_names}
            for name, owner in zip(self._names, problem.owner.tolist(), strict=True):
                originals.owners[problem.agent_names[owner]].append(name)
        lines = [
            f'<instance format="XCSP3" type="{"COP" if problem.objective else "CSP"}">',
            "  <variables>",
            *(f"    {line}" for line in self._variables()),
            "  </variables>",
            "  <constraints>",
            *(f"    {line}" for line in self._constraints()),
            "  </constraints>",
            *self._objectives(),
            *originals.lines(),
            "</instance>",
        ]
        return "\n".join(lines) + "\n"

    def _objectives(self) -> Iterator[str]:
        if (objective := self._problem.objective) is None:
            return
        costs = cost_expressions(self._problem)
        parts = [fold(cost if objective.sign > 0 else call(Op.NEG, cost)) for cost in costs]
        if not variables_of(*parts):  # Parsers want it to have a variable.
            parts.append(call(Op.MUL, 0, Var(0)) if self._problem.size else 0)
        text = self._notation.number(call(Op.ADD, *parts) if len(parts) > 1 else parts[0])
        yield f"  <objectives> <{objective.sense}> {text} </{objective.sense}> </objectives>"

    def _variables(self) -> Iterator[str]:
        texts = [domain_text(domain) for domain in self._problem.domains]
        domains = [texts[index] for index in self._problem.domain_of.tolist()]
        start = 0
        while start < len(domains):
            if sizes := self._arrays.get(start):
                stop = start + prod(sizes)
                yield from _array(self._names[start:stop], domains[start:stop], sizes)
            else:
                stop = start + 1
                yield f'<var id="{self._names[start]}"> {domains[start]} </var>'
            start = stop

    def _constraints(self) -> Iterator[str]:
        columns = self._problem.constraints
        kinds, rows = columns.kinds.tolist(), columns.parameter_row.tolist()

        def shared_table(index: int) -> int:
            """Return a key that is equal for neighbours that can form a group."""
            return rows[index] if kinds[index] == Kind.TABLE and not self._ids[index] else ~index

        for _, group in groupby(range(len(columns)), shared_table):
            first, *others = group
            constraint = columns[first]
            if others and isinstance(constraint, Table) and len(constraint.rows):
                yield from self._group(constraint, [first, *others])
                continue
            for index in (first, *others):
                tag, body = self._element(columns[index] if others else constraint)
                identifier = f' id="{self._ids[index]}"' if self._ids[index] else ""
                yield f"<{tag}{identifier}> {body} </{tag.split()[0]}>"

    def _group(self, table: Table, members: list[int]) -> Iterator[str]:
        parameters = " ".join(f"%{place}" for place in range(len(table.scope)))
        yield "<group>"
        yield f"  <extension> {_parts(list=parameters)} {_tuples(table)} </extension>"
        for index in members:
            yield f"  <args> {self._list(self._problem.constraints.scope(index).tolist())} </args>"
        yield "</group>"

    def keeps(self, index: int) -> bool:
        """Say whether a constraint has an element of its own, and is not left to an expression."""
        return self._own_element(self._problem.constraints[index]) is not None

    def _element(self, constraint: Constraint) -> tuple[str, str]:
        """Return the tag and what it holds."""
        if found := self._own_element(constraint):
            return found
        expr = condition_of(constraint.as_expression(), self._problem)
        return "intension", self._notation.truth(expr)

    def _own_element(self, constraint: Constraint) -> tuple[str, str] | None:
        match constraint:
            case Table(variables):
                return "extension", f"{_parts(list=self._list(variables))} {_tuples(constraint)}"
            case AllDifferent(variables) if len(variables) > 1:
                return "allDifferent", self._list(variables)
            case DistinctTerms(terms) if DistinctTerms.suits(terms):
                return "allDifferent", self._leaves(terms)
            case Linear(variables, coefficients, relation, constant) if len(variables) > 2:
                return "sum", _parts(
                    list=self._list(variables),
                    coeffs=_numbers(coefficients),
                    condition=f"({relation.name.lower()},{constant})",
                )
            case Cumulative(starts, durations, demands, capacity):
                return "cumulative", _parts(
                    origins=self._list(starts),
                    lengths=_numbers(durations),
                    heights=_numbers(demands),
                    condition=f"(le,{capacity})",
                )
            case Element(items, Var() as index, value, first) if items:
                listed = part("list", self._leaves(items), startIndex=first)
                rest = _parts(index=self._leaves([index]), value=self._leaves([value]))
                return "element", f"{listed} {rest}"
        return GlobalsWriter(self._notation.number).element(constraint)

    def _list(self, variables: Iterable[int]) -> str:
        return " ".join(self._names[x] for x in variables)

    def _leaves(self, terms: Iterable[Expr]) -> str:
        return " ".join(map(self._notation.number, terms))


def _array(cells: list[str], domains: list[str], sizes: list[int]) -> Iterator[str]:
    size = "".join(f"[{length}]" for length in sizes)
    opening = f'<array id="{cells[0].partition("[")[0]}" size="{size}">'
    users: dict[str, list[str]] = {}
    for cell, domain in zip(cells, domains, strict=True):
        users.setdefault(domain, []).append(cell)
    if len(users) == 1:
        yield f"{opening} {domains[0]} </array>"
        return
    yield opening
    for domain, names in users.items():
        yield f'  <domain for="{" ".join(names)}"> {domain} </domain>'
    yield "</array>"


def _parts(**texts: str) -> str:
    return " ".join(part(tag, text) for tag, text in texts.items())


def _numbers(numbers: Iterable[int]) -> str:
    return " ".join(map(str, numbers))


def _tuples(table: Table) -> str:
    """XCSP3 wants them in order and each once."""
    rows = sorted(set(map(tuple, table.rows.tolist())))
    if len(table.scope) == 1 and (ANY,) not in rows:
        text = _numbers(value for (value,) in rows)
    else:
        text = "".join(f"({','.join('*' if c == ANY else str(c) for c in row)})" for row in rows)
    return _parts(**{"supports" if table.allowed else "conflicts": text})

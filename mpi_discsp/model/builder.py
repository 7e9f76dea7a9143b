"""Builds a problem piece by piece, and refuses what the kernels could not hold.

Its errors carry no file or line: a reader adds those with `InputError.at`.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.model.constraints import Constraint, Kind, Predicate, Table
from mpi_discsp.model.constraints.base import DomainOf, share_offset
from mpi_discsp.model.domain import Domain, Label
from mpi_discsp.model.expressions.tree import Expr, encode_all
from mpi_discsp.model.limits import MAX_CONSTRAINTS, MAX_VALUE, MAX_VARIABLES
from mpi_discsp.model.problem import ConstraintColumns, Problem
from mpi_discsp.model.scheduling.schedule import Schedule

_MOST_SPELT_OUT = 700  # The expression of a divisible constraint has a term for each pair.


def regularised(constraint: Constraint, domain: DomainOf) -> Constraint:
    """Return a constraint that the agents can take, as an expression if its kind will not do."""
    scope = constraint.scope
    if not scope or len(set(scope)) < len(scope) or not constraint.is_regular(domain):
        if constraint.divisible and len(scope) > _MOST_SPELT_OUT:
            _require_one_offset(constraint, domain)
        constraint = Predicate(constraint.as_expression())
    constraint.check_limits(lambda x: domain(x).magnitude)
    constraint.check_domains(domain)
    return constraint


def _require_one_offset(constraint: Constraint, domain: DomainOf) -> None:
    if not share_offset(constraint.scope, domain):
        raise InputError(
            f"{constraint.kind_name} is on more than {_MOST_SPELT_OUT} variables whose domains "
            f"differ and reach beyond ±{MAX_VALUE:,}",
            "Give them all one domain, or shift the values towards 0",
        )


class ColumnBuilder:
    """Collects constraints into columns."""

    def __init__(self) -> None:
        self._kinds, self._scopes, self._rows = array("b"), array("i"), array("i")
        self._scope_offsets, self._parameter_offsets = array("q", [0]), array("q", [0])
        self._parameters = array("q")
        self._row_of: dict[bytes, int] = {}
        self._row_of_table: dict[tuple[int, bool], tuple[int, object]] = {}

    def __len__(self) -> int:
        return len(self._kinds)

    def append(self, constraint: Constraint) -> None:
        self.append_with_row(constraint.kind, constraint.scope, self.row_for(constraint))

    def append_expression(self, expr: Expr, scope: Sequence[int]) -> None:
        """Add an expression over a scope that may have more variables than it mentions."""
        self.append_with_row(Kind.EXPRESSION, scope, self.intern(encode_all([expr], scope)))

    def append_with_row(self, kind: int, scope: Sequence[int], row: int) -> None:
        self._rows.append(row)
        self._kinds.append(kind)
        self._scopes.extend(scope)
        self._scope_offsets.append(len(self._scopes))

    def row_for(self, constraint: Constraint) -> int:
        """Store a constraint's parameters, unless equal ones are stored, and return their row."""
        if not isinstance(constraint, Table):
            return self.intern(constraint.parameters())
        key = id(constraint.rows), constraint.allowed
        if key not in self._row_of_table:  # the array is kept, so its id stays taken
            self._row_of_table[key] = self.intern(constraint.parameters()), constraint.rows
        return self._row_of_table[key][0]

    def intern(self, parameters: Sequence[int]) -> int:
        words = array("q", parameters)
        row = self._row_of.setdefault(words.tobytes(), len(self._row_of))
        if row == len(self._parameter_offsets) - 1:
            self._parameters.extend(words)
            self._parameter_offsets.append(len(self._parameters))
        return row

    def build(self) -> ConstraintColumns:
        return ConstraintColumns(
            np.array(self._kinds, np.int8),
            np.array(self._scope_offsets, np.int64),
            np.array(self._scopes, np.int32),
            np.array(self._rows, np.int32),
            np.array(self._parameter_offsets, np.int64),
            np.array(self._parameters, np.int64),
        )


class ProblemBuilder:
    """Variables and constraints are numbered in the order in which they are added."""

    def __init__(self, title: str = "") -> None:
        self.title = title
        self.notes: list[str] = []
        self.variables: dict[str, int] = {}
        self.agents: dict[str, int] = {}
        self.symbols: list[Label] = []
        self._codes: dict[tuple[type, Label], int] = {}
        self._domains: list[Domain] = []
        self._owners: list[int] = []
        self._columns = ColumnBuilder()
        self._constraint_names: list[str] = []
        self.prices: dict[int, int] = {}
        self._diverted: list[Constraint] | None = None

    @classmethod
    def with_variables_of(cls, problem: Problem) -> ProblemBuilder:
        builder = cls(problem.title)
        codes = (code for domain in problem.domains if domain.symbolic for code in domain)
        builder.take_symbols(problem.symbols, codes)
        for x, name in enumerate(problem.variable_names):
            builder.variable(name, problem.domain(x))
        return builder

    @contextmanager
    def diverted(self) -> Iterator[list[Constraint]]:
        """What is added meanwhile goes to this list, and not into the problem."""
        self._diverted = []
        try:
            yield self._diverted
        finally:
            self._diverted = None

    def take_symbols(self, symbols: Sequence[Label], used: Iterable[int]) -> None:
        """Begin with a table of symbols, in which all but the used ones only hold a place."""
        self.symbols = list(symbols)
        self._codes = {(type(symbols[code]), symbols[code]): code for code in used}

    def symbol(self, label: Label) -> int:
        """Return the value that stands for a label in every symbolic domain."""
        code = self._codes.setdefault((type(label), label), len(self.symbols))
        if code == len(self.symbols):
            self.symbols.append(label)
        return code

    def domain_from(self, labels: Iterable[Label]) -> Domain:
        """Return an integer domain if all the labels are integers, and a symbolic one if not."""
        values = list(labels)
        if all(type(value) is int for value in values):
            return Domain.of(map(int, values))
        return Domain.of(map(self.symbol, values), symbolic=True)

    def agent(self, name: str) -> int:
        return self.agents.setdefault(name, len(self.agents))

    def variable(self, name: str, domain: Domain, owner: str | None = None) -> int:
        if name in self.variables:
            raise InputError(f"the variable {name!r} is declared twice", "Rename one of them")
        if len(self.variables) >= MAX_VARIABLES:
            raise InputError(
                f"there are more than {MAX_VARIABLES:,} variables", "Split the problem"
            )
        self.variables[name] = len(self._domains)
        self._domains.append(domain)
        self._owners.append(-1 if owner is None else self.agent(owner))
        return len(self._domains) - 1

    def set_owner(self, variable: int, owner: str) -> None:
        self._owners[variable] = self.agent(owner)

    def find(self, name: str) -> int:
        if name not in self.variables:
            remedy = suggestion(name, self.variables, "Declare it")
            raise InputError(f"there is no variable {name!r}", remedy)
        return self.variables[name]

    def domain(self, variable: int) -> Domain:
        return self._domains[variable]

    def owner(self, variable: int) -> int:
        return self._owners[variable]

    @property
    def constraint_count(self) -> int:
        return len(self._columns)

    @property
    def constraint_names(self) -> Sequence[str]:
        return self._constraint_names

    def check_scope(self, scope: Sequence[int]) -> None:
        """A subclass may refuse a constraint or a cost on these variables."""

    def add(self, constraint: Constraint, name: str = "") -> int:
        """Add a constraint and return its index. Without a name it is named by what it says."""
        if self._diverted is not None:
            self._diverted.append(regularised(constraint, self.domain))
            return -1
        if len(self._columns) >= MAX_CONSTRAINTS:
            raise InputError(
                f"there are more than {MAX_CONSTRAINTS:,} constraints", "Split the problem"
            )
        self.check_scope(constraint.scope)
        self._columns.append(regularised(constraint, self.domain))
        self._constraint_names.append(name)
        return len(self._columns) - 1

    def build(self, schedule: Schedule | None = None) -> Problem:
        owner = np.array(self._owners, np.int32)
        owned = bool((owner >= 0).any())
        if owned and (owner < 0).any():
            name = list(self.variables)[int(owner.argmin())]
            raise InputError(
                f"the variable {name!r} has no owner, though others have",
                "Give every variable an agent, or none",
            )
        distinct: dict[Domain, int] = {}
        objects = {id(domain): domain for domain in self._domains}
        place = {key: distinct.setdefault(d, len(distinct)) for key, d in objects.items()}
        return Problem(
            variable_names=list(self.variables),
            domains=list(distinct),
            domain_of=np.array([place[id(domain)] for domain in self._domains], np.int32),
            constraints=self._columns.build(),
            constraint_names=self._constraint_names if any(self._constraint_names) else (),
            symbols=self.symbols,
            owner=owner if owned else None,
            agent_names=list(self.agents) if owned else (),
            schedule=schedule,
            title=self.title,
            notes=self.notes,
            prices=dict(self.prices),
        )

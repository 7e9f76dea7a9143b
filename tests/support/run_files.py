"""Problems and run files for the tests of storage, summaries and reports."""

from dataclasses import replace
from functools import cache

import numpy as np

from mpi_discsp.agent.options import Options
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import (
    ANY,
    AllDifferent,
    Clause,
    Element,
    Kind,
    Linear,
    NotEqual,
    Predicate,
    Table,
)
from mpi_discsp.model.constraints.lex import Lex
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Op, Var, call
from mpi_discsp.model.names import Numbered
from mpi_discsp.model.problem import ConstraintColumns, Problem
from mpi_discsp.model.scheduling.planning import Planner
from mpi_discsp.results.provenance import Provenance
from mpi_discsp.results.run_file.writer import write_run
from mpi_discsp.runtime.solving import solve

HOSTILE = '</script><img src=x onerror="window.hit=1">$\\frac{$ \x1b[2J'


def every_kind():
    """A solvable problem with every kind of constraint, domain and scheduling item."""
    builder = ProblemBuilder("Every kind ✓")
    planner = Planner(builder, 12)
    dig, pour, lift = (planner.task(name, 3, "site") for name in ("dig", "pour", "lift"))
    planner.precedence(dig, pour, 1)
    planner.deadline(pour, 9, "the inspector comes")
    planner.release(lift, 2)
    planner.resource("crane", 1, {dig: 1, lift: 1})
    planner.resource("crew", 3, {dig: 2, pour: 2, lift: 1})
    shade = builder.variable("Größe", builder.domain_from(["red", 2.5, True, 7]), "büro")
    x = builder.variable("x", Domain.of([-4, 0, 1, 2, 9]), "büro")
    p, q = (builder.variable(name, Domain.between(0, 1), "büro") for name in "pq")
    builder.add(NotEqual(x, dig, 2))
    builder.add(Table((shade, p), np.array([[1, ANY], [0, 1]]), True), "palette")
    builder.add(Linear((x, q), (2, -3), Op.NE, 1))
    builder.add(Clause((p, q), (1, 0)))
    builder.add(AllDifferent((x, p, q)))
    builder.add(Element((9, Var(lift)), Var(q), Var(x)))
    builder.add(Predicate(call(Op.GE, call(Op.ABS, Var(x)), call(Op.MAX, Var(p), 1))))
    builder.notes.append("a note")
    return builder.build(planner.schedule())


def site(deadline, names=("beams", "trusses", "boiler", "roof", "steel", "plant", "crane")):
    """Three lifts that need one crane for 9 hours by the deadline, and a roof after the first."""
    *tasks, first, second, crane = names
    builder = ProblemBuilder(crane)
    planner = Planner(builder, 14)
    for name, duration, owner in zip(tasks, (3, 4, 2, 2), (first, second) * 2, strict=True):
        planner.task(name, duration, owner)
    planner.resource(crane, 2, {0: 2, 1: 2, 2: 1})
    planner.precedence(0, 3)
    for task in range(3):
        planner.deadline(task, deadline)
    return builder.build(planner.schedule())


def colouring(size, edges, colours):
    pairs = np.array(edges, np.int32).reshape(-1, 2)
    columns = ConstraintColumns.binary(Kind.NOT_EQUAL, pairs, [0])
    domains = [Domain.between(0, colours - 1)]
    return Problem(Numbered("v", 1, size), domains, np.zeros(size, np.int32), columns)


def ring_with_triangle(size):
    """An even ring with one chord: two colours fail on the triangle v1, v2, v3."""
    return colouring(size, [(0, 2), *((i, (i + 1) % size) for i in range(size))], 2)


@cache
def solved(case):
    """A problem, and the outcome of a real run on it."""
    problem, options = {
        "satisfiable": lambda: (site(9), {}),
        "unsatisfiable": lambda: (site(8), {}),
        "unknown": lambda: (site(8), {"max_messages": 60}),
        "kinds": lambda: (every_kind(), {}),
        "graph": lambda: (ring_with_triangle(8), {"agents": 3, "partition": "blocks"}),
        "large": lambda: (ring_with_triangle(400), {"agents": 9, "partition": "blocks"}),
        "empty": lambda: (colouring(0, [], 2), {}),
        "no colour": lambda: (colouring(2, [(0, 1)], 0), {}),
        "hostile": lambda: (site(8, [mark + HOSTILE for mark in "=+-@_<\t"]), {}),
    }[case]()
    return problem, solve(problem, Options(preset="paper", **options))


def run_file(folder, case, **changes):
    problem, outcome = solved(case)
    path = folder / f"{case}.h5"
    provenance = Provenance(command=("mpi-discsp", "solve", problem.title or case))
    write_run(path, problem, replace(outcome, **changes), provenance, force=True)
    return path


def assert_same_problem(found, expected):
    for name in ("variable_names", "domains", "constraint_names", "agent_names", "notes"):
        assert list(getattr(found, name)) == list(getattr(expected, name)), name
    assert list(map(repr, found.symbols)) == list(map(repr, expected.symbols))
    assert (found.title, found.schedule) == (expected.title, expected.schedule)
    np.testing.assert_equal(found.owner, expected.owner)
    np.testing.assert_array_equal(found.domain_of, expected.domain_of, strict=True)
    for name, column in vars(expected.constraints).items():
        np.testing.assert_array_equal(getattr(found.constraints, name), column, strict=True)


def ordered_rows(count):
    """So many rows of three bits in strict order, which is solvable up to eight rows."""
    builder = ProblemBuilder("Ordered rows")
    bits = [builder.variable(f"b{i}", Domain.between(0, 1), f"a{i % 4}") for i in range(3 * count)]
    rows = tuple(tuple(map(Var, bits[first : first + 3])) for first in range(0, len(bits), 3))
    builder.add(NotEqual(bits[0], bits[-1]))
    builder.add(Lex(rows[: count // 2 + 1], Op.LT), "the first rows rise")
    builder.add(Lex(rows[count // 2 :], Op.LT), "the last rows rise")
    return builder.build()

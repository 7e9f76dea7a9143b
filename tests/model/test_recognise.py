import random
from itertools import product

import numpy as np
import pytest

from mpi_discsp.errors import InputError
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import (
    ANY,
    Clause,
    Difference,
    Disjunction,
    Kind,
    Linear,
    NotEqual,
    Predicate,
)
from mpi_discsp.model.constraints.registry import class_of
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import COMPARISONS, Op, Var, call, is_true
from mpi_discsp.model.recognise import require
from mpi_discsp.model.tables import require_table

X, Y, Z = map(Var, range(3))
DISTANCE = call(Op.ABS, call(Op.SUB, X, Y))


def builder_of(*domains):
    builder = ProblemBuilder()
    for number, values in enumerate(domains):
        builder.variable(f"v{number}", builder.domain_from(values))
    return builder


def added(expr, values=range(10)):
    builder = builder_of(values, values, values)
    require(builder, expr)
    return list(builder.build().constraints)


def number(rng, depth):
    if depth == 0 or rng.random() < 0.3:
        return rng.choice([X, Y, X, Y, Z, rng.randint(-2, 3), rng.randint(-2, 3)])
    op = rng.choice([Op.ADD, Op.SUB, Op.ABS, Op.MUL] * 3 + list(Op)[Op.NEG : Op.EQ])
    if op >= Op.LT:
        return condition(rng, depth - 1)
    if op is Op.POW:
        return call(op, number(rng, 0), number(rng, 0))
    count = {Op.NEG: 1, Op.ABS: 1, Op.IF: 3}.get(op, 2)
    return call(op, *(number(rng, depth - 1) for _ in range(count)))


def condition(rng, depth):
    draw = rng.random()
    if depth == 0 or draw < 0.4:
        return call(rng.choice(list(COMPARISONS)), number(rng, depth), number(rng, depth // 2))
    if draw < 0.5:
        return number(rng, depth - 1)
    op = rng.choice([Op.NOT, Op.AND, Op.OR, Op.OR])
    count = 1 if op is Op.NOT else rng.choice([0, 1, 2, 2, 2, 2, 3])
    return call(op, *(condition(rng, depth - 1) for _ in range(count)))


def test_random_expressions_keep_their_solutions():
    rng, kinds = random.Random(1), set()
    for _ in range(3000):
        domains = [rng.choice([range(2), range(-2, 3)])] * 3
        builder, expr = builder_of(*domains), condition(rng, rng.randint(0, 3))
        require(builder, expr)
        constraints = list(builder.build().constraints)
        kinds |= {constraint.kind for constraint in constraints}
        for values in product(*domains):
            assert all(c.holds(values) for c in constraints) == is_true(expr, values), expr
    assert kinds == {kind for kind in Kind if not class_of(kind).divisible} - {Kind.TABLE}


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (call(Op.NOT, call(Op.EQ, X, Y)), [NotEqual(0, 1)]),
        (call(Op.EQ, call(Op.IF, call(Op.EQ, X, Y), 1000, 0), 0), [NotEqual(0, 1)]),
        (call(Op.GT, call(Op.SUB, Y, X), 2), [Difference(0, 1, 3)]),
        (call(Op.GT, DISTANCE, 2), [Disjunction(1, 0, 3, 3)]),
        (call(Op.NOT, call(Op.GE, 2, DISTANCE)), [Disjunction(1, 0, 3, 3)]),
        (call(Op.NE, DISTANCE, 2), [NotEqual(0, 1, -2), NotEqual(1, 0, -2)]),
        (call(Op.LE, DISTANCE, 2), [Difference(0, 1, -2), Difference(1, 0, -2)]),
        (call(Op.EQ, DISTANCE, 2), [Predicate(call(Op.EQ, DISTANCE, 2))]),
        (
            call(Op.OR, call(Op.LE, call(Op.ADD, X, 2), Y), call(Op.GE, X, call(Op.ADD, 4, Y))),
            [Disjunction(0, 1, 2, 4)],
        ),
        (call(Op.EQ, call(Op.MUL, 2, X), call(Op.ADD, Y, 3)), [Linear((0, 1), (2, -1), Op.EQ, 3)]),
        (call(Op.GT, X, call(Op.MUL, 2, 3)), [Linear((0,), (-1,), Op.LE, -7)]),
        (call(Op.LE, call(Op.SUB, X, Y), 10**10), [Linear((0, 1), (1, -1), Op.LE, 10**10)]),
        (call(Op.LT, 2, 1), [Predicate(0)]),
        (call(Op.DIV, 1, 0), [Predicate(0)]),
        (call(Op.LT, 1, 2), []),
    ],
)
def test_structure_is_found(expr, expected):
    assert added(expr) == expected


def test_a_clause_needs_zero_one_variables():
    expr = call(Op.OR, X, call(Op.NOT, Y), call(Op.EQ, Z, 0))
    assert added(expr, range(2)) == [Clause((0, 1, 2), (1, 0, 0))]
    assert added(expr, range(3)) == [Predicate(expr)]


def test_parts_get_distinct_names():
    builder = builder_of(range(3), range(3))
    require(builder, call(Op.AND, call(Op.LT, X, Y), call(Op.NE, X, 1)), "rule")
    assert list(builder.build().constraint_names) == ["rule", "rule (2)"]


def test_symbols_are_compared_but_not_counted():
    builder = builder_of("ab", "ab")
    require(builder, call(Op.EQ, X, Y))
    require(builder, call(Op.NE, builder.symbol("b"), Y))
    problem = builder.build()
    assert [problem.constraint_name(c) for c in range(2)] == ["v0 == v1", "v1 != 'b'"]
    with pytest.raises(InputError, match="'v0' is used as a number"):
        require(builder, call(Op.LT, X, Y))


def test_a_huge_power_is_refused_before_it_is_worked_out():
    with pytest.raises(InputError, match="beyond"):
        added(call(Op.EQ, X, call(Op.POW, 10**9, 10**9)))


def test_random_tables_keep_their_solutions():
    rng = random.Random(2)
    for _ in range(1500):
        domains = [rng.sample(range(-1, 3), rng.randint(1, 3)) for _ in range(3)]
        scope = rng.choices(range(3), k=rng.randint(0, 3))
        cells = [-1, 0, 1, 2] * 3 + [ANY, 2**32, 10**30]
        rows = [rng.choices(cells, k=len(scope)) for _ in range(rng.randint(0, 5))]
        builder, allowed = builder_of(*domains), rng.random() < 0.5
        require_table(builder, scope, rows, allowed)
        constraints = list(builder.build().constraints)
        for values in product(*domains):
            listed = any(
                all(row[i] in (ANY, values[x]) for i, x in enumerate(scope)) for row in rows
            )
            assert all(c.holds(values) for c in constraints) == (listed == allowed)


@pytest.mark.parametrize("allowed", [True, False])
def test_a_shared_table_is_not_equal_only_where_it_covers_the_domains(allowed):
    rows = np.array([(a, b) for a, b in product(range(3), repeat=2) if (a != b) == allowed])
    builder = builder_of(range(3), range(2), range(4))
    builder.variable("wide", Domain.between(0, 3))
    require_table(builder, (0, 1), rows, allowed)
    require_table(builder, (2, 3), rows, allowed)
    assert builder.build().constraints.kinds.tolist() == [Kind.NOT_EQUAL, Kind.TABLE]

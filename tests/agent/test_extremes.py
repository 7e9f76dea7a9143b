"""Values, gaps and demands at the limit of what the model admits overflow nothing."""

import random

import numpy as np
import pytest

from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import (
    AllDifferent,
    Cumulative,
    Difference,
    Disjunction,
    Linear,
    NotEqual,
    Predicate,
    Table,
)
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Op, Var, call
from mpi_discsp.model.limits import MAX_VALUE
from tests.support.fuzz import random_options
from tests.support.network import ShuffledTransport, assert_right, run

SIZES = [1, 2, MAX_VALUE // 2, MAX_VALUE - 1, MAX_VALUE]
NUMBERS = [0, *SIZES, *(-size for size in SIZES)]


def extreme_constraint(rng, variables):
    x, y, z = scope = tuple(rng.sample(variables, 3))
    a, b = rng.choices(NUMBERS, k=2)
    relation = rng.choice([Op.LE, Op.EQ, Op.NE])
    arithmetic = call(rng.choice([Op.MUL, Op.DIV, Op.FLOOR_MOD, Op.SUB]), Var(x), Var(y))
    durations, demands = (tuple(rng.choices(SIZES, k=3)) for _ in range(2))
    return rng.choice(
        [
            NotEqual(x, y, a),
            Difference(x, y, a),
            Disjunction(x, y, a, b),
            AllDifferent(scope),
            Cumulative(scope, durations, demands, MAX_VALUE),
            Linear(scope, tuple(rng.choices([-(10**8), -1, 1, 10**8], k=3)), relation, a * b // 2),
            Linear((x, y), (1, -1), relation, a * rng.choice([1, 2, 3, MAX_VALUE])),
            Linear((x,), (rng.choice([1, -1]),), relation, a * rng.choice([1, MAX_VALUE])),
            Table((x, y), np.array([rng.choices(NUMBERS, k=2) for _ in range(40)]), a > 0),
            Predicate(call(relation, arithmetic, Var(z))),
            Predicate(call(Op.OR, call(relation, Var(x), a * b), call(Op.LT, Var(y), Var(z)))),
        ]
    )


def extreme_problem(seed):
    rng, builder = random.Random(seed), ProblemBuilder()
    variables = [
        builder.variable(f"x{i}", Domain.of(rng.sample(NUMBERS, 4)), f"a{rng.randrange(3)}")
        for i in range(5)
    ]
    for _ in range(rng.randint(1, 5)):
        builder.add(extreme_constraint(rng, variables))
    return builder.build()


@pytest.mark.parametrize("first", [0, 150])
def test_verdicts_agree_with_brute_force(first):
    for seed in range(first, first + 150):
        problem = extreme_problem(seed)
        assert_right(
            problem, run(problem, ShuffledTransport(seed), time_limit=20, **random_options(seed))
        )

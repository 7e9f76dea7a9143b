"""Whatever is written reads back with the same solutions, owners and names."""

import random

import numpy as np
import pytest

from mpi_discsp.formats.reading import read_problem
from mpi_discsp.model import constraints as kinds
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Op, Var, call
from mpi_discsp.model.subproblem import subproblem
from tests.support.formats import (
    INPUTS,
    SAMPLES,
    as_toml,
    constraint_names,
    owners,
    read_text,
    solutions,
)

NAMES = [
    "x",
    "x[3]",
    "a b",
    "é",
    "e\u0301",
    "ﬁ",
    "if",
    "class",
    "`",
    '"\\',
    "1",
    "",
    "abs",
    "a\n\x1b",
    "_0",
]
LABELS = ["r", "it's", "*", "", 1, -0.5, "x", "\t"]
ARITY = {Op.NEG: 1, Op.ABS: 1, Op.NOT: 1, Op.IF: 3}
VARIADIC = (Op.ADD, Op.MUL, Op.MIN, Op.MAX, Op.AND, Op.OR)


def random_expression(rng, depth):
    if depth == 0 or rng.random() < 0.2:
        return Var(rng.randrange(4)) if rng.random() < 0.7 else rng.randint(-2, 3)
    op = Op(rng.randint(Op.NEG, Op.OR))
    if op is Op.POW:
        return call(op, random_expression(rng, 0), random_expression(rng, 0))
    count = rng.randint(1, 3) if op in VARIADIC else ARITY.get(op, 2)
    return call(op, *(random_expression(rng, depth - 1) for _ in range(count)))


def random_constraint(rng):
    x, y, z = scope = tuple(rng.sample(range(4), 3))

    def numbers(count, *choices):
        return tuple(rng.choices(choices or range(-2, 4), k=count))

    rows = np.array(numbers(8, 0, 1, 2, 3, kinds.ANY)).reshape(4, 2)
    relation = rng.choice([Op.LE, Op.EQ, Op.NE])
    return rng.choice(
        [
            kinds.NotEqual(x, y, rng.randint(-1, 1)),
            kinds.Difference(x, y, *numbers(1)),
            kinds.Disjunction(x, y, *numbers(2)),
            kinds.Table((x, y), rows, rng.random() < 0.5),
            kinds.Linear((x, y), numbers(2, -1, 1, 2), relation, rng.randint(0, 1)),
            kinds.Clause(scope, numbers(3, 0, 1)),
            kinds.AllDifferent(scope),
            kinds.Cumulative(scope, numbers(3, 1, 2), numbers(3, 1, 2), 3),
            kinds.Element((Var(z), 1, -1), Var(x), Var(y), *numbers(1)),
            *(kinds.Predicate(random_expression(rng, 3)) for _ in range(5)),
        ]
    )


def random_problem(rng):
    builder, owned = ProblemBuilder(rng.choice(NAMES)), rng.random() < 0.5
    for name in rng.sample(NAMES, 4):
        pool = rng.choices([range(-2, 4), (0, 1), LABELS, (True, False), ()], [20, 6, 9, 3, 1])[0]
        domain = builder.domain_from(rng.sample(pool, min(len(pool), 4)))
        builder.variable(name, domain, rng.choice(NAMES) if owned else None)
    for _ in range(rng.randint(1, 2)):
        builder.add(random_constraint(rng), rng.choice(["", "group1", "a b"]))
    return builder.build()


@pytest.mark.parametrize("batch", range(8))
def test_random_problems_of_every_kind(batch):
    rng = random.Random(batch)
    for _ in range(60):
        problem = random_problem(rng)
        text = as_toml(problem)
        again = read_text(text)
        assert solutions(again) == solutions(problem), text
        assert list(again.variable_names) == list(problem.variable_names)
        assert (owners(again), again.title) == (owners(problem), problem.title)
        assert text.replace("\n", "").isprintable()


def meaning(problem):
    """Each named constraint, whatever the order of the constraints or within a resource."""
    return sorted(
        zip(
            constraint_names(problem),
            map(sorted, (c.scope for c in problem.constraints)),
            strict=True,
        )
    )


@pytest.mark.parametrize("name", ["schedule", "overbooked", "flaws", "meetings"])
def test_the_examples_keep_their_names(name):
    problem = read_problem([str(INPUTS / f"{name}.toml")])
    again = read_text(as_toml(problem))
    assert meaning(again) == meaning(problem)
    assert as_toml(again) == as_toml(problem)


@pytest.mark.parametrize("seed", range(30))
def test_part_of_a_schedule_stays_a_schedule(seed):
    rng, whole = random.Random(seed), read_problem([str(INPUTS / "schedule.toml")])
    count = len(whole.constraints)
    part = subproblem(whole, rng.sample(range(25), 12), rng.sample(range(count), count * 3 // 4))
    text = as_toml(part)
    again = read_text(text)
    assert "[constraints]" not in text
    assert set(again.constraints) == set(part.constraints)
    assert meaning(again) == meaning(part)
    assert again.schedule.durations == part.schedule.durations


def test_tasks_and_variables_keep_their_order():
    text = 'horizon = 2\n[variables]\na = "1"\nb = { duration = 1 }\nc = "2"\n'
    again = read_text(as_toml(read_text(text)))
    assert (list(again.variable_names), again.schedule.durations) == (["a", "b", "c"], {1: 1})
    sample = read_problem([str(SAMPLES / "version1.toml")])
    assert solutions(read_text(as_toml(sample))) == solutions(sample)


def test_a_very_long_sum_and_repeated_names():
    builder = ProblemBuilder()
    scope = tuple(builder.variable(f"x{i}", Domain.between(0, 1)) for i in range(4000))
    total = kinds.Linear(scope, (2, -3) * 2000, Op.EQ, 7)
    builder.add(total, "same")
    builder.add(kinds.NotEqual(0, 1), "same")
    again = read_text(as_toml(builder.build()))
    assert list(again.constraints) == [total, kinds.NotEqual(0, 1)]
    assert constraint_names(again) == ["same", "same"]

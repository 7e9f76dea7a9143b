"""Definition 2, and what becomes of each kind of constraint."""

import itertools
import random

import pytest

from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import AllDifferent, Cumulative, Difference, NotEqual
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import is_true
from mpi_discsp.model.subproblem import subproblem
from tests.support.random_problems import KINDS, random_constraint, random_problem, solutions


def test_resources_and_all_differents_bind_the_variables_that_remain():
    builder = ProblemBuilder()
    for x in range(3):
        builder.variable(f"x{x}", Domain.between(0, x))
    builder.add(NotEqual(0, 1), "gone")
    builder.add(Cumulative((0, 1, 2), (4, 5, 6), (1, 2, 3), 3), "crane")
    builder.add(AllDifferent((2, 1, 0)), "apart")
    builder.add(Difference(2, 0, 1), "not asked for")
    part = subproblem(builder.build(), [2, 0], [0, 1, 2])
    assert list(part.constraints) == [Cumulative((0, 1), (4, 6), (1, 3), 3), AllDifferent((1, 0))]
    assert (part.variable_names, part.constraint_names) == (["x0", "x2"], ["crane", "apart"])
    assert [list(part.domain(x)) for x in range(2)] == [[0], [0, 1, 2]]


def test_a_solution_solves_every_subproblem():
    for seed in range(60):
        problem = random_problem(seed, size=5)
        variables = sorted(random.Random(seed).sample(range(5), 3))
        part = subproblem(problem, variables, range(len(problem.constraints)))
        for solution in itertools.islice(solutions(problem), 5):
            assert all(c.holds([solution[x] for x in variables]) for c in part.constraints)


@pytest.mark.parametrize("kind", KINDS)
def test_a_constraint_means_the_same_stored_and_as_an_expression(kind):
    rng, builder = random.Random(0), ProblemBuilder()
    for x in range(3):
        builder.variable(f"x{x}", Domain.between(0, 1 if kind == "clause" else 2))
    for _ in range(20):
        constraint = random_constraint(rng, builder, kind, range(3))
        index = builder.add(constraint)
        stored = builder.build().constraints[index]
        for values in itertools.product(builder.domain(0), repeat=3):
            assert stored.holds(values) == constraint.holds(values)
            if constraint.has_expression:
                assert is_true(constraint.as_expression(), values) == constraint.holds(values)

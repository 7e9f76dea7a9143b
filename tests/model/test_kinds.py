"""Every registered constraint kind keeps the contracts of `Constraint`, by brute force."""

import itertools
import random

import numpy as np
import pytest

from mpi_discsp.agent.constraints import registry as homes
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.constraints.registry import all_kinds, class_of
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import is_true
from tests.support.lowering import flat_problem
from tests.support.random_problems import KINDS, random_constraint, random_domain, solutions

kinds = pytest.mark.parametrize("kind", KINDS)


def problems(kind):
    """Yield problems whose one constraint has kept the kind that it was made as."""
    count = 0
    for seed in range(60):
        rng, builder = random.Random(seed), ProblemBuilder()
        for x in range(4):
            domain = Domain.between(0, 1) if kind == "clause" else random_domain(rng)
            builder.variable(f"x{x}", domain, f"a{rng.randrange(3)}")
        builder.add(random_constraint(rng, builder, kind, range(4)))
        problem = builder.build()
        if problem.constraints[0].kind_name == kind and problem.constraints[0].scope:
            count += 1
            yield problem
    assert count > 30


def test_every_registered_kind_is_tested():
    assert sorted(cls.kind_name for cls in all_kinds().values()) == sorted(KINDS)


def test_the_agents_have_a_home_for_just_the_primitive_kinds():
    assert set(homes.HOMES) == set(Kind) < set(all_kinds())


def test_an_unknown_kind_is_an_error():
    with pytest.raises(LookupError, match="no constraint kind 99"):
        class_of(99)
    with pytest.raises(LookupError, match="must be lowered"):
        homes.module_of(8)


@pytest.mark.parametrize("kind", [c.kind_name for c in all_kinds().values() if c.has_expression])
def test_its_expression_means_the_same(kind):
    truths = set()
    for problem in problems(kind):
        constraint = problem.constraints[0]
        for values in itertools.product(*map(problem.domain, range(4))):
            assert is_true(constraint.as_expression(), values) == constraint.holds(values)
            truths.add(constraint.holds(values))
    assert truths == {False, True}


@kinds
def test_its_stored_form_is_accepted_and_a_damaged_one_does_no_harm(kind):
    for seed, problem in enumerate(problems(kind)):
        constraint, rng = problem.constraints[0], random.Random(seed)
        words, arity = list(constraint.parameters()), len(constraint.scope)
        assert type(constraint).accepts(np.array(words, np.int64), [300] * arity)
        assert constraint.describe(problem)
        for _ in range(20):
            damaged = [*words, 0][: rng.choice([len(words)] * 3 + [rng.randint(0, len(words) + 1)])]
            if damaged:
                damaged[rng.randrange(len(damaged))] = rng.randint(-2, 24)
            if type(constraint).accepts(np.array(damaged, np.int64), [3] * arity):
                assert constraint.decode(range(arity), damaged).holds([1] * arity) in (False, True)


@kinds
def test_lowering_keeps_just_its_solutions(kind):
    for problem in problems(kind):
        flat = flat_problem(problem)
        assert set(flat.constraints.kinds.tolist()) <= set(Kind)
        assert {(*values[:4],) for values in solutions(flat)} == {*map(tuple, solutions(problem))}
        assert set(flat.owner[4:]) <= set(problem.owner[problem.constraints.scope(0)])

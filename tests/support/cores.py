"""Judges cores by brute force.

`python -m tests.support.cores FIRST COUNT` runs many more seeds than the test suite does.
"""

import itertools
import random
import sys

from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.subproblem import subproblem
from tests.support.fuzz import random_options
from tests.support.network import ShuffledTransport, assert_right, fingerprint, run
from tests.support.random_problems import (
    KINDS,
    SHAPES,
    groups_of,
    is_solvable,
    random_constraint,
    random_problem,
)
from tests.support.shifted_problems import far_away


def tangled_problem(seed, kinds=None):
    """Mostly unsolvable, though no single constraint is, so that its cores take some finding."""
    rng, builder = random.Random(seed), ProblemBuilder()
    kinds = kinds or rng.sample(KINDS, rng.choice([1, 2, 3]))
    size, agents = rng.randint(4, 6), rng.randint(1, 4)
    domain = Domain.between(0, 1 if "clause" in kinds else rng.randint(1, 2))
    owners = [builder.agent(f"a{rng.randrange(agents)}") for _ in range(size)]
    for x, owner in enumerate(owners):
        builder.variable(f"x{x}", domain, list(builder.agents)[owner])
    groups, added = groups_of(rng.choice(SHAPES), agents), 0
    for _ in range(200):
        group = rng.choice(groups)
        variables = [x for x, owner in enumerate(owners) if owner in group]
        if len(variables) > 1 and added < 13:
            constraint = random_constraint(rng, builder, rng.choice(kinds), variables)
            tuples = itertools.product(domain, repeat=len(constraint.scope))
            truths = [constraint.holds(dict(zip(constraint.scope, t, strict=True))) for t in tuples]
            if len(truths) <= 5 * sum(truths) < 5 * len(truths):
                added = builder.add(constraint) + 1
    return builder.build()


def solvable(problem, variables, constraints):
    return is_solvable(subproblem(problem, variables, constraints))


def assert_minimal(problem, core, pool):
    """Definition 3 with all the pool's constraints among the variables; none is spare."""
    variables, constraints = set(core.variables.tolist()), set(core.constraints.tolist())
    assert core.minimal and not solvable(problem, variables, constraints)
    assert all(solvable(problem, variables - {x}, pool) for x in variables)
    assert all(solvable(problem, variables, constraints - {c}) for c in constraints)


def fewest_constraints(problem):
    """In an unsolvable subproblem: the smallest set that every assignment violates."""
    constraints = list(problem.constraints)
    assignments = itertools.product(*(problem.domain(x) for x in range(problem.size)))
    violated = {
        frozenset(i for i, c in enumerate(constraints) if not c.holds(values))
        for values in assignments
    }
    for size in itertools.count(1):
        for some in itertools.combinations(range(len(constraints)), size):
            if not any(each.isdisjoint(some) for each in violated):
                return size


def assert_explained(problem, outcome):
    assert_right(problem, outcome)
    options, pool = outcome.options, set(range(len(problem.constraints)))
    for core in outcome.cores:
        constraints = set(core.constraints.tolist())
        assert constraints <= pool
        assert_minimal(problem, core, constraints if options.smallest else pool)
        pool -= constraints
    assert len(outcome.cores) <= options.cores
    if 0 < len(outcome.cores) < options.cores and len(outcome.cores[0].variables):
        assert solvable(problem, range(problem.size), pool)
    if outcome.cores and options.smallest:
        assert outcome.cores[0].smallest
    for core in outcome.cores:
        assert not core.smallest or len(core.constraints) == fewest_constraints(problem)


def try_explaining(seed, problem, **fixed):
    options, transport = random_options(seed) | {"explain": True} | fixed, ShuffledTransport(seed)
    outcome = run(problem, transport, **options)
    assert_explained(problem, outcome)
    assert outcome.messages == transport.messages
    if options["tokens"] == 1:
        assert fingerprint(outcome) == fingerprint(run(problem, **options))
    return outcome


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:3])
    sizes = []
    for seed in range(first, first + count):
        problem = tangled_problem(seed) if seed % 3 else random_problem(seed, size=5)
        if seed % 5 == 0:
            problem = far_away(problem, seed)
        goal = {"smallest": seed % 4 > 1, "cores": 1 + 2 * (seed % 2)}
        try:
            sizes += [len(core.constraints) for core in try_explaining(seed, problem, **goal).cores]
        except BaseException:
            print("seed", seed, random_options(seed), goal)
            raise
    print("cores by size:", {size: sizes.count(size) for size in sorted(set(sizes))})

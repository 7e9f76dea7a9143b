"""The learning token among several agents, on problems large enough for restarts and cliques."""

import itertools
import random

import pytest

from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import Disjunction, Linear, NotEqual
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Op
from mpi_discsp.model.subproblem import subproblem
from tests.support.fuzz import try_seed
from tests.support.medium_problems import medium_problem, peer_finds_solution
from tests.support.network import ShuffledTransport, fingerprint, run


@pytest.mark.parametrize("first", range(0, 600, 200))
def test_small_problems_agree_with_brute_force(first):
    statuses = {try_seed(seed, search="learning") for seed in range(first, first + 200)}
    assert statuses == {"satisfiable", "unsatisfiable"}


def test_medium_problems_agree_with_another_solver():
    conflicts = 0
    for seed in range(24):
        problem = medium_problem(seed)
        outcome = run(problem, ShuffledTransport(seed), tokens=1 + seed % 3, seed=seed)
        assert (outcome.status == "satisfiable") == peer_finds_solution(problem), seed
        for core in outcome.cores:
            assert not peer_finds_solution(subproblem(problem, core.variables, core.constraints))
        conflicts += outcome.conflicts
    assert conflicts > 2000


@pytest.mark.parametrize("seed", range(8))
def test_delivery_order_changes_nothing(seed):
    problem = medium_problem(seed)
    assert fingerprint(run(problem, ShuffledTransport(seed))) == fingerprint(run(problem))


def spread(count, domain, agents):
    builder = ProblemBuilder()
    for index in range(count):
        builder.variable(f"x{index}", domain, f"a{index % agents}")
    return builder


@pytest.mark.parametrize("agents", [1, 2, 5, 21])
def test_a_pigeonhole_among_other_edges_is_refuted_by_its_clique(agents):
    rng, builder = random.Random(agents), spread(60, Domain.between(0, 19), agents)
    clique = sorted(rng.sample(range(60), 21))
    others = rng.sample(list(itertools.combinations(range(60), 2)), 200)
    for x, y in {*itertools.combinations(clique, 2), *others}:
        builder.add(NotEqual(x, y))
    outcome = run(builder.build(), max_messages=20_000, time_limit=60)
    assert outcome.status == "unsatisfiable"
    assert outcome.cores[0].variables.tolist() == clique


@pytest.mark.parametrize("agents", [1, 3, 16])
@pytest.mark.parametrize("spare", [-1, 0])
def test_a_machine_given_as_pairs_is_found_overloaded(agents, spare):
    builder = spread(16, Domain.between(0, 16 * 3 - 3 + spare), agents)
    for x, y in itertools.combinations(range(16), 2):
        builder.add(Disjunction(x, y, 3, 3))
    outcome = run(builder.build(), algorithm="disbt", max_messages=300_000, time_limit=60)
    assert outcome.status == ("satisfiable" if spare == 0 else "unsatisfiable")


@pytest.mark.parametrize("seed", range(12))
def test_values_are_not_treated_as_interchangeable_when_one_variable_is_special(seed):
    """A planted colouring, pinned by private constraints that only one agent knows."""
    rng, builder = random.Random(seed), spread(70, Domain.between(0, 4), 4)
    planted = [rng.randrange(5) for _ in range(70)]
    pairs = [(x, y) for x, y in itertools.combinations(range(70), 2) if planted[x] != planted[y]]
    for x, y in rng.sample(pairs, 480):
        builder.add(NotEqual(x, y))
    for x in range(3, 70, 32):
        builder.add(Linear((x,), (1,), Op.EQ, planted[x]))
    assert run(builder.build(), algorithm="disbt", seed=seed).status == "satisfiable"

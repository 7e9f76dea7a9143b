"""Agents who pool a hard problem that has no owners, or its hard region."""

import itertools
import random
from collections import Counter

import pytest

from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.options import Options
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import NotEqual
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.subproblem import subproblem
from mpi_discsp.runtime import region
from mpi_discsp.runtime.control.ranks import Watch
from tests.support.cores import assert_explained, tangled_problem
from tests.support.medium_problems import medium_problem, peer_finds_solution
from tests.support.network import ShuffledTransport, fingerprint, run
from tests.support.pooling import allow_pooling, ownerless
from tests.support.random_problems import PRIMITIVE_KINDS, mycielski


@pytest.fixture
def pooling(monkeypatch):
    allow_pooling(monkeypatch)


def assert_consistent(outcome, transport=None):
    assert outcome.messages == outcome.traffic["messages"].sum()
    assert (outcome.weights - 1).sum() == outcome.increments["amount"].sum()
    assert transport is None or outcome.messages == transport.messages


@pytest.mark.parametrize(
    "options",
    [{"agents": 2}, {"no_pool": True}, {"preset": "paper"}, {"copies": 1}, {"tokens": 2}],
    ids=str,
)
def test_only_the_defaults_allow_it(options):
    assert Options()._allows_pooling() and Options(copies="auto")._allows_pooling()
    assert not Options(**options)._allows_pooling()


def test_a_problem_with_owners_is_never_pooled(pooling):
    outcome = run(mycielski(4, 5, 3), tuning=Tuning(pool_effort=1))
    assert (outcome.pooled_agents, len(outcome.agent_names)) == (0, 3)


def test_small_problems_agree_with_brute_force(pooling):
    pooled = 0
    for seed in range(80):
        rng = random.Random(seed)
        problem = ownerless(tangled_problem(seed, rng.sample(PRIMITIVE_KINDS, 2)))
        tuning = Tuning(pool_effort=rng.choice([1, 100]), restart_unit=1, first_clique_search=1)
        options = {"agents": rng.randint(2, 4), "partition": "blocks", "explain": True}
        options["breakouts"] = rng.choice([0, 1, "auto"])
        outcome = run(problem, transport := ShuffledTransport(seed), tuning=tuning, **options)
        assert_explained(problem, outcome)
        assert_consistent(outcome, transport)
        assert fingerprint(outcome) == fingerprint(run(problem, tuning=tuning, **options))
        pooled += outcome.pooled_agents > 0
    assert pooled > 5


@pytest.mark.parametrize("most", [2**20, 0], ids=["whole", "region"])
def test_medium_problems_agree_with_another_solver(pooling, monkeypatch, most):
    monkeypatch.setattr(region, "_WORDS_PER_CONSTRAINT", 1e-9)
    pooled = Counter()
    for seed in range(25):
        problem = ownerless(medium_problem(seed))
        tuning = Tuning(pool_effort=4 ** (5 + seed % 3), max_pooled=most + 1, restart_unit=4)
        tuning = tuning._replace(first_clique_search=2, settling_hops=4 ** (seed % 6))
        outcome = run(problem, agents=2 + seed % 3, partition="blocks", tuning=tuning)
        assert_consistent(outcome)
        for core in outcome.cores:
            assert not peer_finds_solution(subproblem(problem, core.variables, core.constraints))
        pooled[outcome.status] += outcome.pooled_agents > 0
    assert pooled.keys() == {"satisfiable", "unsatisfiable"} and min(pooled.values()) > 2


def test_the_one_agent_has_the_weights_the_counts_and_the_nogoods(pooling):
    problem, polls = ownerless(mycielski(4, 5, 1)), []
    watch = Watch(
        interrupted=lambda: 1 in polls,
        progress_seconds=0,
        progress=lambda agents: polls.append(len(agents)),
    )
    outcome = run(problem, watch=watch, agents=3, tuning=Tuning(pool_effort=2**18))
    assert (outcome.stopped_by, outcome.pooled_agents, outcome.agent_names) == (
        "signal",
        3,
        ("a0",),
    )
    before = run(problem, agents=3, max_messages=outcome.messages, tuning=Tuning(pool_effort=2**60))
    assert outcome.weights.tolist() == before.weights.tolist() and outcome.weights.max() > 1
    assert outcome.conflicts >= before.conflicts > 100 and outcome.cycles == before.cycles
    assert (
        len(outcome.state["token0/nogoods/items"]) > len(before.state["token0/nogoods/items"]) / 2
    )


def hidden_flaw():
    """A long path, and on it a random graph that is hard to refute."""
    rng, builder = random.Random(0), ProblemBuilder()
    for x in range(6000):
        builder.variable(f"v{x}", Domain.between(0, 3))
    for x in range(1, 6000):
        builder.add(NotEqual(x - 1, x))
    for x, y in rng.sample(list(itertools.combinations(range(0, 6000, 80), 2)), 335):
        builder.add(NotEqual(x, y))
    return builder.build()


def test_a_stop_within_a_region_is_resumed_there(pooling, monkeypatch):
    monkeypatch.setattr(region, "_WORDS_PER_CONSTRAINT", 1)
    problem, tuning, polls = hidden_flaw(), Tuning(pool_effort=2**17, max_pooled=2000), []
    watch = Watch(lambda: 1 in polls, lambda agents: polls.append(len(agents)), 0)
    stopped = run(problem, watch=watch, agents=2, tuning=tuning)
    assert stopped.stopped_by == "signal" and "region/token0/nogoods/items" in stopped.state
    assert len(stopped.state["region/variables"]) < 300
    owned = type(problem)(**vars(problem) | {"owner": stopped.owner, "agent_names": ("a0", "a1")})
    ended = run(owned, state=stopped.state, agents=2, tuning=tuning)
    assert_consistent(ended)
    assert ended.pooled_agents == 2 and ended.conflicts > stopped.conflicts
    (core,) = ended.cores
    assert not peer_finds_solution(subproblem(problem, core.variables, core.constraints))

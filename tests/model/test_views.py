"""Giving variables owners, and what each agent then sees."""

from dataclasses import replace

import numpy as np
import pytest

from mpi_discsp.model.partition.owners import with_owners
from mpi_discsp.model.view import Share
from tests.support.agent_graphs import colouring, neighbours_of
from tests.support.random_problems import random_problem


def ownerless(problem):
    return replace(problem, owner=None, agent_names=())


@pytest.mark.parametrize(
    ("method", "owners"), [("blocks", [0, 0, 0, 1, 1, 2, 2]), ("round-robin", [0, 1, 2] * 2 + [0])]
)
def test_partitions_by_the_order_of_the_file(method, owners):
    assert with_owners(ownerless(colouring([], 2, [0] * 7)), 3, method).owner.tolist() == owners


def test_the_graph_partition_cuts_between_clusters():
    clusters = [(x, y) for y in range(18) for x in range(y) if (y - x) % 3 == 0]
    owner = with_owners(
        ownerless(colouring([*clusters, (0, 1), (1, 2)], 2, [0] * 18)), 3, "graph"
    ).owner
    assert sorted(owner[:3]) == [0, 1, 2]
    assert all(owner[x] == owner[y] for x, y in clusters)


@pytest.mark.parametrize("method", ["graph", "blocks", "round-robin"])
@pytest.mark.parametrize("agents", [1, 2, 5, 30])
def test_every_variable_gets_one_of_the_agents(method, agents):
    for seed in range(15):
        problem = with_owners(ownerless(random_problem(seed)), agents, method)
        assert len(problem.owner) == problem.size and len(problem.agent_names) == agents
        assert 0 <= problem.owner.min() <= problem.owner.max() < agents


def test_owners_from_the_file_are_kept():
    problem = colouring([(0, 1)], 2, [1, 0])
    assert with_owners(problem, 5, "blocks").owner.tolist() == [1, 0]


@pytest.mark.parametrize("agents", [3, 12])
def test_a_view_holds_its_variables_their_constraints_and_nothing_more(agents):
    for seed in range(25):
        problem = with_owners(ownerless(random_problem(seed, size=14)), agents, "round-robin")
        views = list(Share.whole(problem).views(range(agents)))
        assert [view.agent for view in views] == list(range(agents))
        for view in views:
            assert_is_view_of(problem, view)


def assert_is_view_of(problem, view):
    share, own = view.share, set(np.flatnonzero(problem.owner == view.agent).tolist())
    known = {i: c for i, c in enumerate(problem.constraints) if own & set(c.scope)}
    seen = sorted(own.union(*(c.scope for c in known.values())))
    assert (share.constraint_ids.tolist(), share.variable_ids.tolist()) == (list(known), seen)
    assert set(share.variable_ids[view.mine]) == own
    assert [share.domains[d] for d in share.domain_of] == [problem.domain(x) for x in seen]
    assert set(share.domains) == {problem.domain(x) for x in seen}
    assert view.neighbours.tolist() == sorted(neighbours_of(problem)[view.agent])
    for local, whole in zip(share.constraints, known.values(), strict=True):
        assert tuple(seen[x] for x in local.scope) == whole.scope
        assert (local.kind, list(local.parameters())) == (whole.kind, list(whole.parameters()))
    words = {word for c in known.values() for word in c.parameters()}
    assert set(share.constraints.parameters.tolist()) == words

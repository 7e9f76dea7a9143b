"""The paper's section "DisBT with constraint weight based variable ordering"."""

import pytest

from mpi_discsp.agent.core import tags
from tests.support.agent_graphs import CONNECTED, colouring, colouring_over, one_team_problems
from tests.support.network import ShuffledTransport, run
from tests.support.plain_algorithms import algorithm_2, degree_order


def is_connected(problem):
    reached = {0}
    for _ in range(problem.size):
        reached |= {x for c in problem.constraints if reached & {*c.scope} for x in c.scope}
    return len(reached) == problem.size


def compared_order(problem, seed, **options):
    """The order, which is cut short if the search fails early."""
    outcome = run(problem, ShuffledTransport(seed), preset="paper", seed=seed, **options)
    order = outcome.order.tolist()
    assert order == algorithm_2(problem, outcome.weights.tolist())[: len(order)], seed
    if outcome.status == "satisfiable" and order:
        assert len(order) == problem.size
    return order


@pytest.mark.parametrize("shape", CONNECTED)
@pytest.mark.parametrize("detection", ["flood", "piggyback", "tree", "broadcast"])
def test_the_incremental_order_is_algorithm_2(shape, detection):
    lengths = [
        len(compared_order(colouring_over(shape, seed, 4, 3), seed, detection=detection, **switch))
        for seed in range(6)
        for switch in ({"breakouts": 1}, {"breakouts": 4}, {"cycles": 2})
    ]
    assert sum(lengths) > 60


def test_it_is_so_for_constraints_of_every_kind():
    problems = [(seed, p) for seed, p in one_team_problems(150) if is_connected(p)]
    assert sum(len(compared_order(p, seed, breakouts=3)) for seed, p in problems) > 60


def test_the_degree_order_takes_the_most_constrained_neighbour_next():
    problems = [(seed, p) for seed, p in one_team_problems(150) if is_connected(p)]
    problems += [(seed, colouring_over(shape, seed, 4, 3)) for seed, shape in enumerate(CONNECTED)]
    compared = 0
    for seed, problem in problems:
        options = {"preset": "paper", "algorithm": "disbt", "order": "degree"}
        order = run(problem, ShuffledTransport(seed), **options).order.tolist()
        assert order == degree_order(problem)[: len(order)], seed
        compared += len(order)
    assert compared > 100


def test_a_flaw_is_sorted_to_the_top_and_ends_the_search():
    chain = [(x, x + 1) for x in range(11)]
    problem = colouring([*chain, (6, 8)], 2, [x // 3 for x in range(12)])
    outcome = run(problem, preset="paper")
    assert (outcome.status, outcome.breakouts) == ("unsatisfiable", 40)
    assert sorted(outcome.order) == [6, 7, 8]


def test_disbt_alone_goes_agent_by_agent_with_no_breakout():
    transport, problem = (
        ShuffledTransport(0),
        colouring([(x, x + 1) for x in range(5)], 2, [2, 0, 1] * 2),
    )
    outcome = run(problem, transport, preset="paper", algorithm="disbt")
    assert outcome.order.tolist() == [1, 4, 2, 5, 0, 3]
    assert min(message.tag for message in transport.transcript) == tags.TOKEN

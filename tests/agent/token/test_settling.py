"""A token that settles at its hub, and the lemmas that spare it errands."""

import pytest

from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.model.subproblem import subproblem
from tests.support.medium_problems import medium_problem, peer_finds_solution
from tests.support.network import ShuffledTransport, fingerprint, run
from tests.support.random_problems import mycielski

NEVER = Tuning(settling_hops=2**60)
AT_ONCE = Tuning(settling_hops=10)


@pytest.mark.parametrize("review", [8, 1024], ids=["roams again", "stays"])
@pytest.mark.parametrize("first", [0, 15])
def test_medium_problems_agree_with_another_solver(first, review):
    tuning = AT_ONCE._replace(settling_review=review)
    for seed in range(first, first + 15):
        problem = medium_problem(seed)
        outcome = run(problem, tuning=tuning)
        assert outcome.status != "unknown"
        for core in outcome.cores:
            assert not peer_finds_solution(subproblem(problem, core.variables, core.constraints))


def test_a_hard_search_takes_far_fewer_hops_for_each_conflict():
    problem = mycielski(4, 5, 16)
    settled, roaming = (run(problem, max_messages=20_000, tuning=t) for t in (Tuning(), NEVER))
    assert 3 * settled.messages / settled.conflicts < roaming.messages / roaming.conflicts


@pytest.mark.parametrize("limit", range(400, 408))
def test_a_stop_during_an_errand_keeps_the_hubs_nogoods(limit):
    problem, terms = mycielski(4, 5, 4), {"tuning": AT_ONCE, "breakouts": 0}
    stopped = run(problem, ShuffledTransport(limit), max_messages=limit, **terms)
    assert fingerprint(stopped) == fingerprint(run(problem, max_messages=limit, **terms))
    assert len(stopped.state["token0/nogoods/agents"]) == 1
    assert len(stopped.state["token0/nogoods/items"]) > 4 * stopped.conflicts > 0
    again = run(problem, state=stopped.state, max_messages=limit + 200, **terms)
    assert again.conflicts > stopped.conflicts

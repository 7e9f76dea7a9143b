"""Parallel backtracking: several tokens start apart, merge when they meet, and agree on a
verdict."""

import itertools

import pytest

from mpi_discsp.agent.core.tags import BEGIN
from mpi_discsp.agent.options import Options
from mpi_discsp.agent.parallel import Start, choose, decode_starts, encode_starts
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import NotEqual, Predicate
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.view import Share
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.solving import SolverRun
from tests.support.fuzz import try_seed
from tests.support.network import ShuffledTransport, run
from tests.support.random_problems import random_colouring

SEARCHES = ["learning", "chronological"]


def start(weight, inside, near):
    return Start(weight, frozenset(inside), frozenset(near))


def test_a_lighter_start_elsewhere_beats_a_heavy_one_next_door():
    nominated = {
        0: [start(9, [1], [1, 2]), start(3, [7], [7])],
        1: [start(8, [2], [1, 2]), start(5, [4], [4])],
    }
    assert choose(nominated, 3) == [(0, 0), (1, 1), (0, 1)]
    assert choose(nominated, 5)[3:] == [(1, 0), (0, 0)]
    assert list(decode_starts(encode_starts(nominated[1]))) == nominated[1]


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("tokens", [2, 5])
def test_verdicts_agree_with_brute_force(search, tokens):
    statuses = {try_seed(seed, search=search, tokens=tokens) for seed in range(100)}
    assert statuses == {"satisfiable", "unsatisfiable"}


@pytest.mark.parametrize("search", SEARCHES)
def test_searches_of_one_hard_core_merge_and_the_slot_restarts(search):
    problem = random_colouring(1, 36, 215, 5, 3)
    options = {"search": search, "breakouts": 3}
    running = SolverRun(problem, Options(tokens=2, **options), Communicator())
    assert running.finish().status == run(problem, **options).status == "unsatisfiable"
    searches = [s for c in running._rank.controllers for s in c.context.searches.values()]
    assert {(s.token, s.generation > 0, s.heir) for s in searches} >= {(0, False, -1), (1, True, 0)}


@pytest.mark.parametrize("search", SEARCHES)
def test_two_flaws_far_apart_each_get_a_token(search):
    builder = ProblemBuilder()
    for index in range(30):
        builder.variable(f"v{index}", Domain.between(0, 3), f"a{index // 10}")
    flaws = [*itertools.combinations(range(5), 2), *itertools.combinations(range(25, 30), 2)]
    for x, y in [*flaws, *itertools.pairwise(range(4, 26))]:
        builder.add(NotEqual(x, y))
    transport = ShuffledTransport(0)
    outcome = run(builder.build(), transport, search=search, tokens=2, breakouts=20)
    assert outcome.cores[0].variables.tolist() in ([0, 1, 2, 3, 4], [25, 26, 27, 28, 29])
    assert {message.receiver for message in transport.transcript if message.tag == BEGIN} == {0, 2}


@pytest.mark.parametrize("search", SEARCHES)
def test_a_true_constraint_without_variables_reaches_no_agent(search):
    builder = ProblemBuilder()
    builder.add(Predicate(1))
    builder.add(NotEqual(*(builder.variable(name, Domain.of([0]), "a") for name in "xy")))
    problem = builder.build()
    (view,) = Share.whole(problem).views(range(1))
    assert view.share.constraint_ids.tolist() == [1]
    assert run(problem, search=search, tokens=2).cores[0].constraints.tolist() == [1]

"""Copies of the agents that share their nogoods."""

from collections import Counter

import pytest

from mpi_discsp.agent.core.copies import FAN_OUT, Copy
from mpi_discsp.agent.core.tags import HEADER_WORDS, TWIN
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.options import Options
from mpi_discsp.errors import InputError
from mpi_discsp.model.subproblem import subproblem
from tests.support.cores import assert_explained, tangled_problem
from tests.support.fuzz import copies_options, random_tuning, try_seed
from tests.support.medium_problems import medium_problem, peer_finds_solution
from tests.support.network import ShuffledTransport, fingerprint, run
from tests.support.pooling import ownerless
from tests.support.random_problems import mycielski, random_colouring

SHORT_ROUNDS = Tuning(round_effort=2**11, round_words=256, first_clique_search=1, restart_unit=8)


@pytest.mark.parametrize("count", [2, 3, 4, 5, 16, 17, 64, 100])
def test_news_reaches_every_copy_from_a_few_senders(count):
    copies, informed = [Copy(number, count) for number in range(count)], {0}
    for turn in range(1, 1 + copies[0].reach):
        links = {(one.number, other) for one in copies for other in one.receivers(turn)}
        assert links == {(other, one.number) for one in copies for other in one.senders(turn)}
        assert len(links) <= FAN_OUT * count
        informed |= {receiver for sender, receiver in links if sender in informed}
    assert len(informed) == count


def test_small_problems_agree_with_brute_force_under_any_delivery_order():
    statuses = Counter(try_seed(seed, **copies_options(seed)) for seed in range(150))
    assert min(statuses["satisfiable"], statuses["unsatisfiable"]) > 40


@pytest.mark.parametrize("seed", range(10))
def test_medium_problems_agree_with_another_solver(seed):
    problem, options = medium_problem(seed), {"copies": 2 + seed % 4, "tuning": SHORT_ROUNDS}
    outcome = run(problem, ShuffledTransport(seed), **options)
    assert fingerprint(outcome) == fingerprint(run(problem, **options))
    assert outcome.status != "unknown"
    for core in outcome.cores:
        assert not peer_finds_solution(subproblem(problem, core.variables, core.constraints))


@pytest.mark.parametrize("agents", [1, 3])
def test_copies_never_refute_a_colouring_by_fixing_different_cliques(agents):
    tuning, imported = SHORT_ROUNDS._replace(restart_unit=1, round_effort=2**8), 0
    for seed in range(25):
        problem = random_colouring(seed, 40, 215, 5, agents)
        outcome = run(problem, copies=3, breakouts=0, tuning=tuning)
        assert outcome.status == run(problem).status
        imported += outcome.copy_counts["imported"].sum()
    assert imported > 500


def test_cores_are_minimal():
    for seed in range(25):
        problem = tangled_problem(seed)
        outcome = run(problem, copies=4, explain=True, tuning=random_tuning(seed))
        assert_explained(problem, outcome)


def hard_colouring(agents):
    return mycielski(4, 5, agents)


@pytest.mark.parametrize("copies", [4, 64])
def test_a_round_sends_a_volume_that_does_not_grow_with_the_copies(copies):
    transport, limit = ShuffledTransport(0), 40 * copies
    run(hard_colouring(1), transport, copies=copies, max_messages=limit, tuning=SHORT_ROUNDS)
    messages = [message for message in transport.transcript if message.tag == TWIN]
    assert max(Counter((one.sender, one.turn) for one in messages).values()) == FAN_OUT
    lengths = [one.payload.to_array()[: HEADER_WORDS - 1] for one in messages]
    assert 0 < max(nogoods for *_, nogoods in lengths) <= SHORT_ROUNDS.round_words
    assert any(values > 0 for _, _, values, _, _ in lengths)


def test_the_counts_are_those_of_all_copies_and_only_twins_talk():
    transport = ShuffledTransport(0)
    outcome = run(hard_colouring(3), transport, copies=4, max_messages=3000, tuning=SHORT_ROUNDS)
    table = outcome.copy_counts
    assert 2500 < outcome.messages == transport.messages == table["messages"].sum() <= 3000
    assert outcome.messages == outcome.traffic["messages"].sum()
    assert (outcome.checks, outcome.conflicts) == (table["checks"].sum(), table["conflicts"].sum())
    assert table["breakout"].tolist() == (table["conflicts"] == 0).tolist() == [0, 0, 0, 1]
    for message in transport.transcript:
        (copy, agent), (other, twin) = divmod(message.sender, 3), divmod(message.receiver, 3)
        assert (copy != other and agent == twin) if message.tag == TWIN else copy == other


@pytest.mark.parametrize("agents", [1, 3])
@pytest.mark.parametrize("later", [1, 4, 7])
def test_a_run_resumes_with_any_number_of_copies_and_keeps_its_counts(agents, later):
    problem, terms = hard_colouring(agents), {"tuning": SHORT_ROUNDS}
    first = run(problem, copies=4, max_messages=400 * agents, **terms)
    idle = run(problem, state=first.state, copies=later, max_messages=0, **terms)
    assert first.conflicts > 0
    counts = ("status", "messages", "checks", "nccc", "conflicts")
    assert [getattr(idle, name) for name in counts] == [getattr(first, name) for name in counts]
    ended = run(problem, state=first.state, copies=later, time_limit=0.3)
    assert ended.status != "satisfiable" and ended.checks > first.checks


def test_sixteen_copies_need_far_fewer_checks_in_a_row():
    problem = ownerless(hard_colouring(1))
    assert 3 * run(problem, copies=16).nccc < run(problem).nccc


@pytest.mark.parametrize("others", [{"preset": "paper"}, {"tokens": 2}, {"algorithm": "disbo"}])
def test_copies_need_the_learning_search(others):
    with pytest.raises(InputError, match="--copies needs"):
        Options(copies=2, **others)
    assert Options(copies="auto", **others)._copies_for(8, 2) == 1

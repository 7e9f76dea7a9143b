"""The paper's sections "Global State Detection Method" and "Distributed Spanning Tree"."""

import random

import pytest

from mpi_discsp.agent.core import tags, team
from tests.support.agent_graphs import (
    CONNECTED,
    colouring_over,
    links_of,
    neighbours_of,
    pair,
    tagged,
)
from tests.support.network import ShuffledTransport, run
from tests.support.random_problems import random_problem

DETECTIONS = ("flood", "piggyback", "tree", "broadcast")
shapes = pytest.mark.parametrize("shape", CONNECTED)


def assert_same_weights(problem, seed, violations):
    histories = []
    for detection in DETECTIONS:
        options = {"detection": detection, "violations": violations, "seed": seed}
        outcome = run(problem, ShuffledTransport(seed), algorithm="disbo", breakouts=10, **options)
        increments = {name: column.tolist() for name, column in outcome.increments.items()}
        histories.append((outcome.status, outcome.breakouts, increments))
    assert histories == histories[:1] * len(DETECTIONS), seed


@shapes
def test_all_detections_give_the_same_weights_after_each_breakout(shape):
    for seed in range(4):
        assert_same_weights(colouring_over(shape, seed, 4 + seed, 2 + seed % 2), seed, "unit")


def test_they_do_so_for_every_kind_and_for_several_teams():
    for seed in range(40):
        assert_same_weights(random_problem(seed), seed, ["unit", "graded"][seed % 2])


def transcript(shape, detection, agents=7, cycles=10):
    transport, problem = ShuffledTransport(0), colouring_over(shape, 0, agents)
    outcome = run(problem, transport, algorithm="disbo", cycles=cycles, detection=detection)
    assert outcome.cycles == cycles
    return transport


@pytest.mark.parametrize(
    ("shape", "diameter"), [("chain", 6), ("star", 2), ("complete", 1), ("ring", 3)]
)
def test_flooding_takes_d_max_rounds_between_neighbours(shape, diameter):
    states = tagged(transcript(shape, "flood"), tags.STATE)
    assert len(states) == 10 * diameter * 2 * len(links_of(shape, 7))


@shapes
def test_a_tree_takes_two_messages_for_each_agent_but_one(shape):
    states = tagged(transcript(shape, "tree"), tags.STATE)
    assert len(states) == 10 * 2 * (7 - 1)
    branches = {pair(message) for message in states}
    (spanned,) = team.form_teams({a: [c for b, c in branches if b == a] for a in range(7)})
    assert spanned.links == 2 * (7 - 1)


@shapes
def test_a_tree_is_grown_once(shape):
    short, long = (tagged(transcript(shape, "tree", 7, n), tags.BRANCH) for n in (1, 10))
    assert len(short) == len(long) > 0


@shapes
def test_a_broadcast_goes_from_every_agent_to_every_other(shape):
    pairs = sorted(pair(message) for message in tagged(transcript(shape, "broadcast"), tags.STATE))
    assert pairs == [(a, b) for a in range(7) for b in range(7) if a != b for _ in range(10)]


@shapes
def test_piggybacking_sends_no_state_messages(shape):
    transport = ShuffledTransport(0)
    outcome = run(colouring_over(shape, 0), transport, algorithm="disbo", breakouts=5)
    assert outcome.breakouts == 5 and not tagged(transport, tags.STATE)


def test_d_max_of_figure_2_is_the_greatest_distance():
    for shape, diameter in {"chain": 8, "star": 2, "complete": 1, "ring": 4}.items():
        (whole,) = team.form_teams(neighbours_of(colouring_over(shape, 0, 9)))
        assert (whole.members, whole.diameter) == (list(range(9)), diameter)


def test_the_bound_on_d_max_for_huge_teams_is_never_too_low(monkeypatch):
    rng, graphs = random.Random(0), []
    for _ in range(50):
        graph = {a: set() for a in range(20)}
        for a, b in (rng.sample(range(20), 2) for _ in range(22)):
            graph[a].add(b)
            graph[b].add(a)
        graphs.append(graph)
    exact = [each for graph in graphs for each in team.form_teams(graph)]
    monkeypatch.setattr(team, "_MOST_FOR_EXACT_DIAMETER", 0)
    bounded = [each for graph in graphs for each in team.form_teams(graph)]
    for true, bound in zip(exact, bounded, strict=True):
        assert true.diameter <= bound.diameter <= 2 * true.diameter

"""What an undecided run says about where the trouble lies."""

import itertools

import pytest

from tests.support.agent_graphs import colouring
from tests.support.network import run
from tests.support.random_problems import random_colouring, random_problem


def clique(variables):
    return list(itertools.combinations(variables, 2))


def variables_of(outcome):
    return sorted(suspect.variables.tolist() for suspect in outcome.suspects)


@pytest.mark.parametrize("preset", ["paper", "fast"])
def test_the_flaws_of_a_large_easy_problem_are_the_suspects(preset):
    easy = [c.scope for c in random_colouring(0, 100, 120, 3, 1).constraints]
    edges = {*easy, *clique([3, 30, 60, 90]), *clique([5, 6, 7, 50])}
    problem = colouring(sorted(edges), 3, [x % 4 for x in range(100)])
    outcome = run(problem, algorithm="disbo", breakouts=200, preset=preset)
    assert variables_of(outcome) == [[3, 30, 60, 90], [5, 6, 7, 50]]


def test_each_team_is_measured_by_its_own_breakout_steps():
    edges = [*clique([0, 1, 2]), *clique([3, 4, 5]), (6, 7)]
    problem = colouring(edges, 2, [0, 0, 0, 1, 2, 3, 4, 4])
    outcome = run(problem, algorithm="disbo", cycles=100)
    assert variables_of(outcome) == [[0, 1, 2], [3, 4, 5]]
    assert len({suspect.breakouts for suspect in outcome.suspects}) == 2


def test_suspects_are_whole_subproblems_that_meet_the_weight_sum_condition():
    seen = 0
    for seed in range(80):
        problem = random_problem(seed)
        outcome = run(problem, algorithm="disbo", breakouts=12)
        assert bool(outcome.suspects) <= (outcome.status == "unknown")
        for suspect in outcome.suspects:
            within = set(suspect.variables.tolist())
            inside = [i for i, c in enumerate(problem.constraints) if set() < {*c.scope} <= within]
            assert suspect.constraints.tolist() == inside
            assert suspect.weight_sum == outcome.weights[inside].sum() >= 12 + len(inside)
            seen += 1
    assert seen > 20


def test_there_are_none_before_the_first_breakout_step():
    outcome = run(colouring(clique([0, 1, 2]), 2, [0, 1, 2]), max_messages=0)
    assert (outcome.status, outcome.suspects) == ("unknown", ())

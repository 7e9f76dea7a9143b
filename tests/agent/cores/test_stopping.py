"""Explaining is anytime: it stops at a limit with a proven core, and can be resumed."""

import itertools

import pytest

from mpi_discsp.runtime.control.ranks import Watch
from tests.support.agent_graphs import colouring
from tests.support.cores import assert_explained, fewest_constraints, solvable
from tests.support.network import ShuffledTransport, fingerprint, run

GOALS = [{"explain": True}, {"cores": 3}, {"smallest": True}]
goals = pytest.mark.parametrize("goal", GOALS, ids=["minimal", "several", "smallest"])
teams = pytest.mark.parametrize(
    "owners", [[0, 1, 2] * 3, [0, 0, 1, 1, 1, 2, 3, 3, 2]], ids=["one team", "two teams"]
)
OPTIONS = {"preset": "paper", "breakouts": 1}


def flawed(owners):
    ring = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)]
    return colouring([*ring, *itertools.combinations(range(5, 9), 2)], 2, owners)


def assert_claims_hold(problem, outcome):
    for core in outcome.cores:
        constraints = set(core.constraints.tolist())
        assert not solvable(problem, core.variables, constraints)
        if core.minimal:
            assert all(solvable(problem, core.variables, constraints - {c}) for c in constraints)
        assert not core.smallest or len(constraints) == fewest_constraints(problem)


@goals
@teams
def test_a_message_limit_is_kept_and_leaves_a_proven_core(goal, owners):
    problem, unfinished = flawed(owners), 0
    whole = run(problem, **OPTIONS, **goal)
    explaining = int(whole.counters["messages"][:, 2].sum())
    for limit in range(whole.messages - explaining, whole.messages + 30, 1 + explaining // 7):
        outcome = run(problem, ShuffledTransport(limit), max_messages=limit, **OPTIONS, **goal)
        assert outcome.messages <= limit
        assert fingerprint(outcome) == fingerprint(
            run(problem, max_messages=limit, **OPTIONS, **goal)
        )
        assert_claims_hold(problem, outcome)
        if outcome.stopped_by:
            assert outcome.stopped_by == "messages" and outcome.state
            unfinished += bool(outcome.cores)
        else:
            assert_explained(problem, outcome)
    assert unfinished


@goals
@teams
def test_pauses_change_nothing_and_every_checkpoint_can_be_resumed(goal, owners):
    problem, saved = flawed(owners), []

    def keep(outcome):
        saved.append(outcome)

    watch = Watch(checkpoint=keep, checkpoint_seconds=0.001)
    paused = run(problem, watch=watch, **OPTIONS, **goal)
    assert fingerprint(paused) == fingerprint(run(problem, **OPTIONS, **goal))
    for outcome in saved[:: 1 + len(saved) // 8]:
        assert_claims_hold(problem, outcome)
        assert_explained(problem, run(problem, state=outcome.state, **OPTIONS, **goal))


@goals
@teams
def test_a_signal_stops_it_and_it_goes_on_from_the_best_core(goal, owners):
    problem, stops = flawed(owners), 0
    for moment in (3**power // 2**power for power in itertools.count(1)):
        polls = itertools.count()
        watch = Watch(interrupted=lambda polls=polls, moment=moment: next(polls) >= moment)
        stopped = run(problem, ShuffledTransport(moment), watch, **OPTIONS, **goal)
        if not stopped.state:
            break
        assert_claims_hold(problem, stopped)
        resumed = run(problem, state=stopped.state, **OPTIONS, **goal)
        assert_explained(problem, resumed)
        if stopped.cores and "explain" in goal:
            assert set(resumed.cores[0].variables) <= set(stopped.cores[0].variables)
        stops += bool(stopped.cores)
    assert stops

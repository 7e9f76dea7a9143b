"""Pauses change nothing, and a stopped run goes on to the right end."""

import random

import pytest

from mpi_discsp.agent.options import CHOICES
from mpi_discsp.runtime.control.ranks import Watch
from tests.support.fuzz import random_options
from tests.support.network import ShuffledTransport, assert_right, fingerprint, run
from tests.support.random_problems import random_colouring, random_problem


class HaltingTransport(ShuffledTransport):
    """Often has nothing to deliver, so the runtime gets a turn in the middle of any exchange."""

    def poll(self, inbox):
        return self.rng.random() < 0.7 and super().poll(inbox)


def problem_for(seed):
    return random_colouring(seed, 14, 29, 3, 4) if seed % 2 else random_problem(seed)


def stop_after(transport, messages):
    return Watch(interrupted=lambda: len(transport.transcript) >= messages)


@pytest.mark.parametrize("seed", range(40))
def test_a_pause_changes_no_count_and_each_checkpoint_resumes(seed):
    problem, options, saved = problem_for(seed), random_options(seed) | {"tokens": 1}, []
    watch = Watch(checkpoint=saved.append, checkpoint_seconds=0)
    outcome = run(problem, HaltingTransport(seed), watch, **options)
    assert fingerprint(outcome) == fingerprint(run(problem, **options))
    unfinished = [checkpoint for checkpoint in saved if checkpoint.state]
    for checkpoint in unfinished[:: len(unfinished) // 4 + 1]:
        assert_right(problem, run(problem, state=checkpoint.state, **options))


@pytest.mark.parametrize("detection", CHOICES["detection"])
@pytest.mark.parametrize("minima", CHOICES["minima"])
@pytest.mark.parametrize(("seed", "agents"), [(0, 2), (1, 5), (2, 12)])
def test_a_resumed_breakout_equals_an_uninterrupted_one(detection, minima, seed, agents):
    problem = random_colouring(seed, 30, 90, 3, agents)
    options = {"algorithm": "disbo", "detection": detection, "minima": minima, "cycles": 60}
    whole, state, stops = run(problem, **options), None, 0
    while True:
        transport = HaltingTransport(stops)
        watch = stop_after(transport, 1 + whole.messages // 7)
        outcome = run(problem, transport, watch, state, **options)
        if outcome.stopped_by != "signal":
            break
        state, stops = outcome.state, stops + 1
    assert stops > 2
    assert fingerprint(outcome) == fingerprint(whole)


@pytest.mark.parametrize("search", CHOICES["search"])
@pytest.mark.parametrize("tokens", [1, 3])
@pytest.mark.parametrize("seed", range(30))
def test_a_search_that_is_stopped_again_and_again_gives_the_right_verdict(search, tokens, seed):
    problem, rng = problem_for(seed), random.Random(seed)
    options = random_options(seed) | {"search": search, "tokens": tokens}
    stride = 1 + run(problem, **options).messages // 5
    state, sent = None, 0
    for _ in range(300):
        transport = HaltingTransport(rng.random())
        if seed % 3:
            outcome = run(
                problem, transport, stop_after(transport, rng.randint(1, stride)), state, **options
            )
        else:
            limit = sent + rng.randint(1, stride + 150)
            outcome = run(problem, transport, None, state, max_messages=limit, **options)
        assert outcome.messages == sent + transport.messages
        if outcome.status != "unknown":
            break
        state, sent = outcome.state, outcome.messages
    assert_right(problem, outcome)


@pytest.mark.parametrize("limit", ["cycles", "breakouts"])
def test_breakout_alone_goes_on_when_its_limit_is_raised(limit):
    problem, options = random_colouring(0, 20, 70, 3, 4), {"algorithm": "disbo", "preset": "paper"}
    first = run(problem, **options, **{limit: 10})
    assert first.stopped_by == limit
    second = run(problem, state=first.state, **options, **{limit: 30})
    assert fingerprint(second) == fingerprint(run(problem, **options, **{limit: 30}))

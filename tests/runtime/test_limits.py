"""Limits, and teams that run side by side."""

import random

import pytest

from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import NotEqual
from mpi_discsp.model.domain import Domain
from mpi_discsp.runtime.control.ranks import Watch
from tests.support.fuzz import random_options
from tests.support.network import ShuffledTransport, assert_right, fingerprint, run
from tests.support.random_problems import random_colouring, random_problem

PRESETS = pytest.mark.parametrize("preset", ["paper", "fast"])


def rings(*sizes, colours=2):
    """Each ring is a team of its own. An odd one has no 2-colouring."""
    builder, first = ProblemBuilder(), 0
    for team, size in enumerate(sizes):
        for place in range(size):
            builder.variable(
                f"r{team}v{place}", Domain.between(0, colours - 1), f"{team}.{place % 3}"
            )
        for place in range(size):
            builder.add(NotEqual(first + place, first + (place + 1) % size))
        first += size
    return builder.build()


@pytest.mark.parametrize("seed", range(150))
def test_a_message_limit_holds_and_stops_at_one_point(seed):
    problem, options = random_problem(seed), random_options(seed)
    if seed % 2:
        problem = random_colouring(seed, 12, 24, 3, 4)
    limit = random.Random(seed).randint(0, run(problem, **options).messages)
    if options["tokens"] > 1 and (options["algorithm"] == "disbt" or options["breakouts"] == 0):
        # Where no breakout comes first, the messages that place the tokens are sent in any case.
        limit += (3 + 2 * options["tokens"]) * len(problem.agent_names)
    options["max_messages"] = limit
    outcome = run(problem, ShuffledTransport(seed), **options)
    if outcome.status == "unknown":
        assert (outcome.stopped_by, outcome.cores) == ("messages", ())
        assert outcome.messages <= limit
    else:
        assert_right(problem, outcome)
    if options["tokens"] == 1:
        assert fingerprint(outcome) == fingerprint(run(problem, **options))


@PRESETS
@pytest.mark.parametrize("algorithm", ["disbobt", "disbo", "disbt"])
def test_a_time_limit_or_a_signal_gives_unknown(preset, algorithm):
    problem = random_colouring(1, 1000, 2450, 3, 5)
    options = {"preset": preset, "algorithm": algorithm}
    for limit in (0, 0.05):
        outcome = run(problem, time_limit=limit, **options)
        assert (outcome.status, outcome.stopped_by) == ("unknown", "time")
        assert outcome.seconds["solve"] >= limit
    outcome = run(problem, watch=Watch(interrupted=lambda: True), **options)
    assert (outcome.status, outcome.stopped_by) == ("unknown", "signal")


@pytest.mark.parametrize("limit", ["cycles", "breakouts"])
def test_breakout_alone_stops_at_its_limit(limit):
    outcome = run(rings(7), algorithm="disbo", **{limit: 9})
    assert (outcome.status, outcome.stopped_by, getattr(outcome, limit)) == ("unknown", limit, 9)


@PRESETS
@pytest.mark.parametrize("sizes", [(4, 6, 8), (4, 7, 6), (9, 4, 5), (6, 6, 6, 6, 3)])
def test_teams_give_one_verdict_under_any_delivery_order(preset, sizes):
    problem = rings(*sizes)
    outcome = run(problem, preset=preset)
    assert_right(problem, outcome)
    for seed in range(3):
        assert fingerprint(run(problem, ShuffledTransport(seed), preset=preset)) == fingerprint(
            outcome
        )


@pytest.mark.parametrize("limit", [0, 50, 700, 5000])
def test_teams_share_a_message_limit(limit):
    problem, options = rings(5, 7, 9), {"algorithm": "disbo", "max_messages": limit}
    outcome = run(problem, **options)
    assert limit - 150 <= outcome.messages <= limit
    assert fingerprint(run(problem, ShuffledTransport(limit), **options)) == fingerprint(outcome)

"""Expressions over ranges of values, against the model's own evaluation."""

import itertools
import random

from mpi_discsp.agent.core.intervals import Intervals
from mpi_discsp.agent.core.network import Network
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import Predicate
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.view import Share, View
from tests.support.random_problems import random_truth


def expressions(count):
    """A generator for choices, a constraint, and a function from its ranges to its truth."""
    for seed in range(count):
        rng, builder = random.Random(seed), ProblemBuilder()
        for x in range(3):
            builder.variable(f"x{x}", Domain.between(-6, 6), "a")
        builder.add(constraint := Predicate(random_truth(rng, range(3), 3)))
        intervals = Intervals(Network(View(0, Share.whole(builder.build()))))
        root = intervals.prepare(0)

        def truth(ranges, intervals=intervals, root=root, scope=constraint.scope):
            for place, x in enumerate(scope):
                intervals.assume(place, ranges[x][0], ranges[x][-1])
            return intervals.truth(root)

        yield rng, constraint, truth


def test_single_values_are_evaluated_exactly():
    for rng, constraint, truth in expressions(500):
        for _ in range(12):
            values = [rng.randint(-4, 4) for _ in range(3)]
            assert truth([[v] for v in values]) == constraint.holds(values), (constraint, values)


def test_a_verdict_on_ranges_holds_for_all_their_values():
    decided = 0
    for rng, constraint, truth in expressions(500):
        for _ in range(5):
            lows = [rng.randint(-5, 3) for _ in range(3)]
            ranges = [range(low, low + rng.randint(1, 4)) for low in lows]
            if (verdict := truth(ranges)) >= 0:
                found = {constraint.holds(values) for values in itertools.product(*ranges)}
                assert found == {verdict}, (constraint, ranges)
                decided += 1
    assert decided > 1000

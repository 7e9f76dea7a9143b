"""No stretch of work between two stopping points is more than linear in the problem's text."""

import pytest

from tests.support.random_problems import KINDS
from tests.support.uncompiled import evaluate_uncompiled

SMALL, LARGE = 40, 160
CALLS_PER_VARIABLE = 5000  # The signal comes after these, when every phase has had its turn.
MOST_GROWTH = 7  # Linear work grows fourfold, and quadratic work sixteenfold.
OPTIONS = [{}, {"breakouts": 0}, {"preset": "paper", "cycles": 1}]

# On a small domain, these kinds work on every value for every term or variable. A threshold on the
# domain bounds that work, and it is lowered here so that both sizes lie beyond it.
LOWERED_THRESHOLDS = {
    "timing": f"""
from mpi_discsp.agent.constraints import cost_by_value
cost_by_value.NARROW = {SMALL // 2}
""",
    "mdd": f"""
from tests.support import stopping_points
stopping_points.TUNING = stopping_points.TUNING._replace(max_listed_values={SMALL // 2})
""",
}


def growth(seed, kind, planted=""):
    statements = f"""
from tests.support.stopping_points import long_problem, longest_stretch
{planted}
def longest(size):
    problem, allowance = long_problem({seed}, {kind!r}, size), {CALLS_PER_VARIABLE} * size
    return max(longest_stretch(problem, allowance, **options) for options in {OPTIONS})

longest(6)  # Importing is work too, but is done only once.
"""
    return evaluate_uncompiled(statements, f"longest({LARGE}) / longest({SMALL})")


@pytest.mark.parametrize("kind", KINDS)
def test_work_between_stopping_points_grows_linearly(kind):
    assert growth(KINDS.index(kind) + 1, kind, LOWERED_THRESHOLDS.get(kind, "")) < MOST_GROWTH


def test_a_propagator_that_never_pauses_is_caught():
    planted = """
from mpi_discsp.agent.lcg.propagation import Propagator
Propagator.should_pause = lambda self: False
"""
    assert growth(0, "cumulative", planted) > MOST_GROWTH

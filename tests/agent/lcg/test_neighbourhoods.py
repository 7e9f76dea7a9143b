"""No answer depends on these heuristics, so only a look inside shows whether they work."""

import pytest

from tests.support.uncompiled import evaluate_uncompiled

STATEMENTS = """
from mpi_discsp.agent.token.improving import PROBE_CONFLICTS
from tests.support.neighbourhoods import budget_of_a_probe, variables_with_an_order
"""


def test_a_probe_keeps_its_budget_when_it_ends_a_neighbourhood():
    given, expected = evaluate_uncompiled(STATEMENTS, "[budget_of_a_probe(), PROBE_CONFLICTS]")
    assert given == expected


@pytest.mark.parametrize(
    ("rule", "ordered"),
    [("b + 3 <= c or c + 2 <= b", [1, 2]), ("(a > 2) <= (b > 3) or c > 4", [])],
)
def test_only_a_precedence_between_integers_is_an_order(rule, ordered):
    assert evaluate_uncompiled(STATEMENTS, f"variables_with_an_order({rule!r})") == ordered

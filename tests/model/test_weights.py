"""Equations 1 to 3 and Definition 9, on the paper's worked example (its Figure 1)."""

import numpy as np
import pytest

from mpi_discsp.errors import InputError
from mpi_discsp.model.weights import (
    breakouts_needed,
    expected_weight_difference,
    meets_weight_sum_condition,
    violation_probability,
)

WEIGHTS = [17] * 7 + [18] * 7  # of the example only their number, 14, and their sum, 245, matter


def test_equation_1():
    assert violation_probability(WEIGHTS, 100) == 231 / 1400 == pytest.approx(0.165)


def test_equation_2():
    assert expected_weight_difference(3, 0.165, 100) == pytest.approx(16.833, abs=1e-3)


@pytest.mark.parametrize(("size", "breakouts"), [(3, 6), (5, 29), (7, None)])
def test_equation_3(size, breakouts):
    assert breakouts_needed(size, violation_probability(WEIGHTS, 100)) == breakouts


def test_equation_3_at_its_edges():
    assert [breakouts_needed(size, 0.0) for size in range(1, 200)] == list(range(1, 200))
    assert breakouts_needed(4, 0.25) is None


def test_definition_9():
    assert meets_weight_sum_condition([34, 34, 35], 100)
    assert not meets_weight_sum_condition([34, 34, 34], 100)
    assert meets_weight_sum_condition(np.full(3, 2**31 - 1, np.int32), 2**32)


def test_meaningless_questions_are_refused():
    for weights, breakouts in [(WEIGHTS, 0), ([], 5)]:
        with pytest.raises(InputError, match="no violation probability"):
            violation_probability(weights, breakouts)
    with pytest.raises(InputError, match="0 constraints"):
        breakouts_needed(0, 0.1)


def test_narrow_numpy_numbers_do_not_overflow():
    assert violation_probability(WEIGHTS, np.int8(100)) == 231 / 1400
    assert breakouts_needed(np.int8(5), np.float32(0.1)) == 10
    assert meets_weight_sum_condition(WEIGHTS, np.int8(100)) is True

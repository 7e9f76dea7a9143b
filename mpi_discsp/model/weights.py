"""What breakout's weights say about unsolvable subproblems: Equations 1 to 3 and Definition 9.

Weights start at 1, and `breakouts` is the paper's m, the number of breakout steps.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.scalars import native


def violation_probability(weights: Sequence[int] | IntArray, breakouts: int) -> float:
    """Equation 1: the chance that a constraint picked at random is violated in a breakout step."""
    if breakouts < 1 or not len(weights):
        raise InputError(
            "there is no violation probability without constraints and breakout steps",
            "Give the weights of a run that took at least one step",
        )
    return _raises(weights) / (native(breakouts) * len(weights))


def expected_weight_difference(size: int, probability: float, breakouts: int) -> float:
    """Equation 2: by how much a constraint of an unsolvable subproblem with `size` constraints
    should outweigh the others, whose violation probability is given."""
    if size < 1:
        raise InputError(f"a subproblem cannot have {size} constraints", "Give 1 or more")
    return (1 / native(size) - native(probability)) * native(breakouts)


def breakouts_needed(size: int, probability: float) -> int | None:
    """Equation 3: the steps after which that difference reaches 1, or None if it never does."""
    lead = expected_weight_difference(size, probability, 1)
    # Rounding keeps a floating-point error from adding a step to an exact quotient.
    return math.ceil(round(1 / lead, 9)) if lead > 0 else None


def meets_weight_sum_condition(weights: Sequence[int] | IntArray, breakouts: int) -> bool:
    """Definition 9, for the weights of a subproblem's constraints. Every unsolvable subproblem
    meets it if weights rose in real minima only (Lemma 2), and so may a solvable one."""
    return _raises(weights) >= native(breakouts)


def _raises(weights: Sequence[int] | IntArray) -> int:
    return int(np.sum(weights, dtype=np.int64)) - len(weights)

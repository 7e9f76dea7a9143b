# cython: language_level=3
"""Finds the violation for a constraint that has no band."""

from __future__ import annotations

from mpi_discsp.agent.constraints.cumulative import CumulativeViolation
from mpi_discsp.agent.constraints.expression import ExpressionViolation
from mpi_discsp.agent.constraints.simple import (
    AllDifferentViolation,
    ClauseViolation,
    LinearViolation,
    TableViolation,
)
from mpi_discsp.agent.constraints.violation import Violation
from mpi_discsp.agent.core.codes import (
    ALL_DIFFERENT,
    CLAUSE,
    CUMULATIVE,
    EXPRESSION,
    LINEAR,
    TABLE,
)
from mpi_discsp.agent.core.network import Network
from mpi_discsp.model.arrays import IntArray


class Violations:
    """Each is made when first needed, since an agent meets few kinds and there may be many
    agents."""

    def __init__(self, network: Network, values: IntArray, graded: bool) -> None:
        self._network = network
        self._values = values
        self._graded = graded
        self._made: list[Violation | None] = [None] * (EXPRESSION + 1)

    def of(self, c: int) -> Violation:
        kind = self._network.kind[c]
        violation = self._made[kind]
        if violation is None:
            classes: dict[int, type[Violation]] = {
                TABLE: TableViolation,
                LINEAR: LinearViolation,
                CLAUSE: ClauseViolation,
                ALL_DIFFERENT: AllDifferentViolation,
                CUMULATIVE: CumulativeViolation,
                EXPRESSION: ExpressionViolation,
            }
            violation = self._made[kind] = classes[kind](self._network, self._values, self._graded)
        return violation

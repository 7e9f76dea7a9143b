# cython: language_level=3
"""Tells the hub which of an agent's reasons are worth keeping, and how `lemmas.py` is to read them.

This adds nothing to a reason but whether the hub has its constraint, and whether that is a
precedence on public variables.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.codes import (
    DIFFERENCE,
    DISJUNCTION,
    FAILED_ARC,
    NO_LESSON,
    REASON,
    TABLE,
)
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.solver import Solver
from mpi_discsp.agent.lcg.trail import Trail

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Origin


class Lessons:
    def __init__(self, solver: Solver, hub: int) -> None:
        self._solver = solver
        self._network: Network = solver.network
        self._trail: Trail = solver.trail
        self._hub = hub

    def of_entry(self, position: int) -> int:
        entry = self._trail.entries.at(position)
        return self._of_reason(entry.origin, entry.reason_start, entry.reason_stop)

    def of_conflict(self) -> int:
        """A cycle of precedences rests on several origins, and gives no lemma."""
        trail = self._trail
        if trail.further_origins.size:
            return NO_LESSON
        return self._of_reason(trail.conflict_origin, trail.pending, trail.premises.size)

    def _of_reason(self, origin: Origin, start: int, stop: int) -> int:
        network = self._network
        if packing.high(origin) != network.agent + 1:
            return REASON if origin >= 0 else NO_LESSON
        c = packing.low(origin)
        owners = network.other_owners(c)
        for index in range(owners.size):
            if owners.at(index) == self._hub:
                return NO_LESSON
        if network.kind[c] == TABLE and self._rests_on_decisions(start, stop):
            return NO_LESSON
        is_arc = network.kind[c] == DISJUNCTION or network.kind[c] == DIFFERENCE
        has_both = stop - start >= 2 and self._is_bound(start) and self._is_bound(start + 1)
        return FAILED_ARC if is_arc and has_both else REASON

    def _rests_on_decisions(self, start: int, stop: int) -> bool:
        """A large table gives such a reason, which follows only from all the trail's origins."""
        trail = self._trail
        if start == stop or trail.decisions.size == 0:
            return False
        return lit.position(trail.premises.at(start)) == trail.decisions.at(0)

    def _is_bound(self, index: int) -> bool:
        """Say whether a premise is a bound on a public variable."""
        position = lit.position(self._trail.premises.at(index))
        x = self._solver.variables.integer_of(lit.variable(self._trail.literal_at(position)))
        return x >= 0 and self._network.public[x] != 0

# cython: language_level=3
"""Propagates that an odd or an even number of literals is true, as in an exclusive or."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.encoder import Encoder
from mpi_discsp.agent.lcg.literals import NO_LITERAL
from mpi_discsp.agent.lcg.propagation import Propagator

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit


class ParityPropagator(Propagator):
    def __init__(self, encoder: Encoder, condition: Lit, literals: Vec, is_odd: bool) -> None:
        Propagator.__init__(self, encoder.trail, condition, encoder.origin)
        self._literals = literals
        self._is_odd = is_odd

    def propagate(self) -> bool:
        if self.bounds.is_false(self.condition):
            return True
        self.trail.checks += 1
        last_open = NO_LITERAL
        lacks_one = self._is_odd
        for index in range(self._literals.size):
            literal = self._literals.at(index)
            if self.bounds.is_true(literal):
                lacks_one = not lacks_one
            elif not self.bounds.is_false(literal):
                if last_open != NO_LITERAL:
                    return True
                last_open = literal
        if last_open == NO_LITERAL and lacks_one:
            self._explain()
            return self.refute()
        if last_open == NO_LITERAL or not self.bounds.is_true(self.condition):
            return True
        self._explain()
        self.trail.add_reason(self.condition)
        return self.trail.infer(last_open if lacks_one else lit.negation(last_open), self.origin)

    def _explain(self) -> None:
        for index in range(self._literals.size):
            literal = self._literals.at(index)
            if self.bounds.is_true(literal):
                self.trail.add_reason(literal)
            elif self.bounds.is_false(literal):
                self.trail.add_reason(lit.negation(literal))

# cython: language_level=3
"""Propagates any expression on the bounds, by interval arithmetic."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import SURELY_FALSE, SURELY_TRUE, UNKNOWN
from mpi_discsp.agent.core.domains import Domains
from mpi_discsp.agent.core.intervals import Intervals
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.encoder import Encoder
from mpi_discsp.agent.lcg.propagation import Propagator

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit, VarView

WORDS_PER_CHECK: Final = 32
MAX_RELAXED_VARIABLES: Final = 12  # With more, no explanation tries to leave a variable out.


class ShavingPropagator(Propagator):
    """Gives a node a truth, by shaving off the ends of ranges that interval arithmetic refutes.

    An *item* is one of the variables that the node mentions.
    """

    def __init__(
        self, encoder: Encoder, condition: Lit, intervals: Intervals, node: int, wanted: bool
    ) -> None:
        Propagator.__init__(self, encoder.trail, condition, encoder.origin)
        self._domains: Domains = encoder.network.domains
        self._intervals = intervals
        self._node = node
        self._unwanted: int = SURELY_FALSE if wanted else SURELY_TRUE
        self._places = Vec()
        self.variables = Vec()
        for place in intervals.places_in(node):
            self._places.push(place)
            self.variables.push(encoder.network.variable(encoder.constraint, place))

    def propagate(self) -> bool:
        if self.bounds.is_false(self.condition):
            return True
        self._assume_all_bounds()
        self.trail.checks += 1
        truth = self._intervals.truth(self._node)
        if truth == self._unwanted:
            self._explain(-1)
            return self.refute()
        if truth != UNKNOWN or not self.bounds.is_true(self.condition):
            return True
        for item in range(self._places.size):
            view = self._view(item)
            size = self.trail.size
            if not (self._shave(item, view) and self._shave(item, lit.opposite(view))):
                return False
            if self.trail.size > size and self.should_pause():
                break
        return True

    def _view(self, item: int) -> VarView:
        return lit.integer_view(self.variables.at(item))

    def _assume_all_bounds(self) -> None:
        for item in range(self._places.size):
            self._assume_bounds(item)

    def _assume_bounds(self, item: int) -> None:
        low = self.bounds.lower(self._view(item))
        self._intervals.assume(self._places.at(item), low, self.bounds.upper(self._view(item)))

    def _excludes(self, item: int, view: VarView, low: int, high: int) -> bool:
        """Assume a range for a view, and say whether the node then surely has the wrong truth."""
        if lit.is_negated(view):
            self._intervals.assume(self._places.at(item), -high, -low)
        else:
            self._intervals.assume(self._places.at(item), low, high)
        self.trail.checks += 1 + (self._intervals.after(self._node) - self._node) // WORDS_PER_CHECK
        return self._intervals.truth(self._node) == self._unwanted

    def _shave(self, item: int, view: VarView) -> bool:
        """Raise a view's bound past the longest excluded range, which bisection finds."""
        low = self.bounds.lower(view)
        if not self._excludes(item, view, low, low):
            self._assume_bounds(item)
            return True
        last = low
        high = self.bounds.upper(view)
        while last < high:
            middle = (last + high + 1) // 2
            if self._excludes(item, view, low, middle):
                last = middle
            else:
                high = middle - 1
        excluded = self._excludes(item, view, low, last)
        assert excluded
        self._explain(item)
        self.trail.add_reason(self.condition)
        self.trail.add_bound_reason(view, low)
        if not self.trail.infer(lit.clamped(view, last + 1), self.origin):
            return False
        self._assume_all_bounds()
        return True

    def _explain(self, skipped: int) -> None:
        """Give the other items' bounds as the reason, except those that make no difference."""
        relax = self._places.size <= MAX_RELAXED_VARIABLES
        for item in range(self._places.size):
            if item == skipped:
                continue
            view = self._view(item)
            low = self._domains.low(self.variables.at(item))
            high = self._domains.high(self.variables.at(item))
            if not (relax and self._excludes(item, view, low, self.bounds.upper(view))):
                low = self.bounds.lower(view)
            if not (relax and self._excludes(item, view, low, high)):
                high = self.bounds.upper(view)
            self._intervals.assume(self._places.at(item), low, high)
            self.trail.add_bound_reason(view, low)
            self.trail.add_bound_reason(lit.opposite(view), -high)

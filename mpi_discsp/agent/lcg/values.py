# cython: language_level=3
"""Reasoning about single values: gaps in domains, channelling between a variable's bounds and its
equality Booleans, and the values that a chosen one excludes from other variables.

Not-equals are read from the network when a value is chosen. They are never turned into clauses, so
a variable that has only not-equals costs nothing until the search reaches it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import NOT_EQUAL
from mpi_discsp.agent.core.domains import Domains
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.literals import FROM_DOMAIN
from mpi_discsp.agent.lcg.records import Bounds
from mpi_discsp.agent.lcg.trail import Trail
from mpi_discsp.agent.lcg.variables import Variables

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit, Origin, VarView


class ValuePropagator:
    def __init__(
        self, network: Network, trail: Trail, variables: Variables, first_origin: Origin
    ) -> None:
        self._network = network
        self._domains: Domains = network.domains
        self._trail = trail
        self._bounds: Bounds = trail.bounds
        self._variables = variables
        self._first_origin = first_origin
        self._is_distinct = Vec()  # The index is a constraint. It is 0 for any beyond the end.

    def require_distinct(self, c: int) -> None:
        """From now on, a value that one of a constraint's variables takes is denied the others."""
        self._is_distinct.grow_to(c + 1, 0)
        self._is_distinct.set(c, 1)

    def on_bound(self, x: int, view: VarView, before: int) -> bool:
        """The bound of one of x's views has risen from `before`."""
        usage = self._variables.usages.at(x)
        if usage.listed:
            return not usage.bounded or self._channel(x, view, before)
        bound = self._bounds.lower(view)
        member = self._member_from(x, view, bound)
        if member == bound:
            return True
        self._trail.add_bound_reason(view, 1 - self._member_from(x, lit.opposite(view), -bound))
        return self._trail.infer(lit.clamped(view, member), FROM_DOMAIN)

    def _member_from(self, x: int, view: VarView, bound: int) -> int:
        """Return the first value of a view, from a bound up, that the domain has."""
        if lit.is_negated(view):
            return -self._domains.floor(x, -bound)
        return self._domains.ceiling(x, bound)

    def _channel(self, x: int, view: VarView, before: int) -> bool:
        """Exclude the values that a bound has passed, and move it past those that are excluded."""
        trail = self._trail
        sign = -1 if lit.is_negated(view) else 1
        size = self._domains.size(x)
        index = self._domains.index_of(x, sign * self._member_from(x, view, before))
        passed = before - 1
        while 0 <= index < size:
            equal = self._variables.equality(x, index)
            value = sign * self._variables.records.at(lit.variable(equal)).value
            if value >= self._bounds.lower(view):
                if value > self._bounds.lower(view):
                    trail.add_bound_reason(view, passed + 1)
                    if not trail.infer(lit.at_least(view, value), FROM_DOMAIN):
                        return False
                if not self._bounds.is_false(equal):
                    return self._choose_if_fixed(view, value, equal)
                trail.add_bound_reason(view, value)
                trail.add_reason(lit.negation(equal))
                following = self._member_from(x, view, value + 1)
                if not trail.infer(lit.clamped(view, following), FROM_DOMAIN):
                    return False
            elif not self._bounds.is_false(equal):
                trail.add_bound_reason(view, value + 1)
                if not trail.infer(lit.negation(equal), FROM_DOMAIN):
                    return False
            passed = value
            index += sign
        return True

    def _choose_if_fixed(self, view: VarView, value: int, equal: Lit) -> bool:
        if self._bounds.upper(view) > value:
            return True
        self._trail.add_bound_reason(view, value)
        self._trail.add_bound_reason(lit.opposite(view), -value)
        return self._trail.infer(equal, FROM_DOMAIN)

    def on_excluded(self, x: int, value: int) -> bool:
        """The Boolean `x == value` has become false."""
        if not self._variables.usages.at(x).bounded:
            return True
        view = lit.integer_view(x)
        if self._bounds.lower(view) == value and not self._channel(x, view, value):
            return False
        return self._bounds.upper(view) != value or self._channel(x, lit.opposite(view), -value)

    def on_chosen(self, x: int, value: int, chosen: Lit) -> bool:
        """The Boolean `x == value`, which is `chosen`, has become true."""
        network = self._network
        if not self._fix(x, value, chosen):
            return False
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            c = network.edge_constraint[edge]
            if network.kind[c] == NOT_EQUAL:
                clash = value - network.band_low[network.edge_band[edge]]
                if not self._exclude(network.edge_other[edge], clash, chosen, c):
                    return False
            elif c < self._is_distinct.size and self._is_distinct.at(c):
                for at in range(network.scope_start[c], network.scope_start[c + 1]):
                    y = network.scope[at]
                    if y != x and not self._exclude(y, value, chosen, c):
                        return False
        return True

    def _fix(self, x: int, value: int, chosen: Lit) -> bool:
        trail = self._trail
        if self._variables.usages.at(x).exclusive:
            for index in range(self._domains.size(x)):
                other = self._variables.equality(x, index)
                if other != chosen and not self._bounds.is_false(other):
                    trail.add_reason(chosen)
                    if not trail.push(lit.negation(other), FROM_DOMAIN):
                        return False
        if not self._variables.usages.at(x).bounded:
            return True
        view = lit.integer_view(x)
        trail.add_reason(chosen)
        if not trail.infer(lit.at_least(view, value), FROM_DOMAIN):
            return False
        trail.add_reason(chosen)
        return trail.infer(lit.at_least(lit.opposite(view), -value), FROM_DOMAIN)

    def _exclude(self, y: int, value: int, chosen: Lit, c: int) -> bool:
        """A variable without equality Booleans is left to the constraint's own encoding."""
        self._trail.checks += 1
        if not self._variables.usages.at(y).listed:
            return True
        equal = self._variables.equality(y, self._domains.index_of(y, value))
        if self._bounds.is_false(equal):
            return True
        self._trail.add_reason(chosen)
        return self._trail.push(lit.negation(equal), self._first_origin + c)

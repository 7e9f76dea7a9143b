# cython: language_level=3
"""Reasoning about single values: domains with gaps, the Booleans x == v, and not-equals.

A variable on which there are only not-equals needs no bounds, and gets its Booleans when the search
first reaches it. So a search in a corner of a huge graph pays only for that corner.
"""

from __future__ import annotations

from mpi_discsp.agent.core.codes import ALL_DIFFERENT, LOW, NOT_EQUAL, WORD
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.learning.catalog import Catalog
from mpi_discsp.agent.learning.layout import BOUNDED, DOMAIN, EXCLUSIVE, LISTED, PARENT, VALUE
from mpi_discsp.agent.learning.trail import Trail


class Values:
    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog
        self._network: Network = self._catalog.network
        self._trail: Trail = self._catalog.trail
        self.first_origin: int = (self._network.agent + 1) * WORD

    def lists(self, c: int) -> bool:
        """Whether a not-equal or an all-different is propagated here, value by value."""
        for place in range(self._network.arity(c)):
            if not self._catalog.can_list(self._network.variable(c, place)):
                return False
        return True

    def on_bound(self, side: int, before: int) -> bool:
        """A side of one of the network's variables has risen."""
        x = (side >> 1) - 1
        if self._catalog.uses[x] & LISTED:
            return not self._catalog.uses[x] & BOUNDED or self._channel(x, side, before)
        bound = self._trail.bounds.data[side]
        member = self._member_from(x, side, bound)
        if member == bound:
            return True
        self._trail.because(side, 1 - self._member_from(x, side ^ 1, -bound), False)
        return self._trail.post(self._trail.at_least(side, member), DOMAIN)

    def _member_from(self, x: int, side: int, bound: int) -> int:
        """The first value of a side, from a bound up, that the domain has."""
        if side & 1:
            return -self._network.domains.floor(x, -bound)
        return self._network.domains.ceiling(x, bound)

    def _channel(self, x: int, side: int, before: int) -> bool:
        """Exclude the values that a bound has passed, and move it past those that are excluded."""
        trail = self._trail
        sign = -1 if side & 1 else 1
        size = self._network.domains.size(x)
        index = self._network.domains.index_of(x, sign * self._member_from(x, side, before))
        passed = before - 1
        while 0 <= index < size:
            equal = self._catalog.equality(x, index)
            value = sign * self._catalog.get((equal & LOW) >> 1, VALUE)
            if value >= trail.bounds.data[side]:
                if value > trail.bounds.data[side]:
                    trail.because(side, passed + 1, False)
                    if not trail.post(value * WORD + side, DOMAIN):
                        return False
                if not trail.is_false(equal):
                    return self._fix_if_alone(side, value, equal)
                trail.because(side, value, False)
                trail.because_false(equal)
                following = self._member_from(x, side, value + 1)
                if not trail.post(trail.at_least(side, following), DOMAIN):
                    return False
            elif not trail.is_false(equal):
                trail.because(side, value + 1, False)
                if not trail.post(trail.negation(equal), DOMAIN):
                    return False
            passed = value
            index += sign
        return True

    def _fix_if_alone(self, side: int, value: int, equal: int) -> bool:
        trail = self._trail
        if trail.bounds.data[side ^ 1] < -value:
            return True
        trail.because(side, value, False)
        trail.because(side ^ 1, -value, False)
        return trail.post(equal, DOMAIN)

    def on_excluded(self, variable: int) -> bool:
        x = self._catalog.get(variable, PARENT)
        if self._catalog.uses[x] & BOUNDED:
            value = self._catalog.get(variable, VALUE)
            if self._trail.bounds.data[2 * x + 2] == value and not self._channel(
                x, 2 * x + 2, value
            ):
                return False
            if self._trail.bounds.data[2 * x + 3] == -value:
                return self._channel(x, 2 * x + 3, -value)
        return True

    def on_chosen(self, variable: int) -> bool:
        network = self._network
        x = self._catalog.get(variable, PARENT)
        value = self._catalog.get(variable, VALUE)
        chosen = WORD + 2 * variable
        if not self._keep_only(x, value, chosen):
            return False
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            c = network.edge_constraint[edge]
            if network.kind[c] == NOT_EQUAL:
                clash = value - network.band_low[network.edge_band[edge]]
                if not self._exclude(network.edge_other[edge], clash, chosen, c):
                    return False
            elif network.kind[c] == ALL_DIFFERENT:
                for at in range(network.scope_start[c], network.scope_start[c + 1]):
                    y = network.scope[at]
                    if y != x and not self._exclude(y, value, chosen, c):
                        return False
        return True

    def _keep_only(self, x: int, value: int, chosen: int) -> bool:
        trail = self._trail
        if self._catalog.uses[x] & EXCLUSIVE:
            for index in range(self._network.domains.size(x)):
                other = self._catalog.equality(x, index)
                if other != chosen and not trail.is_false(other):
                    trail.because_true(chosen)
                    if not trail.append(trail.negation(other), DOMAIN):
                        return False
        if not self._catalog.uses[x] & BOUNDED:
            return True
        trail.because_true(chosen)
        if not trail.post(value * WORD + 2 * x + 2, DOMAIN):
            return False
        trail.because_true(chosen)
        return trail.post(-value * WORD + 2 * x + 3, DOMAIN)

    def _exclude(self, y: int, value: int, chosen: int, c: int) -> bool:
        trail = self._trail
        trail.checks += 1
        if not self._catalog.uses[y] & LISTED:
            return True
        equal = self._catalog.equality(y, self._network.domains.index_of(y, value))
        if trail.is_false(equal):
            return True
        trail.because_true(chosen)
        return trail.append(trail.negation(equal), self.first_origin + c)

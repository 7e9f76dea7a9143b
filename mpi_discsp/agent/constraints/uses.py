# cython: language_level=3
"""The uses of a flexible resource: as they are stored, and as far as a search has settled them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mpi_discsp.agent.core.arrays import Longs, Vec
from mpi_discsp.agent.core.codes import (
    CAPACITY,
    DEMAND,
    DURATION,
    FIELDS,
    MODE,
    NO_PLACE,
    SELECTOR,
    START,
    VARIABLE,
)
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.encoder import Encoder
from mpi_discsp.agent.lcg.literals import FALSE, TRUE
from mpi_discsp.agent.lcg.records import Bounds
from mpi_discsp.agent.lcg.trail import Trail

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit, VarView

NO_VIEW: Final = -1


class StoredUses:
    """Names the parameters of the constraint that was loaded last."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._words: Longs = self._network.parameters
        self.count = 0

    def load(self, c: int) -> None:
        parameters = self._network.read_parameters(c)
        self.count = parameters.remaining() // (2 * FIELDS)
        self._words = parameters.take(parameters.remaining())

    def leaf(self, use: int, field: int) -> int:
        return 1 + FIELDS * use + field

    def place(self, leaf: int) -> int:
        """Return the place in the scope of a leaf's variable, or NO_PLACE if it is a number."""
        return self._words[2 * leaf + 1] if self._words[2 * leaf] == VARIABLE else NO_PLACE

    def number(self, leaf: int) -> int:
        assert self.place(leaf) == NO_PLACE
        return self._words[2 * leaf + 1]


class UseBounds:
    """What the trail says of each use: whether it happens, and its least duration and demand."""

    def __init__(self, encoder: Encoder) -> None:
        self._stored = StoredUses(encoder.network)
        self._stored.load(encoder.constraint)
        self._trail: Trail = encoder.trail
        self._bounds: Bounds = encoder.trail.bounds
        self.count: int = self._stored.count
        self._views = Vec()  # The index is a leaf. A number has NO_VIEW.
        self._presences = Vec()
        self._read(encoder)

    def _read(self, encoder: Encoder) -> None:
        self._views.grow_to(self._stored.leaf(self.count, 0), NO_VIEW)
        self._use_view(encoder, CAPACITY)
        for use in range(self.count):
            for field in range(SELECTOR):
                self._use_view(encoder, self._stored.leaf(use, field))
            self._presences.push(self._make_presence(encoder, use))

    def _variable(self, encoder: Encoder, leaf: int) -> int:
        return encoder.network.variable(encoder.constraint, self._stored.place(leaf))

    def _use_view(self, encoder: Encoder, leaf: int) -> None:
        if self._stored.place(leaf) != NO_PLACE:
            self._views.set(leaf, encoder.variables.bounded_view(self._variable(encoder, leaf)))

    def _make_presence(self, encoder: Encoder, use: int) -> Lit:
        selector = self._stored.leaf(use, SELECTOR)
        mode = self._stored.number(self._stored.leaf(use, MODE))
        if self._stored.place(selector) == NO_PLACE:
            return TRUE if self._stored.number(selector) == mode else FALSE
        x = self._variable(encoder, selector)
        if encoder.variables.can_list(x):
            return encoder.variables.equals(x, mode)
        presence = encoder.new_boolean(True)
        encoder.imply_equal(presence, x, mode)
        encoder.clause.push(presence)
        encoder.push_differs(x, mode)
        encoder.add_clause()
        return presence

    def subscribe(self, encoder: Encoder, propagator: int) -> None:
        """Wake a propagator whenever the uses may need more, or have less."""
        if self._views.at(CAPACITY) != NO_VIEW:
            encoder.propagation.subscribe(propagator, lit.opposite(self._views.at(CAPACITY)))
        for use in range(self.count):
            encoder.propagation.subscribe(propagator, lit.opposite(self.view(use, START)))
            for field in range(SELECTOR):
                if self.view(use, field) != NO_VIEW:
                    encoder.propagation.subscribe(propagator, self.view(use, field))
            if self.presence(use) != TRUE and self.presence(use) != FALSE:
                encoder.propagation.subscribe(propagator, lit.view(self.presence(use)))

    def view(self, use: int, field: int) -> VarView:
        return self._views.at(self._stored.leaf(use, field))

    def presence(self, use: int) -> Lit:
        return self._presences.at(use)

    def least(self, use: int, field: int) -> int:
        if self.view(use, field) == NO_VIEW:
            return self._stored.number(self._stored.leaf(use, field))
        return self._bounds.lower(self.view(use, field))

    def takes_room(self, use: int) -> bool:
        """Say whether a use needs some of the resource if it happens."""
        return self.least(use, DURATION) > 0 and self.least(use, DEMAND) > 0

    def has_fixed_capacity(self) -> bool:
        return self._views.at(CAPACITY) == NO_VIEW

    def capacity(self) -> int:
        if self.has_fixed_capacity():
            return self._stored.number(CAPACITY)
        return self._bounds.upper(self._views.at(CAPACITY))

    def copy_certain(self, durations: Longs, demands: Longs) -> None:
        """Give each use that surely happens its least duration and demand, and any other 0."""
        for use in range(self.count):
            is_certain = self._bounds.is_true(self.presence(use)) and self.takes_room(use)
            durations[use] = self.least(use, DURATION) if is_certain else 0
            demands[use] = self.least(use, DEMAND) if is_certain else 0

    def add_size_reason(self, use: int, duration: int, demand: int) -> None:
        if self.view(use, DURATION) != NO_VIEW:
            self._trail.add_bound_reason(self.view(use, DURATION), duration)
        if self.view(use, DEMAND) != NO_VIEW:
            self._trail.add_bound_reason(self.view(use, DEMAND), demand)

    def add_capacity_reason(self, capacity: int) -> None:
        if not self.has_fixed_capacity():
            self._trail.add_bound_reason(lit.opposite(self._views.at(CAPACITY)), -capacity)

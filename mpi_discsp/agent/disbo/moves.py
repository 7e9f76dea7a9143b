# cython: language_level=3
"""What one agent does to its variables in steps 0 to 4 of DisBO."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Arena, Vec
from mpi_discsp.agent.core.containers import Heap
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.disbo.conflict_table import ConflictTable
from mpi_discsp.agent.disbo.ghosts import Ghosts
from mpi_discsp.model.arrays import IntArray

SLICE: Final = 200_000  # A long revision returns to its caller after this much effort.
PUBLIC_EFFORT: Final = 3000  # This is about what the messages of two cycles cost.


class Moves:
    def __init__(self, table: ConflictTable, ghosts: Ghosts) -> None:
        self._table = table
        self._network: Network = table.network
        self._ghosts = ghosts
        self._arena = Arena()
        self._improvable = Heap(self._network.variables)  # It ranks private variables by gain.
        self._listed = self._arena.new_ints(self._network.variables, 0)
        self._rivals = Vec()  # These ghosts have a proposal.
        self.proposers = Vec()  # These public variables have a gain.
        self.count = 0
        self.may_improve = False  # At the last proposals, a variable had a gain or was unrated.
        self._cycle_end = 0  # These are values of the table's effort.
        self._public_end = 0

    def initialise(self) -> None:
        """Take step 0: give each own variable a random value."""
        network = self._network
        for x in range(network.variables):
            if network.mine(x):
                draw = self._table.draws.first_value(network.variable_id[x])
                value = network.domains.value_at(x, packing.high(draw * network.domains.size(x)))
                self._table.value[x] = value

    def announce_values(self) -> None:
        for x in range(self._network.variables):
            self._ghosts.announce(x, self._table.value[x])

    def save(self) -> IntArray:
        """Return a variable, its gain and its best value, for each that has a gain."""
        saved = Vec()
        for x in range(self._network.variables):
            if self._table.gain[x] > 0:
                saved.push(x)
                saved.push(self._table.gain[x])
                saved.push(self._table.best[x])
        return saved.to_array()

    def recover(self, gains: IntArray | None, stale: IntArray) -> None:
        """Return to a state between two cycles, whose values and weights have been restored.

        A checkpoint before version 3 has no gains, and they are worked out again.
        """
        table = self._table
        table.survey()
        surveyed = table.stale_variables()
        table.forget_staleness()
        if gains is None:
            for x in surveyed.tolist():
                self._rate(x)
        else:
            for x, gain, best in gains.reshape(-1, 3).tolist():
                table.gain[x] = gain
                table.best[x] = best
                self._note_gain(x)
        for x in stale.tolist():
            table.mark_stale(x)

    def begin_cycle(self, effort: int) -> None:
        """Once the cycle has used this effort, what remains is left for the next."""
        self._cycle_end = self._table.effort + effort

    def revise_private(self) -> bool:
        """Take step 1, best move first as in Algorithm 1. Returns False if there is more to do."""
        table = self._table
        doubts = table.doubts
        stop = table.effort + SLICE
        while table.effort < stop:
            # The stale variables come in an order that depends on timing, so all must be rated.
            if table.stale_private.size:
                self._rate(table.next_of(table.stale_private))
            elif table.effort >= self._cycle_end:
                return True
            elif doubts.private.size:
                self._rate(doubts.private.pop())
            elif self._improvable.size:
                x = self._improvable.top()
                if not table.has_crowds or self._rate(x) > 0:
                    self._move(x)
                    table.settle()
            elif doubts.constraints.size:
                table.list_doubted_variables()
            else:
                return True
        return False

    def _rate(self, x: int) -> int:
        had_gain = self._table.gain[x] > 0
        if self._table.rate(x) > 0 or had_gain:
            self._note_gain(x)
        return self._table.gain[x]

    def _note_gain(self, x: int) -> None:
        gain = self._table.gain[x]
        if self._network.public[x]:
            if not self._listed[x]:
                self._listed[x] = 1
                self.proposers.push(x)
        elif gain > 0:
            self._improvable.put(x, gain)
        else:
            self._improvable.remove(x)

    def begin_public(self) -> None:
        """The gains that were found among crowds must be confirmed."""
        table = self._table
        table.draws.moves = self.count
        self._public_end = table.effort + PUBLIC_EFFORT
        if table.has_crowds:
            for at in range(self.proposers.size):
                table.mark_stale(self.proposers.at(at))

    def rate_public(self) -> bool:
        """Prepare step 2. Returns False if there is more to do.

        Of all the variables of a crowd only one can move, so a few proposals are enough.
        """
        table = self._table
        stop = table.effort + SLICE
        while table.effort < stop:
            if table.stale_public.size:
                self._rate(table.next_of(table.stale_public))
            elif table.doubts.public.size and not self._has_rated_enough():
                self._rate(table.doubts.public.pop())
            else:
                return True
        return False

    def _has_rated_enough(self) -> bool:
        if self._table.effort < self._public_end:
            return False
        self._drop_idle_proposers()
        return self.proposers.size > 0 or self._table.effort >= self._cycle_end

    def _drop_idle_proposers(self) -> None:
        """A gain may still be stale if the cycle has been cut short."""
        kept = 0
        for at in range(self.proposers.size):
            x = self.proposers.at(at)
            if self._table.gain[x] > 0 and not self._table.is_stale(x):
                self.proposers.set(kept, x)
                kept += 1
            else:
                self._table.gain[x] = 0
                self._listed[x] = 0
        self.proposers.truncate(kept)

    def propose(self) -> None:
        """Take step 2: announce the gain of every public variable that has one."""
        table = self._table
        self._drop_idle_proposers()
        for at in range(self.proposers.size):
            self._ghosts.announce(self.proposers.at(at), table.gain[self.proposers.at(at)])
        unrated = table.stale_private.size + table.stale_public.size > 0 or table.doubts.remain()
        self.may_improve = self.proposers.size + self._improvable.size > 0 or unrated

    def hear_proposal(self, ghost: int, gain: int) -> None:
        self._table.gain[ghost] = gain
        self._rivals.push(ghost)

    def move_winners(self) -> None:
        """Take steps 3 and 4: every variable that beats all its neighbours moves."""
        for at in range(self.proposers.size):
            x = self.proposers.at(at)
            if self._wins(x):
                self._move(x)
                self._ghosts.announce(x, self._table.value[x])
        while self._rivals.size:
            self._table.gain[self._rivals.pop()] = 0

    def _move(self, x: int) -> None:
        assert self._network.mine(x) and self._table.gain[x] > 0
        self._table.assign(x, self._table.best[x])
        self._table.mark_stale(x)
        self.count += 1

    def _wins(self, x: int) -> bool:
        network = self._network
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            if network.edge_band[edge] >= 0:
                if self._beats(network.edge_other[edge], x):
                    return False
            elif self._is_beaten_in(network.edge_constraint[edge], network.edge_other[edge]):
                return False
        return True

    def _is_beaten_in(self, c: int, place: int) -> bool:
        """The scan goes outwards, so a whole scope of n proposers takes n log n steps at most."""
        network = self._network
        x = network.variable(c, place)
        arity = network.arity(c)
        for step in range(1, arity):
            if place - step >= 0 and self._beats(network.variable(c, place - step), x):
                return True
            if place + step < arity and self._beats(network.variable(c, place + step), x):
                return True
        return False

    def _beats(self, y: int, x: int) -> bool:
        """Ties go to the smaller agent, then to the smaller variable."""
        gain = self._table.gain
        owner = self._network.owner
        if gain[y] != gain[x]:
            return gain[y] > gain[x]
        return owner[y] < owner[x] or (owner[y] == owner[x] and y < x)

# cython: language_level=3
"""One agent's assignment, weights and best moves, kept up to date as values change.

Only a variable that a change touched, and that violates a constraint, is looked at again. So a
cycle costs in proportion to what changed. No result or count depends on the order of the changes.
"""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.constraints.best_value import BestValue
from mpi_discsp.agent.constraints.violation import Violation, Violations
from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Arena, Ints, Vec
from mpi_discsp.agent.core.codes import ENDLESS, INFINITY, NO_DRAW
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.core.outbox import Outbox
from mpi_discsp.agent.disbo.doubts import Doubts
from mpi_discsp.agent.disbo.draws import Draws
from mpi_discsp.model.arrays import IntArray

# A variable's standing is the sum of these, since each further array would cost a cache miss.
PUBLIC: Final = 1
STALE: Final = 2
GHOST: Final = 4
GOAL: Final = 8
CONFLICT: Final = 16  # It is added once for each violated constraint on the variable.

RATING_EFFORT: Final = 50_000  # A rating returns after this much, with the best value so far.
UPDATE_EFFORT: Final = 4  # Telling a constraint without a band of one change counts as this much.
COST_PIECES: Final = 4  # A graded cost has about so many linear pieces, each of which is a check.
BATCH: Final = 32  # So many variables are fetched into the cache together.
FITS_CACHE: Final = 50_000  # A network with fewer edges needs no such fetching.


class ConflictTable:
    """Unit violations give the paper's exact gains. Graded ones may take two short cuts: a rating
    may stop early, and a constraint on more than `crowd` variables only raises `doubts`."""

    def __init__(
        self, network: Network, outbox: Outbox, draws: Draws, graded: bool, crowd: int = ENDLESS
    ) -> None:
        arena = Arena()
        self._arena: Arena = arena
        self.network = network
        self.outbox = outbox
        self.draws = draws
        self.graded = graded
        self.assignment: IntArray = np.zeros(network.variables, np.int32)
        self.weights: IntArray = np.ones(network.constraints, np.int32)
        self.value: Ints = arena.ints(self.assignment)
        self.weight: Ints = arena.ints(self.weights)
        self.gain = arena.new_longs(network.variables, 0)  # A ghost's is what its owner proposed.
        self.best = arena.new_ints(network.variables, 0)
        self.violated = Vec()
        self.violations = 0  # It counts those constraints of which this agent is the keeper.
        self.heaviest = 0  # This is the first constraint of greatest weight.
        self.raises = 0
        self.effort = 0
        self.stale_private = Vec()  # These own variables' gains may be out of date.
        self.stale_public = Vec()
        self._standing = arena.new_ints(network.variables, 0)
        self._place = arena.new_ints(network.constraints, -1)  # It is an index in `violated`.
        self._changed = Vec()
        self._wide = Vec()  # These constraints have no band, and a variable of theirs has changed.
        self._violations = Violations(network, self.assignment, graded)
        self._choice = BestValue(network.domains, self._violations)
        self._rating = -1  # The rating of this variable has been left unfinished.
        self._is_tracking = False  # The survey has met a constraint that has no band.
        self._crowd: int = crowd if graded else ENDLESS
        self.has_crowds = False
        self._fetched = 0  # It is never read, but keeps the compiler from dropping `_fetch`.
        self._fetched_from = 0  # These places of a list of stale variables are in the cache.
        self._fetched_to = 0
        self._limit = INFINITY  # No goal variable may take a greater value.
        self._classify()
        if self.has_crowds:
            self.doubts = Doubts(network.variables, network.constraints)
        else:
            self.doubts = Doubts(0, 0)

    def _classify(self) -> None:
        for x in range(self.network.variables):
            if not self.network.mine(x):
                self._standing[x] = GHOST
            elif self.network.public[x]:
                self._standing[x] = PUBLIC
        for c in range(self.network.constraints):
            self.has_crowds = self.has_crowds or self._is_crowded(c)

    def _is_crowded(self, c: int) -> bool:
        return not self.network.has_band(c) and self.network.arity(c) > self._crowd

    def is_stale(self, x: int) -> bool:
        return self._standing[x] & STALE != 0

    def stale_variables(self) -> IntArray:
        return np.sort(np.append(self.stale_private.to_array(), self.stale_public.to_array()))

    def _fetch(self, variables: Vec, start: int, rating: bool) -> None:
        """Bring into the cache what rating, or else settling, the next batch will read.

        On a large graph nearly every read misses. Here no read waits for the one before it, so the
        processor serves many misses at once.
        """
        network = self.network
        if network.edges < FITS_CACHE:
            return
        stop = min(start + BATCH, variables.size)
        total = 0
        for at in range(start, stop):
            x = variables.at(at)
            total += network.edge_start[x] + self._standing[x] + self.value[x]
            if rating:
                total += self.gain[x] + self.best[x] + network.domains.number(x)
        for at in range(start, stop):
            edge = min(network.edge_start[variables.at(at)], network.edges - 1)
            total += network.edge_band[edge] + network.edge_other[edge]
            total += network.edge_constraint[edge]
        by_constraint = self.weight if rating else self._place
        for at in range(start, stop):
            x = variables.at(at)
            if rating and self._standing[x] < CONFLICT:
                continue
            for edge in range(network.edge_start[x], network.edge_start[x + 1]):
                y = network.edge_other[edge]  # Without a band it is a place, and as harmless.
                total += by_constraint[network.edge_constraint[edge]] + self.value[y]
                if not rating:
                    total += self._standing[y]
        self._fetched = total

    def survey(self) -> None:
        """Check every constraint, once all variables have their first values."""
        self._changed.clear()
        for c in range(self.network.constraints):
            self._record(c, self._check(c))
            if self.weight[c] > self.weight[self.heaviest]:
                self.heaviest = c
        self.outbox.count_checks(self.network.constraints)

    def assign(self, x: int, value: int) -> None:
        """Change a value. `settle` must follow before anything is read."""
        assert self.network.domains.index_of(x, value) >= 0
        network = self.network
        old = self.value[x]
        self.value[x] = value
        self._changed.push(x)
        self._rating = -1
        if not self._is_tracking or value == old:
            return
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            if network.edge_band[edge] < 0:
                violation: Violation = self._violations.of(network.edge_constraint[edge])
                violation.update(network.edge_constraint[edge], network.edge_other[edge], old)
                violation.take_effort()  # That depends on the order of changes, so it is not used.

    def settle(self) -> None:
        network = self.network
        checks = 0
        for at in range(self._changed.size):
            if at % BATCH == 0:
                self._fetch(self._changed, at, False)
            x = self._changed.at(at)
            self._touch(x)
            for edge in range(network.edge_start[x], network.edge_start[x + 1]):
                band = network.edge_band[edge]
                if band < 0:
                    self._wide.push(network.edge_constraint[edge])
                    continue
                y = network.edge_other[edge]
                lead = self.value[x] - self.value[y]
                violated = network.band_low[band] <= lead <= network.band_high[band]
                change = self._list(network.edge_constraint[edge], violated)
                if change:
                    self._count(x, change, packing.flag(band) == 0)
                    self._count(y, change, packing.flag(band) == 1)
                    self.mark_stale(x)
                    self.mark_stale(y)
                self._touch(y)
                checks += 1
        self._changed.clear()
        self.effort += checks
        self.outbox.count_checks(checks)
        if self._wide.size:
            self._settle_wide()

    def _settle_wide(self) -> None:
        self.effort += UPDATE_EFFORT * self._wide.size
        self._wide.sort()
        for at in range(self._wide.size):
            c = self._wide.at(at)
            if at == 0 or c != self._wide.at(at - 1):
                violation: Violation = self._violations.of(c)
                self._record(c, violation.is_violated(c))
                self.effort += violation.take_effort()
                self._touch_scope(c)
                self.outbox.count_checks(1)
        self._wide.clear()

    def _check(self, c: int) -> bool:
        network = self.network
        if not network.has_band(c):
            violation: Violation = self._violations.of(c)
            violated = violation.check(c)
            self.effort += violation.take_effort()
            self._is_tracking = True
            return violated
        lead = self.value[network.variable(c, 0)] - self.value[network.variable(c, 1)]
        band = network.band(c, 0)
        return network.band_low[band] <= lead <= network.band_high[band]

    def _record(self, c: int, violated: bool) -> None:
        change = self._list(c, violated)
        if change == 0:
            return
        is_crowded = self._is_crowded(c)
        for place in range(self.network.arity(c)):
            self._count(self.network.variable(c, place), change, place == 0)
            if not is_crowded:
                self.mark_stale(self.network.variable(c, place))
        if is_crowded:
            self.effort += self.network.arity(c) // 4
            self.doubts.constraints.push(c)

    def _list(self, c: int, violated: bool) -> int:
        """Keep `violated` up to date, and return how its length changed."""
        place = self._place[c]
        if violated == (place >= 0):
            return 0
        if violated:
            self._place[c] = self.violated.size
            self.violated.push(c)
        else:
            last = self.violated.last()
            self.violated.set(place, last)
            self.violated.pop()
            self._place[last] = place
            self._place[c] = -1
        return 1 if violated else -1

    def _count(self, x: int, change: int, is_first: bool) -> None:
        """The owner of a constraint's first variable keeps count of it."""
        self._standing[x] += change * CONFLICT
        assert self._standing[x] >= 0
        if is_first and not self._standing[x] & GHOST:
            self.violations += change

    def _touch(self, x: int) -> None:
        if self._standing[x] >= CONFLICT:
            self.mark_stale(x)

    def _touch_scope(self, c: int) -> None:
        if self._is_crowded(c):
            self.doubts.constraints.push(c)
            return
        for at in range(self.network.scope_start[c], self.network.scope_start[c + 1]):
            self._touch(self.network.scope[at])

    def list_doubted_variables(self) -> None:
        """The constraints are sorted, since the order of the doubts decides what moves."""
        doubts = self.doubts
        doubts.constraints.sort()
        while doubts.constraints.size:
            c = doubts.constraints.pop()
            self.effort += self.network.arity(c) // 4
            for at in range(self.network.scope_start[c], self.network.scope_start[c + 1]):
                x = self.network.scope[at]
                if self._standing[x] >= CONFLICT and not self._standing[x] & GHOST:
                    queue = doubts.public if self._standing[x] & PUBLIC else doubts.private
                    queue.push(x)

    def mark_stale(self, x: int) -> None:
        if not self._standing[x] & (STALE | GHOST):
            self._standing[x] |= STALE
            if self._standing[x] & PUBLIC:
                self.stale_public.push(x)
            else:
                self.stale_private.push(x)

    def next_of(self, stale: Vec) -> int:
        """Take a variable from one of the two lists, to rate it."""
        if not self._fetched_from < stale.size <= self._fetched_to:
            self._fetched_from = max(0, stale.size - BATCH)
            self._fetch(stale, self._fetched_from, True)
        self._fetched_to = stale.size - 1
        return stale.pop()

    def rate(self, x: int) -> int:
        """Find a value that lowers a variable's conflict most, and return the gain.

        A private variable takes the first such value, as the paper prescribes.
        If an exact rating takes too long, the gain is 0 and the variable is stale again. The next
        call for it goes on from there.
        """
        self._standing[x] &= ~STALE
        self.gain[x] = 0
        if self._standing[x] < CONFLICT:
            return 0
        choice = self._choice
        if x != self._rating:
            edges = self.network.edge_start[x + 1] - self.network.edge_start[x]
            values = self.network.domains.size(x)
            self.outbox.count_checks(edges * (min(values, COST_PIECES) if self.graded else values))
            if self._is_tracking and not self._takes_part(x):
                return 0
            self._begin_rating(x)
        before = choice.effort
        is_done = choice.search(RATING_EFFORT) or self.graded
        self.effort += choice.effort - before
        self._rating = -1 if is_done else x
        if is_done:
            self.gain[x] = choice.rival_cost - choice.least
            self.best[x] = choice.best
        else:
            self.mark_stale(x)
        assert self.gain[x] >= 0
        return self.gain[x]

    def _takes_part(self, x: int) -> bool:
        """Say whether any violation could shrink by a change of this variable."""
        network = self.network
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            c = network.edge_constraint[edge]
            self.effort += 1
            if self._place[c] < 0:
                continue
            if network.edge_band[edge] >= 0:
                return True
            violation: Violation = self._violations.of(c)
            takes_part = violation.takes_part(c, network.edge_other[edge])
            self.effort += violation.take_effort()
            if takes_part:
                return True
        return False

    def _begin_rating(self, x: int) -> None:
        network = self.network
        choice = self._choice
        costs = choice.costs
        high = self._highest(x) if self._standing[x] & GOAL else network.domains.high(x)
        choice.reset(x, network.domains.low(x), high)
        bands = 0
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            c = network.edge_constraint[edge]
            band = network.edge_band[edge]
            if band < 0:
                violation: Violation = self._violations.of(c)
                if not violation.charge(c, network.edge_other[edge], self.weight[c], costs):
                    choice.defer(c, network.edge_other[edge], self.weight[c])
                self.effort += violation.take_effort()
                continue
            bands += 1
            first = self.value[network.edge_other[edge]] + network.band_low[band]
            last = self.value[network.edge_other[edge]] + network.band_high[band]
            if self.graded and first < last:
                costs.add_ridge(first, last, 4 * INFINITY, self.weight[c])
            else:
                costs.add(first, last, self.weight[c], 0)
        draw = self.draws.tie(network.variable_id[x]) if self._standing[x] & PUBLIC else NO_DRAW
        choice.begin(self.value[x], draw)
        self.effort += bands * min(network.domains.size(x) // 4 + 1, 32)
        if bands < network.edge_start[x + 1] - network.edge_start[x]:
            self.effort += choice.effort

    def _highest(self, x: int) -> int:
        return max(self.network.domains.floor(x, self._limit), self.network.domains.low(x))

    def start_over(self, goals: IntArray, limit: int) -> None:
        """The own values have been replaced, and some are to stay within a limit from now on.

        `survey` must follow, once the ghosts have their values too.
        """
        self._limit = limit
        self._is_tracking = False
        self._rating = -1
        for x in goals.tolist():
            self._standing[x] |= GOAL
            self.value[x] = min(self.value[x], self._highest(x))
        for x in range(self.network.variables):
            self.mark_stale(x)

    def forget_staleness(self) -> None:
        """Take all gains to be up to date."""
        while self.stale_private.size:
            self._standing[self.stale_private.pop()] &= ~STALE
        while self.stale_public.size:
            self._standing[self.stale_public.pop()] &= ~STALE

    def raise_weight(self, c: int) -> None:
        assert self._place[c] >= 0, "only a violated constraint gains weight"
        self.weight[c] = min(self.weight[c], INFINITY - 1) + 1
        self.raises += 1
        self._rating = -1
        margin = self.weight[c] - self.weight[self.heaviest]
        if margin > 0 or (margin == 0 and c < self.heaviest):
            self.heaviest = c
        self._touch_scope(c)

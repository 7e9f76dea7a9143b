# cython: language_level=3
"""The propagation loop, and the interface of the propagators that it runs.

The caller may put many entries on the trail before it propagates. What follows from the early ones
is then inferred at a later level, and a backjump may undo that while it keeps the premises. So the
loop remembers the trail sizes at which it had nothing left to infer, and after a backjump it goes
over the entries since the last of them again.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mpi_discsp.agent.core.arrays import Arena, Vec
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.awakening import Awakening
from mpi_discsp.agent.lcg.clauses import ClauseDatabase
from mpi_discsp.agent.lcg.differences import DifferencePropagator
from mpi_discsp.agent.lcg.literals import EQUALITY, INTEGER, TRUE
from mpi_discsp.agent.lcg.records import Bounds, SubscriptionLists
from mpi_discsp.agent.lcg.trail import Trail
from mpi_discsp.agent.lcg.values import ValuePropagator
from mpi_discsp.agent.lcg.variables import Variables

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit, Origin, VarView

MAX_PERIOD: Final = 64  # A check that keeps finding nothing runs once in so many calls.


class Propagator:
    """Enforces a constraint where `condition` is true, and falsifies that where it cannot hold.

    Every inference must follow from its premises and the constraint alone. Once all its variables
    are fixed, a propagator must fail unless the constraint holds.
    """

    def __init__(self, trail: Trail, condition: Lit, origin: Origin) -> None:
        self.trail = trail
        self.bounds: Bounds = trail.bounds
        self.condition = condition
        self.origin = origin
        self.arena = Arena()
        self.pause_at = 0  # This is a count of checks.
        self.has_paused = False
        self.is_idempotent = False  # If it is, its own inferences need not wake it.

    def propagate(self) -> bool:
        """Infer what it can, and return False on a conflict. It need not reach a fixpoint."""
        raise NotImplementedError

    def should_pause(self) -> bool:
        """Say whether a long call must return now. It is then run again, and must get further."""
        self.has_paused = self.trail.checks > self.pause_at
        return self.has_paused

    def refute(self) -> bool:
        """Conclude that the constraint cannot hold under the pending premises."""
        if self.condition == TRUE:
            return self.trail.fail(self.origin)
        return self.trail.infer(lit.negation(self.condition), self.origin)


class Throttle:
    """Runs a redundant check the less often the longer it has found nothing, except at level 0."""

    def __init__(self) -> None:
        self._period = 1
        self._calls_to_skip = 0

    def skips(self, trail: Trail) -> bool:
        if self._calls_to_skip == 0 or trail.decisions.size == 0 or trail.is_thorough:
            return False
        self._calls_to_skip -= 1
        return True

    def note(self, consistent: bool) -> bool:
        """Take the result of the check, and return it."""
        if consistent:
            self._period = min(self._period + 1, MAX_PERIOD)
            self._calls_to_skip = self._period - 1
        else:
            self._period = max(1, self._period // 4)
        return consistent


class Propagation:
    """Each new entry goes to the cheap, built-in propagators at once. The others wait in a queue
    until no entry is left."""

    def __init__(
        self,
        trail: Trail,
        variables: Variables,
        clauses: ClauseDatabase,
        nogoods: ClauseDatabase,
        values: ValuePropagator,
        tuning: Tuning,
    ) -> None:
        self._trail = trail
        self._variables = variables
        self._clauses = clauses
        self._nogoods = nogoods
        self.values = values
        self.differences = DifferencePropagator(trail, tuning.cycle_patience)
        self.awakening: Awakening = self.differences.awakening
        self.forces_awakening = True  # If not, the caller must, before it takes a decision.
        self._slice_effort: int = tuning.slice_effort
        self._propagators: list[Propagator] = []
        self._subscriptions = SubscriptionLists()
        self._groups = Vec()  # The index of these two is a propagator.
        self._is_queued = Vec()
        self._queue = Vec()
        self._served = 0  # So much of the queue has been run.
        self._head = -1  # This is the next entry, or -1 until the first bounds are propagated.
        self._fixpoints = Vec()
        self._exempt_groups = 0
        self._exempt_entries = 0
        self._settled = -1  # This propagator has nothing to infer from the first so many entries.
        self._settled_entries = 0

    def add(self, propagator: Propagator) -> int:
        """Add a propagator and return its number. It is woken when its condition becomes true."""
        number = len(self._propagators)
        self._propagators.append(propagator)
        self._groups.push(0)
        self._is_queued.push(0)
        if propagator.condition != TRUE:
            self.subscribe(number, lit.view(propagator.condition))
        return number

    def subscribe(self, number: int, view: VarView) -> None:
        """Wake a propagator whenever a view's bound rises."""
        self._subscriptions.push(view).propagator = number

    def origins(self) -> list[Origin]:
        """Return the origin of each propagator."""
        return [propagator.origin for propagator in self._propagators]

    def set_groups(self, number: int, groups: int) -> None:
        """Put a propagator into the groups of a bit mask, whose meaning is up to the caller."""
        self._groups.set(number, groups)

    def exempt(self, groups: int) -> None:
        """Let the entries so far wake no propagator of these groups, until the next backjump.

        The caller promises that those propagators have nothing to infer from the present trail.
        """
        self._exempt_groups = groups
        self._exempt_entries = self._trail.size

    def start_over(self) -> None:
        """Propagate everything again, because constraints or unit nogoods have been added."""
        self._fixpoints.clear()
        self._head = -1

    def on_backjump(self) -> None:
        self._clear_queue()
        self._exempt_entries = 0
        self._settled_entries = 0
        while self._fixpoints.size and self._fixpoints.last() > self._trail.size:
            self._fixpoints.pop()
        self._head = self._fixpoints.last() if self._fixpoints.size else -1

    def is_at_fixpoint(self) -> bool:
        is_idle = self._served == self._queue.size and self.awakening.ready.size == 0
        is_forced = self.awakening.asleep == 0 or not self.forces_awakening
        return self._head == self._trail.size and is_idle and is_forced

    def run(self, checks: int) -> bool:
        """Go on to a fixpoint, or for about so many checks. Returns False on a conflict."""
        trail = self._trail
        stop = trail.checks + checks
        if self.awakening.asleep and trail.decisions.size:
            # An awakening outlasts a backjump, so all of it must count as the first propagation.
            self.awakening.wake_all()
            self.start_over()
        if self._head < 0 and not self._propagate_first_bounds():
            return False
        while trail.checks < stop:
            assert trail.premises.size == trail.pending, "a propagator has left premises behind"
            if self._head < trail.size:
                self._head += 1
                stop -= 1
                if not self._propagate_entry(self._head - 1):
                    return False
            elif self.awakening.ready.size:
                if not self.differences.wake_next():
                    return False
            elif self._served < self._queue.size:
                if not self._run_next_propagator():
                    return False
            elif self.awakening.asleep and self.forces_awakening:
                self.awakening.force()
            else:
                self._clear_queue()
                if self._fixpoints.size == 0 or self._fixpoints.last() < trail.size:
                    self._fixpoints.push(trail.size)
                break
        return True

    def _propagate_first_bounds(self) -> bool:
        self._head = 0
        for number in range(len(self._propagators)):
            self._enqueue(number)
        units = self._clauses.propagate_units() and self._nogoods.propagate_units()
        return units and self.differences.propagate_all()

    def _propagate_entry(self, position: int) -> bool:
        literal = self._trail.entries.at(position).literal
        before = self._trail.entries.at(position).previous_bound
        view = lit.view(literal)
        if before >= lit.bound(literal):
            self.awakening.on_announced(view)
            return True
        if not self._nogoods.propagate(view, before, lit.bound(literal)):
            return False
        is_external = self._variables.records.at(lit.variable(literal)).parent < 0
        if not (is_external or self._propagate_values(literal, before)):
            return False
        if not self._clauses.propagate(view, before, lit.bound(literal)):
            return False
        self._wake(view, position)
        # Arcs read the present bound, so only the view's latest entry needs to follow them.
        return self._trail.bounds.at(view).latest != position or self.differences.propagate(view)

    def _propagate_values(self, literal: Lit, before: int) -> bool:
        record = self._variables.records.at(lit.variable(literal))
        if record.role == INTEGER:
            return self.values.on_bound(record.parent, lit.view(literal), before)
        if record.role != EQUALITY:
            return True
        if lit.is_negated(lit.view(literal)):
            return self.values.on_excluded(record.parent, record.value)
        return self.values.on_chosen(record.parent, record.value, literal)

    def _wake(self, view: VarView, position: int) -> None:
        exempt = self._exempt_groups if position < self._exempt_entries else 0
        settled = self._settled if position < self._settled_entries else -1
        for index in range(self._subscriptions.count(view)):
            number = self._subscriptions.at(view, index).propagator
            if number != settled and not self._groups.at(number) & exempt:
                self._enqueue(number)

    def _enqueue(self, number: int) -> None:
        if not self._is_queued.at(number):
            self._is_queued.set(number, 1)
            self._queue.push(number)

    def _run_next_propagator(self) -> bool:
        number = self._queue.at(self._served)
        self._served += 1
        self._is_queued.set(number, 0)
        propagator: Propagator = self._propagators[number]
        propagator.pause_at = self._trail.checks + self._slice_effort
        propagator.has_paused = False
        if not propagator.propagate():
            return False
        if propagator.has_paused:
            self._enqueue(number)
        elif propagator.is_idempotent:
            self._settled = number
            self._settled_entries = self._trail.size
        return True

    def _clear_queue(self) -> None:
        for index in range(self._served, self._queue.size):
            self._is_queued.set(self._queue.at(index), 0)
        self._queue.clear()
        self._served = 0

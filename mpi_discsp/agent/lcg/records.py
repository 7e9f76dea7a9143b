"""The solver's records, and the arrays that hold them.

A compiled package uses the C structs of `records.pxd` in place of this module. The two must say the
same, and `core/arrays.py` states how long a record may be kept.
"""

from __future__ import annotations

from dataclasses import dataclass

from mpi_discsp.agent.core.arrays import Longs, RecordArray, RecordLists, Vec
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.literals import Lit, Origin, VarView


@dataclass(slots=True)
class ViewState:
    lower: int = 0
    latest: int = 0  # This is the position of the entry that set the bound, or -1.


class Bounds(RecordArray[ViewState]):
    """Holds the present lower bound of every view."""

    record = ViewState

    def lower(self, view: VarView) -> int:
        return self.at(view).lower

    def upper(self, view: VarView) -> int:
        return -self.at(lit.opposite(view)).lower

    def is_fixed(self, view: VarView) -> bool:
        return self.lower(view) == self.upper(view)

    def is_true(self, literal: Lit) -> bool:
        return self.lower(lit.view(literal)) >= lit.bound(literal)

    def is_false(self, literal: Lit) -> bool:
        return self.upper(lit.view(literal)) < lit.bound(literal)


@dataclass(slots=True)
class TrailEntry:
    literal: Lit = 0
    origin: Origin = 0
    reason_start: int = 0  # Its premises lie from here to `reason_stop` in the trail's `premises`.
    reason_stop: int = 0
    level: int = 0
    previous_bound: int = 0  # These two are the view's state before the entry.
    previous_position: int = 0
    by_arc: bool = False  # Its last premise is a difference's source, and any rise there passes on.


class TrailEntries(RecordArray[TrailEntry]):
    record = TrailEntry


@dataclass(slots=True)
class Variable:
    """`variables.py` defines the roles, and what the parent and the ordinal are for each."""

    role: int = 0
    parent: int = 0
    ordinal: int = 0
    value: int = 0  # An equality Boolean says that its parent has this value.
    phase: int = 0  # This is the value that it last had, which branching tries first.
    atom: int = 0  # This is a Boolean's number in VSIDS, or -1.


class VariableRecords(RecordArray[Variable]):
    record = Variable


@dataclass(slots=True)
class Usage:
    """Which literals of one of the network's variables the constraints use."""

    first_equality: int = 0  # This is the Boolean of its first value, or 0 until it is made.
    bounded: bool = False  # Its bounds are used.
    listed: bool = False  # It has a Boolean for each value.
    exclusive: bool = False  # No two of those may be true. Not-equals alone do not need that.
    by_value: bool = False  # Branching gives it a value, and never takes just one away.
    is_cost: bool = False  # Branching only ever lowers its upper bound.


class Usages(RecordArray[Usage]):
    record = Usage


@dataclass(slots=True)
class Watch:
    """It is listed under the view whose rise to the threshold falsifies the watched literal."""

    blocker: Lit = 0  # While this other literal of the clause is true, the clause needs no visit.
    threshold: int = 0
    clause: int = 0


class WatchLists(RecordLists[Watch]):
    record = Watch


@dataclass(slots=True)
class Arc:
    """It says that `source + gap <= target` wherever the condition holds."""

    condition: Lit = 0
    origin: Origin = 0
    gap: int = 0
    source: VarView = 0
    target: VarView = 0


class ArcLists(RecordLists[Arc]):
    record = Arc


@dataclass(slots=True)
class Subscription:
    """It is listed under a view whose rise wakes the propagator."""

    propagator: int = 0


class SubscriptionLists(RecordLists[Subscription]):
    record = Subscription


@dataclass(slots=True)
class ClauseHeader:
    origin: Origin = 0
    last_used: int = 0  # This is the serial number of the last conflict that a nogood served.
    size: int = 0
    lbd: int = 0  # The literal block distance is the number of levels that a nogood spanned.


class ClauseArena:
    """Holds clauses end to end, each behind its header. A clause is referred to by its offset."""

    _HEADER_WORDS = 3

    def __init__(self) -> None:
        self.words = Vec()
        self._headers: dict[int, ClauseHeader] = {}

    def add(self, literals: Longs, size: int) -> int:
        """Append a clause. The caller must set the rest of its header."""
        clause = self.words.size
        self._headers[clause] = ClauseHeader(size=size)
        self.words.grow_to(clause + self._HEADER_WORDS, 0)
        self.words.extend(literals, 0, size)
        return clause

    def header(self, clause: int) -> ClauseHeader:
        return self._headers[clause]

    def literals(self, clause: int) -> Longs:
        return self.words.data[clause + self._HEADER_WORDS : self.after(clause)]

    def after(self, clause: int) -> int:
        """Return the next clause, or the arena's size after the last."""
        return clause + self._HEADER_WORDS + self.header(clause).size

"""One agent's side of a *pass*: elimination, a beam search, and the way back to its best state.

Each pass may use four times the cells and states of the last. An agent eliminates its private
variables first, so no message names one. The first member pays for the whole pass in advance.

A message has the pass as its turn, and is packed as in `cores/protocol.py`, with a key in place of
the trial. Each subject is stated with its key and its lists.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Sequence
from itertools import pairwise
from typing import Final, NamedTuple, TypeAlias, TypeVar

import numpy as np

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.brief import Tables
from mpi_discsp.agent.core.messages import Message
from mpi_discsp.agent.core.outbox import BudgetedTask
from mpi_discsp.agent.core.search import SearchContext
from mpi_discsp.agent.core.tags import ELIMINATION
from mpi_discsp.agent.cores.protocol import Words, pack, unpack
from mpi_discsp.agent.elimination.beam import Beam, Step
from mpi_discsp.agent.elimination.buckets import Buckets
from mpi_discsp.agent.elimination.plan import Outline, Plan, planned
from mpi_discsp.agent.elimination.structure import (
    Bucket,
    Scope,
    last_uses,
    min_fill_order,
    search_order,
)
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.view import View

OUTLINE: Final = 0  # 0: an `Outline`
PLAN: Final = 1  # 0: a `Plan`
TABLE: Final = 2  # the variable of its bucket: scope, cells, (whether it is exact)
CONSTANT: Final = 3  # 0: (the sum of the sender's tables that have no variable left)
BEAM: Final = 4  # a place in the route: what `Beam.encode` gives
STATE: Final = 5  # a place in the route: (the chosen state before that place)
END: Final = 6  # 0: (steps, messages, the best level, a level that none is below)

_GROWTH: Final = 4
_MOST_HELD: Final = 2**25  # The residuals, and the steps of a beam, each have about so many cells.
_MOST_AT_ONCE: Final = 2**20  # No step, which cannot be interrupted, works on many more.
_STEP_CELLS: Final = 2**10  # The overhead of a step counts as so many.
_SLICE_CELLS: Final = 2**18  # `work` returns after so many.


class _Wait(NamedTuple):
    subject: int
    key: int
    messages: int


T = TypeVar("T")
# A step yields None to be interrupted, a price that it has to pay, or the mail that it needs.
Steps: TypeAlias = Generator[_Wait | int | None, None, T]


class Elimination(BudgetedTask):
    """It looks for a level below the given one, and calls `on_end` with the list of END."""

    def __init__(
        self,
        context: SearchContext,
        view: View,
        tables: Tables,
        number: int,
        level: int,
        on_end: Callable[[int, int, int, int], None],
    ) -> None:
        super().__init__(context.outbox)
        self.found: dict[int, int] = {}  # It maps own variables to places in their domains.
        self._tables, self._number, self._on_end = tables, number, on_end
        self._level = level
        self._ceiling = max(0, min(tables.offset + tables.grain * level, tables.beyond))
        self._me, self._members = context.outbox.agent, context.team.members
        self._leader = self._members[0]
        self._own = set(view.share.variable_ids[view.mine].tolist())
        self._seed = context.seed ^ packing.pair(context.copy.number, number)
        cells, width = (first * _GROWTH**number for first in context.tuning.first_pass)
        self._most_cells = min(cells, _MOST_AT_ONCE, _MOST_HELD // max(tables.factors, 1))
        widest = min(_MOST_AT_ONCE // tables.most_values, _MOST_HELD // tables.variables)
        self._width = min(width, widest)
        self._buckets = Buckets()
        self._private: list[Bucket] = []  # They are in the order of the search.
        self._history: dict[int, list[Step]] = defaultdict(list)  # The key is a place in the route.
        self._mail: dict[tuple[int, int], list[Message]] = defaultdict(list)
        self._program = self._run()
        self._awaited: _Wait | int | None = None
        self.busy = True

    def receive(self, message: Message) -> None:
        key, subject, lists = unpack(message.payload.to_array())
        if subject == END:
            self.outbox.depend_on(message)
            self._on_end(*lists[0].tolist())
        else:
            self._mail[subject, key].append(message)
            self.busy = True

    def work(self) -> None:
        spent = 0
        while spent < _SLICE_CELLS and not self.outbox.held and self._may_go_on():
            self._awaited = next(self._program, _Wait(END, 0, 1))
            self.outbox.count_checks(self._buckets.cells)
            spent, self._buckets.cells = spent + self._buckets.cells + _STEP_CELLS, 0
        self.busy = spent >= _SLICE_CELLS

    def _may_go_on(self) -> bool:
        if isinstance(wait := self._awaited, _Wait):
            return len(self._mail[wait.subject, wait.key]) == wait.messages
        return wait is None or self.afford(wait)

    def _send(self, receiver: int, subject: int, key: int, lists: Sequence[Words]) -> None:
        self.outbox.send(receiver, ELIMINATION, self._number, pack(key, subject, lists))

    def _collect(self, subject: int, key: int, messages: int = 1) -> Steps[list[list[IntArray]]]:
        """Return the lists of so many messages, in the order of their senders."""
        yield _Wait(subject, key, messages)
        mail = sorted(self._mail.pop((subject, key)), key=lambda message: message.sender)
        for message in mail:
            self.outbox.depend_on(message)
        return [unpack(message.payload.to_array())[2] for message in mail]

    def _run(self) -> Steps[None]:
        shared = yield from self._take_tables()
        public = self._own.intersection(x for scope in shared for x in scope)
        yield from self._eliminate_private(public)
        self._send(self._leader, OUTLINE, 0, self._outline(sorted(public)))
        if self._me == self._leader:
            yield from self._make_plan()
        (lists,) = yield from self._collect(PLAN, 0)
        plan = Plan(*lists)
        yield from self._eliminate_public(plan, shared)
        if self._me == self._leader:
            constants = yield from self._collect(CONSTANT, 0, len(self._members))
            beam = Beam.first(sum(int(lists[0][0]) for lists in constants), self._ceiling)
            self._send(plan.stops(self._leader)[0], BEAM, 0, beam.encode())
        yield from self._search(plan)

    def _take_tables(self) -> Steps[list[Scope]]:
        """Return the shared scopes. To violate a constraint costs as much as the incumbent."""
        for factor in self._tables.by_agent.get(self._me, ()):
            cells = np.minimum(factor.cells, self._ceiling).astype(np.int64)
            self._buckets.add(factor.scope, cells)
            yield None
        return [scope for scope in self._buckets.tables if not self._own.issuperset(scope)]

    def _eliminate_private(self, public: set[int]) -> Steps[None]:
        buckets = self._buckets
        private = self._own.intersection(buckets.sizes) - public
        for x in (yield from min_fill_order(buckets.tables, private, self._seed)):
            for table in buckets.eliminate(x, self._most_cells):
                buckets.add(*table)
            yield None
        self._private = search_order(buckets.eliminated.values())
        if public and () in buckets.tables:  # It is told only as a part of a greater sum.
            x = min(public)
            buckets.add((x,), np.full(buckets.sizes[x], buckets.take(())))

    def _outline(self, public: list[int]) -> list[Words]:
        buckets = self._buckets
        scopes = [scope for scope in buckets.tables if scope and scope[0] in self._own]
        context = frozenset[int]().union(*(bucket.context for bucket in self._private))
        return [
            public,
            [buckets.sizes[x] for x in public],
            sorted(context.intersection(public)),
            [*map(len, scopes)],
            [x for scope in scopes for x in scope],
            [*map(buckets.is_exact, scopes), all(bucket.is_exact for bucket in self._private)],
        ]

    def _make_plan(self) -> Steps[None]:
        told = yield from self._collect(OUTLINE, 0, len(self._members))
        outlines = {
            agent: Outline(*lists) for agent, lists in zip(self._members, told, strict=True)
        }
        plan = yield from planned(outlines, self._most_cells, self._seed)
        yield plan.messages(self._members)
        for member in self._members:
            self._send(member, PLAN, 0, plan)

    def _eliminate_public(self, plan: Plan, shared: Iterable[Scope]) -> Steps[None]:
        buckets, order = self._buckets, plan.variables.tolist()
        place = {x: at for at, x in enumerate(order)}
        buckets.sizes.update(zip(order, plan.sizes.tolist(), strict=True))
        for scope in shared:
            yield None
            if min(scope, key=place.__getitem__) not in self._own:  # That owner has it too.
                buckets.take(scope)
        for at in np.flatnonzero(plan.owners == self._me).tolist():
            arrived = yield from self._collect(TABLE, order[at], plan.awaited[at])
            for ids, cells, (is_exact,) in arrived:
                scope = tuple(ids.tolist())
                buckets.add(scope, cells.reshape([buckets.sizes[x] for x in scope]), is_exact)
            for scope, cells, is_exact in buckets.eliminate(order[at], self._most_cells):
                first = min(scope, key=place.__getitem__, default=order[at])
                if first in self._own:
                    buckets.add(scope, cells, is_exact)
                else:
                    lists: list[Words] = [scope, cells.reshape(-1), [is_exact]]
                    self._send(plan.owners[place[first]], TABLE, first, lists)
        self._send(self._leader, CONSTANT, 0, [[int(buckets.tables.get((), 0))]])

    def _search(self, plan: Plan) -> Steps[None]:
        """A *leg* is a stretch of the route at one agent."""
        stops, route = plan.stops(self._leader), plan.route.tolist()
        uses = dict(zip(plan.variables.tolist(), plan.last_uses.tolist(), strict=True))
        starts = [at for at in range(len(route)) if at == 0 or stops[at] != stops[at - 1]]
        legs = [leg for leg in pairwise([*starts, len(route)]) if stops[leg[0]] == self._me]
        for start, stop in legs:
            (lists,) = yield from self._collect(BEAM, start)
            beam = Beam.decode(*lists)
            for at in range(start, stop):
                yield from self._extend(beam, at, route[at], uses)
            self._send(stops[stop], BEAM, stop, beam.encode())
        if self._me == self._leader:
            (lists,) = yield from self._collect(BEAM, len(route))
            beam = Beam.decode(*lists)
            if not len(beam.estimates):
                self._end(beam)
                return
            self._send(stops[-2], STATE, len(route), [[int(beam.estimates.argmin())]])
        for start, stop in reversed(legs):
            (((state,),),) = yield from self._collect(STATE, stop)
            self._send(stops[start - 1], STATE, start, [[self._trace_back(state, start, stop)]])
        if self._me == self._leader:
            yield from self._collect(STATE, 0)
            self._end(beam)

    def _extend(self, beam: Beam, at: int, variable: int, uses: dict[int, int]) -> Steps[None]:
        buckets = self._buckets
        block = [buckets.eliminated[variable]] if variable >= 0 else self._private
        inner_uses = last_uses(block)
        for inner, bucket in enumerate(block):
            if not len(beam.estimates):
                return

            def is_needed(x: int, inner: int = inner) -> bool:
                return uses.get(x, -1) > at or inner_uses.get(x, -1) > inner

            residuals = buckets.residuals[bucket.variable]
            buckets.cells += len(beam.estimates) * buckets.sizes[bucket.variable] * len(residuals)
            step = beam.extend(bucket, residuals, buckets.sizes, self._width, is_needed)
            self._history[at].append(step)
            yield None

    def _trace_back(self, state: int, start: int, stop: int) -> int:
        for at in reversed(range(start, stop)):
            for step in reversed(self._history[at]):
                self.found[step.variable] = int(step.places[state])
                state = int(step.parents[state])
        return state

    def _end(self, beam: Beam) -> None:
        offset, grain = self._tables.offset, self._tables.grain
        level = int(beam.estimates.min() - offset) // grain if len(beam.estimates) else self._level
        levels = level, min(level, (beam.floor - offset) // grain)
        for member in self._members:
            self._send(member, END, 0, [[self.steps, self.messages, *levels]])

"""The laps on which a token solves its team's linear relaxation.

The agent at which the tour begins is the master. Each lap goes round the team and back to it.

| Lap | The token takes round | Each agent adds |
| --- | --- | --- |
| SURVEY | Nothing. | Its first `Offer`, once it has tried the rows that it sees by itself. |
| PRICE | Multipliers for the public rows. | An exact bound on its part of their sum; new points. |
| BLAME | Nothing: the bounds were absurd. | The `Grounds` of its bound. |
| CHOOSE | The master's solution. | The values that this gives its public variables. |
| SHARE | Those values. | Nothing. The search will try them first. |

No private row or variable travels. Public rows do, with what each agent's blocks can add to them.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Final

import numpy as np

from mpi_discsp.agent.core.search import SearchContext
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.solver import Solver
from mpi_discsp.agent.relaxation.extraction import MAX_TERMS, relaxation_of
from mpi_discsp.agent.relaxation.local import Grounds, examine
from mpi_discsp.agent.relaxation.master import Master
from mpi_discsp.agent.relaxation.programs import Budget, Steps
from mpi_discsp.agent.relaxation.share import Offer, Share
from mpi_discsp.model.arrays import IntArray

SURVEY, PRICE, BLAME, CHOOSE, SHARE = range(5)
_FIRST_EFFORT: Final = 2**30  # All the programs of a first tour share this.
_EFFORT_GROWTH: Final = 8
_LAP_EFFORT: Final = 2**20  # An agent's turn counts as this much, beside its pivots.
_WIDTHS: Final = (4, 3, 3, 3)  # These are the columns of the tables of an `Offer`.
_DIGIT: Final = 2**62  # A bound travels as a few digits of this base.
_DIGITS: Final = 3


@dataclass
class Lap:
    """All that the token carries on a tour."""

    kind: int
    master: int  # These two are places in the team.
    seat: int
    effort: int
    is_whole: int = 1  # It is 0 once an agent has been unable to do its part.
    lists: list[IntArray] = field(default_factory=list)

    def encode(self) -> IntArray:
        head = [self.kind, self.master, self.seat, self.effort, self.is_whole, len(self.lists)]
        return np.concatenate([head + [some.size for some in self.lists], *self.lists], axis=None)

    @classmethod
    def decode(cls, words: IntArray) -> Lap:
        (kind, master, seat, effort, is_whole, count), rest = words[:6].tolist(), words[6:]
        lists = np.split(rest[count:], np.cumsum(rest[:count]))[:-1]
        return cls(kind, master, seat, effort, is_whole, lists)

    def add(self, first: int, *parts: IntArray) -> None:
        """Append to each list from the first on."""
        for index, part in enumerate(parts, first):
            self.lists[index] = np.append(self.lists[index], part).astype(np.int64)


class RelaxationTour:
    def __init__(self, solver: Solver, context: SearchContext) -> None:
        self._solver, self._members = solver, context.team.members
        self._agent = context.network.agent
        self._lap = Lap(SURVEY, 0, 0, 0)
        self._budget = Budget(0)
        self._share: Share | None = None
        self._plan: Steps[None] | None = None  # Only the master has one.
        self._turn: Steps[None] | None = None
        self.has_refuted = False

    def begin(self, earlier_tours: int) -> None:
        seat = self._members.index(self._agent)
        self._budget.effort = _FIRST_EFFORT * _EFFORT_GROWTH**earlier_tours
        self._lap, self._plan = Lap(SURVEY, seat, seat, 0), self._lead()

    def encode(self) -> IntArray:
        self._lap.effort = self._budget.effort
        return self._lap.encode()

    def decode(self, words: IntArray) -> None:
        self._lap = Lap.decode(words)
        self._budget.effort = self._lap.effort
        self._turn = self._take_turn() if self._lap.seat != self._lap.master else None

    def step(self) -> int:
        """Go on a little, and return the agent who should go on next, or -1 at the tour's end."""
        steps = self._turn or self._plan
        assert steps is not None
        if next(steps, self) is self:
            if self._turn is None or self.has_refuted:
                self._plan = self._turn = None
                return -1
            self._turn = None
        return self._members[self._lap.seat]

    def _lead(self) -> Steps[None]:
        if not (yield from self._go_round(SURVEY, [], len(_WIDTHS))):
            return
        tables = zip(self._lap.lists, _WIDTHS, strict=True)
        offer = Offer(*(words.reshape(-1, width) for words, width in tables))
        if not len(offer.rows):
            return
        master = Master(offer)
        while (yield from master.solve(self._budget)):
            if master.is_feasible:
                yield from self._go_round(CHOOSE, list(master.choices()), 1)
                yield from self._go_round(SHARE, self._lap.lists[2:], 0)
                return
            if not (yield from self._go_round(PRICE, [master.prices(), _digits(0)], 1)):
                return
            _, bound, points = self._lap.lists
            if master.is_refuted_by(_number(bound)):
                yield from self._go_round(BLAME, [], 2)
                self._refute(Grounds(*self._lap.lists))
                return
            if not master.take_better(points.reshape(-1, 3)):
                return

    def _go_round(self, kind: int, lists: list[IntArray], answers: int) -> Steps[bool]:
        """Returns True if every agent has done its part and the problem is still open."""
        seat = self._lap.master
        self._lap = Lap(kind, seat, seat, 0, 1, lists + [np.empty(0, np.int64)] * answers)
        yield from self._take_turn()
        if self.has_refuted:
            return False
        yield
        return bool(self._lap.is_whole)

    def _take_turn(self) -> Steps[None]:
        lap = self._lap
        self._budget.effort -= _LAP_EFFORT
        if lap.kind == SURVEY:
            yield from self._survey(lap)
        elif lap.kind == PRICE:
            yield from self._price(lap)
        elif lap.kind == SHARE:
            self._prefer_shared(lap.lists[0].reshape(-1, 2))
        elif self._share and lap.kind == BLAME:
            lap.add(0, self._share.grounds.origins, self._share.grounds.positions)
        elif self._share:
            choices = (words.reshape(-1, 2) for words in lap.lists[:2])
            lap.add(2, self._prefer(*self._share.preferences(*choices)))
        if not self.has_refuted:
            lap.seat = (lap.seat + 1) % len(self._members)

    def _survey(self, lap: Lap) -> Steps[None]:
        self._share, relaxation = None, relaxation_of(self._solver)
        yield
        if relaxation and not len(relaxation.constraints):
            return
        found = (yield from examine(self._solver, relaxation, self._budget)) if relaxation else None
        if isinstance(found, Grounds):
            self._refute(found)
        elif relaxation is None or found is None or lap.lists[2].size > 3 * MAX_TERMS:
            lap.is_whole = 0
        elif len(self._members) == 1:
            self._prefer(relaxation.variables, np.rint(found).astype(np.int64))
        elif lap.is_whole:
            self._share = Share(self._solver, relaxation)
            lap.add(0, *self._share.first_offer(found))

    def _price(self, lap: Lap) -> Steps[None]:
        if self._share is None or not lap.is_whole:
            return
        if answer := (yield from self._share.price(lap.lists[0].reshape(-1, 2), self._budget)):
            bound, points = answer
            lap.lists[1] = _digits(_number(lap.lists[1]) + bound)
            lap.add(2, points)
        else:
            lap.is_whole = 0

    def _refute(self, grounds: Grounds) -> None:
        grounds.raise_conflict(self._solver)
        self.has_refuted = True

    def _prefer(self, variables: IntArray, values: IntArray) -> IntArray:
        """Let the search try some values first. Return the ids and values of the public ones."""
        solver, view = self._solver, self._solver.network.view
        moved = set[int]()
        for variable, value in zip(variables.tolist(), values.tolist(), strict=True):
            solver.variables.prefer(variable, value)
            role, x, _ = solver.variables.describe(variable)
            if role != lit.AUXILIARY:
                moved.add(x)
        told = np.intersect1d(sorted(moved), np.flatnonzero(view.public)).astype(np.int64)
        phases = [solver.variables.phase(x) for x in told.tolist()]
        return np.column_stack([view.share.variable_ids[told], phases]).astype(np.int64)

    def _prefer_shared(self, told: IntArray) -> None:
        variables = self._solver.variables
        places = self._solver.network.view.share.places_of(told[:, 0])
        for x, value in zip(places.tolist(), told[:, 1].tolist(), strict=True):
            if x >= 0:
                variables.prefer_value(x, value)


def _digits(number: int) -> IntArray:
    digits = [number // _DIGIT**place % _DIGIT for place in range(_DIGITS - 1)]
    return np.array([*digits, number // _DIGIT ** (_DIGITS - 1)], np.int64)


def _number(digits: IntArray) -> int:
    return int(sum(digit * _DIGIT**place for place, digit in enumerate(digits.tolist())))

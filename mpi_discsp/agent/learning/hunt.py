"""Counting arguments. Clause learning cannot count, so the token looks for cliques that can.

On a hunt the token tours the team. Each agent grows cliques from its heaviest variables. One of
not-equals may have more members than values; one of disjunctions is a machine that may be
overloaded. If every agent has only not-equals over one domain, the values are interchangeable, and
those of the largest clique are fixed. That is sound for any subproblem that holds the clique, so
the clique is blamed like a constraint.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mpi_discsp.agent.core.search import SearchContext
from mpi_discsp.agent.learning.clique import Clique
from mpi_discsp.agent.learning.layout import APART, DIFFERENT, FALSE, INTERCHANGEABLE, MOST_LISTED
from mpi_discsp.agent.learning.replica import Replica
from mpi_discsp.model.arrays import IntArray, row_of_items
from mpi_discsp.model.constraints import Kind

_SEEDS = 40  # for the whole team on its first hunt, and twice as many on each later one
_SMALLEST = 3


@dataclass
class Tour:
    """What the token carries during a hunt, before the members and candidates of a growing
    clique."""

    seat: int = 0  # of the agent whose turn it is
    growing: int = -1  # the kind of the clique under way, if any
    symmetric: int = 1
    largest: int = 0  # the size of the largest clique of not-equals
    largest_seat: int = 0
    closing: int = 0  # the tour is over, and the finder of that clique fixes its values
    seeds: int = 0


class Hunter:
    def __init__(self, context: SearchContext, replica: Replica, own: dict[int, IntArray]) -> None:
        self._setting, self._replica = context, replica
        self._own = own  # the members of the cliques within this agent, by origin
        self._share = context.network.view.share
        self._clique = Clique(context.network)
        self._seeds: list[tuple[int, int]] | None = None  # those left for this turn
        self._tried: set[tuple[int, int]] = set()
        self._largest = np.empty((0, 3), np.int64)
        self._known: set[frozenset[int]] = set()
        self._covered: dict[tuple[int, int], int] = {}
        self._adopted = 0
        self.tour: Tour | None = None
        self.overfull = 0  # the origin of a clique that refutes the problem by itself

    def begin(self, hunts: int) -> None:
        seeds = -(-_SEEDS * 2**hunts // len(self._setting.team.members))
        self.tour = Tour(symmetric=int(hunts == 0), seeds=seeds)

    def step(self) -> int:
        """Go on a little, and return the agent who should next; -1 when the hunt is over."""
        tour, members, me = self.tour, self._setting.team.members, self._setting.network.agent
        assert tour is not None
        if tour.growing >= 0 and (owner := self._clique.grow()) >= 0:
            return owner
        if members[tour.seat] != me:
            return members[tour.seat]
        if tour.closing:
            self._record(INTERCHANGEABLE, self._largest)
            return -1
        if tour.growing >= 0:
            self._judge(tour, self._clique.members.to_array().reshape(-1, 3))
            return -1 if self.overfull else me
        if self._start_next(tour):
            return me
        tour.seat += 1
        if tour.seat == len(members):
            tour.seat, tour.closing = tour.largest_seat, 1
        return -1 if tour.closing and not (tour.symmetric and tour.largest) else members[tour.seat]

    def _start_next(self, tour: Tour) -> bool:
        if self._seeds is None:
            self._seeds = self._heaviest(tour.seeds)
            tour.symmetric &= self._is_symmetric()
        while self._seeds:
            x, kind = self._seeds.pop()
            self._tried.add((x, kind))
            covered = self._covered.get((int(self._share.variable_ids[x]), kind), 0)
            if covered < (1 if kind == APART else 2):
                self._clique.begin(x, kind)
                tour.growing = kind
                return True
        self._seeds = None
        return False

    def _heaviest(self, count: int) -> list[tuple[int, int]]:
        """Own variables by the weight of their edges of each kind, the heaviest last."""
        columns, seeds = self._share.constraints, []
        rows = row_of_items(columns.scope_offsets)
        for kind, edge in ((APART, Kind.DISJUNCTION), (DIFFERENT, Kind.NOT_EQUAL)):
            weights = (self._setting.weights * (columns.kinds == edge))[rows]
            sums = np.bincount(columns.scopes, weights, len(self._share.owner))
            sums *= self._setting.network.view.mine
            ranked = np.argsort(-sums, kind="stable")[: count + len(self._tried)].tolist()
            seeds += [(x, kind) for x in ranked if sums[x] and (x, kind) not in self._tried][
                :count
            ][::-1]
        return seeds

    def _is_symmetric(self) -> bool:
        columns, domains = self._share.constraints, self._share.domains
        different = (columns.kinds == Kind.NOT_EQUAL) | (columns.kinds == Kind.ALL_DIFFERENT)
        rows = columns.parameter_row[columns.kinds == Kind.NOT_EQUAL]
        shifted = columns.parameters[columns.parameter_offsets[rows]].any()
        one_domain = len(domains) <= 1 and all(len(domain) <= MOST_LISTED for domain in domains)
        return bool(one_domain and different.all() and not shifted)

    def _judge(self, tour: Tour, members: IntArray) -> None:
        kind, tour.growing = tour.growing, -1
        if kind == DIFFERENT and len(members) > max(tour.largest, 1):
            tour.largest, tour.largest_seat, self._largest = len(members), tour.seat, members
        if len(members) < _SMALLEST or frozenset(members[:, 0].tolist()) in self._known:
            return
        spare = 0
        if kind == DIFFERENT:
            numbers = set(self._share.domain_of[self._variables(members)].tolist())
            spare = len({v for number in numbers for v in self._share.domains[number]}) - len(
                members
            )
        if spare <= 0:
            origin = self._record(kind, members)
            self.overfull = origin if spare < 0 else 0

    def _record(self, kind: int, members: IntArray) -> int:
        ledger, me = self._replica.ledger, self._setting.network.agent
        origin = ledger.cliques.size + 1
        if (members[:, 1] == me).all():
            self._own[origin], members = members, np.array([[-1, me, 0]])
        ledger.take_array(np.array([-3 - members.size, origin, kind, *members.ravel()]))
        self.adopt()
        return origin

    def adopt(self) -> None:
        """Enforce the cliques that are new in the ledger, if this agent owns a member."""
        replica = self._replica
        for origin, kind, members in list(self.cliques())[self._adopted :]:
            self._adopted += 1
            if not (members[:, 1] == self._setting.network.agent).any():
                continue
            variables = self._variables(members)
            self._known.add(frozenset(members[:, 0].tolist()))
            for variable in members[:, 0].tolist():
                self._covered[variable, kind] = self._covered.get((variable, kind), 0) + 1
            if kind == APART:
                replica.encoder.add_machine(variables, members[:, 2], origin)
            elif kind == DIFFERENT:
                replica.encoder.count_values(variables, origin)
            for index, x in enumerate(variables.tolist() if kind == INTERCHANGEABLE else []):
                size = replica.network.domains.size(x)
                literal = replica.catalog.equality(x, index if index < size else -1)
                replica.engine.clauses.add_pair(literal, FALSE, origin)
            replica.engine.start_over()

    def cliques(self) -> list[tuple[int, int, IntArray]]:
        """Origin, kind and members of each clique in the ledger, as far as this agent knows
        them."""
        ledger, found = self._replica.ledger, []
        words = ledger.words.window(0, ledger.words.size)
        for start in ledger.cliques.to_array().tolist():
            length, origin, kind = words[start : start + 3].tolist()
            members = words[start + 3 : start - length].reshape(-1, 3).copy()
            found.append((origin, kind, self._own.get(origin, members)))
        return found

    def _variables(self, members: IntArray) -> IntArray:
        return np.searchsorted(self._share.variable_ids, members[:, 0])

    def pack(self) -> IntArray:
        assert self.tour is not None
        members, candidates = self._clique.members.to_array(), self._clique.candidates.to_array()
        if self.tour.growing < 0:  # the last one may have been private
            members = candidates = members[:0]
        tour, self.tour = [*vars(self.tour).values(), len(members)], None
        return np.concatenate([tour, members, candidates])

    def unpack(self, words: IntArray) -> None:
        count = len(vars(Tour()))
        self.tour = Tour(*words[:count].tolist())
        middle = count + 1 + words[count]
        self._clique.kind = max(self.tour.growing, 0)
        self._clique.members.load(words[count + 1 : middle])
        self._clique.candidates.load(words[middle:])

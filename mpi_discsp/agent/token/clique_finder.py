"""Counting arguments. Clause learning cannot count, so the token looks for cliques that can.

The token tours the team, and each agent grows cliques from its heaviest variables. One of
not-equals may have more members than values. One of disjunctions is a machine that may be
overloaded. If every agent has only not-equals over one domain, the values are interchangeable, and
those of the largest clique are fixed. That is sound for any subproblem that holds the clique, so
the clique is blamed like a constraint.
"""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Final

import numpy as np

from mpi_discsp.agent.constraints.all_different import AllDifferentEncoder
from mpi_discsp.agent.constraints.cumulative import CumulativeEncoder
from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.codes import INFINITY
from mpi_discsp.agent.core.search import SearchContext
from mpi_discsp.agent.lcg.encoder import Encoder
from mpi_discsp.agent.lcg.literals import TRUE
from mpi_discsp.agent.token.clique import APART, DIFFERENT, INTERCHANGEABLE, MEMBER_WORDS, Clique
from mpi_discsp.agent.token.exchange import Exchange
from mpi_discsp.agent.token.greedy_clique import GreedyClique
from mpi_discsp.agent.token.state import SolverState
from mpi_discsp.model.arrays import IntArray, row_of_items
from mpi_discsp.model.constraints import Kind

_SEEDS: Final = 40  # The whole team grows so many on its first tour, and twice as many on the next.
_MIN_SIZE: Final = 3  # A smaller clique says no more than its edge.
_MAX_COVER: Final = {APART: 1, DIFFERENT: 2}  # A variable in so many cliques is no longer a seed.
_Seed = tuple[int, int, int]  # These are a variable, a kind of clique, and the weight of its edges.


@dataclass
class Tour:
    """What the token carries on a tour, before the members and candidates of a growing clique."""

    seat: int = 0  # It is the turn of the agent at this place in the team.
    growing: int = -1  # This is the kind of the clique under way, or -1.
    symmetric: int = 1  # It is 1 while every agent so far finds the values interchangeable.
    largest: int = 0  # It pairs the size of the best clique of not-equals with its seed's weight.
    largest_seat: int = 0
    closing: int = 0  # It is 1 once all have had their turn, and that clique's finder is next.
    seeds: int = 0  # Each agent grows so many cliques of each kind.
    sums: int = 0  # It is 1 once an agent has been met who has a sum of three or more terms.


_TOUR_WORDS: Final = len(fields(Tour))


def parse_tour(words: IntArray) -> tuple[Tour, IntArray, IntArray]:
    """Return a tour with the words of its members and of its candidates."""
    count, rest = words[_TOUR_WORDS], words[_TOUR_WORDS + 1 :]
    return Tour(*words[:_TOUR_WORDS].tolist()), rest[:count], rest[count:]


class CliqueFinder:
    def __init__(self, context: SearchContext, state: SolverState, exchange: Exchange) -> None:
        self._context, self._state, self._exchange = context, state, exchange
        self._agent, self._share = context.network.agent, context.network.view.share
        self._greedy = GreedyClique(context.network, state.solver.variables)
        self._tour = Tour()
        self._seeds: list[_Seed] | None = None  # These are left for this agent's turn.
        self._seed_weight = 0
        self._tried: set[tuple[int, int]] = set()
        self._largest = np.empty((0, MEMBER_WORDS), np.int64)
        self._known: set[frozenset[int]] = set()
        self._covered: dict[tuple[int, int], int] = {}  # It counts cliques by variable id and kind.
        self._enforced = 0
        self.has_refuted = False  # A clique has too few values, which is the trail's conflict.

    @property
    def has_met_sums(self) -> bool:
        return bool(self._tour.sums)

    def begin_tour(self, earlier_tours: int) -> None:
        seeds = -(-_SEEDS * 2**earlier_tours // len(self._context.team.members))
        # Copies that fixed different cliques could refute a solvable problem between them.
        is_first_copy = self._context.copy.number == 0
        self._tour = Tour(symmetric=int(earlier_tours == 0), seeds=seeds if is_first_copy else 0)

    def step(self) -> int:
        """Go on a little, and return the agent who should go on next, or -1 at the tour's end."""
        tour, members = self._tour, self._context.team.members
        if tour.growing >= 0 and (owner := self._greedy.grow()) >= 0:
            return owner
        if members[tour.seat] != self._agent:
            return members[tour.seat]
        if tour.closing:
            self._record(self._new_clique(INTERCHANGEABLE, self._largest))
            return -1
        if tour.growing >= 0:
            kind, tour.growing = tour.growing, -1
            self._judge(self._new_clique(kind, self._greedy.members.to_array()))
            return -1 if self.has_refuted else self._agent
        if self._start_next_seed():
            return self._agent
        tour.seat += 1
        if tour.seat == len(members):
            tour.seat, tour.closing = tour.largest_seat, 1
        return -1 if tour.closing and not (tour.symmetric and tour.largest) else members[tour.seat]

    def _start_next_seed(self) -> bool:
        if self._seeds is None:
            self._seeds = [
                *self._heaviest(APART, Kind.DISJUNCTION),
                *self._heaviest(DIFFERENT, Kind.NOT_EQUAL),
            ]
            self._tour.symmetric &= self._is_symmetric()
            ends = self._state.solver.rows.ends.to_array()
            self._tour.sums |= bool((np.diff(ends, prepend=0) > 2).any())
        while self._seeds:
            x, kind, self._seed_weight = self._seeds.pop()
            self._tried.add((x, kind))
            covered = self._covered.get((int(self._share.variable_ids[x]), kind), 0)
            if covered < _MAX_COVER[kind]:
                self._greedy.begin(x, kind)
                self._tour.growing = kind
                return True
        self._seeds = None
        return False

    def _heaviest(self, kind: int, edge_kind: Kind) -> list[_Seed]:
        """Return untried own variables by the weight of their edges, with the heaviest last."""
        columns, count = self._share.constraints, self._tour.seeds
        weights = np.where(columns.kinds == edge_kind, self._context.weights, 0)
        rows = row_of_items(columns.scope_offsets)
        sums = np.bincount(columns.scopes, weights[rows], len(self._share.owner))
        sums[~self._context.network.view.mine] = 0
        ranked = np.argsort(-sums, kind="stable")[: count + len(self._tried)].tolist()
        untried = [x for x in ranked if sums[x] and (x, kind) not in self._tried]
        return [(x, kind, int(sums[x])) for x in reversed(untried[:count])]

    def _is_symmetric(self) -> bool:
        incumbent = self._context.incumbent
        if self._context.listed is not None:
            return False  # Every solution is wanted.
        if incumbent is not None and len(incumbent.goals) and not incumbent.is_every_variable:
            return False  # It matters which value the goal has.
        columns, domains = self._share.constraints, self._share.domains
        different = (columns.kinds == Kind.NOT_EQUAL) | (columns.kinds == Kind.ALL_DIFFERENT)
        rows = columns.parameter_row[columns.kinds == Kind.NOT_EQUAL]
        has_offsets = columns.parameters[columns.parameter_offsets[rows]].any()
        most = self._context.tuning.max_listed_values
        one_domain = len(domains) <= 1 and all(len(domain) <= most for domain in domains)
        return bool(one_domain and different.all() and not has_offsets)

    def _new_clique(self, kind: int, members: IntArray) -> Clique:
        return Clique(len(self._state.facts.cliques) + 1, kind, members)

    def _judge(self, clique: Clique) -> None:
        """Record a finished clique if it is a machine, or has no value to spare."""
        tour, size = self._tour, len(clique.members)
        merit = packing.pair(size, min(self._seed_weight, INFINITY))
        if clique.kind == DIFFERENT and size > 1 and merit > tour.largest:
            tour.largest, tour.largest_seat, self._largest = merit, tour.seat, clique.members
        if size < _MIN_SIZE or frozenset(clique.variable_ids.tolist()) in self._known:
            return
        spare = self._count_values(clique) - size if clique.kind == DIFFERENT else 0
        if spare <= 0:
            self._record(clique)
        if spare < 0:
            self._state.trail.fail(clique.origin)
            self.has_refuted = True

    def _count_values(self, clique: Clique) -> int:
        numbers = set(self._share.domain_of[self._variables(clique)].tolist())
        return len({value for number in numbers for value in self._share.domains[number]})

    def _record(self, clique: Clique) -> None:
        if clique.owners == [self._agent]:
            self._exchange.own_cliques[clique.origin] = clique.members
            clique = clique.hidden()
        self._state.facts.add_clique(clique)
        self.enforce_new_cliques()

    def enforce_new_cliques(self) -> None:
        """Give the solver the cliques that are new in the log, if this agent owns a member."""
        for clique in self._state.facts.cliques[self._enforced :]:
            self._enforced += 1
            revealed = self._exchange.revealed(clique)
            # One that lies within a twin stays hidden, unless this agent is the hub.
            if self._agent in clique.owners and not revealed.is_hidden:
                self._enforce(revealed)

    def _enforce(self, clique: Clique) -> None:
        self._known.add(frozenset(clique.variable_ids.tolist()))
        for variable_id in clique.variable_ids.tolist():
            key = variable_id, clique.kind
            self._covered[key] = self._covered.get(key, 0) + 1
        encoder, variables = Encoder(self._state.solver), self._variables(clique)
        encoder.begin_implied(clique.origin)
        if clique.kind == APART:
            ones = np.ones(len(variables), np.int64)
            CumulativeEncoder(encoder).add_overload_check(variables, clique.lengths, ones, 1)
        elif clique.kind == DIFFERENT:
            AllDifferentEncoder(encoder).count_values(variables)
        else:
            for index, x in enumerate(variables.tolist()):
                has_value = index < encoder.network.domains.size(x)
                encoder.imply(TRUE, encoder.variables.equality(x, index if has_value else -1))
        encoder.propagation.start_over()

    def _variables(self, clique: Clique) -> IntArray:
        return np.searchsorted(self._share.variable_ids, clique.variable_ids)

    def encode_tour(self) -> IntArray:
        """A finished clique is left out, since it may have been private."""
        tour = vars(self._tour).values()  # These are in the order of the fields.
        if self._tour.growing < 0:
            return np.array([*tour, 0])
        members, candidates = self._greedy.members.to_array(), self._greedy.candidates.to_array()
        return np.concatenate([[*tour, members.size], members.ravel(), candidates.ravel()])

    def decode_tour(self, words: IntArray) -> None:
        self._tour, members, candidates = parse_tour(words)
        self._greedy.kind = max(self._tour.growing, DIFFERENT)
        self._greedy.members.load(members)
        self._greedy.candidates.load(candidates)

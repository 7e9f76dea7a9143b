# cython: language_level=3
"""The incremental weight order: FindVar, SumWeights and AddVar. It equals Algorithm 2.

The paper's calls are made one after another, so the token is the only message under way. One
SumWeights call covers all of one agent's neighbours of a variable, and is answered with their
greatest sum. Ties go to the smaller agent, then to the smaller variable.
"""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.core.arrays import Ints
from mpi_discsp.agent.core.codes import INFINITY
from mpi_discsp.agent.core.containers import Heap
from mpi_discsp.agent.core.search import SearchContext
from mpi_discsp.agent.disbt.actions import (
    ACTION,
    ADD,
    ANSWER,
    ASK,
    BEST_OWNER,
    BEST_SUM,
    CALLER,
    CURSOR,
    DEPTH,
    ELECT,
    EXTEND,
    FIND,
    FIRST,
    FORCED,
    FOUND,
    FROM,
    JOIN,
    ROOT,
    SUBJECT,
    TRY,
)
from mpi_discsp.agent.disbt.order import Order
from mpi_discsp.model.arrays import IntArray

OVERRIDING: Final = 2**50  # This makes the heaviest constraint's variables join first.


class WeightOrder(Order):
    def __init__(self, context: SearchContext) -> None:
        Order.__init__(self, context)
        self._weight: Ints = self._arena.ints(context.weights)
        self._sums: IntArray = np.zeros(self.network.variables, np.int64)
        self._sum = self._arena.longs(self._sums)  # This is SumWeights of each own variable.
        self._joins: IntArray = np.zeros(self.network.constraints, np.int32)
        # A constraint has 1 here once one of its variables has joined.
        self._joined = self._arena.ints(self._joins)
        self._candidates = Heap(self.network.variables)
        self._by_weight = self._arena.ints(np.argsort(-context.weights, kind="stable"))
        self._heaviest = 0

    def start(self, focus: int) -> None:
        self._take_root(focus)

    def start_at(self, agent: int) -> None:
        self.go(agent, ROOT)

    def grow(self, x: int) -> None:
        self.register[CURSOR] = self.register[DEPTH]
        self.register[BEST_SUM] = 0
        self.register[BEST_OWNER] = -1
        self.go(self.network.agent, FIND)

    def leave_component(self) -> None:
        self.register[DEPTH] += 1
        self.register[FIRST] = self.register[DEPTH]
        self._elect_root()

    def _elect_root(self) -> None:
        self.register[BEST_SUM] = 0
        self.register[BEST_OWNER] = -1
        self.go(self.member_after(-1), ELECT)

    def act(self) -> None:
        action = self.register[ACTION]
        if action == FIND:
            self._sum_weights(self.at(self.register[CURSOR]))
            self._find_var(-1)
        elif action == ASK:
            self._sum_weights(self.network.find(self.register[SUBJECT]))
            self.go(self.register[FROM], ANSWER)
        elif action == ANSWER:
            self._find_var(self.register[FROM])
        elif action == FOUND:
            self._hand_down()
        elif action == JOIN:
            self.register[CALLER] = self.register[FROM]
            self._add_var(self._candidates.top(), self.register[DEPTH] + 1, -1)
        elif action == ADD:
            self._hear_of_var()
        elif action == ELECT:
            self._vote()
        else:
            self._take_own_root()

    def _find_var(self, answered: int) -> None:
        """Go on with FindVar, which asks one neighbour after another and then goes back."""
        x = self.at(self.register[CURSOR])
        neighbour = self._neighbour_after(x, answered)
        self.register[SUBJECT] = self.network.variable_id[x] if neighbour >= 0 else -1
        if neighbour >= 0:
            self.go(neighbour, ASK)
        elif self.predecessor[x] >= 0:
            self.register[CURSOR] -= 1
            self.go(self.predecessor[x], FIND)
        else:
            self._hand_down()

    def _hand_down(self) -> None:
        """Return from FindVar along the order, and at its end have the winner join."""
        x = self.at(self.register[CURSOR])
        if self.register[CURSOR] < self.register[DEPTH]:
            self.register[CURSOR] += 1
            self.go(self.successor[x], FOUND)
        elif self.register[BEST_OWNER] >= 0:
            self.successor[x] = self.register[BEST_OWNER]
            self.go(self.successor[x], JOIN)
        else:
            self.go(self.network.agent, TRY)

    def _sum_weights(self, x: int) -> None:
        """Run SumWeights for all of this agent's neighbours of x, and keep the greatest sum."""
        network = self.network
        greatest = 0
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            c = network.edge_constraint[edge]
            for at in range(network.scope_start[c], network.scope_start[c + 1]):
                if self.position[network.scope[at]] < 0:
                    greatest = max(greatest, self._sum[network.scope[at]])
        tied = greatest == self.register[BEST_SUM] and network.agent < self.register[BEST_OWNER]
        if greatest > self.register[BEST_SUM] or tied:
            self.register[BEST_SUM] = greatest
            self.register[BEST_OWNER] = network.agent

    def _add_var(self, x: int, position: int, forced: int) -> None:
        """Run AddVar. The variables of the constraint `forced`, if any, are to join next."""
        self.place(x, position, self.register[CALLER] if position > self.register[FIRST] else -1)
        self._candidates.remove(x)
        self._count_constraints(x, forced)
        self.register[SUBJECT] = self.network.variable_id[x] if self.network.public[x] else -1
        public = forced >= 0 and self.network.is_public(forced)
        self.register[FORCED] = self.network.constraint_id[forced] if public else -1
        self.register[CURSOR] = position
        self._inform_next(x, -1)

    def _hear_of_var(self) -> None:
        x = self.network.find(self.register[SUBJECT])
        if not self.network.mine(x):
            forced = -1
            for edge in range(self.network.edge_start[x], self.network.edge_start[x + 1]):
                c = self.network.edge_constraint[edge]
                if self.network.constraint_id[c] == self.register[FORCED]:
                    forced = c
            self._count_constraints(x, forced)
            self.go(self.network.owner[x], ADD)
        else:
            self._inform_next(x, self.register[FROM])

    def _inform_next(self, x: int, informed: int) -> None:
        neighbour = self._neighbour_after(x, informed)
        if neighbour >= 0:
            self.go(neighbour, ADD)
        else:
            self.register[SUBJECT] = -1
            is_root = self.register[CURSOR] == self.register[FIRST]
            self.go(self.register[CALLER], EXTEND if is_root else TRY)

    def _count_constraints(self, x: int, forced: int) -> None:
        network = self.network
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            c = network.edge_constraint[edge]
            if not self._joined[c]:
                self._joined[c] = 1
                for at in range(network.scope_start[c], network.scope_start[c + 1]):
                    y = network.scope[at]
                    if network.mine(y) and self.position[y] < 0:
                        if c == forced:
                            self._sum[y] += OVERRIDING
                        else:
                            self._sum[y] = self._sum_with(y, c)
                        self._candidates.put(y, self._sum[y])

    def _sum_with(self, x: int, c: int) -> int:
        """Return a variable's sum, now that one more constraint leads from it into the order."""
        return self._sum[x] + self._weight[c]

    def _neighbour_after(self, x: int, agent: int) -> int:
        """Return the next other agent that owns a neighbour of a variable, or -1."""
        network = self.network
        found = INFINITY
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            owners = network.other_owners(network.edge_constraint[edge])
            for index in range(owners.size):
                if agent < owners.at(index) < found:
                    found = owners.at(index)
        return -1 if found == INFINITY else found

    def _heaviest_left(self) -> int:
        while self._heaviest < self.network.constraints:
            if not self._joined[self._by_weight[self._heaviest]]:
                return self._by_weight[self._heaviest]
            self._heaviest += 1
        return -1

    def _bid(self) -> int:
        """Return the agent's claim to begin a component. It has a variable that has not joined."""
        c = self._heaviest_left()
        return self._weight[c] if c >= 0 else 0

    def _take_own_root(self) -> None:
        """Begin a component at what the agent bid for."""
        self._take_root(self._heaviest_left())

    def _vote(self) -> None:
        if self.first_unplaced() >= 0:
            bid = self._bid()
            if bid >= self.register[BEST_SUM]:
                self.register[BEST_SUM] = bid
                self.register[BEST_OWNER] = self.network.agent
        following = self.member_after(self.network.agent)
        if following >= 0:
            self.go(following, ELECT)
        elif self.register[BEST_OWNER] >= 0:
            self.go(self.register[BEST_OWNER], ROOT)
        else:
            self.complete = True

    def _take_root(self, c: int) -> None:
        """Begin a component at the agent's first variable of a constraint, or of none."""
        x = self.first_unplaced()
        if c >= 0:
            place = 0
            while not self.network.mine(self.network.variable(c, place)):
                place += 1
            x = self.network.variable(c, place)
        self.register[CALLER] = self.network.agent
        self._add_var(x, self.register[FIRST], c)

    def save(self) -> dict[str, IntArray]:
        return {**Order.save(self), "sums": self._sums, "joins": self._joins}

    def restore(self, saved: dict[str, IntArray]) -> None:
        Order.restore(self, saved)
        self._sums[:] = saved["sums"]
        self._joins[:] = saved["joins"]
        for x in range(self.network.variables):
            if self._sum[x] and self.position[x] < 0:
                self._candidates.put(x, self._sum[x])

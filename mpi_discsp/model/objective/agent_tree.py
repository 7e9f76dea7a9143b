"""The tree of agents up which costs are added, so that none is a constraint over all of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from mpi_discsp.model.arrays import distinct, row_of_items
from mpi_discsp.model.blocks import blocks_of
from mpi_discsp.model.expressions.tree import Var
from mpi_discsp.model.lowering.additions import Additions
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.problem import Problem


class AgentTree:
    """It follows shared constraints where it can. The root is the agent with most such links."""

    def __init__(
        self, additions: Additions, further_scopes: Iterable[tuple[int, ...]], parties: Parties
    ) -> None:
        self._additions, self._parties = additions, parties
        # An added variable here may stand for one that another party has added, under its index.
        self.origins: dict[int, int] = {}
        agents = distinct(np.asarray(additions.problem.owner)).tolist()
        links = set(_links(additions.problem, further_scopes)) if len(agents) > 1 else set()
        told = parties.everyones((agents, links))
        self._near: dict[int, set[int]] = {a: set() for some, _ in told for a in some}
        for one, other in (link for _, some in told for link in some if link[0] != link[1]):
            self._near[one].add(other)
            self._near[other].add(one)
        ranked = sorted(self._near, key=lambda agent: (-len(self._near[agent]), agent))
        self.root = ranked[0]
        self._parent: dict[int, int] = {}  # The root has -1.
        self._depth = {-1: -1}
        for agent in ranked:
            if agent not in self._parent:
                self._grow_from(agent)

    def _grow_from(self, top: int) -> None:
        """A part that shares no constraint with the root's hangs from the root all the same."""
        self._parent[top] = -1 if top == self.root else self.root
        queue = [top]
        for agent in queue:
            self._depth[agent] = self._depth[self._parent[agent]] + 1
            for other in sorted(self._near[agent] - self._parent.keys()):
                self._parent[other] = agent
                queue.append(other)

    def upwards(self, combine: Callable[[int, list[Var]], Var | None]) -> Var | None:
        """Let each agent make a variable out of its children's. Return the root's, if it is here.

        A parent in another party learns that variable's domain, and nothing else.
        """
        additions, parties, size = self._additions, self._parties, self._additions.problem.size
        arrived: dict[int, list[Var]] = defaultdict(list)
        levels: dict[int, list[int]] = defaultdict(list)
        for agent in self._parent:
            levels[self._depth[agent]].append(agent)
        for depth in sorted(levels, reverse=True):
            letters = {}
            for agent in filter(parties.holds, levels[depth]):
                parent, variable = self._parent[agent], combine(agent, arrived[agent])
                if variable and (parent < 0 or parties.holds(parent)):
                    arrived[parent].append(variable)
                elif variable:
                    letters[parent] = variable.index - size, additions.domain(variable.index)
            for child, (origin, domain) in parties.exchange(letters).items():
                arrived[parties.agent].append(variable := additions.hidden_at(domain, child))
                self.origins[variable.index - size] = origin
        return next(iter(arrived[-1]), None)


def _links(problem: Problem, scopes: Iterable[tuple[int, ...]]) -> Iterator[tuple[int, int]]:
    """Yield the owner of each scope's first variable with each of its owners."""
    owner = np.asarray(problem.owner)
    for _, block in blocks_of(problem.constraints):
        firsts = owner[block.scopes[block.scope_offsets[row_of_items(block.scope_offsets)]]]
        pairs = distinct(firsts.astype(np.int64) << 32 | owner[block.scopes])
        yield from (divmod(pair, 2**32) for pair in pairs.tolist())
    for scope in scopes:
        yield from ((int(owner[scope[0]]), int(owner[variable])) for variable in scope[1:])

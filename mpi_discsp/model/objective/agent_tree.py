"""The tree of agents up which costs are added, so that none is a constraint over all of them."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from mpi_discsp.model.arrays import distinct, row_of_items
from mpi_discsp.model.blocks import blocks_of
from mpi_discsp.model.problem import Problem


class AgentTree:
    """It follows shared constraints where it can. The root is the agent with most such links."""

    def __init__(self, problem: Problem, further_scopes: Iterable[tuple[int, ...]]) -> None:
        assert problem.owner is not None
        owner = np.asarray(problem.owner)
        agents, firsts = np.unique(owner, return_index=True)
        self.host: dict[int, int] = dict(zip(agents.tolist(), firsts.tolist(), strict=True))
        self._near: dict[int, set[int]] = {agent: set() for agent in self.host}
        for _, block in blocks_of(problem.constraints) if len(agents) > 1 else ():
            keepers = owner[block.scopes[block.scope_offsets[row_of_items(block.scope_offsets)]]]
            for pair in distinct(keepers.astype(np.int64) << 32 | owner[block.scopes]).tolist():
                self._link(*divmod(pair, 2**32))
        for scope in further_scopes if len(agents) > 1 else ():
            for variable in scope[1:]:
                self._link(int(owner[scope[0]]), int(owner[variable]))
        ranked = sorted(self._near, key=lambda agent: -len(self._near[agent]))
        self.root = ranked[0]
        self.parent: dict[int, int] = {}  # Each agent comes after its parent, and the root has -1.
        for agent in ranked:
            if agent not in self.parent:
                self._grow_from(agent)

    def _link(self, one: int, other: int) -> None:
        if one != other:
            self._near[one].add(other)
            self._near[other].add(one)

    def _grow_from(self, top: int) -> None:
        """A part that shares no constraint with the root's hangs from the root all the same."""
        self.parent[top] = -1 if top == self.root else self.root
        queue = [top]
        for agent in queue:
            for other in sorted(self._near[agent] - self.parent.keys()):
                self.parent[other] = agent
                queue.append(other)

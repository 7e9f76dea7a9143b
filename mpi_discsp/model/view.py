"""The part of a problem that a rank holds, and the part that one agent sees."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Final

import numpy as np

from mpi_discsp.model.arrays import BoolArray, IntArray, distinct, places_in, row_of_items
from mpi_discsp.model.blocks import blocks_of, counting, is_in_memory
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.pacing import CONSTRAINT, announce
from mpi_discsp.model.problem import ConstraintColumns, Problem, renumber

_MOST_PASSES: Final = 8  # The views of more agents come from one sort, not from a pass for each.


@dataclass(frozen=True, eq=False)
class Share:
    """Some agents' variables, every constraint on those, and the variables that these mention.

    Variables and constraints are numbered from 0, in the problem's order.
    """

    variable_ids: IntArray  # This is the problem's number for each variable.
    owner: IntArray
    domains: Sequence[Domain]
    domain_of: IntArray
    constraint_ids: IntArray  # This is the problem's number for each constraint.
    constraints: ConstraintColumns
    source_ids: IntArray | None = None  # In a flat problem, this is the source of each constraint.

    @classmethod
    def whole(cls, problem: Problem) -> Share:
        """If the problem stays in its file, so does this share, and only `part` can use it."""
        assert problem.owner is not None

        def ids(count: int) -> IntArray:
            if is_in_memory(problem.constraints):
                return np.arange(count, dtype=np.int32)
            return counting(count)

        return cls(
            ids(problem.size),
            problem.owner,
            problem.domains,
            problem.domain_of,
            ids(len(problem.constraints)),
            problem.constraints,
        )

    def of_agents(self, agents: range) -> Share:
        """A constraint without variables is nobody's, and the kernels count on never seeing one."""
        owned = (self.owner >= agents.start) & (self.owner < agents.stop)
        if owned.all() and np.diff(self.constraints.scope_offsets).all():
            return self
        touched = np.zeros(len(self.constraints), np.bool_)
        for start, block in blocks_of(self.constraints):
            touched[start + row_of_items(block.scope_offsets)[owned[block.scopes]]] = True
        return self.part(np.flatnonzero(owned), np.flatnonzero(touched))

    def part(self, variables: IntArray, constraints: IntArray) -> Share:
        """Keep the given variables and constraints (ascending), and the variables they mention."""
        announce(10 * CONSTRAINT)
        columns = self.constraints.take(constraints)
        mentioned = np.concatenate([columns.scopes, variables.astype(np.int32)])
        kept, places = renumber(mentioned, len(self.owner))
        domains, domain_of = renumber(self.domain_of[kept], len(self.domains))
        return Share(
            self.variable_ids[kept],
            self.owner[kept],
            [self.domains[index] for index in domains.tolist()],
            domain_of,
            self.constraint_ids[constraints],
            replace(columns, scopes=places[: len(columns.scopes)]),
            None if self.source_ids is None else self.source_ids[constraints],
        )

    def places_of(self, variable_ids: IntArray) -> IntArray:
        """Return the place of each of the problem's variables in this share, or -1."""
        return places_in(self.variable_ids, variable_ids)

    def constraints_on(self, variables: BoolArray) -> BoolArray:
        """Mark the constraints that are on any of the marked variables."""
        columns, marks = self.constraints, np.zeros(len(self.constraints), np.bool_)
        marks[row_of_items(columns.scope_offsets)[variables[columns.scopes]]] = True
        return marks

    def variables_in(self, constraints: BoolArray) -> BoolArray:
        """Mark the variables that are in any of the marked constraints."""
        columns, marks = self.constraints, np.zeros(len(self.owner), np.bool_)
        marks[columns.scopes[np.repeat(constraints, np.diff(columns.scope_offsets))]] = True
        return marks

    def within_two_steps(self, variables: BoolArray) -> BoolArray:
        """Mark the variables that at most two constraints join to the marked ones."""
        for _ in range(2):
            variables = variables | self.variables_in(self.constraints_on(variables))
        return variables

    def views(self, agents: range) -> Iterator[View]:
        """Yield the view of each of the agents that owns a variable."""
        if len(agents) > _MOST_PASSES:
            return self._views_by_sorting(agents)
        views = (View(a, self.of_agents(range(a, a + 1))) for a in agents)
        return (view for view in views if len(view.share.owner))

    def _views_by_sorting(self, agents: range) -> Iterator[View]:
        """Use one sort, since a pass per agent would take time in agents x constraints."""
        count = max(len(self.constraints), 1)
        holders = self.owner[self.constraints.scopes].astype(np.int64)
        held = distinct(holders * count + row_of_items(self.constraints.scope_offsets))
        by_owner = np.argsort(self.owner, kind="stable")
        fence = np.arange(agents.start, agents.stop + 1)
        variable_cuts = np.searchsorted(self.owner[by_owner], fence)
        cuts = np.searchsorted(held, fence * count)
        for i in np.flatnonzero(np.diff(variable_cuts)).tolist():
            owned = by_owner[variable_cuts[i] : variable_cuts[i + 1]]
            yield View(agents[i], self.part(owned, held[cuts[i] : cuts[i + 1]] % count))


@dataclass(frozen=True, eq=False)
class View:
    """All that an agent is built from. The variables that it sees but does not own are ghosts."""

    agent: int
    share: Share

    @property
    def mine(self) -> BoolArray:
        return np.equal(self.share.owner, self.agent)

    @property
    def public(self) -> BoolArray:
        """Mark the variables that are in a constraint with several owners."""
        return self.share.variables_in(self.share.constraints_on(~self.mine))

    @property
    def neighbours(self) -> IntArray:
        """The agents with whom it shares a constraint, ascending."""
        return distinct(self.share.owner[~self.mine])

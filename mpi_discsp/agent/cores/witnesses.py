"""Carries model rotation from agent to agent.

A witness is an assignment of the whole team that violates one constraint only. A lead describes one
to that constraint's other owners: the constraint, then (public variable, value) for what differs
from the inspected assignment. Private differences stay with their owner, behind (~owner, a number).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

import numpy as np

from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.core.outbox import Outbox
from mpi_discsp.agent.cores.parts import Cut, Cutter, is_divisible
from mpi_discsp.agent.cores.protocol import Words
from mpi_discsp.agent.cores.rotation import Rotation
from mpi_discsp.agent.disbo.conflict_table import ConflictTable
from mpi_discsp.agent.disbo.draws import Draws
from mpi_discsp.model.arrays import IntArray, distinct, take_rows
from mpi_discsp.model.constraints import Constraint
from mpi_discsp.model.expressions.tree import Expr, Op, Var, call
from mpi_discsp.model.lowering.decomposing import as_single_expressions
from mpi_discsp.model.lowering.shifting import shifted_share, value_offsets
from mpi_discsp.model.view import View

_MOST_FINDS: Final = 256  # One answer holds no more, beyond one for each lead.


def _judge(constraint: Constraint, values: Sequence[int]) -> Expr:
    """Return an expression that is right at some values, and is never true where it should not be.

    That is enough for rotation: the core has no solution, so if all its other constraints surely
    hold, the remaining one is violated. A kind without an expression holds just as it stands.
    """
    if constraint.has_expression:
        return constraint.as_expression()
    if not constraint.holds(values):
        return 0
    return call(Op.AND, *(call(Op.EQ, Var(x), values[x]) for x in constraint.scope))


class Witnesses:
    """Variables and constraints are numbered as in the cut."""

    def __init__(self, cutter: Cutter, cut: Cut, values: IntArray, outbox: Outbox) -> None:
        self._cutter, self._cut, self._agent = cutter, cut, outbox.agent
        # As one expression, a constraint needs no values for hidden variables to be judged.
        source_values = (values + value_offsets(cut.view.share, np.arange(len(values)))).tolist()
        share = as_single_expressions(cut.view.share, lambda whole: _judge(whole, source_values))
        network = Network(View(outbox.agent, shifted_share(share)))
        self._table = ConflictTable(network, outbox, Draws(0, False), False)
        self._table.assignment[:] = values
        self._rotation = Rotation(self._table)
        self.violated = np.sort(self._table.violated.to_array())
        self._public = cutter.variables.public[cut.variables]
        self._numbers = cut.view.share.variable_ids
        public = np.flatnonzero(self._public)
        self._with_number = dict(zip(self._numbers[public].tolist(), public.tolist(), strict=True))
        self._withheld: list[list[tuple[int, int]]] = []  # These are private differences.
        self._finds: list[int] = []
        self._leads: list[Words] = []

    def rotate(self, needed: IntArray, free: IntArray, leads: Sequence[IntArray]) -> list[Words]:
        """Follow the leads. Every violated constraint is on the free variable, if one is given."""
        cutter, cut = self._cutter, self._cut
        self._finds, self._leads = [], []
        self._rotation.mark(np.isin(cut.constraints, cutter.constraints.seen(needed)))
        for x in np.flatnonzero(np.isin(cut.variables, cutter.variables.seen(free))).tolist():
            if cut.view.share.owner[x] == self._agent:
                self._rotation.improve(x)
                self._walk({}, True)
        subjects = cutter.constraints.find(np.array([lead[0] for lead in leads], np.int64))
        for at in np.flatnonzero(np.isin(subjects, cut.constraints)).tolist():
            words = leads[at].tolist()
            self._follow(dict(zip(words[1::2], words[2::2], strict=True)))
        return [*self._needed(), *self._leads]

    def _follow(self, differences: dict[int, int]) -> None:
        for number, value in differences.items():
            if number in self._with_number:
                self._rotation.change(self._with_number[number], value)
        if ~self._agent in differences:
            for x, value in self._withheld[differences[~self._agent]]:
                self._rotation.change(x, value)
        self._walk(differences, False)

    def _walk(self, differences: dict[int, int], is_new: bool) -> None:
        c = self._rotation.enter()
        while c >= 0:
            self._finds.append(c)
            tired = is_new and len(self._finds) >= _MOST_FINDS
            if tired or (is_new and self._cutter.constraints.public[self._cut.constraints[c]]):
                self._leads.append(self._lead(c, differences))
            if tired:
                break
            c, is_new = self._rotation.advance(), True
        self._rotation.rewind()

    def _lead(self, c: int, differences: dict[int, int]) -> Words:
        changed = distinct(self._rotation.changed.to_array())
        values, public = self._table.assignment[changed], self._public[changed]
        told = zip(self._numbers[changed[public]].tolist(), values[public].tolist(), strict=True)
        differences = differences | dict(told)
        if not public.all():
            differences[~self._agent] = len(self._withheld)
            withheld = changed[~public].tolist(), values[~public].tolist()
            self._withheld.append(list(zip(*withheld, strict=True)))
        (name,) = self._cutter.constraints.of(self._cut.constraints[c : c + 1])
        return [name, *(word for pair in differences.items() for word in pair)]

    def _needed(self) -> list[Words]:
        """A needed constraint needs its variables, unless it would bind without one of them."""
        columns, finds = self._cut.view.share.constraints, distinct(np.array(self._finds, np.int64))
        whole = finds[~is_divisible(columns.kinds[finds])]
        variables = distinct(take_rows(columns.scope_offsets, columns.scopes, whole)[1])
        return [
            self._cutter.variables.of(self._cut.variables[variables]),
            self._cutter.constraints.of(self._cut.constraints[finds]),
        ]

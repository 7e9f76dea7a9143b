# cython: language_level=3
"""Puts the first propagation of precedences into topological order, which makes it linear.

Every bound of a long chain sets off a wave. Followed all at once, the waves take quadratic time and
fill the trail. So a view is *asleep*, and its arcs rest, until those that lead to it have been
followed (Kahn's algorithm). A view on a cycle is woken by force once nothing else is left.

Several solvers that share a trail each see only some arcs. One of them *leads* each view: it sees
all the arcs into it, and tells the others that it is awake by an entry that changes nothing.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.literals import ANNOUNCED, FOREIGN, FROM_DOMAIN, LOCAL
from mpi_discsp.agent.lcg.trail import Trail

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import VarView

AWAKE: Final = -1


class Awakening:
    def __init__(self, trail: Trail) -> None:
        self._trail = trail
        self.asleep = 0
        self._awaited = Vec()  # So many arcs into each view have not been followed, or it is AWAKE.
        self._roles = Vec()  # The index is a variable. It is LOCAL for any beyond the end.
        self._sleepers = Vec()  # These views have been asleep, in the order in which to force them.
        self._forced = 0
        self.ready = Vec()  # The arcs that leave these views are to be followed next.
        self._has_begun = False

    def set_role(self, variable: int, role: int) -> None:
        self._roles.grow_to(variable + 1, LOCAL)
        self._roles.set(variable, role)

    def _role(self, view: VarView) -> int:
        variable = lit.variable_of(view)
        return self._roles.at(variable) if variable < self._roles.size else LOCAL

    def is_asleep(self, view: VarView) -> bool:
        return self.asleep > 0 and view < self._awaited.size and self._awaited.at(view) != AWAKE

    def add_arc(self, source: VarView, target: VarView) -> None:
        """Let the target wait for the source. Arcs that are added later wait for nothing."""
        if self._has_begun:
            return
        self._awaited.grow_to(max(source, target) + 1, AWAKE)
        self._put_to_sleep(source)
        self._put_to_sleep(target)
        self._awaited.set(target, self._awaited.at(target) + 1)

    def _put_to_sleep(self, view: VarView) -> None:
        if self._awaited.at(view) == AWAKE:
            self._awaited.set(view, 0)
            self._sleepers.push(view)
            self.asleep += 1

    def begin(self) -> None:
        if self._has_begun:
            return
        self._has_begun = True
        sleepers = self._sleepers.to_array().tolist()
        self._sleepers.clear()
        for view in sleepers:
            if self._role(view) == FOREIGN:
                self._sleepers.push(view)
        for view in sleepers:
            if self._role(view) != FOREIGN:
                self._sleepers.push(view)
                if self._awaited.at(view) == 0:
                    self.ready.push(view)

    def on_followed(self, target: VarView) -> None:
        """An arc that `add_arc` was told of has been followed for the first time."""
        if self.is_asleep(target):
            self._awaited.set(target, self._awaited.at(target) - 1)
            if self._awaited.at(target) == 0 and self._role(target) != FOREIGN:
                self.ready.push(target)

    def on_announced(self, view: VarView) -> None:
        if self.is_asleep(view):
            self.ready.push(view)

    def force(self) -> None:
        """Make a view ready that is still asleep, and first those that others failed to wake."""
        assert self.asleep > 0
        while not self.is_asleep(self._sleepers.at(self._forced)):
            self._forced += 1
        self.ready.push(self._sleepers.at(self._forced))

    def wake(self, view: VarView) -> None:
        assert self.is_asleep(view)
        self._awaited.set(view, AWAKE)
        self.asleep -= 1
        if self._role(view) == ANNOUNCED:
            bound = self._trail.bounds.lower(view)
            self._trail.add_bound_reason(view, bound)
            self._trail.push(lit.at_least(view, bound), FROM_DOMAIN)

    def wake_all(self) -> None:
        self.asleep = 0
        self.ready.clear()

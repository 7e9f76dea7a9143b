"""The coordinator's plan for `--explain`, `--cores` and `--smallest`, and how far it has come."""

from __future__ import annotations

from collections.abc import Callable

from mpi_discsp.agent.core.codes import ENDLESS, REFUTED
from mpi_discsp.agent.cores import protocol
from mpi_discsp.agent.cores.coordinator import CoreCoordinator, Items, Steps
from mpi_discsp.agent.cores.deletion import NamedCore, shrink
from mpi_discsp.agent.cores.names import in_order
from mpi_discsp.agent.cores.parts import Part
from mpi_discsp.agent.cores.refutation import Refutation
from mpi_discsp.agent.cores.smallest import SmallestSearch
from mpi_discsp.agent.options import Options
from mpi_discsp.model.arrays import IntArray

_LISTS_PER_CORE = 5  # A saved core has its flags, then two lists each of its items and needed ones.


class CorePlan:
    """No two cores share a constraint that is not firm, and all but the last are minimal."""

    def __init__(
        self, coordinator: CoreCoordinator, options: Options, refutation: Refutation
    ) -> None:
        self.coordinator = coordinator
        self.cores: list[NamedCore] = []
        self._options, self._leader = options, refutation.leader
        self._has_firm = refutation.firm is not None
        # The weight sum condition needs real minima, and weights that one agent knows in full.
        is_exact = options.minima == "real" and refutation.views.is_one_to_one
        is_exact = is_exact and not self._has_firm
        self._breakouts = refutation.breakouts if is_exact else 0
        self._exhausted = False  # The rest of the problem is solvable.

    def plan(self, report: Callable[[bool], None]) -> Steps[None]:
        """`report` is called after each new minimal core, and with True at the end."""
        if self._has_firm:
            yield from self.coordinator.find_firm()
        if not self.cores:
            self.cores.append(NamedCore((yield from self.coordinator.recall())))
        yield from self._collect(report)
        if self._options.smallest and not self.cores[0].smallest:
            terms = self._breakouts, self._leader, self._prefer
            self._prefer(min(self.cores, key=lambda core: len(core.items.constraints)))
            yield from SmallestSearch(self.coordinator, self.cores[0], *terms).run()
            yield from self._collect(report)
        report(True)

    def _collect(self, report: Callable[[bool], None]) -> Steps[None]:
        coordinator, cores = self.coordinator, self.cores
        while True:
            if not cores[-1].minimal:
                yield from shrink(coordinator, cores[-1], self._outside(cores[:-1]))
            report(False)
            if len(cores) >= self._options.cores or self._exhausted or not self._blamed(cores[-1]):
                return
            result = yield from coordinator.attempt(
                self._outside(cores), coordinator.members, self._leader, ENDLESS
            )
            if result == REFUTED:
                cores.append(NamedCore((yield from coordinator.blame())))
            self._exhausted = result != REFUTED

    def _prefer(self, best: NamedCore) -> None:
        blamed = self._blamed(best)
        apart = [core for core in self.cores if blamed.isdisjoint(core.items.constraints)]
        self._exhausted = self._exhausted and best in self.cores
        self.cores[:] = [best, *apart][: self._options.cores] if blamed else [best]

    def _blamed(self, core: NamedCore) -> set[int]:
        return core.items.constraints - self.coordinator.firm.constraints

    def _outside(self, cores: list[NamedCore]) -> Part:
        return Part.all_but(name for core in cores for name in self._blamed(core))

    def save(self) -> IntArray:
        lists: list[protocol.Words] = []
        for core in self.cores:
            lists.append((core.minimal, core.smallest, core.effort))
            for items in (core.items, core.needed):
                lists += [in_order(items.variables), in_order(items.constraints)]
        return protocol.pack(self.coordinator.trial, self._exhausted, lists)

    def restore(self, saved: IntArray) -> None:
        """The trial that was under way begins again, as does a search for the smallest core."""
        self.coordinator.trial, exhausted, lists = protocol.unpack(saved)
        self._exhausted = bool(exhausted)
        for at in range(0, len(lists), _LISTS_PER_CORE):
            minimal, smallest, effort = lists[at].tolist()
            names = [set(some.tolist()) for some in lists[at + 1 : at + _LISTS_PER_CORE]]
            items, needed = Items(*names[:2]), Items(*names[2:])
            self.cores.append(NamedCore(items, needed, bool(minimal), bool(smallest), effort))

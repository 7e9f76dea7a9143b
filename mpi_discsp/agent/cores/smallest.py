"""Searches for the core with the fewest constraints, by implicit hitting sets.

The coordinator proposes a set that is smaller than the best core and that nothing known rules out.
If the team refutes it, there is a better core. If not, the solution is stretched over as much of
the problem as it will cover. What it leaves violated is a *correction set*, which every core meets.
"""

from __future__ import annotations

from collections.abc import Callable

from mpi_discsp.agent.core.codes import ENDLESS, REFUTED, SOLVED
from mpi_discsp.agent.cores.coordinator import CoreCoordinator, Items, Steps
from mpi_discsp.agent.cores.deletion import NamedCore, shrink
from mpi_discsp.agent.cores.hitting_sets import hitting_set
from mpi_discsp.agent.cores.parts import Part


class SmallestSearch:
    """`breakouts` is the m of the weight sum condition, or 0 where Lemma 1 does not apply."""

    def __init__(
        self,
        coordinator: CoreCoordinator,
        best: NamedCore,
        breakouts: int,
        leader: int,
        offer: Callable[[NamedCore], None],
    ) -> None:
        self._coordinator, self._best, self._breakouts = coordinator, best, breakouts
        self._leader, self._offer = leader, offer
        self._weights: dict[int, int] = {}
        self._corrections: list[list[int]] = []
        self._firm = coordinator.firm.constraints  # They do not count towards a core's size.
        self._needed = Items() | coordinator.firm  # Every core needs these.
        self._refutations = 0
        self._effort = coordinator.first_effort  # A trial that stretches a solution gets this.

    def run(self) -> Steps[None]:
        self._weights = yield from self._coordinator.heaviest(self._size)
        while self._size > (0 if self._firm else 1):
            needed = sorted(self._needed.constraints - self._firm)
            corrections = [*self._corrections, *([c] for c in needed)]
            search = hitting_set(corrections, self._weights, self._breakouts, self._size - 1)
            if (proposed := (yield from search)) is None:
                break
            result = yield from self._attempt(Part.only(self._firm.union(proposed)), ENDLESS)
            if result == REFUTED:
                yield from self._consider((yield from self._coordinator.blame()))
            else:
                yield from self._stretch()
        self._best.smallest = True

    @property
    def _size(self) -> int:
        return len(self._best.items.constraints - self._firm)

    def _attempt(self, part: Part, effort: int) -> Steps[int]:
        return self._coordinator.attempt(part, self._coordinator.members, self._leader, effort)

    def _consider(self, items: Items) -> Steps[None]:
        core = NamedCore(items)
        yield from shrink(self._coordinator, core, Part.only(items.constraints))
        if len(core.items.constraints - self._firm) < self._size:
            self._best = core
            self._offer(core)

    def _stretch(self) -> Steps[None]:
        """The smaller a correction set, the more it rules out."""
        violated, resisting = (yield from self._violated()), set[int]()
        size = len(violated) // 2
        while len(violated) > 1 and (candidates := [c for c in violated if c not in resisting]):
            chunk = candidates[: max(size, 1)]
            result = yield from self._attempt(Part.all_but({*violated} - {*chunk}), self._effort)
            if result == SOLVED:
                violated = yield from self._violated()
                size = min(2 * len(chunk), len(violated) // 2)
                continue
            size = len(chunk) // 2
            if len(chunk) == 1:
                resisting.update(chunk)
            if result == REFUTED:
                yield from self._glance()
            else:
                self._effort = min(2 * self._effort, ENDLESS)
        self._corrections.append(violated)
        if len(violated) == 1:
            yield from self._rotate(violated)

    def _glance(self) -> Steps[None]:
        """A refutation met on the way may hide a better core. Ever fewer are shrunk to see."""
        self._refutations += 1
        items = yield from self._coordinator.blame()
        if len(items.constraints - self._firm) < self._size or self._refutations.bit_count() == 1:
            yield from self._consider(items)

    def _violated(self) -> Steps[list[int]]:
        """Return what the last attempt's solution violates, lightest first."""
        members = self._coordinator.members
        violated = yield from self._coordinator.inspect(Part.all_but(()), members, members)
        if not violated:
            raise RuntimeError("a trial solved a problem that the search had refuted")
        self._weights |= violated
        return sorted(violated, key=lambda name: (violated[name], name))

    def _rotate(self, violated: list[int]) -> Steps[None]:
        """Each constraint that the whole problem needs is a correction set by itself."""
        yield from self._coordinator.rotate(self._coordinator.members, violated, [], self._needed)
        if not self._needed.constraints <= self._weights.keys():
            survey = yield from self._coordinator.survey(Part.only(self._needed.constraints))
            self._weights |= survey.constraint_weights

"""Deletion-based MUS extraction: variables go first (the paper's Definition 3), then constraints.

The lightest go first, many at a time while that works. A refuted trial shrinks the core to what its
refutation used, and a solved one proves that something left out is needed. The core is proven
unsolvable at every moment.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from mpi_discsp.agent.core.codes import ENDLESS, REFUTED, SOLVED, SPENT
from mpi_discsp.agent.cores.coordinator import CoreCoordinator, Items, Steps, Survey
from mpi_discsp.agent.cores.parts import Part


@dataclass
class NamedCore:
    """A core as the coordinator knows it."""

    items: Items
    needed: Items = field(default_factory=Items)  # It is solvable without any one of these.
    minimal: bool = False
    smallest: bool = False
    effort: int = 0  # Its trials get this once one has given up. It grows by a quarter each time.


def shrink(coordinator: CoreCoordinator, core: NamedCore, pool: Part) -> Steps[None]:
    """While variables are deleted, all the pool's constraints among the others apply."""
    core.needed |= coordinator.firm
    survey = yield from coordinator.survey(pool.among(core.items.variables))
    yield from _VariableDeletion(coordinator, core, pool, survey).run()
    yield from _Deletion(coordinator, core, pool, survey).run()
    core.minimal, core.needed = True, Items()


class _Deletion:
    """Deletes constraints from a core. The subclass deletes variables in the same way."""

    def __init__(
        self, coordinator: CoreCoordinator, core: NamedCore, pool: Part, survey: Survey
    ) -> None:
        self._coordinator, self._core, self._pool, self._survey = coordinator, core, pool, survey
        self._postponed: Counter[int] = Counter()  # It counts how often a trial has given up.

    def run(self) -> Steps[None]:
        core, size = self._core, len(self._candidates()) // 2
        while candidates := self._candidates():
            chunk = candidates[: max(1, min(size, len(candidates) // 2))]
            effort = max(core.effort, self._coordinator.first_effort)
            result = yield from self._try_without(chunk, effort)
            size = 2 * len(chunk) if result == REFUTED else len(chunk) // 2
            if len(chunk) == 1 and result == SOLVED:
                self._among(core.needed).update(chunk)
            elif result == SPENT:
                core.effort = min(effort + effort // 4 + 1, ENDLESS)
                if len(chunk) == 1:
                    self._postponed.update(chunk)

    def _candidates(self) -> list[int]:
        """Hard trials wait: by their turn the core may be smaller, or rotation may settle them."""
        weights = self._weights()
        undecided = self._among(self._core.items) - self._among(self._core.needed)
        return sorted(undecided, key=lambda name: (self._postponed[name], weights[name], name))

    def _try_without(self, chunk: list[int], effort: int) -> Steps[int]:
        coordinator, core = self._coordinator, self._core
        part, variables = self._without(chunk)
        if not variables:
            return SOLVED
        weights, crew = self._survey.variable_weights, self._owners(variables)
        starter = self._survey.owner[max(variables, key=lambda x: (weights[x], x))]
        result = yield from coordinator.attempt(part, crew, starter, effort)
        if result == REFUTED:
            core.items = yield from coordinator.blame()
        elif result == SOLVED:
            everyone = self._owners(core.items.variables)
            violated = yield from coordinator.inspect(self._without([])[0], everyone, crew)
            yield from coordinator.rotate(everyone, list(violated), self._free(chunk), core.needed)
        return result

    def _owners(self, variables: Iterable[int]) -> list[int]:
        return sorted({self._survey.owner[x] for x in variables})

    def _among(self, items: Items) -> set[int]:
        return items.constraints

    def _weights(self) -> Mapping[int, int]:
        return self._survey.constraint_weights

    def _without(self, chunk: list[int]) -> tuple[Part, set[int]]:
        items = self._core.items
        part = Part.only(items.constraints.difference(chunk))
        return part.among(items.variables), items.variables

    def _free(self, chunk: list[int]) -> list[int]:
        return []


class _VariableDeletion(_Deletion):
    def _among(self, items: Items) -> set[int]:
        return items.variables

    def _weights(self) -> Mapping[int, int]:
        return self._survey.variable_weights

    def _without(self, chunk: list[int]) -> tuple[Part, set[int]]:
        variables = self._core.items.variables.difference(chunk)
        return self._pool.among(variables), variables

    def _free(self, chunk: list[int]) -> list[int]:
        return chunk

"""The items spell a word that a finite automaton accepts, or a path of a decision diagram."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.model.arrays import IntArray, distinct
from mpi_discsp.model.constraints.base import Decomposition, DomainOf
from mpi_discsp.model.constraints.global_base import Global, Numbers, Terms, values_of
from mpi_discsp.model.constraints.table import ANY, Table
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.style import Style, written_call
from mpi_discsp.model.expressions.tree import Expr, Var
from mpi_discsp.model.pacing import announce

Transition: TypeAlias = tuple[int, int, int]  # It has a state, a value and the state after it.
SOURCE, VALUE, TARGET = range(3)


@dataclass(frozen=True)
class Regular(Global):
    """The automaton need not be deterministic. States are numbered from 0, which is the start."""

    kind = 14
    kind_name = "regular"
    items: Terms
    transitions: tuple[Transition, ...]
    finals: Numbers

    def __post_init__(self) -> None:
        states = {0, *self.finals, *(state for arc in self.transitions for state in arc[::2])}
        if states != set(range(len(states))):
            raise InputError("the states are not numbered from 0 on", "Number them so")
        if any(value == ANY for _, value, _ in self.transitions):
            raise InputError(f"a transition is on {ANY}, which no table can hold", "Shift it")

    def holds_for_numbers(self) -> bool:
        following: dict[tuple[int, Expr], list[int]] = {}
        for source, value, target in self.transitions:
            following.setdefault((source, value), []).append(target)
        states = {0}
        for item in self.items:
            states = {target for state in states for target in following.get((state, item), ())}
        return not states.isdisjoint(self.finals)

    def decomposed_size(self, domain: DomainOf) -> int:
        """A row of a table costs far less than a test does."""
        return len(self.items) * len(self.transitions) // 4

    def decompose_leaves(self, flat: Decomposition) -> None:
        """A hidden variable holds the state between two items, and a table each step."""
        layers = self._layers(flat)
        if not all(map(len, layers)):
            flat.require(0)
            return
        shared: dict[tuple[int, bytes], IntArray] = {}
        before: Expr = 0
        for place, (item, arcs) in enumerate(zip(self.items, layers, strict=True)):
            states = distinct(arcs[:, TARGET]).tolist()
            after: Expr = 0
            if len(states) > 1 and place + 1 < len(layers):
                after = self.hidden_beside(flat, Domain.of(states), item)
            step = before, item, after
            scope = {column: x.index for column, x in enumerate(step) if isinstance(x, Var)}
            if scope:
                rows = np.unique(arcs[:, list(scope)], axis=0)
                rows = shared.setdefault((len(scope), rows.tobytes()), rows)
                flat.add(Table(tuple(scope.values()), rows, allowed=True))
            before = after

    def _layers(self, flat: Decomposition) -> list[IntArray]:
        """Return for each item the transitions that lie on some accepted path."""
        arcs = np.array(self.transitions, np.int64).reshape(-1, 3)
        values = distinct(arcs[:, VALUE]).tolist()
        possible: dict[Domain, IntArray] = {}
        layers, states = list[IntArray](), np.zeros(1, np.int64)
        for item in self.items:
            announce(len(arcs))
            if (domain := values_of(item, flat.domain)) not in possible:
                possible[domain] = arcs[np.isin(arcs[:, VALUE], [v for v in values if v in domain])]
            layers.append(possible[domain][np.isin(possible[domain][:, SOURCE], states)])
            states = layers[-1][:, TARGET]
        states = np.array(self.finals, np.int64)
        for place in reversed(range(len(layers))):
            announce(len(layers[place]))
            layers[place] = layers[place][np.isin(layers[place][:, TARGET], states)]
            states = layers[place][:, SOURCE]
        return layers

    def _arguments(self, style: Style) -> tuple[str, str]:
        items = style.items(self.items, (value for _, value, _ in self.transitions))
        arcs = (f"({a}, {items.value(value)}, {b})" for a, value, b in self.transitions)
        return items.text, f"[{style.joined(arcs)}]"

    def spelling(self, style: Style) -> str:
        finals = style.terms(self.finals)
        return written_call("regular", *self._arguments(style), start="0", final=finals)

    @classmethod
    def of_states(
        cls,
        items: Terms,
        arcs: list[tuple[object, int, object]],
        start: object,
        finals: list[object],
    ) -> Self:
        """Make it from states that have any names."""
        numbers = {start: 0}

        def number(state: object) -> int:
            return numbers.setdefault(state, len(numbers))

        transitions = tuple((number(a), value, number(b)) for a, value, b in arcs)
        return cls(items, transitions, tuple(dict.fromkeys(map(number, finals))))


@dataclass(frozen=True)
class Mdd(Regular):
    """A multi-valued decision diagram: each path from its root to its terminal is a solution."""

    kind = 15
    kind_name = "mdd"

    def decomposed_size(self, domain: DomainOf) -> int:
        """Each transition lies in one layer, but all are passed over for each."""
        return super().decomposed_size(domain) // 64

    def spelling(self, style: Style) -> str:
        return written_call("mdd", *self._arguments(style))

    def __post_init__(self) -> None:
        super().__post_init__()
        if _ends(self.items, self.transitions) != (0, list(self.finals)):
            raise InputError("the root or the terminal of the diagram is misnamed", "Correct it")

    @classmethod
    def of_nodes(cls, items: Terms, arcs: list[tuple[object, int, object]]) -> Self:
        return cls.of_states(items, arcs, *_ends(items, arcs))


def _ends(items: Terms, arcs: Sequence[tuple[object, int, object]]) -> tuple[object, list[object]]:
    """Return the root and the terminal of a diagram, which must have a layer for each item."""
    following: dict[object, set[object]] = {}
    for source, _, target in arcs:
        following.setdefault(source, set()).add(target)
    targets = {target for _, _, target in arcs}
    roots, terminals = following.keys() - targets, targets - following.keys()
    if len(roots) != 1 or len(terminals) != 1:
        cause = f"the diagram has {len(roots)} roots and {len(terminals)} terminals"
        raise InputError(cause, "Give it one node without arcs into it, and one without arcs out")
    layer, seen = roots, set[object]()
    for _ in items:
        seen |= layer
        layer = {target for node in layer for target in following.get(node, ())}
        if not seen.isdisjoint(layer):
            break
    if layer != terminals or not seen.isdisjoint(layer):
        cause = f"not all paths of the diagram have {len(items)} arcs"
        raise InputError(cause, "Give each path one arc for each variable")
    return roots.pop(), [*terminals]

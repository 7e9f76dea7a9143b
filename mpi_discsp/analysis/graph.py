"""The drawing of the constraint graph (the paper's Figure 1), for the page and for matplotlib.

A constraint on two variables is a line. Any other is a box with a line to each variable.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Final, TypeAlias
from unicodedata import east_asian_width

import numpy as np

from mpi_discsp.analysis import style
from mpi_discsp.analysis.layout import Floats, arrange
from mpi_discsp.analysis.neighbourhood import neighbourhood
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.problem import Problem
from mpi_discsp.runtime.outcome import Outcome

WIDTH: Final = 940
THINNEST, THICKEST = 0.7, 8.0
HALO: Final = 13.0  # The tint under a core's lines is so wide.
FONT: Final = 11.5
_ALL_NAMED_UP_TO: Final = 64
_NAMED_OF_MANY: Final = 16
_NAMED_HUBS: Final = 12
_FEW_SPOKES: Final = 4

Place: TypeAlias = tuple[float, float]
Curve: TypeAlias = tuple[Place, Place, Place]  # These are the start, the control point and the end.


@dataclass(frozen=True)
class Node:
    variable: int
    label: str  # It is empty for a dot.
    agent: int
    blamed: bool
    centre: Place
    size: Place

    @property
    def fill(self) -> str:
        return style.colour(self.agent)

    @property
    def ink(self) -> str:
        return style.ink_on(self.fill)


@dataclass(frozen=True)
class Hub:
    label: str  # It is empty for a small square.
    centre: Place
    size: Place


@dataclass(frozen=True)
class Link:
    constraint: int
    blamed: bool
    curves: list[Curve]
    hub: Hub | None

    @property
    def opacity(self) -> float:
        """Many spokes at full strength would hide all else."""
        return round(min(1.0, (_FEW_SPOKES / len(self.curves)) ** 0.5), 2)


@dataclass(frozen=True)
class Drawing:
    nodes: list[Node]
    links: list[Link]  # The heaviest come last, so that they lie on top.
    height: int
    heaviest: int  # This weight gets the thickest line.
    agents: list[int]  # These are in the legend, which has none if colours repeat.

    @property
    def has_halo(self) -> bool:
        """A tint picks out a small core, but would drown a large one."""
        return sum(len(link.curves) for link in self.links if link.blamed) <= 60

    def width_of(self, weight: int) -> float:
        return THINNEST + (THICKEST - THINNEST) * (weight - 1) / (self.heaviest - 1)


def draw(problem: Problem, outcome: Outcome) -> Drawing:
    variables, constraints = neighbourhood(problem, outcome)
    in_core = {x for core in outcome.cores for x in core.variables.tolist()}
    blamed = {c for core in outcome.cores for c in np.intersect1d(core.constraints, constraints)}
    node_of = {variable: node for node, variable in enumerate(variables.tolist())}
    ends = {
        index: [node_of[x] for x in problem.constraints.scope(index).tolist() if x in node_of]
        for index in sorted(constraints.tolist(), key=lambda c: (c in blamed, outcome.weights[c]))
    }
    hubs = [index for index in ends if len(problem.constraints.scope(index)) != 2]
    hub_of = {index: node for node, index in enumerate(hubs, len(variables))}
    labels = _labels(problem, variables, hubs)
    sizes = [_size(text, node >= len(variables)) for node, text in enumerate(labels)]
    height = int(np.clip(170 + 55 * np.sqrt(len(variables)), 240, 620))
    canvas = np.array([WIDTH, height], float)
    places = arrange(_with_margins(sizes, labels), _springs(ends, hub_of, labels), canvas)
    owners = outcome.owner[variables].tolist()
    nodes = [
        Node(x, labels[node], owners[node], x in in_core, _place(places[node]), sizes[node])
        for x, node in node_of.items()
    ]
    boxes = {c: Hub(labels[node], _place(places[node]), sizes[node]) for c, node in hub_of.items()}
    curves = _curves(ends, hub_of, places)
    links = [Link(index, index in blamed, curves[index], boxes.get(index)) for index in ends]
    top = int(outcome.weights[constraints].max(initial=5))
    return Drawing(nodes, links, height, top, style.distinguishable(owners))


def _labels(problem: Problem, variables: IntArray, hubs: list[int]) -> list[str]:
    """Return the labels of the variables, and then of the hubs. An unnamed hub has none."""
    named = len(variables) if len(variables) <= _ALL_NAMED_UP_TO else _NAMED_OF_MANY
    labels = [problem.name(x) for x in variables[:named].tolist()] + [""] * (len(variables) - named)
    wide = [index for index in hubs if len(problem.constraints.scope(index)) > 2]
    shown = wide if len(wide) <= _NAMED_HUBS and len(problem.constraint_names) else []
    labels += [problem.constraint_names[index] if index in shown else "" for index in hubs]
    return [style.printable(text, 18) for text in labels]


def _size(label: str, hub: bool) -> Place:
    if not label:
        return (8.0, 8.0) if hub else (11.0, 11.0)
    columns = sum(2 if east_asian_width(char) in "WF" else 1 for char in label)
    return round(max(7.2 * columns + 12, 22), 1), 22.0


def _with_margins(sizes: list[Place], labels: list[str]) -> Floats:
    """Where there is room, names keep their distance, so that a line between two can be seen."""
    named = np.array([bool(text) for text in labels], float)
    margin = 24 if named.sum() <= 16 else 10 if named.sum() <= 40 else 0
    return np.asarray(np.reshape(sizes, (-1, 2)) + margin * named[:, None], np.float64)


def _curves(
    ends: dict[int, list[int]], hub_of: dict[int, int], places: Floats
) -> dict[int, list[Curve]]:
    curves, drawn = {}, Counter[frozenset[int]]()
    for index, nodes in ends.items():
        if index in hub_of:
            curves[index] = [_curve(places[hub_of[index]], places[node], 1) for node in nodes]
        else:
            drawn[frozenset(nodes)] += 1
            start, end = places[min(nodes)], places[max(nodes)]
            curves[index] = [_curve(start, end, drawn[frozenset(nodes)])]
    return curves


def _springs(
    ends: dict[int, list[int]], hub_of: dict[int, int], labels: list[str]
) -> list[tuple[int, int, float]]:
    """Named variables need more room than dots."""
    springs = []
    for index, nodes in ends.items():
        if index in hub_of:
            length = 0.4 if len(nodes) == 1 else 0.45 * len(nodes) ** 0.5
            springs += [(hub_of[index], node, length) for node in nodes]
        else:
            springs.append((nodes[0], nodes[1], 1.0 if all(labels[n] for n in nodes) else 0.5))
    return springs


def _curve(start: Floats, end: Floats, number: int) -> Curve:
    """The first line between two nodes is straight, and further ones bow to alternate sides."""
    along = (end - start) / max(float(np.hypot(*(end - start))), 1e-6)
    bow = 24 * min(number // 2, 4) * (-1) ** number
    return _place(start), _place((start + end) / 2 + bow * along[::-1] * (1, -1)), _place(end)


def _place(point: Floats) -> Place:
    return round(float(point[0]), 1), round(float(point[1]), 1)

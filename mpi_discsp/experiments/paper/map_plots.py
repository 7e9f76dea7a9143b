"""The map's two figures. Every panel shows every cell of the grid."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from itertools import product
from typing import Final

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize, to_hex
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from numpy.typing import NDArray

from mpi_discsp.analysis import style
from mpi_discsp.experiments.paper import design, grid, maps
from mpi_discsp.experiments.paper.comparison import Comparison

_WIDEST: Final = 300  # The colours run from the inverse of this ratio up to it.


def hybrid_map(sweeps: Mapping[str, Comparison]) -> Figure:
    def share(runs: Comparison) -> float:
        return 100 * float(maps.is_decided(runs, design.PUBLISHED, "every_message").mean())

    figure, panels = _panels(
        "DisBO's messages over those of DisBOBT as published, in five ways of counting. "
        f"A frame marks {maps.CLAIMED} or more."
    )
    for axes, (way, title) in zip(panels, maps.WAY_TITLES.items(), strict=False):
        ratios = maps.by_cell(sweeps, partial(maps.hybrid_ratio, way=way))
        _show_ratios(axes, title, ratios)
        for row, column in np.argwhere(ratios >= maps.CLAIMED).tolist():
            axes.add_patch(Rectangle((column - 0.45, row - 0.45), 0.9, 0.9, fill=False, lw=1.3))
    title = "Per cent that DisBOBT decides within the cap"
    _show(panels[-1], title, maps.by_cell(sweeps, share), "Greens", Normalize(0, 160), "{:.0f}")
    return figure


def order_map(sweeps: Mapping[str, Comparison]) -> Figure:
    figure, panels = _panels(
        "A rival order's messages over those of the weight order. Blue favours the weights, and a "
        "blank cell had no search."
    )
    ways = {"search_alone": "the search alone", "every_message": "with the 40 breakouts"}
    for axes, (way, rival) in zip(panels, product(ways, grid.RIVALS), strict=True):
        ratios = maps.by_cell(sweeps, partial(maps.order_ratio, rival=rival, way=way))
        _show_ratios(axes, f"{rival.capitalize()}: {ways[way]}", ratios)
    return figure


def _panels(title: str) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(12.6, 7.6))
    figure.suptitle(title)
    figure.supxlabel("The longest duration of a task, with which the horizon grows", size=9.5)
    figure.supylabel(
        "The share of private tasks, and the pairs of agents that may be linked", size=9.5
    )
    return figure, list(figure.subplots(2, 3, sharey=True).flat)


def _show_ratios(axes: Axes, title: str, ratios: NDArray[np.float64]) -> None:
    _show(axes, title, ratios, "RdBu", LogNorm(1 / _WIDEST, _WIDEST), "{:.2g}")


def _show(
    axes: Axes, title: str, values: NDArray[np.float64], colours: str, norm: Normalize, form: str
) -> None:
    image = axes.imshow(values, cmap=colours, norm=norm, aspect="auto")
    for row, column in np.argwhere(np.isfinite(values)).tolist():
        value = values[row, column]
        text = f"{value:.0f}" if value >= 100 else form.format(value)
        red, green, blue, _ = image.cmap(image.norm(value))
        ink = style.ink_on(to_hex((red, green, blue)))
        axes.text(column, row, text, ha="center", va="center", size=8, color=ink)
    axes.set_title(title)
    axes.grid(False)
    _label(axes)


def _label(axes: Axes) -> None:
    agents, durations = design.GENERATOR["agents"], len(grid.MAX_DURATIONS)
    pairs = [sum(range(agents - reach, agents)) for reach in grid.REACHES]
    rows = [f"{share:.0%}, {count} pairs" for share, count in product(grid.PRIVATE_SHARES, pairs)]
    columns = [
        f"{duration}\n{title}" if place == durations // 2 else str(duration)
        for title in maps.KIND_TITLES.values()
        for place, duration in enumerate(grid.MAX_DURATIONS)
    ]
    axes.set_yticks(range(len(rows)), rows)
    axes.set_xticks(range(len(columns)), columns)
    for edge in range(durations, len(columns), durations):
        axes.axvline(edge - 0.5, color=style.INK, linewidth=0.8)
    for edge in range(len(pairs), len(rows), len(pairs)):
        axes.axhline(edge - 0.5, color=style.INK, linewidth=0.8)

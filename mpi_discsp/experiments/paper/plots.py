"""The study's images. Those of the paper's own experiments have the share of runs decided below."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from mpi_discsp.analysis import style
from mpi_discsp.analysis.sweep_plots import plot_decided, plot_measure
from mpi_discsp.analysis.sweep_statistics import Columns
from mpi_discsp.experiments.paper import map_plots
from mpi_discsp.experiments.paper.comparison import Comparison
from mpi_discsp.experiments.paper.design import (
    CONNECTIVITIES,
    DEFAULT,
    DISBO,
    MESSAGE_CAP,
    PUBLISHED,
)


def draw(sweeps: Mapping[str, Comparison], folder: Path) -> None:
    with style.styled():
        style.save(_figure_3(sweeps["figure3"]), folder / "paper.png")
        style.save(_over_breakouts(sweeps["switch"].columns), folder / "paper-switch.png")
        style.save(map_plots.hybrid_map(sweeps), folder / "paper-map.png")
        style.save(map_plots.order_map(sweeps), folder / "paper-orders.png")


def _figure_3(runs: Comparison) -> Figure:
    """Solvable problems are on the left and unsolvable ones on the right.

    DisBT is left out, since its few messages mean that it is stuck within one agent.
    """
    runs = runs.rows(np.isin(runs.columns["variant"], (DISBO, PUBLISHED, DEFAULT)))
    figure = Figure(figsize=(10, 7))
    panels = figure.subplots(3, 2, sharex=True, sharey="row", height_ratios=(5, 4, 3))
    halves = {"Solvable": runs.proven("satisfiable"), "Unsolvable": runs.proven("unsatisfiable")}
    for (messages, sizes, decided), (title, half) in zip(panels.T, halves.items(), strict=True):
        columns = half.columns
        plot_measure(messages, columns, "messages", "connectivity", log=True)
        plot_measure(sizes, columns, "bytes", "connectivity", log=True)
        plot_decided(decided, columns, "connectivity")
        messages.axhline(MESSAGE_CAP, color=style.MUTED, linewidth=0.8, zorder=1)
        messages.set(title=f"{title} ({len(half.problems()):,})", xlabel="")
        sizes.set_xlabel("")
        decided.set_xlabel("connectivity (mean degree)")
        decided.set_xticks(CONNECTIVITIES[::2], map(str, CONNECTIVITIES[::2]))
    for axes in panels.flat:
        if axes is not panels[0, 1] and (legend := axes.get_legend()):
            legend.remove()
    for axes in panels[:, 1]:
        axes.set_ylabel("")
    return figure


def _over_breakouts(columns: Columns) -> Figure:
    """The setting moves from the variant's name to the x axis."""
    name, _separator, setting = np.char.partition(columns["variant"], " breakouts=").T
    columns = {**columns, "variant": name, "switch": setting}
    figure = Figure(figsize=(8.4, 5.6))
    above, below = figure.subplots(2, sharex=True, height_ratios=(5, 3))
    plot_measure(above, columns, "checks", "switch", log=True)
    plot_decided(below, columns, "switch")
    above.set_xlabel("")
    below.get_legend().remove()
    below.set_xlabel("breakouts before the switch to search")
    return figure

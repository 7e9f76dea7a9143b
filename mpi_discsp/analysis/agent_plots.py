"""Who talked to whom, and who did the work."""

from __future__ import annotations

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_hex
from matplotlib.figure import Figure

from mpi_discsp.analysis import style
from mpi_discsp.analysis.trace_plots import name_agents
from mpi_discsp.results.run_file.run import Run
from mpi_discsp.runtime.outcome import PHASES

_PHASE_SHADES = (style.GREY, "#555555", "#FFFFFF")
_MOST_CELLS = 100  # A side has at most so many cells, and more agents are summed in blocks.
_MOST_WRITTEN = 7  # Up to so many cells a side, each has room for its number.


def traffic_figure(run: Run) -> Figure | None:
    """Draw the traffic matrix beside the load per agent."""
    if not run.traffic.rows:
        return None
    figure = Figure(figsize=(9, 3.7))
    matrix, load = figure.subplots(1, 2, width_ratios=(1.2, 1), gridspec_kw={"wspace": 0.08})
    _add_matrix(matrix, run)
    _add_load(load, run)
    return figure


def _block_of(run: Run) -> int:
    return -(-len(run.agent_names) // _MOST_CELLS)


def _add_matrix(axes: Axes, run: Run) -> None:
    traffic, block = run.traffic, _block_of(run)
    side = -(-len(run.agent_names) // block)
    cells = np.zeros((side, side))
    np.add.at(
        cells, (traffic["sender"] // block, traffic["receiver"] // block), traffic["messages"]
    )
    end = side * block - 0.5
    image = axes.imshow(
        np.ma.masked_equal(cells, 0),
        cmap=ListedColormap(colormaps["Blues"](np.linspace(0.12, 1, 256))),
        vmin=0,
        extent=(-0.5, end, end, -0.5),
        interpolation="none",
        aspect="auto",
    )
    if side <= _MOST_WRITTEN:
        for row, column in np.argwhere(cells):
            ink = style.ink_on(to_hex(image.cmap(cells[row, column] / cells.max())))
            text = style.number(cells[row, column])
            axes.text(column, row, text, color=ink, size=8 - side // 6, ha="center", va="center")
    unit = "messages" + (f" between blocks of {block:,} agents" if block > 1 else "")
    bar = axes.figure.colorbar(image, ax=axes, label=unit, pad=0.03)
    style.count_axis(bar.ax.yaxis, 5)
    axes.set(xlabel="receiver", ylabel="sender")
    axes.grid(False)
    axes.spines[:].set_visible(True)
    name_agents(axes, "x", run)
    name_agents(axes, "y", run)


def _add_load(axes: Axes, run: Run) -> None:
    agents, block = len(run.agent_names), _block_of(run)
    starts = np.arange(0, agents, block)
    checks = np.add.reduceat(run.counters["checks"].reshape(agents, -1), starts)
    handles: list[Artist] = []
    for index, phase in enumerate(PHASES):
        if checks[:, index].any():
            left, shade = checks[:, :index].sum(axis=1), _PHASE_SHADES[index]
            bars = axes.barh(starts + (block - 1) / 2, checks[:, index], 0.7 * block, left)
            for bar in bars:
                bar.set(facecolor=shade, edgecolor=style.INK, linewidth=0.5 if agents <= 30 else 0)
            bars[0].set_label(phase)
            handles.append(bars[0])
    per_block = f" per block of {block:,} agents" if block > 1 else ""
    axes.set(xlabel=f"constraint checks{per_block}", ylabel="agent", ylim=(agents - 0.5, -0.5))
    axes.grid(False, axis="y")
    style.count_axis(axes.xaxis, 4)
    name_agents(axes, "y", run)
    style.legend_above(axes, handles)

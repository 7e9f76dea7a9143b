"""The constraint graph as a matplotlib figure, with the weights of one breakout step."""

from __future__ import annotations

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch, PathPatch, Rectangle
from matplotlib.path import Path

from mpi_discsp.analysis import graph, style
from mpi_discsp.results.run_file.run import Run, outcome_of

_INCHES = 9.0
_POINTS = 72 * _INCHES / graph.WIDTH  # A unit of the drawing has so many points.
_LEGEND = 60  # The legend takes so many units under the drawing.


def graph_figure(run: Run, step: int | None = None) -> Figure:
    drawing = graph.draw(run.problem, outcome_of(run))
    weights = run.weights if step is None else run.weights_at(step)
    height = drawing.height + _LEGEND
    figure = Figure(figsize=(_INCHES, _INCHES * height / graph.WIDTH))
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, graph.WIDTH), ylim=(height, 0))
    axes.set_axis_off()
    for link in drawing.links:
        _add_link(axes, link, drawing.width_of(int(weights[link.constraint])), drawing.has_halo)
    for node in drawing.nodes:
        _add_node(axes, node)
    axes.legend(handles=_legend(run, drawing), loc="lower center", ncols=6)
    return figure


def _add_link(axes: Axes, link: graph.Link, width: float, halo: bool) -> None:
    colour = style.FAULT if link.blamed else style.MUTED
    points = [point for curve in link.curves for point in curve]
    path = Path(points, [Path.MOVETO, Path.CURVE3, Path.CURVE3] * len(link.curves))
    opacity = link.opacity * (0.9 if link.blamed or width > graph.THINNEST else 0.65)
    if link.blamed and halo:
        wide = graph.HALO * _POINTS
        axes.add_artist(PathPatch(path, fill=False, color=style.FAULT_TINT, lw=wide, zorder=0))
    axes.add_artist(PathPatch(path, fill=False, color=colour, lw=width * _POINTS, alpha=opacity))
    if link.hub:
        (x, y), (across, down) = link.hub.centre, link.hub.size
        corner = x - across / 2, y - down / 2
        axes.add_artist(Rectangle(corner, across, down, fc="white", ec=style.INK, lw=0.8, zorder=2))
        _add_text(axes, link.hub.centre, link.hub.label, style.INK)


def _add_text(axes: Axes, centre: graph.Place, text: str, colour: str) -> None:
    size = graph.FONT * _POINTS
    axes.text(*centre, style.label(text), c=colour, size=size, ha="center", va="center_baseline")


def _add_node(axes: Axes, node: graph.Node) -> None:
    (x, y), (width, height) = node.centre, node.size
    rim, rim_width = (style.INK, 2.5) if node.blamed else ("white", 1)
    corner, shape = (x - width / 2, y - height / 2), f"round,pad=0,rounding_size={height / 2}"
    box = FancyBboxPatch(corner, width, height, shape, fc=node.fill, ec=rim, zorder=3)
    box.set_linewidth(rim_width * _POINTS)
    axes.add_artist(box)
    _add_text(axes, node.centre, node.label, node.ink)


def _legend(run: Run, drawing: graph.Drawing) -> list[Artist]:
    handles: list[Artist] = [
        Line2D([], [], ls="", marker="o", ms=8, color=style.colour(agent), label=name)
        for agent in drawing.agents
        for name in [style.label(run.agent_names[agent], 16)]
    ]
    for weight in 1, drawing.heaviest:
        width, text = drawing.width_of(weight) * _POINTS, f"weight {weight:,}"
        handles.append(Line2D([], [], color=style.MUTED, lw=width, label=text))
    if any(node.blamed for node in drawing.nodes):
        core = Line2D([], [], color=style.FAULT, lw=2.5, marker="o", ms=8, label="core")
        core.set(markerfacecolor="white", markeredgecolor=style.INK, markeredgewidth=1.6)
        handles.append(core)
    return handles

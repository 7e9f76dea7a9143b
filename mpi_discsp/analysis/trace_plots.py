"""How a run went over time: violations, weights and the search. None if it has no such trace."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mpi_discsp.analysis import style
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.results.run_file.run import Run
from mpi_discsp.results.text.digest import heaviest

_MOST_POINTS = 1200  # More would only make the page larger.
_MOST_NAMED_AGENTS = 16
_MOST_SEARCHES = 7


def weight_history(run: Run, constraints: IntArray, frames: int) -> tuple[IntArray, IntArray]:
    """Return about `frames` steps at most, from 0 to the last, and a row of weights for each."""
    rises = run.increments
    stride = rises.stride * max(-(-run.breakouts // (frames * rises.stride)), 1)
    steps = np.append(np.arange(0, run.breakouts, stride), run.breakouts)
    column = np.full(len(run.weights), -1)
    column[constraints] = np.arange(len(constraints))
    own = column[rises["constraint"]] >= 0
    frame = np.searchsorted(steps, np.minimum(rises["step"][own], run.breakouts))
    amounts = np.zeros((len(steps), len(constraints)), np.int64)
    np.add.at(amounts, (frame, column[rises["constraint"][own]]), rises["amount"][own])
    return steps, 1 + amounts.cumsum(axis=0)


def objective_figure(run: Run) -> Figure | None:
    trace = run.objective_trace
    if run.objective is None or np.isnan(trace["value"]).all():
        return None
    figure = Figure(figsize=(9, 2.9))
    axes, handles = figure.subplots(), []
    for place, (name, label) in enumerate([("value", "best value"), ("bound", "bound")]):
        look: dict[str, Any] = {"c": style.colour(place), "marker": "o", "ms": 3, "markevery": [-1]}
        handles += axes.step(trace["seconds"], trace[name], where="post", label=label, **look)
    axes.set_xlim(left=0)
    axes.set(xlabel="seconds of solving", ylabel="value")
    style.legend_above(axes, handles)
    return figure


def violations_figure(run: Run) -> Figure | None:
    trace = run.cycle_trace
    if not trace.rows:
        return None
    figure = Figure(figsize=(9, 2.9))
    axes, cycles, violations = figure.subplots(), trace["cycle"], trace["violations"]
    handles = [_add_series(axes, cycles, violations, style.colour(0), "violated constraints")]
    rose = np.flatnonzero(np.diff(trace["breakouts"], prepend=0))
    if 0 < len(rose) <= 100 and trace.stride == 1:
        x, y = cycles[rose], violations[rose]
        handles += axes.plot(x, y, "^", color=style.colour(1), ms=4, label="breakout")
    lines = [
        axes.axvline(cycle, color=style.INK, lw=1, ls="--", label="switch to search")
        for cycle in run.switches[:200]
    ]
    style.magnitude_axis(axes, 0, violations.max(), log=violations.max() > 150)
    if axes.get_yscale() == "linear":
        style.count_axis(axes.yaxis, 5)
    style.count_axis(axes.xaxis, 8)
    axes.set(xlabel=_thinned("cycle", trace.stride), ylabel="violated constraints")
    style.legend_above(axes, [*handles, *lines[:1]])
    return figure


def _add_series(axes: Axes, x: IntArray, y: IntArray, colour: str, label: str) -> Artist:
    """Draw a line. Very many points become their means, in a band from least to greatest."""
    if len(x) <= _MOST_POINTS:
        marker = "o" if len(x) < 3 else ""
        width = 1.4 if len(x) < 300 else 0.8
        return axes.plot(x, y, color=colour, lw=width, marker=marker, label=label)[0]
    starts = np.linspace(0, len(x), _MOST_POINTS // 3, endpoint=False).astype(int)
    low, high = np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts)
    axes.fill_between(x[starts], low, high, color=colour, alpha=0.25, linewidth=0)
    means = np.add.reduceat(y, starts) / np.diff(starts, append=len(x))
    return axes.plot(x[starts], means, color=colour, lw=1, label=f"{label} (mean and range)")[0]


def _thinned(name: str, stride: int) -> str:
    return name + (f" (thinned to one in {stride:,})" if stride > 1 else "")


def weights_figure(run: Run) -> Figure | None:
    heavy = heaviest(run.weights, 6)
    if not len(heavy):
        return None
    figure = Figure(figsize=(9, 3))
    axes, (steps, history) = figure.subplots(), weight_history(run, heavy, 400)
    handles: list[Artist] = []
    for place, index in enumerate(heavy.tolist()):
        blamed = any(index in core.constraint_indices for core in run.cores)
        name = style.label(run.problem.constraint_name(index), 56) + (" (core)" if blamed else "")
        name = textwrap.fill(name, 36, break_long_words=False)
        look = style.series(place)
        look.update(markevery=(0.02 + 0.025 * place, 0.15), markersize=4)
        handles += axes.plot(steps, history[:, place], label=name, **look)
    axes.set(xlabel=_thinned("breakout step", run.increments.stride), ylabel="weight")
    axes.set_ylim(bottom=0)
    style.count_axis(axes.xaxis, 8)
    style.count_axis(axes.yaxis, 5)
    style.legend_beside(axes, handles)
    return figure


def search_figure(run: Run) -> Figure | None:
    trace, agents = run.search_trace, len(run.agent_names)
    if not trace.rows:
        return None
    lanes = 0.35 + 0.17 * min(agents, _MOST_NAMED_AGENTS)
    figure = Figure(figsize=(9, 2.6 + lanes))
    depth, holder = figure.subplots(2, sharex=True, height_ratios=(2, lanes))
    searches = _search_of_rows(run)
    count, handles = int(searches.max()) + 1, []
    for search in range(min(count, _MOST_SEARCHES)):
        own, colour = searches == search, style.colour(search)
        steps, name = trace["step"][own], f"search {search + 1}" if count > 1 else "depth"
        handles.append(_add_series(depth, steps, trace["depth"][own], colour, name))
        _add_holders(holder, steps, trace["agent"][own], colour if count > 1 else None, agents)
    depth.set(ylabel="search depth")
    depth.set_ylim(bottom=0)
    style.count_axis(depth.yaxis, 4)
    if count > 1 or trace.rows > _MOST_POINTS:
        style.legend_above(depth, handles)
    step = _thinned("search step", trace.stride)
    if count > _MOST_SEARCHES:
        step += f"; the first {_MOST_SEARCHES} of {count:,} searches"
    holder.set(xlabel=step, ylabel="token holder", ylim=(agents - 0.4, -0.6))
    holder.grid(False)
    style.count_axis(holder.xaxis, 8)
    name_agents(holder, "y", run)
    figure.align_ylabels()
    return figure


def _search_of_rows(run: Run) -> IntArray:
    """Number each token of each group of agents. Groups that never talk search on their own."""
    senders, receivers, trace = run.traffic["sender"], run.traffic["receiver"], run.search_trace
    group = np.arange(len(run.agent_names))
    while (group[senders] != group[receivers]).any():
        ends = group[senders], group[receivers]
        np.minimum.at(group, np.maximum(*ends), np.minimum(*ends))
        group = group[group]
    keys = np.column_stack([group[trace["agent"]], trace["token"]])
    return np.unique(keys, axis=0, return_inverse=True)[1].reshape(-1)


def _add_holders(
    axes: Axes, steps: IntArray, holders: IntArray, colour: str | None, agents: int
) -> None:
    """Draw a bar for each stay of the token with an agent, or for a sample of very many."""
    if len(steps) > 2 * _MOST_POINTS:
        # The sample is random, since a fixed stride may keep step with the token.
        kept = np.sort(np.random.default_rng(0).choice(len(steps), 2 * _MOST_POINTS, replace=False))
        steps, holders = steps[kept], holders[kept]
    arrivals = np.flatnonzero(np.diff(holders, prepend=-1))
    starts, owners = steps[arrivals], holders[arrivals]
    colours = colour or [style.colour(agent) for agent in owners.tolist()]
    thickness = 8 * min(1, _MOST_NAMED_AGENTS / agents) + 1
    axes.hlines(owners, starts, np.append(starts[1:], steps[-1] + 1), colours, linewidth=thickness)


def name_agents(axes: Axes, side: str, run: Run) -> None:
    """Name the agents along the x or y axis, or number them if they are many."""
    axis, names = axes.xaxis if side == "x" else axes.yaxis, run.agent_names
    if len(names) > _MOST_NAMED_AGENTS:
        style.count_axis(axis)
        return
    labels = [style.label(name, 16) for name in names]
    axis.set_ticks(range(len(names)), labels)
    if side == "x" and len(names) * max(map(len, labels), default=0) > 30:
        for text in axis.get_ticklabels():
            text.set(rotation=40, ha="right", rotation_mode="anchor")

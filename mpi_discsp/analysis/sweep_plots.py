"""Plots of a sweep's columns, each drawn onto given axes.

    with styled():
        figure = Figure(figsize=(7, 3.5))
        plot_measure(figure.subplots(), sweep.columns, "messages", "connectivity")
        save(figure, "messages.pdf")

A variant has the same colour and marker in all of them.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter
from numpy.typing import NDArray

from mpi_discsp.analysis import style
from mpi_discsp.analysis.sweep_statistics import (
    MEASURES,
    Columns,
    Point,
    is_decided,
    summarise,
    values_of,
    variants_of,
    wilson,
)
from mpi_discsp.results.text.phrases import counted

_BOUND: dict[str, Any] = {"marker": "^", "markersize": 7, "mfc": "white", "linestyle": "none"}


def plot_measure(
    axes: Axes,
    columns: Columns,
    measure: str,
    parameter: str,
    statistic: str = "mean",
    log: bool | None = None,
) -> None:
    """Draw each variant's mean or median with its 95% interval. A triangle is a lower bound."""
    points = summarise(columns, measure, parameter, statistic)
    valid = [point for point in points if np.isfinite(point.centre)]
    places, handles = _Places(axes, columns, parameter), []
    for index, variant in enumerate(variants_of(columns)):
        own = [point for point in valid if point.variant == variant]
        x, y = places.of(own, index), np.array([point.centre for point in own])
        bound, look = np.array([point.stopped > 0 for point in own], bool), places.look(index)
        failed = sum(point.failed for point in points if point.variant == variant)
        name = style.label(variant)
        if failed:
            name += f"\n({counted(failed, 'failed run')} left out)"
        handles += axes.plot(x, y, label=name, markevery=np.flatnonzero(~bound).tolist(), **look)
        axes.plot(x[bound], y[bound], color=look["color"], zorder=3, **_BOUND)
        places.intervals(x, [p.low for p in own], [p.high for p in own], look["color"])
    if any(point.stopped for point in valid):
        text = "lower bound: some runs\nwere stopped by a limit"
        handles.append(Line2D([], [], color=style.INK, label=text, **_BOUND))
    low, high = min((p.low for p in valid), default=0), max((p.high for p in valid), default=1)
    style.magnitude_axis(axes, low, high, log)
    axes.set_ylabel(f"{MEASURES.get(measure, style.label(measure))} ({statistic})")
    style.legend_beside(axes, handles)


def plot_decided(axes: Axes, columns: Columns, parameter: str) -> None:
    """Draw the share of runs that reached a verdict, with Wilson's 95% interval."""
    unmeasured = {**columns, "none": np.full(len(columns["status"]), np.nan)}
    points = summarise(unmeasured, "none", parameter)
    places, handles = _Places(axes, columns, parameter), []
    for index, variant in enumerate(variants_of(columns)):
        own = [point for point in points if point.variant == variant]
        x, look = places.of(own, index), places.look(index)
        shares = [point.decided / point.runs for point in own]
        handles += axes.plot(x, shares, label=style.label(variant), **look)
        spans = [wilson(point.decided, point.runs) for point in own]
        axes.vlines(x, [s[0] for s in spans], [s[1] for s in spans], look["color"], alpha=0.35)
    axes.set(ylim=(-0.03, 1.04), ylabel="runs decided")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    style.legend_beside(axes, handles)


def plot_cactus(axes: Axes, columns: Columns, measure: str, log: bool | None = None) -> None:
    """Draw each variant's decided runs, cheapest first. A line ends at the last of them."""
    measured = np.asarray(columns[measure], float)
    decided, handles, most = is_decided(columns) & np.isfinite(measured), [], 1
    for index, variant in enumerate(variants_of(columns)):
        own = columns["variant"] == variant
        costs, most = np.sort(measured[own & decided]), max(most, int(own.sum()))
        marked = list(range(len(costs) - 1, -1, -max(len(costs) // 10, 1)))
        name = f"{style.label(variant)} ({len(costs):,} of {own.sum():,})"
        ranks = np.arange(1, len(costs) + 1)
        handles += axes.plot(ranks, costs, label=name, markevery=marked, **style.series(index))
    handles.append(axes.axvline(most, color=style.MUTED, linewidth=1, label="all runs"))
    costs = measured[decided] if decided.any() else np.ones(1)
    style.magnitude_axis(axes, costs.min(), costs.max(), log)
    style.count_axis(axes.xaxis)
    axes.set(xlim=(0, most * 1.03), xlabel="runs decided")
    axes.set_ylabel(f"{MEASURES.get(measure, style.label(measure))} allowed per run")
    style.legend_beside(axes, handles)


class _Places:
    """The x axis: a scale for numbers, a row of names for anything else."""

    def __init__(self, axes: Axes, columns: Columns, parameter: str) -> None:
        values = values_of(columns[parameter])
        self._axes, self._variants = axes, len(variants_of(columns))
        self._numeric = columns[parameter].dtype.kind in "iuf" and len(values) > 1
        self._place = {value: value if self._numeric else i for i, value in enumerate(values)}
        self._log = self._numeric and values[0] > 0 and values[-1] >= 50 * values[0]
        axes.set_xlabel(style.label(parameter))
        if self._log:
            axes.set_xscale("log")
            axes.xaxis.minorticks_off()
        if not self._numeric:
            self._name_ticks([style.label(str(value), 22) for value in values])
        elif len(values) <= 10 and (self._log or min(np.diff(values)) > np.ptp(values) / 12):
            axes.set_xticks(values, [style.number(value) for value in values])
        elif columns[parameter].dtype.kind != "f" and not self._log:
            style.count_axis(axes.xaxis, 8)

    def _name_ticks(self, names: list[str]) -> None:
        every = -(-len(names) // 24) or 1
        crowded = len(names) * max(map(len, names), default=0) > 50
        slant: dict[str, Any] = {"rotation": 50, "ha": "right", "rotation_mode": "anchor"}
        self._axes.set_xticks(
            range(0, len(names), every), names[::every], **slant if crowded else {}
        )
        self._axes.set_xlim(-0.6, len(names) - 0.4)
        self._axes.grid(False, axis="x")

    def of(self, points: list[Point], variant: int) -> NDArray[Any]:
        """Variants stand a little apart, since equal results would hide each other."""
        x = np.array([self._place[point.value] for point in points], float)
        shift = (variant - (self._variants - 1) / 2) / self._variants
        if not self._numeric:
            x += 0.6 * shift
        elif self._log:
            x *= 1.12**shift
        else:
            x += 0.035 * shift * np.ptp(list(self._place))
        return x

    def look(self, variant: int) -> dict[str, Any]:
        """Only numbers have anything between them for a line to cross."""
        return style.series(variant) | ({} if self._numeric else {"linestyle": "none"})

    def intervals(self, x: NDArray[Any], low: list[float], high: list[float], colour: str) -> None:
        if self._numeric and len(x) > 1:
            self._axes.fill_between(x, low, high, color=colour, alpha=0.16, linewidth=0)
        else:
            self._axes.vlines(x, low, high, colour, linewidth=1.2)

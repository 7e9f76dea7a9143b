"""The plots by name: those that a page holds can each be had alone."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Final

from matplotlib.figure import Figure

from mpi_discsp.analysis import sweep_plots
from mpi_discsp.analysis.agent_plots import traffic_figure
from mpi_discsp.analysis.gantt import gantt_figure
from mpi_discsp.analysis.graph_plot import graph_figure
from mpi_discsp.analysis.sweep_statistics import MEASURES, values_of
from mpi_discsp.analysis.trace_plots import (
    objective_figure,
    search_figure,
    violations_figure,
    weights_figure,
)
from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.results.run_file.run import Run
from mpi_discsp.results.sweep.reader import Sweep

RUN_PLOTS: Final[Mapping[str, tuple[Callable[[Run], Figure | None], str]]] = {
    "graph": (graph_figure, ""),  # Each plot comes with the reason for which a run may lack it.
    "gantt": (gantt_figure, "the problem is not a schedule"),
    "objective": (objective_figure, "no value of an objective was found"),
    "violations": (violations_figure, "breakout ran no cycle"),
    "weights": (weights_figure, "no weight rose"),
    "search": (search_figure, "there was no search"),
    "traffic": (traffic_figure, "no agent sent a message"),
}
SWEEP_PLOTS: Final = ("measure", "decided", "cactus")


def require_choice(option: str, word: str, known: list[str]) -> None:
    if word not in known:
        remedy = suggestion(word, known, f"Choose from {', '.join(known)}")
        raise InputError(f"{option} cannot be {word!r} here", remedy)


def run_figure(run: Run, name: str, step: int | None = None) -> Figure:
    require_choice("--plot", name, list(RUN_PLOTS))
    make, reason = RUN_PLOTS[name]
    figure = graph_figure(run, step) if name == "graph" else make(run)
    if figure is None:
        raise InputError(f"there is no {name} plot, since {reason}", "Choose another", run.path)
    return figure


@dataclass(frozen=True)
class SweepView:
    """What to plot over what."""

    measure: str
    parameter: str
    statistic: str

    @classmethod
    def of(
        cls, sweep: Sweep, measure: str | None, parameter: str | None, statistic: str | None
    ) -> SweepView:
        """The default is mean messages, over the first parameter that varies or the problem."""
        if not len(sweep):
            raise InputError("the sweep has no finished run", "Start it again", str(sweep.path))
        varying = [name for name in sweep.parameters if len(values_of(sweep.columns[name])) > 1]
        parameter = parameter or next(iter(varying), "problem")
        require_choice("--over", parameter, [*sweep.parameters, "problem"])
        require_choice("--measure", measure or "messages", list(MEASURES))
        return cls(measure or "messages", parameter, statistic or "mean")


def sweep_figure(sweep: Sweep, name: str, view: SweepView) -> Figure:
    require_choice("--plot", name, list(SWEEP_PLOTS))
    named = name != "cactus" and sweep.columns[view.parameter].dtype.kind not in "iuf"
    height = max(3.0 if name == "decided" else 3.7, 0.8 + 0.22 * len(sweep.variants))
    figure = Figure(figsize=(9, height + 0.8 if named else height))
    axes, columns = figure.subplots(), sweep.columns
    if name == "measure":
        sweep_plots.plot_measure(axes, columns, view.measure, view.parameter, view.statistic)
    elif name == "decided":
        sweep_plots.plot_decided(axes, columns, view.parameter)
    else:
        sweep_plots.plot_cactus(axes, columns, view.measure)
    return figure

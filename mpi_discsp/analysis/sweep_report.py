"""The page about a sweep."""

from __future__ import annotations

import json
from collections import Counter
from dataclasses import asdict, fields

import numpy as np

from mpi_discsp.analysis import page, style
from mpi_discsp.analysis.figures import SWEEP_PLOTS, SweepView, sweep_figure
from mpi_discsp.analysis.sweep_statistics import MEASURES, Point, is_decided, summarise, variants_of
from mpi_discsp.results.sweep.reader import FAILED, Sweep
from mpi_discsp.results.table import Table
from mpi_discsp.results.text.digest import Grid

_MOST_ROWS = 2000


def sweep_page(sweep: Sweep, view: SweepView) -> str:
    columns = sweep.columns
    with style.styled():
        plots = {
            name: page.inline(sweep_figure(sweep, name, view), f"Plot: {name}")
            for name in SWEEP_PLOTS
        }
    failed = columns["status"] == FAILED
    return page.render(
        "sweep.html",
        sweep=sweep,
        title=sweep.title or sweep.path.resolve().parent.name,
        view=view,
        measure=MEASURES[view.measure],
        runs=len(sweep),
        decided=int(is_decided(columns).sum()),
        failed=int(failed.sum()),
        errors=Counter(columns["error"][failed].tolist()).most_common(5),
        plots=plots,
        totals=_totals(sweep, view),
        points=_points(sweep, view),
        variants=[(name, json.dumps(options)) for name, options in sweep.variants.items()],
    )


def points_table(sweep: Sweep, view: SweepView) -> Table:
    """Return the numbers behind the plot of the measure."""
    rows = list(map(asdict, summarise(sweep.columns, view.measure, view.parameter, view.statistic)))
    names = {"value": view.parameter, "centre": f"{view.statistic}_{view.measure}"}
    return Table(
        {
            names.get(field.name, field.name): np.array([row[field.name] for row in rows], object)
            for field in fields(Point)
        }
    )


def _average(point: Point) -> tuple[str, str]:
    if np.isnan(point.centre):
        return "", ""
    interval = f"{style.number(point.low)} to {style.number(point.high)}"
    centre = style.number(point.centre)
    has_several = point.decided + point.stopped > 1
    return f"≥ {centre}" if point.stopped else centre, interval if has_several else ""


def _totals(sweep: Sweep, view: SweepView) -> Grid:
    columns, rows = sweep.columns, []
    points = summarise(columns, view.measure, "variant", view.statistic)
    for variant, point in zip(variants_of(columns), points, strict=False):
        decided = (columns["variant"] == variant) & is_decided(columns)
        statuses = Counter(columns["status"][decided].tolist())
        counts = statuses["satisfiable"], statuses["unsatisfiable"], point.stopped, point.failed
        rows.append((variant, *(f"{count:,}" for count in counts), *_average(point)))
    outcomes = ("satisfiable", "unsatisfiable", "stopped", "failed")
    return Grid(("options", *outcomes, f"{view.statistic} {view.measure}", "95% interval"), rows)


def _points(sweep: Sweep, view: SweepView) -> Grid:
    points = summarise(sweep.columns, view.measure, view.parameter, view.statistic)
    rows = [
        (p.variant, str(p.value), f"{p.decided:,}", f"{p.stopped:,}", f"{p.failed:,}", *_average(p))
        for p in points[:_MOST_ROWS]
    ]
    header = ("options", view.parameter, "decided", "stopped", "failed")
    remark = f"The first {len(rows):,} of {len(points):,} rows." if len(points) > len(rows) else ""
    return Grid((*header, f"{view.statistic} {view.measure}", "95% interval"), rows, remark)

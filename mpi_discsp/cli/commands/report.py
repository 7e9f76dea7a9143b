"""Write a self-contained page with plots about a run or a sweep. With an output that ends in .png,
.svg or .pdf, write one plot; with .csv, one table."""

from __future__ import annotations

import argparse
from pathlib import Path

from mpi_discsp.errors import InputError, missing_extra
from mpi_discsp.files import atomic, check_writable
from mpi_discsp.results.run_file.run import Run, load_run
from mpi_discsp.results.sweep.reader import Sweep, is_sweep, load_sweep
from mpi_discsp.results.text.phrases import plain

_KINDS = {".html": "page", ".htm": "page", ".csv": "table"}
_KINDS |= dict.fromkeys((".png", ".svg", ".pdf"), "plot")
_TABLES = (
    "variables",
    "constraints",
    "counters",
    "traffic",
    "increments",
    "cycle_trace",
    "search_trace",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="RUN.h5|DIR", help="a run file, or the folder of a sweep")
    add("-o", "--output", metavar="FILE", help="default: RUN.html, or report.html in DIR")
    add("--force", action="store_true", help="replace the output if it exists")
    add(
        "--plot",
        metavar="NAME",
        help="of a run: graph (default), gantt, objective, violations, weights, search or traffic; "
        "of a sweep: measure (default), decided or cactus",
    )
    add = parser.add_argument_group("for a run").add_argument
    add("--step", type=int, metavar="N", help="draw the graph after N breakout steps")
    add("--table", choices=_TABLES, metavar="NAME", help=f"{', '.join(_TABLES)} (default: first)")
    add = parser.add_argument_group("for a sweep").add_argument
    add("--measure", metavar="NAME", help="messages (default), seconds, nccc, cycles, ...")
    add("--over", metavar="PARAMETER", help="default: the first parameter that varies")
    add("--statistic", choices=("mean", "median"), help="default: mean")


def run(arguments: argparse.Namespace) -> int:
    source = Path(arguments.source)
    loaded = load_sweep(source) if is_sweep(source) else load_run(source)
    beside = source / "report.html" if source.is_dir() else source.with_suffix(".html")
    output = Path(arguments.output or beside)
    kind = _kind_of(output, arguments, isinstance(loaded, Sweep))
    check_writable(output, arguments.force)
    try:
        if isinstance(loaded, Sweep):
            _report_sweep(loaded, kind, output, arguments)
        else:
            with loaded:
                _report_run(loaded, kind, output, arguments)
    except ModuleNotFoundError as error:
        library = (error.name or "").partition(".")[0]
        if library not in ("matplotlib", "jinja2", "markupsafe"):
            raise
        raise missing_extra(library, "report") from error
    print(plain(f"wrote {output}"))
    return 0


def _kind_of(output: Path, arguments: argparse.Namespace, sweep: bool) -> str:
    """Return "page", "plot" or "table". An option that would have no effect on it is refused."""
    if (kind := _KINDS.get(output.suffix.lower())) is None:
        remedy = "End its name with .html, .png, .svg, .pdf or .csv"
        raise InputError("cannot tell what to write", remedy, str(output))
    graph = kind == "plot" and not sweep and arguments.plot in (None, "graph")
    uses = {
        "plot": (kind == "plot", "an output that ends with .png, .svg or .pdf"),
        "step": (graph, "an image of a run's graph"),
        "table": (kind == "table" and not sweep, "a run, with an output that ends with .csv"),
        **dict.fromkeys(("measure", "over", "statistic"), (sweep, "a sweep")),
    }
    for option, (applies, use) in uses.items():
        if getattr(arguments, option) is not None and not applies:
            raise InputError(
                f"--{option} is only for {use}", "Change that, or leave the option out"
            )
    return kind


def _report_run(loaded: Run, kind: str, output: Path, arguments: argparse.Namespace) -> None:
    if kind == "table":
        getattr(loaded, arguments.table or _TABLES[0]).to_csv(output, arguments.force)
        return
    from mpi_discsp.analysis import figures, run_report, style

    if kind == "page":
        _write(run_report.run_page(loaded), output, arguments.force)
        return
    with style.styled():
        figure = figures.run_figure(loaded, arguments.plot or "graph", arguments.step)
        style.save(figure, output, arguments.force)


def _report_sweep(sweep: Sweep, kind: str, output: Path, arguments: argparse.Namespace) -> None:
    from mpi_discsp.analysis import figures, style, sweep_report

    view = figures.SweepView.of(sweep, arguments.measure, arguments.over, arguments.statistic)
    if kind == "table":
        sweep_report.points_table(sweep, view).to_csv(output, arguments.force)
    elif kind == "page":
        _write(sweep_report.sweep_page(sweep, view), output, arguments.force)
    else:
        with style.styled():
            figure = figures.sweep_figure(sweep, arguments.plot or "measure", view)
            style.save(figure, output, arguments.force)


def _write(page: str, output: Path, force: bool) -> None:
    with atomic(output, force) as temporary:
        temporary.write_text(page, encoding="utf-8", errors="backslashreplace")

"""How much sooner several copies refute a hard problem than one does."""

import csv
import shlex
from statistics import geometric_mean

from mpi_discsp.analysis import style
from tests.benchmarks.bench import CORES, table
from tests.support.random_problems import mycielski

COPIES = (2, 4, 16, 64)
SERIES = (
    "Counted: non-concurrent checks",
    "Scaled: time in one process / copies",
    "Measured: time on a rank each",
)


def cases(bench):
    """Return the words for each problem, from a list of refutations if there is one."""
    if not bench.corpus:
        return [[bench.file(mycielski(4, 5 - bench.quick, 1))]]
    rows = csv.DictReader(bench.corpus.read_text("utf-8-sig").splitlines())
    return [[bench.corpus.parent / row["file"], *shlex.split(row["options"])] for row in rows]


def speed_ups(bench):
    def cost(ranks, copies):
        runs = [bench.solve(ranks, *words, "--agents", 1, "--copies", copies) for words in problems]
        seconds = geometric_mean(run["seconds"]["solve"] for run in runs)
        return geometric_mean(run["nccc"] for run in runs), seconds

    problems = cases(bench)
    checks, seconds = cost(1, 1)
    for copies in COPIES[: 2 if bench.quick else None]:
        measured = seconds / cost(copies, copies)[1] if copies <= CORES else "-"
        nccc, shared = cost(1, copies)
        yield copies, checks / nccc, seconds * copies / shared, measured


def plot(rows, path):
    from matplotlib.figure import Figure

    with style.styled():
        figure = Figure(figsize=(6.4, 3.6))
        axes = figure.subplots()
        for index, name in enumerate(SERIES):
            points = [(1, 1), *((r[0], r[1 + index]) for r in rows if r[1 + index] != "-")]
            axes.plot(*zip(*points, strict=True), label=name, **style.series(index))
        axes.set_xscale("log", base=2)
        axes.set_xticks([1, *COPIES], map(str, [1, *COPIES]))
        axes.set(xlabel="Copies", ylabel="Speed-up over one copy", ylim=(0, None))
        axes.legend()
        style.save(figure, path)


def run(bench):
    rows = list(speed_ups(bench))
    table(
        "Copies",
        "The speed-up over one copy of one agent, as a geometric mean. The scaled time supposes a "
        "core for each copy, messages that cost nothing, and no waiting.",
        ("Copies", *SERIES),
        rows,
    )
    if bench.plots:
        plot(rows, bench.plots / "copies.png")

"""What each part of the default algorithm earns: the same problems with one part taken out."""

from itertools import product
from statistics import geometric_mean

from mpi_discsp.analysis import style
from mpi_discsp.experiments.generators import Coloring
from tests.benchmarks.bench import duration, solve_here, table
from tests.benchmarks.families import FAMILIES

VARIANTS = {
    "The defaults": {},
    "`--order fixed`": {"order": "fixed"},
    "`--order degree`": {"order": "degree"},
    "`--ties first`": {"ties": "first"},
    "`--detection flood`": {"detection": "flood"},
    "`--breakouts 40`": {"breakouts": 40},
    "`--search chronological`": {"search": "chronological"},
}
SPARSE = {"vertices": 20_000, "edges": 60_000, "colors": 4, "planted": True}
GROUPS = {
    "Small": list(FAMILIES.values())[:7],
    "Large and solvable": [Coloring(**SPARSE).generate],
    "Large with a small flaw": [Coloring(**SPARSE, flaw=True).generate],
}
MEASURES = {
    "Time": lambda outcome: outcome.seconds["solve"],
    "Messages": lambda outcome: max(outcome.messages, 1),
    "Bytes": lambda outcome: max(outcome.bytes, 1),
}
PROBLEMS = 5  # Each family has so many.


def measure(bench, makers, limit):
    """Return each variant's outcomes."""
    outcomes = {name: [] for name in VARIANTS}
    for make, seed in product(makers, bench.fresh_seeds(PROBLEMS)):
        problem = make(seed)
        for name, options in VARIANTS.items():
            outcomes[name].append(solve_here(problem, agents=5, time_limit=limit, **options))
        assert len({some[-1].status for some in outcomes.values()} - {"unknown"}) < 2, problem.title
    return outcomes


def means(outcomes, measure):
    return [geometric_mean(map(MEASURES[measure], some)) for some in outcomes.values()]


def rows(groups):
    for group, outcomes in groups.items():
        columns = zip(outcomes.items(), *(means(outcomes, x) for x in MEASURES), strict=True)
        for (name, some), seconds, messages, size in columns:
            decided = f"{sum(outcome.is_decided for outcome in some)} of {len(some)}"
            yield f"{group}: {name}", decided, duration(seconds), round(messages), round(size)


def plot(groups, path):
    from matplotlib.figure import Figure

    names = [name.strip("`") for name in VARIANTS][1:]
    with style.styled():
        figure = Figure(figsize=(11, 3.2))
        panels = figure.subplots(1, len(MEASURES), sharey=True)
        for axes, measure in zip(panels, MEASURES, strict=True):
            for index, (group, outcomes) in enumerate(groups.items()):
                first, *others = means(outcomes, measure)
                places = [place + 0.2 * (index - 1) for place in range(len(others))]
                look = {**style.series(index), "linestyle": "none"}
                axes.plot([other / first for other in others], places, label=group, **look)
            axes.axvline(1, color=style.INK, linewidth=1)
            axes.set_xscale("log", base=2)
            axes.xaxis.set_major_formatter(style.number)
            axes.set_title(measure)
        panels[0].set_yticks(range(len(names)), names)
        panels[0].invert_yaxis()
        figure.supxlabel("Cost over that of the defaults. To the left is cheaper.", size=10)
        style.legend_beside(panels[-1], panels[-1].get_legend_handles_labels()[0])
        style.save(figure, path)


def run(bench):
    limit = 0.5 if bench.quick else 2
    solve_here(Coloring(flaw=True).generate(0), agents=5)  # Thus no run pays for imports.
    groups = {group: measure(bench, makers, limit) for group, makers in GROUPS.items()}
    bench.tables["options"] = table(
        "Options",
        "Geometric means for five agents in one process. An undecided run counts with what it had "
        f"used at the limit of {limit} s.",
        ("Run", "Decided", *MEASURES),
        rows(groups),
    )
    plot(groups, bench.plots / "options.png")

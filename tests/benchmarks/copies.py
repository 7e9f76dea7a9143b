"""What more copies gain on hard problems, and what more agents cost."""

from statistics import geometric_mean

from mpi_discsp.analysis import style
from mpi_discsp.experiments.generators import Coloring
from mpi_discsp.experiments.generators.random_binary import RandomBinary
from tests.benchmarks.bench import CORES, duration, table
from tests.benchmarks.families import three_sat

HARD = (
    lambda seed: three_sat(seed, 220),
    Coloring(vertices=360, edges=845).generate,
    RandomBinary(variables=34, tightness=0.245).generate,
)
PROBLEMS = 5  # Each family has so many.
COPIES, AGENTS = (1, 2, 4, 16), (5, 16)
LIMIT = 60
VERDICTS = {"satisfiable": "Solvable", "unsatisfiable": "Unsolvable"}
# Each setting has its ranks and its options.
ALONE, DEFAULTS = "1 rank", "2 ranks"
SETTINGS = {
    ALONE: (1,),
    DEFAULTS: (2,),
    **{f"{agents} agents on 2 ranks": (2, "--agents", agents) for agents in AGENTS},
    **{f"{copies} copies on 1 rank": (1, "--copies", copies) for copies in COPIES[1:]},
}


def measure(bench):
    """Return, for each verdict, each problem's answers by setting."""
    groups = {title: [] for title in VERDICTS.values()}
    for make in HARD:
        for seed in bench.fresh_seeds(PROBLEMS):
            path = bench.file(make(seed))
            answers = {
                name: bench.solve(ranks, path, *options, "--time-limit", LIMIT)
                for name, (ranks, *options) in SETTINGS.items()
            }
            [verdict] = {answer["status"] for answer in answers.values()} - {"unknown"}
            groups[VERDICTS[verdict]].append(answers)
    return {title: group for title, group in groups.items() if group}


def seconds(group, setting):
    return geometric_mean(answers[setting]["seconds"]["solve"] for answers in group)


def mean(group, setting, count):
    counts = [answers[setting][count] for answers in group]
    return geometric_mean(max(one, 1) for one in counts) if any(counts) else 0


def gains(group):
    """Return the speed-ups by non-concurrent checks and by scaled time, for each of the COPIES."""
    settings = [ALONE, *(f"{copies} copies on 1 rank" for copies in COPIES[1:])]
    counted = [mean(group, ALONE, "nccc") / mean(group, name, "nccc") for name in settings]
    pairs = zip(COPIES, settings, strict=True)
    return counted, [n * seconds(group, ALONE) / seconds(group, name) for n, name in pairs]


def plot(groups, path):
    from matplotlib.figure import Figure

    with style.styled():
        figure = Figure(figsize=(9, 3.4))
        panels = figure.subplots(1, len(groups), sharey=True, squeeze=False)[0]
        for axes, (title, group) in zip(panels, groups.items(), strict=True):
            counted, scaled = gains(group)
            timed = 1, seconds(group, ALONE) / seconds(group, DEFAULTS)
            axes.plot(COPIES, counted, label="Counted in non-concurrent checks", **style.series(0))
            axes.plot(COPIES, scaled, label="Estimated from one process", **style.series(1))
            axes.plot(COPIES[:2], timed, label="Timed with a core each", **style.series(2))
            axes.set_xscale("log", base=2)
            axes.set_xticks(COPIES, map(str, COPIES))
            axes.set(xlabel="Copies", title=f"{title} ({len(group)} problems)")
        panels[0].set(ylabel="Speed-up over one copy", ylim=(0, None))
        panels[0].legend()
        style.save(figure, path)


def rank_rows(groups):
    for title, group in groups.items():
        for name in list(SETTINGS)[: 2 + len(AGENTS)]:
            time = seconds(group, name)
            traffic = [round(mean(group, name, count)) for count in ("messages", "bytes")]
            yield f"{title}: {name}", duration(time), time / seconds(group, ALONE), *traffic


def copy_rows(groups):
    for title, group in groups.items():
        for copies, *speed_ups in list(zip(COPIES, *gains(group), strict=True))[1:]:
            yield f"{title}: {copies} copies", *speed_ups


def run(bench):
    groups = measure(bench)
    bench.tables["ranks"] = table(
        "Ranks and agents on hard problems",
        f"Geometric means of solving, on {CORES} cores.",
        ("Run", "Time", "Against 1 rank", "Messages", "Bytes"),
        rank_rows(groups),
    )
    bench.tables["copies"] = table(
        "Copies",
        "The speed-up over one copy. The estimate divides the time in one process by the copies.",
        ("Run", "Speed-up in non-concurrent checks", "Estimated speed-up in time"),
        copy_rows(groups),
    )
    plot(groups, bench.plots / "copies.png")

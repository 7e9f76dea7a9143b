"""Us against CP-SAT, on the same problems and the same number of cores, in the same run."""

import csv
import shlex
from argparse import ArgumentParser
from collections import defaultdict
from statistics import geometric_mean
from typing import NamedTuple

from mpi_discsp.analysis import style
from mpi_discsp.cli.problem_arguments import add_problem_arguments, read_from
from tests.benchmarks.bench import duration, sparse_graph, table
from tests.benchmarks.cpsat import Peer, TooWideError
from tests.benchmarks.families import FAMILIES

OURS = {"Ours, 1 rank": (1,), "Ours, 2 ranks": (2,), "Ours, 5 agents on 2": (2, "--agents", 5)}
THEIRS = {"CP-SAT, 1 worker": {"num_workers": 1}, "CP-SAT, 2 workers": {"num_workers": 2}}
LOCAL_SEARCH = {"CP-SAT, local search": {"num_workers": 2, "use_ls_only": True}}
MATCHES = {
    "One core": ("Ours, 1 rank", "CP-SAT, 1 worker"),
    "Two cores": ("Ours, 2 ranks", "CP-SAT, 2 workers"),
    "Two cores, and five agents for us": ("Ours, 5 agents on 2", "CP-SAT, 2 workers"),
}
COLUMNS = list(dict.fromkeys(name for match in MATCHES.values() for name in match))
VERDICTS = {"satisfiable": "solvable", "unsatisfiable": "unsolvable", "unknown": "undecided by all"}
PROBLEMS = 10


class Race(NamedTuple):
    verdict: str
    seconds: dict  # A solver that did not decide has the limit.
    decided: set


def race(bench, problem, limit, theirs=THEIRS):
    peer, path, results = Peer(problem), bench.file(problem), {}
    for name, (ranks, *options) in OURS.items():
        answer = bench.solve(ranks, path, *options, "--time-limit", limit)
        results[name] = answer["status"], answer["seconds"]["solve"]
    results |= {name: peer.solve(limit, **parameters) for name, parameters in theirs.items()}
    decided = {name for name, (status, _) in results.items() if status != "unknown"}
    verdicts = {results[name][0] for name in decided} or {"unknown"}
    assert len(verdicts) == 1, f"they disagree: {results}"
    seconds = {name: results[name][1] if name in decided else limit for name in results}
    return Race(VERDICTS[verdicts.pop()], seconds, decided)


def summary(races, solver):
    mean = duration(geometric_mean(race.seconds[solver] for race in races))
    missed = sum(solver not in race.decided for race in races)
    return f"{mean} ({missed} undecided)" if missed else mean


def rows(families):
    for name, races in families.items():
        for verdict in VERDICTS.values():
            if some := [race for race in races if race.verdict == verdict]:
                yield f"{name}: {verdict}", len(some), *(summary(some, x) for x in COLUMNS)


def plot(families, path):
    from matplotlib.figure import Figure

    with style.styled():
        figure = Figure(figsize=(11, 4.4))
        panels = figure.subplots(1, len(MATCHES), sharex=True, sharey=True)
        for axes, (title, (ours, theirs)) in zip(panels, MATCHES.items(), strict=True):
            for index, verdict in enumerate(("solvable", "unsolvable")):
                points = [
                    (race.seconds[theirs] / race.seconds[ours], place + 0.3 * index - 0.15)
                    for place, races in enumerate(families.values())
                    for race in races
                    if race.verdict == verdict
                ]
                look = {**style.series(index), "linestyle": "none", "alpha": 0.7}
                axes.plot([x for x, _ in points], [y for _, y in points], label=verdict, **look)
            axes.axvline(1, color=style.INK, linewidth=1)
            axes.set(xscale="log", title=title)
            axes.xaxis.set_major_formatter(style.number)
        panels[0].set_yticks(range(len(families)), families)
        panels[0].invert_yaxis()
        figure.supxlabel(
            "CP-SAT's time over ours. To the right of the line we are faster.", size=10
        )
        style.legend_beside(panels[-1], panels[-1].get_legend_handles_labels()[0])
        style.save(figure, path)


def large(bench, limit):
    for name, flaw in (("Solvable", False), ("With one small flaw", True)):
        problem = sparse_graph(bench.large // 10, flaw=flaw)
        found = race(bench, problem, limit, THEIRS | LOCAL_SEARCH)
        times = {name: duration(found.seconds[name]) for name in found.decided}
        yield name, *(times.get(solver, "undecided") for solver in [*COLUMNS, *LOCAL_SEARCH])


def listed(bench, limit):
    """Return the races of each folder of a corpus."""
    path = bench.corpus / "cases.csv" if bench.corpus.is_dir() else bench.corpus
    add_problem_arguments(parser := ArgumentParser())
    folders = defaultdict(list)
    for case in csv.DictReader(path.read_text("utf-8-sig").splitlines()):
        races = folders[case["file"].rpartition("/")[0] or path.stem]
        if case["expected"] in ("SAT", "UNSAT") and not (bench.quick and races):
            words = [str(path.parent / case["file"]), *shlex.split(case["options"])]
            try:
                races.append(race(bench, read_from(parser.parse_args(words)), limit))
            except TooWideError:
                print(f"{case['file']} is left out, since its tables would be too large.")
    return folders


def run(bench):
    limit, longer = (1, 2) if bench.quick else (3, 10)
    method = (
        "The geometric mean of the seconds from the problem being in memory to the verdict. An "
        "undecided problem counts as the limit of {} s."
    )
    header = ("Family", "Problems", *COLUMNS)
    families = {
        name: [race(bench, make(seed), limit) for seed in bench.fresh_seeds(PROBLEMS)]
        for name, make in FAMILIES.items()
    }
    bench.tables["peer"] = table("Against CP-SAT", method.format(limit), header, rows(families))
    plot(families, bench.plots / "peer.png")
    bench.tables["large"] = table(
        "Against CP-SAT on large graphs",
        f"Planted 4-colourings of {bench.large // 10:,} vertices with three edges a vertex, "
        f"partitioning included, and a limit of {longer} s.",
        ("Graph", *COLUMNS, *LOCAL_SEARCH),
        large(bench, longer),
    )
    if bench.corpus:
        races = listed(bench, longer)
        table("Against CP-SAT on a corpus", method.format(longer), header, rows(races))

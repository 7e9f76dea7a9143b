"""Five agents on 2 and on 5 ranks, beside what the sharing of cores costs a bare exchange."""

from tests.benchmarks.bench import CORES, duration, table
from tests.support.random_problems import random_colouring

ROUNDS = 5000
BREAKOUT = ("--algorithm", "disbo", "--cycles", ROUNDS // 2)
RUNS = {  # vertices, edges, options
    "Breakout, 90 vertices": (90, 260, BREAKOUT),
    "Breakout, 2,000 vertices": (2000, 7000, BREAKOUT),
    "Chronological search": (90, 200, ("--preset", "paper", "--max-messages", 100_000)),
    "Learning search": (400, 980, ("--algorithm", "disbt", "--max-messages", 5000)),
}


def row(name, two, five):
    return name, duration(two), duration(five), five / two


def rows(bench):
    for shape in ("rounds", "hops"):
        times = (ROUNDS * bench.bare(ranks, shape, ROUNDS, 64) for ranks in (2, 5))
        yield row(f"{ROUNDS:,} bare {shape}", *times)
    for name, (vertices, edges, options) in RUNS.items():
        path = bench.file(random_colouring(1, vertices, edges, 3, 5))
        times = (
            min(bench.solve(ranks, path, *options)["seconds"]["solve"] for _ in bench.seeds)
            for ranks in (2, 5)
        )
        yield row(name, *times)


def run(bench):
    bench.tables["crowding"] = table(
        "More ranks than cores",
        f"The same run of five agents on {CORES} cores; the fastest of {len(bench.seeds)}. In a "
        "bare round every rank sends 64 bytes to every other, and in a bare hop one rank to the "
        "next, by mpi4py alone.",
        ("Run", "2 ranks", "5 ranks", "Ratio"),
        rows(bench),
    )

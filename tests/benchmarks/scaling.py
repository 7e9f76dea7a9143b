"""Strong scaling: one problem on more and more ranks."""

from tests.benchmarks.bench import CORES, duration, table

RANKS = [2**power for power in range(max(CORES, 2).bit_length())]
GRAPHS = {  # settings, partition
    "Local, `blocks`": ({"locality": 1000}, "blocks"),
    "Local, `graph`": ({"locality": 1000}, "graph"),
    "Random, `graph`": ({}, "graph"),
}


def rows(bench):
    for name, (settings, method) in GRAPHS.items():
        path, first = bench.graph(bench.large, ".h5", **settings), None
        for ranks in RANKS:
            answer = bench.solve(ranks, path, "--agents", RANKS[-1], "--partition", method)
            assert answer["status"] == "satisfiable"
            times = answer["seconds"]["breakout"], answer["seconds"]["solve"], answer["wall"]
            first = first or times
            pairs = zip(times, first, strict=True)
            yield name, ranks, *(f"{duration(now)} ({alone / now:.2f})" for now, alone in pairs)


def run(bench):
    bench.tables["scaling"] = table(
        "Strong scaling",
        f"{RANKS[-1]} agents solve a planted 4-colouring of {bench.large:,} vertices from an HDF5 "
        "file. A local graph joins only vertices at most 1,000 apart on a ring, so it partitions "
        "well. Solving includes partitioning and set-up. In brackets is the gain over one rank.",
        ("Graph and partition", "Ranks", "Breakout", "Solving", "Start to finish"),
        rows(bench),
    )

"""Time and memory as problems and teams grow, and breakout against a sequential one in C."""

import os
import subprocess
from pathlib import Path

from tests.benchmarks.bench import PATIENCE, duration, table

# Each has the generator's settings, and its edges for each vertex.
GRAPHS = {
    "Planted": ({}, 3),
    "Planted, with one small flaw": ({"flaw": True}, 3),
    "Not planted": ({"planted": False}, 3),
    "Not planted, 4 edges a vertex": ({"planted": False}, 4),
}
LIMIT = 30


def sizes(bench, answers):
    for name, (settings, density) in GRAPHS.items():
        for vertices in (bench.large // 10, bench.large):
            path = bench.graph(vertices, **settings, edges=density * vertices)
            answer = bench.solve(2, path, "--time-limit", LIMIT / 10 if bench.quick else LIMIT)
            answers[name, vertices] = answer
            times = answer["seconds"]["solve"], answer["wall"]
            yield name, vertices, answer["status"], *map(duration, times), max(answer["peaks"])


def against_c(bench, answers):
    program, source = bench.folder / "breakout", Path(__file__).with_name("breakout.c")
    subprocess.run([os.environ.get("CC", "cc"), "-O2", source, "-o", program], check=True)
    for vertices in (bench.large // 10, bench.large):
        words = [program, bench.graph(vertices, edges=3 * vertices), "4"]
        seconds, breakouts = subprocess.check_output(words, timeout=PATIENCE).split()
        ours, yardstick = answers["Planted", vertices], float(seconds)
        alone = ours["seconds"]["breakout"] + ours["seconds"]["search"]
        in_all = ours["seconds"]["solve"] - ours["seconds"]["partition"]
        times = (f"{duration(time)} ({time / yardstick:.1f})" for time in (alone, in_all))
        yield vertices, duration(yardstick), int(breakouts), *times, ours["breakouts"]


def shares(bench):
    options = ("--partition", "blocks", "--algorithm", "disbo", "--cycles", 10)
    path = bench.graph(bench.large, ".h5", locality=1000)
    idle = bench.solve(2, "inputs/wheel.col", "--colors", 4)["peaks"]
    yield "A trivial problem", 2, *idle
    for ranks in (1, 2, 8):
        first, *others = bench.solve(ranks, path, *options)["peaks"]
        yield "The graph", ranks, first, max(others, default="-")


def teams(bench):
    for agents in (bench.large // 1000, bench.large // 100):
        options = ("--agents", agents, "--algorithm", "disbo", "--cycles", 3)
        answer = bench.solve(1, bench.graph(10 * agents, ".h5"), *options)
        each = (
            answer["seconds"]["setup"] / agents,
            answer["seconds"]["breakout"] / answer["messages"],
        )
        yield agents, answer["messages"], *map(duration, each), answer["peaks"][0]


def run(bench):
    answers = {}
    bench.tables["growth"] = table(
        "Growth",
        "4-colourings with three edges a vertex, from the DIMACS file, with the defaults and "
        f"`--json` on 2 ranks, and a limit of {LIMIT} s.",
        ("Graph", "Vertices", "Verdict", "Solving", "Start to finish", "Peak MB on a rank"),
        sizes(bench, answers),
    )
    table(
        "Against a sequential breakout in C",
        "The planted runs above, partitioning aside, against `tests/benchmarks/breakout.c`. That "
        "program knows only colouring, keeps every colour's cost, and takes improvements in any "
        "order. In brackets is the ratio.",
        ("Vertices", "C", "Its breakouts", "Our breakout", "With set-up", "Our breakouts"),
        against_c(bench, answers),
    )
    bench.tables["memory"] = table(
        "Memory per rank",
        f"Peak MB over set-up, ten cycles and the results, for a graph of {bench.large:,} "
        "vertices that partitions well, from an HDF5 file with `--partition blocks`.",
        ("Problem", "Ranks", "Rank 0", "Any other rank"),
        shares(bench),
    )
    table(
        "Many agents in one process",
        "Three cycles on a random graph with ten vertices an agent. Anything quadratic would make "
        "a time per agent or per message grow tenfold from one row to the next.",
        ("Agents", "Messages", "Set-up per agent", "Time per message", "Peak MB"),
        teams(bench),
    )

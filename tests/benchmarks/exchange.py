"""Cycle and hop time on two ranks, against the same messages sent by mpi4py alone."""

from mpi_discsp.experiments.generators import Coloring
from tests.benchmarks.bench import duration, table

CHRONOLOGICAL = ("--preset", "paper", "--partition", "round-robin")


def fastest(bench, phase, problem, *options):
    path = bench.file(problem)
    answers = [bench.solve(2, path, *options) for _ in bench.seeds]
    return min(answer["seconds"][phase] for answer in answers), answers[0]


def row(bench, name, seconds, steps, answer, shape, turns):
    size = round(answer["bytes"] / answer["messages"])
    bare = bench.bare(2, shape, turns, size) * turns
    times = duration(seconds / steps), duration(bare / steps)
    return name, answer["messages"] / steps, size, *times, seconds / bare


def cycles(bench, vertices, preset):
    problem = Coloring(vertices=vertices, connectivity=6, flaw=True).generate(0)
    options = ("--algorithm", "disbo", "--preset", preset, "--cycles", 2000 * len(bench.seeds) ** 2)
    seconds, answer = fastest(bench, "breakout", problem, *options)
    name = f"Cycle, `{preset}`, {vertices:,} vertices"
    return row(bench, name, seconds, answer["cycles"], answer, "rounds", answer["messages"] // 2)


def hops(bench, name, messages, *options):
    problem = Coloring(vertices=400, connectivity=4.9).generate(0)
    limit = ("--max-messages", messages * len(bench.seeds), "--time-limit", 3)
    seconds, answer = fastest(bench, "search", problem, *options, *limit)
    return row(bench, name, seconds, answer["messages"], answer, "hops", answer["messages"])


def rows(bench):
    for vertices, preset in ((20, "paper"), (90, "paper"), (90, "fast"), (1000, "fast")):
        yield cycles(bench, vertices, preset)
    yield hops(bench, "Hop, chronological search", 20_000, *CHRONOLOGICAL)
    yield hops(bench, "Hop, learning search", 2000, "--algorithm", "disbt")


def run(bench):
    table(
        "Cycle and hop time",
        "Two agents on two ranks colour a graph with three colours until a limit stops them. The "
        "bare exchange sends as many messages of the same mean size, in rounds or back and forth, "
        "and computes nothing. Our time includes all the agents' work, which is most of it on a "
        "larger graph and in the learning search, whose token stays as long as it can.",
        ("Step", "Messages", "Bytes each", "Ours", "Bare mpi4py", "Ratio"),
        rows(bench),
    )

"""What it costs that each rank has only its own part."""

from statistics import geometric_mean

from tests.benchmarks import families
from tests.benchmarks.bench import duration, table

SEEDS = 10


def split(bench, path, *words):
    """Return the words with which `solve` reads the parts."""
    folder = path.with_name(f"{path.stem}-{words[1]}-parts")
    bench.python(1, "-m", "mpi_discsp", "split", path, "-o", folder, "--force", *words)
    return "--own", folder / f"{{rank}}{next(folder.iterdir()).suffix}"


def time_row(bench, name, paths):
    words = "--agents", 2, "--partition", "blocks"
    ways = [((path, *words), split(bench, path, *words)) for path in paths]
    answers = [[bench.solve(2, *way) for way in pair] for pair in ways]
    assert all(whole["status"] == parts["status"] for whole, parts in answers)
    row = [name]
    for seconds in (lambda answer: answer["seconds"]["solve"], lambda answer: answer["wall"]):
        whole, parts = (geometric_mean(map(seconds, some)) for some in zip(*answers, strict=True))
        row += [duration(whole), duration(parts), parts / whole]
    return row


def run(bench):
    graph = bench.graph(bench.large, ".h5", locality=1000)
    makers = {
        "Project, 30 tasks": families.project,
        "Job shop, 10 x 10": families.job_shop,
        "3-SAT, 200 variables": families.three_sat,
        "Latin square, 25 x 25": families.latin_square,
    }
    seeds = range(1 if bench.quick else SEEDS)
    cases = {name: [bench.file(make(seed)) for seed in seeds] for name, make in makers.items()}
    cases[f"Graph, {bench.large:,} vertices"] = [graph]
    bench.tables["parts"] = table(
        "Parts: time",
        f"Two agents on two ranks; geometric means of {len(seeds)} problems, and one graph.",
        ("Problem", "Solving: whole", "Parts", "Ratio", "Start to finish: whole", "Parts", "Ratio"),
        (time_row(bench, name, paths) for name, paths in cases.items()),
    )
    words = "--agents", 8, "--partition", "blocks"
    ways = {"The whole file": (graph, *words), "Parts": split(bench, graph, *words)}
    peaks = {name: bench.solve(8, *way)["peaks"] for name, way in ways.items()}
    bench.tables["parts-memory"] = table(
        "Parts: memory",
        "Peak MB of the eight ranks that solve that graph.",
        ("Read from", "Least", "Most", "Ratio"),
        [(name, min(some), max(some), max(some) / min(some)) for name, some in peaks.items()],
    )

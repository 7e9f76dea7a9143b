"""What it costs that each rank has only its own part."""

from statistics import median

from tests.benchmarks import families
from tests.benchmarks.bench import duration, table

REPEATS = 3


def split(bench, path, *words):
    """Return the words with which `solve` reads the parts."""
    folder = path.with_name(f"{path.stem}-{words[1]}-parts")
    bench.python(1, "-m", "mpi_discsp", "split", path, "-o", folder, "--force", *words)
    return "--own", folder / f"{{rank}}{next(folder.iterdir()).suffix}"


def time_row(bench, name, path):
    words = "--agents", 2, "--partition", "blocks"
    ways = (path, *words), split(bench, path, *words)
    answers = [[bench.solve(2, *way) for way in ways] for _ in range(REPEATS)]
    assert len({answer["status"] for pair in answers for answer in pair}) == 1
    row = [name]
    for seconds in (lambda answer: answer["seconds"]["solve"], lambda answer: answer["wall"]):
        whole, parts = (median(map(seconds, some)) for some in zip(*answers, strict=True))
        row += [duration(whole), duration(parts), parts / whole]
    return row


def run(bench):
    graph = bench.graph(bench.large, ".h5", locality=1000)
    cases = {
        "Project, 30 tasks": bench.file(families.project(0)),
        "Job shop, 10 x 10": bench.file(families.job_shop(1)),
        "3-SAT, 230 variables": bench.file(families.three_sat(0, 230)),
        "Latin square, 25 x 25": bench.file(families.latin_square(0)),
        f"Graph, {bench.large:,} vertices": graph,
    }
    table(
        "Parts: time",
        f"Two agents on two ranks; the median of {REPEATS} alternating runs.",
        ("Problem", "Solving: whole", "Parts", "Ratio", "Start to finish: whole", "Parts", "Ratio"),
        (time_row(bench, name, path) for name, path in cases.items()),
    )
    words = "--agents", 8, "--partition", "blocks"
    ways = {"The whole file": (graph, *words), "Parts": split(bench, graph, *words)}
    peaks = {name: bench.solve(8, *way)["peaks"] for name, way in ways.items()}
    table(
        "Parts: memory",
        "Peak MB of the eight ranks that solve that graph.",
        ("Read from", "Least", "Most", "Ratio"),
        [(name, min(some), max(some), max(some) / min(some)) for name, some in peaks.items()],
    )

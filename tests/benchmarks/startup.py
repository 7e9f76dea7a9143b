"""A trivial solve against the import of the libraries that it cannot do without."""

from statistics import median

from tests.benchmarks.bench import duration, table


def run(bench):
    solve = ("solve", "inputs/wheel.col", "--colors", 4, "-o", bench.folder / "run.h5", "--force")
    commands = ("-c", "import numpy, h5py"), ("-m", "mpi_discsp", *solve)
    turns = [
        [bench.python(1, *words)[1] for words in commands] for _ in range(5 * len(bench.seeds))
    ]
    bare, ours = map(median, zip(*turns, strict=True))
    bench.tables["startup"] = table(
        "Start-up",
        f"The median wall time of {len(turns)} alternating runs without a launcher. The solve "
        "writes its run file.",
        ("Command", "Time", '`python -c "import numpy, h5py"`', "Ratio"),
        [("`solve inputs/wheel.col --colors 4`", duration(ours), duration(bare), ours / bare)],
    )

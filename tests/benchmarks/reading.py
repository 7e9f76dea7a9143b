"""Reading a large graph."""

import time

from mpi_discsp.formats.reading import read_problem
from tests.benchmarks.bench import duration, table


def fastest(work):
    times = []
    for _ in range(2):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return duration(min(times))


def row(name, path, in_blocks=False):
    seconds = fastest(lambda: read_problem([str(path)], in_blocks=in_blocks))
    return name, path.stat().st_size / 1e6, seconds, fastest(path.read_bytes)


def run(bench):
    text, binary = (bench.graph(bench.large, suffix) for suffix in (".col", ".h5"))
    table(
        "Reading",
        f"A graph of {bench.large:,} vertices and {3 * bench.large:,} edges, read and validated "
        "from the page cache; the faster of two runs.",
        ("File", "MB", "Time", "Its bytes alone"),
        [row("DIMACS", text), row("HDF5", binary), row("HDF5, left in the file", binary, True)],
    )

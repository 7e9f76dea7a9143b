"""What the sections share: scratch files, timed runs and Markdown tables."""

import json
import os
import sys
import time
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from mpi_discsp.agent.options import Options
from mpi_discsp.experiments.generators import Coloring
from mpi_discsp.formats.writing import write_problem
from mpi_discsp.runtime.solving import solve
from tests.support.processes import Launched

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
PATIENCE = 600  # No process may take more seconds.
FIRST_FRESH_SEED = 5000


@dataclass
class Bench:
    folder: Path
    quick: bool
    long: bool
    corpus: Path | None
    plots: Path
    tables: dict = field(default_factory=dict)  # These have a place in docs/benchmarks.md.
    _numbers: count = field(default_factory=count)

    @property
    def large(self):
        """The vertices of a large graph."""
        return 10**5 if self.quick else 10**6

    @property
    def seeds(self):
        return range(1 if self.quick else 3)

    def fresh_seeds(self, count):
        """No default was tuned on the problems of these seeds."""
        return range(FIRST_FRESH_SEED, FIRST_FRESH_SEED + (1 if self.quick else count))

    def file(self, problem, suffix=".h5"):
        path = self.folder / f"problem{next(self._numbers)}{suffix}"
        write_problem(problem, path)
        return path

    def graph(self, vertices, suffix=".col", **settings):
        """The file of a `sparse_graph`, which is written only once."""
        path = self.folder / f"graph{vertices}{''.join(map(str, settings.items()))}{suffix}"
        if not path.exists():
            write_problem(sparse_graph(vertices, **settings), path)
        return path

    def start(self, ranks, *words):
        """Python, on several ranks or without a launcher."""
        folder = self.folder / f"job{next(self._numbers)}"
        return Launched(folder, ranks if ranks > 1 else 0, sys.executable, *words)

    def python(self, ranks, *words):
        """The ended job, and its seconds from start to finish."""
        started = time.perf_counter()
        with self.start(ranks, *words) as job:
            while job.process.poll() is None:  # `wait` would look only every 50 ms
                assert time.perf_counter() - started < PATIENCE, f"{words} did not end"
                time.sleep(0.002)
        assert job.process.returncode in (0, 3), job.err
        return job, time.perf_counter() - started

    def solve(self, ranks, *words):
        """The command's JSON, with its wall time and each rank's peak memory in MB."""
        output = self.folder / ("run{rank}.h5" if "--own" in words else "run.h5")
        words = ("solve", *words, "--json", "-o", output, "--force")
        job, wall = self.python(ranks, "-m", "tests.benchmarks.peak", self.folder, *words)
        peaks = [float((self.folder / f"peak{rank}").read_text()) for rank in range(ranks)]
        answer = json.loads((job.folder / "out").read_text())
        (job.folder / "out").unlink()
        return {**answer, "solution": None, "best": None, "wall": wall, "peaks": peaks}

    def bare(self, ranks, shape, turns, size, burst=1):
        """The seconds that one turn of `bare.py` takes."""
        job, _ = self.python(ranks, "-m", "tests.benchmarks.bare", shape, turns, size, burst, CORES)
        return float(job.out) / turns


def sparse_graph(vertices, **settings):
    """A planted 4-colouring with three edges a vertex, unless the settings say otherwise."""
    shape = {"vertices": vertices, "edges": 3 * vertices, "colors": 4, "planted": True}
    return Coloring(**shape | settings).generate(0)


def solve_here(problem, **options):
    return solve(problem, Options(**options))


def table(title, method, header, rows):
    """Print the rows while they are measured, and return the table alone."""
    lines = [f"| {' | '.join(header)} |", f"| --- |{' ---: |' * (len(header) - 1)}"]
    print(f"\n## {title}\n\n{method}\n", *lines, sep="\n", flush=True)
    for row in rows:
        lines.append(f"| {' | '.join(map(cell, row))} |")
        print(lines[-1], flush=True)
    return "\n".join(lines) + "\n"


def cell(value):
    if isinstance(value, str):
        return value
    return f"{value:,.0f}" if isinstance(value, int) or value >= 100 else f"{value:.3g}"


def duration(seconds):
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{cell(seconds / size)} {unit}"
    return f"{cell(seconds * 1e6)} µs"

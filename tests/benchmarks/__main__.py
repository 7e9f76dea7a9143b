"""Measures mpi-discsp beside its yardsticks, all in one run, and prints Markdown tables.

Keep the machine otherwise idle. On one with more than two cores, the section `crowding` wants
`taskset -c 0,1` in front.
"""

import argparse
import os
import platform
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path

from mpi_discsp.experiments.paper.page import filled
from tests.benchmarks.bench import CORES, Bench

# The first two rows are in docs/benchmarks.md. The others show contributors where time goes.
SECTIONS = (
    *("peer", "ordinary", "growth", "copies", "scaling", "crowding"),
    *("ablation", "tokens", "parts", "replanning", "startup"),
    *("rates", "reading", "exchange", "memory", "projection"),
)


def processor():
    path = Path("/proc/cpuinfo")
    lines = path.read_text().splitlines() if path.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.machine()


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--quick", action="store_true", help="small sizes, to try the code")
    parser.add_argument("--long", action="store_true", help="watch memory for five minutes")
    parser.add_argument(
        "--docs", type=Path, metavar="FOLDER", help="write the results into FOLDER/benchmarks.md"
    )
    parser.add_argument("--corpus", type=Path, metavar="CASES.csv", help="more cases for `peer`")
    arguments = parser.parse_args()
    for name in set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section {name!r}; choose from {', '.join(SECTIONS)}")
    if arguments.corpus and not arguments.corpus.exists():
        parser.error(f"there is no {arguments.corpus}")
    print(
        f"Measured on {CORES} cores of {processor()}, with Python {platform.python_version()}, "
        f"at a load of {os.getloadavg()[0]:.1f} beforehand."
    )
    with tempfile.TemporaryDirectory() as folder:
        plots = arguments.docs / "images" if arguments.docs else Path("outputs/bench")
        plots.mkdir(parents=True, exist_ok=True)
        bench = Bench(Path(folder), arguments.quick, arguments.long, arguments.corpus, plots)
        for name in arguments.sections or SECTIONS:
            started = time.perf_counter()
            import_module(f"tests.benchmarks.{name}").run(bench)
            print(f"[{name}: {time.perf_counter() - started:.0f} s]", file=sys.stderr)
            if arguments.docs:
                page = arguments.docs / "benchmarks.md"
                page.write_text(filled(page, bench.tables), encoding="utf-8")


main()

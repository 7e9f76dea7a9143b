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

from tests.benchmarks.bench import CORES, Bench

SECTIONS = (
    *("rates", "startup", "reading", "peer", "ordinary", "exchange", "crowding", "scaling"),
    *("growth", "memory", "ablation", "tokens", "copies", "parts", "replanning", "projection"),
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
        "--plots", type=Path, metavar="FOLDER", help="where `copies` draws its plot"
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
        bench = Bench(
            Path(folder), arguments.quick, arguments.long, arguments.corpus, arguments.plots
        )
        for name in arguments.sections or SECTIONS:
            started = time.perf_counter()
            import_module(f"tests.benchmarks.{name}").run(bench)
            print(f"[{name}: {time.perf_counter() - started:.0f} s]", file=sys.stderr)


main()

"""Repeat the paper's experiments on all ranks. Started again, it does only what is missing."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from mpi_discsp.errors import InputError
from mpi_discsp.experiments.paper.design import PROBLEMS
from mpi_discsp.experiments.paper.study import Study
from mpi_discsp.runtime.control.signals import stop_requests
from mpi_discsp.runtime.mpi.communicator import Communicator

_FAULT, _BAD_INPUT, _STOPPED = 1, 2, 3
_MOST_PROBLEMS = 20 * PROBLEMS
_FAULTS_SHOWN = 10


def _parse(words: Sequence[str] | None) -> Study:
    parser = argparse.ArgumentParser("python -m mpi_discsp.experiments.paper", description=__doc__)
    parser.add_argument(
        "-o", "--output", type=Path, default="outputs/paper", metavar="DIR", help="(%(default)s)"
    )
    parser.add_argument(
        "--problems", type=int, default=PROBLEMS, metavar="N", help="about how many (%(default)s)"
    )
    parser.add_argument(
        "--docs", type=Path, metavar="DIR", help="also put the results into DIR/paper.md"
    )
    arguments = parser.parse_args(words)
    if not 1 <= arguments.problems <= _MOST_PROBLEMS:
        remedy = f"Give a number from 1 to {_MOST_PROBLEMS:,}"
        raise InputError(f"--problems cannot be {arguments.problems}", remedy)
    return Study(arguments.output, arguments.problems, arguments.docs)


def _run(study: Study, world: Communicator, until_exit: bool) -> int:
    world.on_root(study.check)
    with stop_requests(until_exit) as stop:
        if not study.run(world, stop):
            return _STOPPED
        faults: list[str] = world.broadcast(world.on_root(study.publish))
    if world.rank == 0:
        for fault in faults[:_FAULTS_SHOWN]:
            print(f"error: {fault}", file=sys.stderr)
    return _FAULT if faults else 0


def main(words: Sequence[str] | None = None) -> int:
    world = Communicator()
    try:
        world = Communicator.launched()
        return _run(_parse(words), world, until_exit=words is None)
    except InputError as error:
        if world.rank == 0:
            print(f"error: {error}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:  # This is a second Ctrl-C.
        world.abort(_STOPPED)
        return _STOPPED
    except Exception:
        import traceback

        traceback.print_exc()
        world.abort(_FAULT)  # The other ranks may be waiting for this one.
        return _FAULT


if __name__ == "__main__":
    sys.exit(main())

"""Write a problem as parts, DIR/0.toml, DIR/1.toml and so on, one for each agent. `solve --own`
solves them with each rank reading only its own."""

from __future__ import annotations

import argparse
import shlex
from pathlib import Path

from mpi_discsp.cli.problem_arguments import (
    add_owner_arguments,
    add_problem_arguments,
    check_owner_arguments,
    read_with_owners,
)
from mpi_discsp.cli.terminal import note
from mpi_discsp.errors import InputError
from mpi_discsp.formats.parts.writing import write_parts
from mpi_discsp.results.text.phrases import counted, plain


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    parser.add_argument("-o", "--output", required=True, metavar="DIR", help="the parts' folder")
    parser.add_argument(
        "--to",
        choices=("toml", "hdf5"),
        help="default: TOML, unless the problem is very large or TOML cannot state it",
    )
    parser.add_argument("--force", action="store_true", help="replace existing files")
    add_owner_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    check_owner_arguments(arguments)
    problem = read_with_owners(arguments)
    if problem.owner is None:
        raise InputError("the problem names no owners", "Add --agents N", arguments.problem[0])
    paths, notes = write_parts(problem, Path(arguments.output), arguments.to, arguments.force)
    for text in notes:
        note(text)
    pattern = shlex.quote(str(paths[0].with_stem("{rank}")))
    command = f"mpirun -n {len(paths)} mpi-discsp solve --own {pattern}"
    print(plain(f"Wrote {counted(len(paths), 'part')}. Solve with: {command}"))
    return 0

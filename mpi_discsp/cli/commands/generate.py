"""Make a random problem. The same parameters and seed give the same problem."""

from __future__ import annotations

import argparse
from dataclasses import fields

from mpi_discsp.experiments.generators import GENERATORS, Generator
from mpi_discsp.files import check_writable
from mpi_discsp.formats.writing import STANDARD_OUTPUT, WRITABLE, output_format, write_problem
from mpi_discsp.results.text.phrases import plain

_OTHER_SPELLINGS = {"coloring": ["colouring"], "colors": ["--colours"]}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    families = parser.add_subparsers(required=True, metavar="FAMILY")
    for name, family in GENERATORS.items():
        own = families.add_parser(
            name,
            aliases=_OTHER_SPELLINGS.get(name, []),
            help=family.__doc__,
            description=family.__doc__,
            allow_abbrev=False,
        )
        own.set_defaults(family=family)
        own.add_argument(
            "-o",
            "--output",
            default=STANDARD_OUTPUT,
            metavar="FILE",
            help="where to write (default: standard output)",
        )
        own.add_argument(
            "--to",
            "--format",
            metavar="FORMAT",
            help=f"one of {', '.join(WRITABLE)} (default: by the file's extension, or toml)",
        )
        own.add_argument("--force", action="store_true", help="replace an existing file")
        own.add_argument("--seed", type=int, default=0, metavar="S", help="(default: 0)")
        _add_parameters(own, family)


def _add_parameters(parser: argparse.ArgumentParser, family: type[Generator]) -> None:
    group = parser.add_argument_group("the problem")
    for declared in fields(family):
        kind, help = declared.metadata["kind"], declared.metadata["help"]
        flags = ["--" + declared.name.replace("_", "-"), *_OTHER_SPELLINGS.get(declared.name, [])]
        if kind is bool:
            group.add_argument(*flags, action="store_true", help=help)
            continue
        help += "" if declared.default is None else f" (default: {declared.default:g})"
        metavar = "N" if kind is int else "X"
        group.add_argument(*flags, type=kind, default=declared.default, metavar=metavar, help=help)


def run(arguments: argparse.Namespace) -> int:
    given = {field.name: getattr(arguments, field.name) for field in fields(arguments.family)}
    generator = arguments.family(**given)
    format = output_format(arguments.output, arguments.to)
    if arguments.output != STANDARD_OUTPUT:
        check_writable(arguments.output, arguments.force)
    problem = generator.generate(arguments.seed)
    write_problem(problem, arguments.output, format, arguments.force)
    if arguments.output != STANDARD_OUTPUT:
        sizes = f"{problem.size:,} variables, {len(problem.constraints):,} constraints"
        print(f"wrote {plain(arguments.output)}: {sizes}")
    return 0

"""XCSP3, XCSP 2.0 and 2.1, and FRODO's dialect. Only the part needed is imported. Internal."""

from __future__ import annotations

from mpi_discsp.errors import InputError
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.words import located, shown
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.problem import Problem


def read(source: Source, request: Request) -> Problem:
    """Return the problem in a file of any version."""
    from mpi_discsp.formats.xcsp.originals import Originals
    from mpi_discsp.formats.xcsp.posting import Poster
    from mpi_discsp.formats.xcsp.tree import parse

    def poster() -> Poster:
        return Poster(source.title, originals, len(source.data))

    with located(file=source.name):
        root, instruction = parse(source.text)
        if root.tag != "instance":
            cause = f"the outermost element is {shown(root.tag)}, not <instance>"
            raise InputError(cause, "Give an XCSP problem file", line=root.line)
        originals = Originals.read(instruction)
        second = any(child.tag in ("presentation", "domains") for child in root.children)
        with located(root.line):
            if second and root.attributes.get("format") != "XCSP3":
                from mpi_discsp.formats.xcsp import reader2

                return reader2.read_instance(root, poster, request)
            from mpi_discsp.formats.xcsp import reader3

            return reader3.read_instance(root, poster())


def write_xcsp3(problem: Problem) -> str:
    from mpi_discsp.formats.xcsp.writer3 import Xcsp3Writer

    return Xcsp3Writer(problem).text()


def write_frodo(problem: Problem) -> str:
    """Return XCSP 2.1 with agents. If the problem names no owners, each variable gets an agent."""
    from mpi_discsp.formats.xcsp.writer2 import FrodoWriter

    return FrodoWriter(problem).text()


def competition_lines(
    problem: Problem, status: str, values: IntArray | None, optimum: float | None = None
) -> str:
    """Return the XCSP3 competition's `s` line and any `v` lines, without a final newline."""
    from mpi_discsp.formats.xcsp.competition import answer

    return "\n".join(answer(problem, status, values, optimum))

"""A verdict as the XCSP3 competition's solvers print it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from mpi_discsp.formats.xcsp.identifiers import Identifiers
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.problem import Problem

_WORD = re.compile(r"[^\s<>&]+")


def answer(
    problem: Problem, status: str, values: IntArray | None, optimum: float | None
) -> Iterator[str]:
    """The status is satisfiable, unsatisfiable or unknown."""
    is_optimal = status == "satisfiable" and optimum is not None
    yield "s OPTIMUM FOUND" if is_optimal else f"s {status.upper()}"
    if status != "satisfiable" or values is None:
        return
    names = list(problem.variable_names)
    if not all(map(_is_word, names)):
        replaced = Identifiers().for_names(names, "x")
        names = [old if _is_word(old) else new for old, new in zip(names, replaced, strict=True)]
    labelled = all(isinstance(label, str) and _is_word(label) for label in problem.symbols)
    words = problem.labelled(values).values() if labelled else values.tolist()
    kind = 'type="solution"' if optimum is None else f'type="optimum" cost="{optimum}"'
    yield f"v <instantiation {kind}>"
    yield f"v   <list> {' '.join(names)} </list>"
    yield f"v   <values> {' '.join(map(str, words))} </values>"
    yield "v </instantiation>"


def _is_word(text: str) -> bool:
    return text.isprintable() and bool(_WORD.fullmatch(text))

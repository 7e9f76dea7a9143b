"""Decomposes constraints within the source problem, for a file format that cannot state them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

import numpy as np

from mpi_discsp.model.builder import ColumnBuilder
from mpi_discsp.model.constraints import Predicate
from mpi_discsp.model.lowering.additions import Additions
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.recognise import numbered


def spelt_out(problem: Problem, constraints: Iterable[int]) -> Problem:
    """Return a problem with pieces in place of some constraints, and with their hidden variables.

    Everything else keeps its number: a first piece takes its source's place, and others go last.
    """
    pieces, columns = Additions(problem), ColumnBuilder()
    order = list(range(len(problem.constraints)))
    names = list(problem.constraint_names) or [""] * len(order)
    for index in constraints:
        problem.constraints[index].decompose(pieces)
        for number, piece in enumerate(pieces.take() or [Predicate(1)], 1):
            if number == 1:
                order[index] = len(problem.constraints) + len(columns)
            else:
                order.append(len(problem.constraints) + len(columns))
                names.append(numbered(names[index], number))
            columns.append(piece)
    taken = set(problem.variable_names)
    fresh = (name for number in count(1) if (name := f"hidden{number}") not in taken)
    places = {
        domain: at for at, domain in enumerate(dict.fromkeys([*problem.domains, *pieces.domains]))
    }
    old = np.array([places[domain] for domain in problem.domains], np.int32)[problem.domain_of]
    return replace(
        problem,
        variable_names=[*problem.variable_names, *(next(fresh) for _ in pieces.domains)],
        domains=list(places),
        start=None,
        domain_of=np.append(old, [places[domain] for domain in pieces.domains]).astype(np.int32),
        constraints=problem.constraints.followed_by(columns.build()).take(
            np.array(order, np.int64)
        ),
        constraint_names=names if any(names) else (),
        owner=None
        if problem.owner is None
        else np.append(problem.owner, pieces.owners).astype(np.int32),
    )

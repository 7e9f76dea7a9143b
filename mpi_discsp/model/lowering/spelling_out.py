"""Decomposes constraints within the source problem, for a file format that cannot state them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

import numpy as np

from mpi_discsp.model.builder import ColumnBuilder
from mpi_discsp.model.constraints import Predicate
from mpi_discsp.model.lowering.additions import Additions
from mpi_discsp.model.problem import Problem, united_domains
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
    domains, (old, new) = united_domains(problem.domains, pieces.domains)
    all_columns = problem.constraints.followed_by(columns.build())
    owner = problem.owner
    if owner is not None:
        owner = np.append(owner, pieces.owners).astype(np.int32)
    return replace(
        problem,
        variable_names=[*problem.variable_names, *(next(fresh) for _ in pieces.domains)],
        domains=domains,
        start=None,
        domain_of=np.append(old[problem.domain_of], new),
        constraints=all_columns.take(np.array(order, np.int64)),
        constraint_names=names if any(names) else (),
        owner=owner,
    )

"""Moves a small problem to values that the kernels cannot hold, with code of its own."""

import random
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import ANY, Element, Kind, Linear, Predicate, Table
from mpi_discsp.model.constraints.global_base import Global
from mpi_discsp.model.constraints.lex import Lex
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Call, Op, Var

# Those just below a multiple of 10**9 give the domains of one problem different offsets.
DISTANCES = (10**9 - 1, 18 * 10**8, 2 * 10**9 - 2, -3 * 10**9 - 1, 2**32, -(10**12), 10**16 + 5)
INVARIANT = (Kind.NOT_EQUAL, Kind.DIFFERENCE, Kind.DISJUNCTION, Kind.ALL_DIFFERENT, Kind.CUMULATIVE)


def far_away(problem, seed):
    """The same problem at a distance, without the constraints that would overflow there."""
    rng, builder = random.Random(f"far {seed}"), ProblemBuilder()
    choices = rng.sample([0, *DISTANCES], 2) if rng.random() < 0.3 else [rng.choice(DISTANCES)]
    distances = [rng.choice(choices) for _ in range(problem.size)]
    for name in problem.agent_names:
        builder.agent(name)
    for x, by in enumerate(distances):
        domain = Domain.union((low + by, high + by) for low, high in problem.domain(x).intervals)
        builder.variable(problem.name(x), domain, problem.agent_names[problem.owner[x]])
    for constraint in problem.constraints:
        with suppress(InputError):
            builder.add(moved(constraint, distances))
    return builder.build()


def moved(constraint, distances):
    def back(expr):
        if isinstance(expr, Call):
            return Call(expr.op, tuple(map(back, expr.operands)))
        return Call(Op.SUB, (expr, distances[expr.index])) if isinstance(expr, Var) else expr

    def forth(leaf):
        return leaf if isinstance(leaf, Var) else leaf + own[0]

    own = [distances[x] for x in constraint.scope]
    match constraint:
        case Linear(_, coefficients, _, constant):
            total = sum(c * by for c, by in zip(coefficients, own, strict=True))
            return replace(constraint, constant=constant + total)
        case Table(_, rows):
            return replace(constraint, rows=np.where(rows == ANY, ANY, rows + np.array(own)))
        case Lex(rows):
            return replace(constraint, rows=tuple(tuple(map(back, row)) for row in rows))
        case Global():
            return constraint.with_terms(back)
        case Element(items, index, value, first) if len(set(own)) == 1:
            return Element(tuple(map(forth, items)), forth(index), forth(value), first + own[0])
    if constraint.kind in INVARIANT and len(set(own)) == 1:
        return constraint
    return Predicate(back(constraint.as_expression()))

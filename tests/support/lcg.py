"""Small problems, and a solver for a whole problem that needs no agent."""

import random

import numpy as np

from mpi_discsp.agent.constraints.encoding import NetworkEncoding
from mpi_discsp.agent.core.codes import ENDLESS
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.lcg.solver import Solver
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.view import Share, View
from tests.support.random_problems import PRIMITIVE_KINDS, constraint_with_variables, random_domain

FIRST_ORIGIN = 1


def small_problem(seed, kind, constraints):
    rng, builder = random.Random(seed), ProblemBuilder()
    for index in range(4):
        domain = Domain.between(0, 1) if kind == "clause" else random_domain(rng)
        builder.variable(f"x{index}", domain, "a")
    for _ in range(constraints):
        builder.add(
            constraint_with_variables(
                rng, builder, kind or rng.choice(PRIMITIVE_KINDS), [0, 1, 2, 3]
            )
        )
    return builder.build()


def solver_of(problem, bounded=(), tuning=None):
    network = Network(View(0, Share.whole(problem)))
    lows = np.array([problem.domain(x).low for x in range(problem.size)], np.int32)
    solver = Solver(network, lows, FIRST_ORIGIN, tuning or Tuning())
    for x in bounded:
        solver.variables.bounded_view(x)
    assert NetworkEncoding(solver).proceed(ENDLESS)
    solver.vsids.seed(np.zeros(problem.size))
    return solver


def values_of(solver):
    return [solver.variables.value(x) for x in range(solver.network.variables)]

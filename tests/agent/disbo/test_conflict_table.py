"""Incremental violations and gains against recomputation (the paper's Definition 8)."""

import random

import pytest

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.core.outbox import Outbox
from mpi_discsp.agent.disbo.conflict_table import ConflictTable
from mpi_discsp.agent.disbo.draws import Draws
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.view import Share, View
from tests.support.plain_algorithms import PlainBreakout
from tests.support.random_problems import PRIMITIVE_KINDS, constraint_with_variables, random_domain


def wide_domain(rng):
    """Too wide for a cell a value, with most values near enough to interact."""
    return Domain.union([(rng.randint(-6, 0), rng.randint(0, 7)), (200, 200 + rng.randint(0, 4))])


def problem_of(rng, kind, new_domain):
    builder = ProblemBuilder()
    for x in range(4):
        boolean = kind == "clause" and new_domain is not wide_domain
        builder.variable(f"x{x}", Domain.between(0, 1) if boolean else new_domain(rng), "a")
    for _ in range(5):
        builder.add(constraint_with_variables(rng, builder, kind, range(4)))
    return builder.build()


@pytest.mark.parametrize("graded", [False, True], ids=["unit", "graded"])
@pytest.mark.parametrize("new_domain", [random_domain, wide_domain], ids=["any", "wide"])
@pytest.mark.parametrize("kind", PRIMITIVE_KINDS)
def test_only_stale_variables_need_rating_again(kind, new_domain, graded):
    for seed in range(5):
        rng = random.Random(seed)
        problem = problem_of(rng, kind, new_domain)
        domains = [list(problem.domain(x)) for x in range(4)]
        plain = PlainBreakout(problem, [rng.choice(values) for values in domains], graded)
        network = Network(View(0, Share.whole(problem)))
        table = ConflictTable(network, Outbox(0, Vec()), Draws(0, False), graded)
        table.assignment[:] = plain.values
        table.survey()
        gains = [0] * 4
        for _ in range(8):
            while table.stale_private.size:
                x = table.next_of(table.stale_private)
                gains[x] = table.rate(x)
            assert sorted(table.violated.to_array()) == plain.violated(), seed
            assert gains == [plain.proposal(x)[0] for x in range(4)], seed
            assert table.heaviest == plain.weights.index(max(plain.weights)), seed
            change_both(rng, domains, plain, table)


def change_both(rng, domains, plain, table):
    if rng.random() < 0.3:
        plain.raise_weights(plain.violated())
        for c in plain.steps[-1]:
            table.raise_weight(c)
        return
    for x in rng.sample(range(4), rng.randint(1, 2)):
        plain.values[x] = rng.choice(domains[x])
        table.assign(x, plain.values[x])
    table.settle()

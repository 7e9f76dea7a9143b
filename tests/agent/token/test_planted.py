"""Problems with a planted solution are never refuted, however their variables are shared out."""

import random

from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import AllDifferent, Linear
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Op
from tests.support.network import run


def permutation(seed, size=12):
    """All agents see the all-different, but only some see the sums that move the bounds."""
    rng, builder = random.Random(seed), ProblemBuilder()
    planted = rng.sample(range(size), size)
    for x in range(size):
        builder.variable(f"x{x}", Domain.between(0, size - 1), f"a{x % 6}")
    builder.add(AllDifferent(tuple(range(size))))
    for _ in range(size * 2 // 3):
        scope = tuple(rng.sample(range(size), 3))
        builder.add(Linear(scope, (1, 1, 1), Op.EQ, sum(planted[x] for x in scope)))
    return builder.build()


def test_a_hall_set_may_rest_on_bounds_that_only_other_agents_use():
    for seed in range(30):
        assert run(permutation(seed), algorithm="disbt").status == "satisfiable", seed

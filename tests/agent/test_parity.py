"""Counts modulo 2, whose solutions are listed and compared with brute force."""

import random

from mpi_discsp import Model
from tests.support.network import ShuffledTransport, run
from tests.support.random_problems import solutions


def parities(seed):
    rng, model = random.Random(seed), Model()
    domains = [range(2)] * 4 + [range(3), range(-1, 1), range(1, 2)]
    names = [
        model.variable(f"x{i}", rng.choice(domains), agent=f"a{rng.randrange(3)}") for i in range(7)
    ]

    def test():
        forms = rng.choices(
            ["{}", "{}", "({} != 0)", "({} == 1)", "({} == 7)"], k=rng.randint(2, 5)
        )
        total = " + ".join(form.format(rng.choice(names)) for form in forms)
        return f"(({total}) % 2 {rng.choice(['==', '!='])} {rng.choice([0, 1, 1, 2])})"

    for form in rng.choices(["{}", "{} or not {}", "x0 == {}", "{} != {}"], k=3):
        model.require(form.format(test(), test()))
    return model.problem()


def test_parities_keep_exactly_their_solutions():
    counts = []
    for seed in range(80):
        problem = parities(seed)
        listed = run(problem, ShuffledTransport(seed), solutions="all", breakouts=0).solutions
        assert sorted(listed[:].tolist()) == sorted(map(list, solutions(problem))), seed
        counts.append(len(listed))
    assert min(counts) == 0 and sum(map(bool, counts)) > 30

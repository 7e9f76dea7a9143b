"""The check that stands between the search and the user."""

import random

import numpy as np
import pytest

from mpi_discsp.agent.controller import PhaseController
from mpi_discsp.model import check
from mpi_discsp.model.domain import Domain
from tests.support.agent_graphs import colouring
from tests.support.network import run
from tests.support.random_problems import KINDS, random_problem, solutions


@pytest.mark.parametrize("kind", KINDS)
def test_a_corrupted_solution_is_rejected_for_just_what_it_violates(kind):
    rejected = 0
    for seed in range(2000):
        if seed >= 40 and rejected:  # Few random problems of some kinds have a solution.
            break
        rng, problem = random.Random(seed), random_problem(seed, [kind], size=4)
        if (solution := next(solutions(problem), None)) is None:
            continue
        assert not len(check.violated(problem.constraints, np.array(solution)))
        for x in range(problem.size):
            values = [*solution[:x], rng.choice(list(problem.domain(x))), *solution[x + 1 :]]
            broken = [i for i, c in enumerate(problem.constraints) if not c.holds(values)]
            assert check.violated(problem.constraints, np.array(values)).tolist() == broken
            rejected += bool(broken)
    assert rejected


def test_values_outside_a_domain_or_in_its_gaps_are_rejected():
    domains, values = [Domain.of([0, 1, 5]), Domain.between(1, 0)], np.array([-1, 0, 3, 5, 6, 0])
    outside = check.outside_domains(domains, np.array([0, 0, 0, 0, 0, 1]), values)
    assert outside.tolist() == [0, 2, 4, 5]


def test_a_wrong_solution_from_the_agents_is_never_reported(monkeypatch):
    finish = PhaseController._finish

    def corrupt(controller, result):
        controller.context.assignment[:] = 0
        finish(controller, result)

    monkeypatch.setattr(PhaseController, "_finish", corrupt)
    with pytest.raises(RuntimeError, match="fails the check"):
        run(colouring([(0, 1)], 2, [0, 1]), algorithm="disbt", preset="paper")

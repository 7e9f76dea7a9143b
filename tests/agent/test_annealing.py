"""The annealing's proposals, the counting bound, and the makespans that they lead to."""

import random
from dataclasses import replace

import numpy as np

from mpi_discsp import Model
from mpi_discsp.agent.annealing.schedules import ScheduleAnnealing
from mpi_discsp.agent.annealing.tables import TableAnnealing
from mpi_discsp.model.check import violated
from mpi_discsp.model.objective.factors import factors_of
from mpi_discsp.model.objective.objective import cost_of
from mpi_discsp.model.partition.owners import with_owners
from mpi_discsp.model.scheduling.project import Project
from mpi_discsp.model.view import Share
from tests.support.network import run
from tests.support.optima import least_cost, problem_with_objective
from tests.support.random_problems import solutions


def project(seed, size, horizon):
    """It has modes, lags of both signs, time windows, closures and a supply."""
    rng, model, modes = random.Random(seed), Model(horizon=horizon), {}
    for task in map("t{}".format, range(size)):
        durations = rng.choice([1, 2, 3, 0, [1, 2], [3, 1]])
        model.task(task, durations)
        for before in rng.sample(list(modes), min(len(modes), rng.randint(0, 1))):
            model.precedence(before, task, lag=rng.choice([0, 0, 1, -2]))
        if rng.random() < 0.2:
            model.release(task, rng.randint(1, 3))
        if rng.random() < 0.1:
            model.deadline(task, horizon // 2 + 2)
        modes[task] = 1 if isinstance(durations, int) else 2

    def demands(most):
        rows = {task: rng.choices(range(most + 1), k=count) for task, count in modes.items()}
        return {task: row if len(row) > 1 else row[0] for task, row in rows.items()}

    model.resource("crane", demands(1), unavailable=[(2, 3)] * rng.randint(0, 1))
    model.resource("crew", demands(3), capacity=3)
    model.resource("fuel", demands(2), capacity=size + 1, renewable=False)
    model.minimize("makespan")
    return model.problem()


def test_the_counting_bound_holds_and_the_optimum_is_found():
    tight = 0
    for seed in range(60):
        problem = project(seed, 3, 6)
        least, bound = least_cost(problem), Project.of(problem).least_makespan()
        assert bound <= least and run(problem).score.value == (None if least == np.inf else least)
        tight += bound == least
    assert tight > 5


def test_every_proposal_is_a_shorter_solution():
    proposals = 0
    for seed in range(40):
        problem = project(seed, 25, 100)
        first = run(replace(problem, objective=None))
        if first.status != "satisfiable" or not (plain := Project.of(problem)).is_whole:
            continue
        annealing, values = (
            ScheduleAnnealing(plain, np.arange(problem.size), 0, seed),
            first.values.copy(),
        )
        annealing.compare_with(values)
        for _ in range(200):
            annealing.step()
            if annealing.has_proposal:
                before, rows = cost_of(problem, values), annealing.take_proposal()
                values[rows[:, 0]], proposals = rows[:, 1], proposals + 1
                assert not len(violated(problem.constraints, values))
                assert cost_of(problem, values) < before
    assert proposals > 30


def test_a_plan_with_any_other_rule_is_left_to_the_search():
    model = Model(horizon=9)
    for task in "ab":
        model.task(task, 2)
    assert Project.of(model.problem()).is_whole
    model.require("a + b == 3")
    assert not Project.of(model.problem()).is_whole


def test_annealing_on_tables_proposes_only_better_solutions_and_reaches_the_optimum():
    reached = 0
    for seed in range(2, 160, 2):
        problem = with_owners(replace(problem_with_objective(seed), owner=None), 1, "blocks")
        factors, found = factors_of(problem), [*map(np.array, solutions(problem))]
        if not (factors and factors.by_agent and found):
            continue
        annealing = TableAnnealing(factors.by_agent[0], Share.whole(problem), problem.size, seed)
        values = max(found, key=lambda values: cost_of(problem, values))
        annealing.compare_with(values)
        for _ in range(300):
            annealing.step()
            if annealing.has_proposal:
                before, values = cost_of(problem, values), annealing.take_proposal()[:, 1]
                assert not len(violated(problem.constraints, values))
                assert cost_of(problem, values) < before
        reached += cost_of(problem, values) == least_cost(problem)
    assert reached >= 5

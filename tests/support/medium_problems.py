"""Seeded problems near their phase transitions, too large for brute force, and CP-SAT to judge
them.

`python -m tests.support.medium_problems FIRST COUNT` runs more seeds than the test suite does.
"""

import itertools
import random
import sys

import numpy as np

from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import (
    Clause,
    Cumulative,
    Difference,
    Disjunction,
    NotEqual,
    Table,
)
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.subproblem import subproblem
from tests.support.network import ShuffledTransport, run


def _colouring(rng, builder, new):
    vertices = [new(0, 4) for _ in range(40)]
    for x, y in rng.sample(list(itertools.combinations(vertices, 2)), rng.randint(215, 245)):
        builder.add(NotEqual(x, y))


def _clauses(rng, builder, new):
    variables = [new(0, 1) for _ in range(70)]
    for _ in range(300):
        builder.add(Clause(tuple(rng.sample(variables, 3)), tuple(rng.choices((0, 1), k=3))))


def _tables(rng, builder, new):
    variables, pairs = [new(0, 5) for _ in range(18)], list(itertools.product(range(6), repeat=2))
    for scope in rng.sample(list(itertools.combinations(variables, 2)), 78):
        builder.add(Table(scope, np.array(rng.sample(pairs, 12)), False))


def _job_shop(rng, builder, new):
    machines, horizon = [[] for _ in range(6)], rng.randint(135, 160)
    for _ in range(8):
        previous = None
        for machine in rng.sample(machines, 6):
            duration = rng.randint(3, 24)
            task = new(0, horizon - duration)
            for other, length in machine:
                builder.add(Disjunction(other, task, length, duration))
            if previous:
                builder.add(Difference(previous[0], task, previous[1]))
            previous = task, duration
            machine.append(previous)


def _project(rng, builder, new):
    durations, horizon = [rng.randint(1, 7) for _ in range(14)], rng.randint(22, 30)
    starts = [new(0, horizon - duration) for duration in durations]
    for x, y in rng.sample(list(itertools.combinations(starts, 2)), 9):
        builder.add(Difference(x, y, durations[x]))
    for _ in range(3):
        users = rng.sample(starts, 11)
        demands = tuple(rng.randint(1, 6) for _ in users)
        builder.add(Cumulative(tuple(users), tuple(durations[x] for x in users), demands, 9))


def medium_problem(seed):
    """In some, one agent owns most variables, so that many are private."""
    rng, builder = random.Random(seed), ProblemBuilder()
    agents, lopsided = rng.choice([2, 3, 5, 20]), rng.choice([0, 0.9])

    def new(low, high):
        owner = 0 if rng.random() < lopsided else rng.randrange(agents)
        return builder.variable(
            f"x{len(builder.variables)}", Domain.between(low, high), f"a{owner}"
        )

    (_colouring, _clauses, _tables, _job_shop, _project)[seed % 5](rng, builder, new)
    return builder.build()


def peer_finds_solution(problem):
    return peer_optimum(problem) is not None


def peer_optimum(problem, weights=()):
    """Return the least weighted sum of the first variables, or None if there is no solution."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    x = [
        model.new_int_var(problem.domain(i).low, problem.domain(i).high, "")
        for i in range(problem.size)
    ]
    for c in problem.constraints:
        if isinstance(c, NotEqual):
            model.add(x[c.x] != x[c.y])
        elif isinstance(c, Difference):
            model.add(x[c.before] + c.gap <= x[c.after])
        elif isinstance(c, Clause):
            model.add_forbidden_assignments([x[i] for i in c.scope], [[1 - w for w in c.wanted]])
        elif isinstance(c, Table):
            model.add_forbidden_assignments([x[i] for i in c.scope], c.rows.tolist())
        elif isinstance(c, Disjunction):
            first = model.new_bool_var("")
            model.add(x[c.x] + c.x_gap <= x[c.y]).only_enforce_if(first)
            model.add(x[c.y] + c.y_gap <= x[c.x]).only_enforce_if(~first)
        else:
            spans = [model.new_fixed_size_interval_var(x[i], d, "") for i, d, _ in c.tasks()]
            model.add_cumulative(spans, c.demands, c.capacity)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    if weights:
        model.minimize(sum(weight * x[i] for i, weight in enumerate(weights)))
    return None if solver.solve(model) == cp_model.INFEASIBLE else round(solver.objective_value)


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    refuted = 0
    for seed in range(first, first + count):
        problem = medium_problem(seed)
        options = random.Random(seed).choice([{}, {}, {"tokens": 2}, {"tokens": 3}, {"copies": 4}])
        tuning = Tuning(settling_hops=4 ** (seed % 7), round_effort=2**14)
        outcome = run(problem, ShuffledTransport(seed), tuning=tuning, seed=seed, **options)
        assert outcome.status != "unknown", seed
        for core in outcome.cores:  # a solution has been checked by the run itself
            assert not peer_finds_solution(subproblem(problem, core.variables, core.constraints)), (
                seed
            )
            refuted += 1
    print(count - refuted, "solved,", refuted, "refuted")

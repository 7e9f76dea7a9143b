"""Seeded problems with objectives and prices, and brute force to judge optima and relaxations by.

`python -m tests.support.optima FIRST COUNT` runs many more seeds than the test suite does.
"""

import faulthandler
import itertools
import math
import random
import sys
from dataclasses import replace

import numpy as np

from mpi_discsp import Model
from mpi_discsp.errors import InputError
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Op, Var, call
from mpi_discsp.model.objective.building import ObjectiveBuilder
from mpi_discsp.model.objective.objective import COLORS, FIRM, Objective, cost_of
from tests.support.fuzz import random_tuning
from tests.support.network import ShuffledTransport, fingerprint, run
from tests.support.random_problems import (
    KINDS,
    random_colouring,
    random_constraint,
    random_number,
    random_problem,
    solutions,
)

WEIGHTS = ([1], [1, 2, 3, 7], [0.5, 0.25, 1.125], [1, 10**10 + 1], [1 / 3, math.pi])


def with_costs(problem, rng):
    """Add amounts, soft constraints of any kind, tables, or the greatest of some expressions."""
    builder, variables = ProblemBuilder.with_variables_of(problem), list(range(problem.size))
    for constraint in problem.constraints if rng.random() < 0.8 else ():
        if rng.random() < 0.5:
            builder.add(constraint)
    costs, weights = ObjectiveBuilder(builder), rng.choice(WEIGHTS)
    costs.state("objective", maximize := rng.random() < 0.3)
    sorts = rng.sample(["linear", "amount", "penalty", "table", "extreme"], rng.randint(1, 3))
    for sort in rng.choices(sorts, k=rng.randint(1, 2 * problem.size)):
        if sort == "linear":
            costs.amount(
                Var(rng.choice(variables)), factor=rng.choice([1, -1]) * rng.choice(weights)
            )
        elif sort == "amount":
            costs.amount(random_number(rng, variables, 2), factor=rng.choice(weights))
        elif sort == "penalty":
            constraint = random_constraint(rng, builder, rng.choice(KINDS), variables)
            costs.penalty(constraint, rng.choice(weights))
        elif sort == "table":
            scope = rng.choices(variables, k=rng.randint(1, 3))
            rows = [
                row for row in itertools.product(*map(problem.domain, scope)) if rng.random() < 0.7
            ]
            listed = rng.choices(
                [0, *weights, -weights[-1], *[math.inf] * (rng.random() < 0.2)], k=len(rows)
            )
            costs.table(
                scope,
                np.array(rows, np.int64).reshape(-1, len(scope)),
                listed,
                rng.choice(weights),
                "",
            )
        else:
            parts = (random_number(rng, variables, 1) for _ in range(3))
            costs.expression(call(Op.MIN if maximize else Op.MAX, *parts))
    return replace(
        costs.attached(builder.build()), owner=problem.owner, agent_names=problem.agent_names
    )


def random_schedule(rng):
    model, tasks = Model(horizon=6), [f"t{number}" for number in range(rng.randint(2, 4))]
    agents = rng.choice([1, 3])
    for task in tasks:
        durations = rng.choice([1, 2, 2, 3, [1, 3]])
        model.task(task, durations, agent=f"a{rng.randrange(agents)}", optional=rng.random() < 0.1)
    for pair in itertools.permutations(tasks, 2):
        if rng.random() < 0.12:
            model.precedence(*pair, lag=rng.choice([0, 0, 1, -2]))
    model.resource(
        "crane", rng.sample(tasks, rng.randint(2, len(tasks))), capacity=rng.randint(1, 2)
    )
    model.minimize("makespan")
    if rng.random() < 0.4:
        model.require(f"start(t0) >= {rng.randint(1, 4)}", weight=rng.choice([1, 2.5]))
    return model.problem()


def tables(seed, size, agents):
    """A ring with chords of cost tables on three values, in blocks by agent."""
    rng, builder = random.Random(seed), ProblemBuilder()
    for x in range(size):
        builder.variable(f"x{x}", Domain.between(0, 2), f"a{x * agents // size}")
    costs, rows = (
        ObjectiveBuilder(builder),
        np.array([*itertools.product(range(3), repeat=2)]),
    )
    for x, step in itertools.product(range(size), (1, 2)):
        costs.table([x, (x + step) % size], rows, rng.choices(range(50), k=9), 0, "")
    return costs.attached(builder.build())


def problem_with_objective(seed):
    rng = random.Random(f"objective {seed}")
    if seed % 8 == 0:
        return random_schedule(rng)
    if seed % 8 == 1:
        graph = random_colouring(seed, 6, rng.randint(0, 13), 4, rng.randint(1, 4))
        return replace(graph, objective=Objective(COLORS, measure=COLORS))
    while True:
        try:
            return with_costs(random_problem(seed, size=rng.randint(2, 6)), rng)
        except InputError:  # The costs are too large.
            pass


def with_prices(problem, seed):
    rng = random.Random(f"prices {seed}")
    prices = {c: rng.choice([FIRM, 1, 1, 2, 5]) for c in range(len(problem.constraints))}
    return replace(problem, prices=prices | problem.prices)


def optimising_options(seed):
    rng = random.Random(f"options {seed}")
    tuning = random_tuning(seed)._replace(
        first_pass=rng.choice([(1, 1), (4, 2), (2**12, 2**8)]),
        first_passes=rng.choice([0, 1, 4]),
        max_passes=rng.choice([0, 3, 7]),
    )
    return {
        "algorithm": rng.choice(["disbobt", "disbobt", "disbobt", "disbt"]),
        "breakouts": rng.choice(["auto", "auto", "auto", 0, 3]),
        "detection": rng.choice(["piggyback", "piggyback", "flood", "tree"]),
        "copies": rng.choice([1, 1, 2, 3, 5]),
        "seed": seed,
        "tuning": tuning,
    }


def least_cost(problem, constraints=None):
    """It is infinite if there is no solution, under all the constraints or only some."""
    if constraints is not None:
        problem = replace(
            problem, constraints=problem.constraints.take(np.array(sorted(constraints), np.int64))
        )
    costs = (
        cost_of(problem, np.array(values)) if problem.objective else 0
        for values in solutions(problem)
    )
    return min(costs, default=math.inf)


def assert_optimal(problem, outcome):
    least, objective, score = least_cost(problem), problem.objective, outcome.score
    if least == math.inf:
        assert (outcome.status, score.value) == ("unsatisfiable", None)
        return
    assert outcome.status == "satisfiable"
    assert all(constraint.holds(outcome.values.tolist()) for constraint in problem.constraints)
    cost = cost_of(problem, outcome.values)
    assert score.value == objective.shown(cost)
    if not score.optimal:
        assert outcome.stopped_by == "precision"
        assert score.bound * objective.sign <= least <= cost
        assert cost - score.bound * objective.sign < 1e-6 * max(abs(cost), 1e10)
        return
    assert score.bound == score.value
    assert (cost - least) / objective.unit <= score.tolerance
    assert objective.decimals or not score.tolerance


def assert_blamed(problem, outcome, cost):
    """With the firm constraints, each core allows nothing below a cost, and has none to spare."""
    firm = set(problem.firm.tolist())
    assert outcome.cores
    for core in outcome.cores:
        blamed = set(core.constraints.tolist())
        assert not blamed & firm and (core.minimal or not len(core.variables))
        assert least_cost(problem, blamed | firm) >= cost
        if core.minimal and not any(problem.constraints[c].divisible for c in blamed):
            assert all(least_cost(problem, blamed - {c} | firm) < cost for c in blamed)
    if (
        outcome.options.smallest
        and outcome.cores[0].smallest
        and (size := len(outcome.cores[0].constraints))
    ):
        others = set(range(len(problem.constraints))) - firm
        fewer = itertools.islice(itertools.combinations(others, size - 1), 30)
        assert all(least_cost(problem, firm.union(some)) < cost for some in fewer)


def optimising_fingerprints():
    """Those of small problems with an objective, under random options."""
    return [
        fingerprint(run(problem_with_objective(seed), **optimising_options(seed)))
        for seed in range(12)
    ]


def try_optimising(seed):
    problem, options = problem_with_objective(seed), optimising_options(seed)
    if seed % 3 == 0:
        problem = with_prices(problem, seed) if seed % 2 else problem
        options |= {"explain": True}
    transport = ShuffledTransport(seed)
    outcome = run(problem, transport, **options)
    assert_optimal(problem, outcome)
    assert outcome.messages == transport.messages
    assert not outcome.state
    assert fingerprint(outcome) == fingerprint(run(problem, **options))
    if seed % 3 == 0 and outcome.score.optimal and not outcome.score.tolerance:
        assert_blamed(problem, outcome, least_cost(problem))
    return outcome.status


def least_given_up(problem):
    def price(values):
        broken = [problem.prices[c] for c, it in enumerate(constraints) if not it.holds(values)]
        return math.inf if FIRM in broken else sum(broken)

    constraints = list(problem.constraints)
    return min(map(price, itertools.product(*map(problem.domain, range(problem.size)))))


def try_relaxing(seed):
    problem = with_prices(random_problem(seed, size=2 + seed % 4), seed)
    options = optimising_options(seed) | {"relax": True}
    options |= [{}, {"explain": True}, {"cores": 3}, {"smallest": True}][seed // 4 % 4]
    outcome, least = run(problem, ShuffledTransport(seed), **options), least_given_up(problem)
    assert outcome.status == ("unsatisfiable" if least else "satisfiable")
    assert outcome.is_decided and outcome.is_relaxed == (0 < least < math.inf)
    if outcome.is_relaxed:
        values, prices = outcome.values.tolist(), [problem.prices[c] for c in outcome.violated]
        broken = [c for c, it in enumerate(problem.constraints) if not it.holds(values)]
        assert outcome.violated.tolist() == broken and FIRM not in prices
        assert (outcome.score.value, outcome.score.optimal, sum(prices)) == (least, True, least)
    if least and outcome.options.explain:
        assert_blamed(problem, outcome, math.inf)
    return outcome.is_relaxed


def try_in_parts(seed):
    """Stop after every few messages, and resume, perhaps with other copies."""
    rng, options = random.Random(seed), optimising_options(seed)
    if seed % 4:
        problem, options = problem_with_objective(seed), options | {"explain": seed % 3 == 0}
    else:
        problem, options = (
            with_prices(random_problem(seed, size=5), seed),
            options | {"relax": True},
        )
    state, limit, values = None, 0, []
    for part in itertools.count(1):
        limit += rng.randint(1, 10 * part * part)
        options["copies"] = rng.choice([options["copies"], 1, 2])
        outcome = run(problem, ShuffledTransport(seed), state=state, max_messages=limit, **options)
        assert outcome.messages <= limit
        if outcome.score and outcome.score.value is not None:
            values.append(outcome.score.value * (-1 if outcome.score.sense == "maximize" else 1))
        if not (state := outcome.state):
            break
    assert all(
        later <= earlier + 1e-3 * abs(earlier) for earlier, later in itertools.pairwise(values)
    )
    if seed % 4:
        assert_optimal(problem, outcome)
    elif outcome.is_relaxed:
        assert (outcome.score.value, outcome.score.optimal) == (least_given_up(problem), True)
    else:
        assert least_given_up(problem) in (0, math.inf)
    return part


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:3])
    for seed in range(first, first + count):
        for attempt in (try_optimising, try_relaxing, try_in_parts):
            faulthandler.dump_traceback_later(120, exit=True)
            try:
                attempt(seed)
            except BaseException:
                print(attempt.__name__, seed, optimising_options(seed))
                raise
    print(f"{count} seeds agree with brute force")

"""Precedences at linear cost, and schedules in which no task could start earlier on its own."""

import random

import pytest

from mpi_discsp import Model
from tests.support.formats import constraint_names
from tests.support.network import ShuffledTransport, assert_right, fingerprint, run

AGENTS = pytest.mark.parametrize("agents", [1, 4])


def chain(length, agents, deadline=None, loop=0):
    """Tasks of length 2 in a row, declared in no order. The first so many may form a cycle."""
    model = Model(horizon=5000 * length)
    for task in random.Random(0).sample(range(length), length):
        model.task(f"t{task}", 2, agent=f"a{task * agents // length}")
    for task in range(1, length):
        model.precedence(f"t{task - 1}", f"t{task}", name=f"to {task}")
    if loop:
        model.precedence(f"t{loop - 1}", "t0", name="to 0")
    if deadline:
        model.deadline(f"t{length - 1}", deadline)
    return model.problem()


def checks(outcome):
    return outcome.counters["checks"].sum()


@AGENTS
@pytest.mark.parametrize(("spare", "status"), [(0, "satisfiable"), (-1, "unsatisfiable")])
def test_the_search_takes_a_chain_in_linear_work(agents, spare, status):
    short, long = (run(chain(n, agents, 2 * n + spare), algorithm="disbt") for n in (1200, 4800))
    assert short.status == long.status == status
    assert checks(long) < 6 * checks(short)


@AGENTS
@pytest.mark.parametrize("loop", [3, 300, 1000])
def test_a_cycle_is_refuted_without_laps_and_is_its_own_core(agents, loop):
    problem = chain(1000, agents, loop=loop)
    outcome, names = run(problem, algorithm="disbt"), constraint_names(problem)
    assert outcome.status == "unsatisfiable" and checks(outcome) < 200 * problem.size
    assert {names[c] for c in outcome.cores[0].constraints} == {f"to {t}" for t in range(loop)}


def random_plan(seed):
    """With lags either way, releases, deadlines, resources and a rule of the user's own."""
    rng, model = random.Random(seed), Model(horizon=14)
    agents = rng.randint(1, 4)
    tasks = [
        model.task(f"t{i}", rng.randint(1, 3), agent=f"a{rng.randrange(agents)}") for i in range(5)
    ]
    for _ in range(rng.randint(0, 4)):
        model.precedence(*sorted(rng.sample(tasks, 2)), lag=rng.randint(0, 2))
    if rng.random() < 0.4:
        model.precedence(*rng.sample(tasks, 2), lag=-6)
    model.release(rng.choice(tasks), rng.randint(0, 5))
    model.deadline(rng.choice(tasks), rng.randint(3, 9))
    model.resource("crew", {task: rng.randint(1, 3) for task in rng.sample(tasks, 4)}, capacity=3)
    first, second = rng.sample(tasks, 2)
    model.require(rng.choice([f"{first} % 3 == 1", f"{first} + {second} >= 7", f"{first} != 0"]))
    return model.problem()


def could_start_earlier(problem, values, task):
    trials = ([*values[:task], start, *values[task + 1 :]] for start in range(values[task]))
    return any(
        trial[task] in problem.domain(task) and all(c.holds(trial) for c in problem.constraints)
        for trial in trials
    )


@pytest.mark.parametrize("options", [{}, {"breakouts": 3}, {"algorithm": "disbt"}], ids=str)
def test_no_task_could_start_earlier_on_its_own(options):
    solved = 0
    for seed in range(60):
        problem, transport = random_plan(seed), ShuffledTransport(seed)
        outcome = run(problem, transport, seed=seed, **options)
        assert_right(problem, outcome)
        assert outcome.messages == transport.messages
        assert fingerprint(outcome) == fingerprint(run(problem, seed=seed, **options))
        if outcome.status == "satisfiable":
            solved += 1
            values = outcome.values.tolist()
            assert not any(could_start_earlier(problem, values, t) for t in range(5)), seed
    assert solved > 30


def test_the_papers_preset_leaves_tasks_where_it_finds_them():
    model = Model(horizon=1000)
    model.task("alone", 5)
    assert run(model.problem()).values.tolist() == [0]
    assert run(model.problem(), preset="paper").values.tolist() != [0]

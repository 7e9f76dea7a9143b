"""Splits seeded problems, solves the parts, merges the runs, and judges that by brute force.

`mpirun -n 3 python -m tests.support.parts FOLDER FIRST COUNT` runs any number of seeds.
"""

import faulthandler
import math
import random
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from mpi_discsp import Model, load_run
from mpi_discsp.formats.writing import write_problem
from mpi_discsp.model.objective.objective import FIRM
from mpi_discsp.results.run_file.run import outcome_of
from mpi_discsp.runtime.mpi.communicator import Communicator
from tests.support import cores, optima
from tests.support.commands import command
from tests.support.random_problems import random_problem, solutions


def with_symbols(rng):
    """Some labels are private, and two parties may have the same one."""
    model, labels = Model(), ["red", "green", "blue", "grey", 2.5, 7]
    names = [f"x{number}" for number in range(6)]
    domains = {name: [*rng.sample(labels[:4], 2), rng.choice(labels[:5])] for name in names}
    for number, name in enumerate(names):
        model.variable(name, domains[name], agent=f"a{number % 3}")
    model.variable("on", [True, False], agent="a1")
    for _ in range(rng.randint(1, 7)):
        x, y = rng.sample(names, 2)
        test = f"{x} {rng.choice(['==', '!='])} {rng.choice(domains[x])!r}"
        model.require(rng.choice([f"{x} == {y}", f"{x} != {y}", test, f"{test} or on"]))
    return model.problem()


def with_resources(rng):
    """Tasks have modes, and share resources of every sort."""
    model, tasks = Model(horizon=4), [f"t{number}" for number in range(3)]
    modes = {task: rng.choice([1, 1, 2]) for task in tasks}
    for task in tasks:
        durations = rng.choices([0, 1, 2, 3], k=modes[task])
        durations = durations if modes[task] > 1 else durations[0]
        model.task(task, durations, agent=f"a{rng.randrange(3)}", optional=rng.random() < 0.2)
    for _ in range(rng.randint(0, 2)):
        model.precedence(*rng.sample(tasks, 2), lag=rng.choice([0, 1, -1]))
    for name in ("crane", "fuel", "crew")[: rng.randint(1, 3)]:
        needs = {
            t: rng.choices([0, 1, 1, 2], k=modes[t]) for t in rng.sample(tasks, rng.randint(2, 3))
        }
        times = [(1, 2)] if name == "crew" else []
        model.resource(
            name, needs, capacity=rng.randint(1, 3), renewable=name != "fuel", unavailable=times
        )
    if rng.random() < 0.5:
        model.require(f"{rng.choice(['t0', 'end(t0)'])} != t1 + 1")
    if rng.random() < 0.5:
        model.minimize("makespan")
    return model.problem()


def case(seed, parties):
    """Return a problem with so many agents, and options for it."""
    rng, sort = random.Random(f"parts {seed}"), seed % 7
    if sort < 2:
        problem = optima.problem_with_objective(seed // 7 * 2 + sort)
    elif sort < 4:
        problem = (
            random_problem(seed, size=rng.randint(2, 5))
            if sort == 2
            else cores.tangled_problem(seed)
        )
    else:
        problem = with_symbols(rng) if sort == 4 else with_resources(rng)
    if rng.random() < 0.3:
        prices = optima.with_prices(problem, seed).prices
        same = dict.fromkeys(prices, rng.choice([FIRM, 2]))
        problem = replace(problem, prices=rng.choice([prices, same | problem.prices]))
    names = [f"party {number}" for number in range(parties)]
    problem = replace(problem, owner=problem.owner % parties, agent_names=names)
    words = rng.choice([[], ["--explain"], ["--explain"], ["--cores", 3], ["--smallest"]])
    words += rng.choice([[], ["--breakouts", 0], ["--breakouts", 3], ["--algorithm", "disbt"]])
    if sort in (2, 4, 5) and rng.random() < 0.5:
        words.append("--relax")
    elif not problem.objective and sort != 3 and rng.random() < 0.4:
        words += ["--preset", "paper"]
    elif sort in (2, 4) and rng.random() < 0.7:
        words += ["--solutions", "all"]
    return problem, [*words, "--seed", seed]


def succeeded(*words):
    ended = command(*words)
    assert ended.status == 0, (words, ended)
    return ended


def solve_in_parts(folder, seed, words, world):
    """Some runs are stopped again and again. Returns the last answer, which rank 0 has."""
    rng, runs = random.Random(seed), folder / "run{rank}.h5"
    to = ["--to", "hdf5"] if rng.random() < 0.25 else []
    succeeded("split", folder / "whole.h5", "-o", folder / "parts", *to)
    parts = next((folder / "parts").glob("0.*")).with_stem("{rank}")
    limit = rng.choice([10**9, 10**9, rng.randint(0, 20)])
    ended = command("solve", "--own", parts, "-o", runs, "--json", "--max-messages", limit, *words)
    while world.broadcast(world.rank or is_paused(ended)):
        limit += rng.randint(1, 20 + limit)
        ended = command("resume", runs, "--json", "--max-messages", limit)
    assert ended.status in (0, 3), ended
    return ended


def is_paused(ended):
    return ended.status != 2 and ended.answer["stopped_by"] == "messages"


def judge(problem, folder, answer):
    with load_run(folder / "merged.h5") as run:
        merged, outcome = run.problem, outcome_of(run)
        assert (run.weights_at(run.breakouts) == run.weights).all()
        assert run.traffic["messages"].sum() == run.messages == answer["messages"]
        if run.solutions is not None and not problem.objective:
            listed = [frozenset(solution.items()) for solution in run.solutions]
            assert (set(listed), run.all_found) == (all_solutions(problem), True)
            assert len(set(listed)) == len(listed) == len(answer["solutions"])
        assert len(set(run.order.tolist())) == len(run.order)
    assert outcome.status == answer["status"] and merged.part is None
    assert all_solutions(merged) == all_solutions(problem)
    if problem.objective and not outcome.options.relax:
        values = [
            p.objective.sign * optima.least_cost(p) / p.objective.unit for p in (problem, merged)
        ]
        assert math.isclose(*values, rel_tol=1e-8, abs_tol=1e-6), values
    if outcome.is_relaxed:
        assert outcome.score.optimal and outcome.score.value == sum(
            merged.prices.get(c, 1) for c in outcome.violated.tolist()
        )
        if not merged.schedule:
            prices = {c: merged.prices.get(c, 1) for c in range(len(merged.constraints))}
            assert outcome.score.value == optima.least_given_up(replace(merged, prices=prices))
    elif merged.objective and not (outcome.options.relax and outcome.status == "unsatisfiable"):
        optima.assert_optimal(merged, outcome)
    assert outcome.status == ("satisfiable" if all_solutions(problem) else "unsatisfiable")
    if outcome.status == "unsatisfiable" and not len(merged.firm):
        assert not any(cores.solvable(merged, c.variables, c.constraints) for c in outcome.cores)
    is_exact = outcome.status == "unsatisfiable" or (
        outcome.score and outcome.score.optimal and not outcome.score.tolerance
    )
    if outcome.options.explain and is_exact:
        optima.assert_blamed(merged, outcome, optima.least_cost(merged))


def all_solutions(problem):
    found = (problem.labelled(np.array(values)) for values in solutions(problem))
    return {frozenset(solution.items()) for solution in found}


def try_parts(folder, seed, world):
    problem, words = case(seed, world.size)
    world.on_root(lambda: write_problem(problem, folder / "whole.h5"))
    ended = solve_in_parts(folder, seed, words, world)
    runs = [folder / f"run{rank}.h5" for rank in range(world.size)]
    succeeded("merge", *runs[1:], "-o", folder / "some.h5")
    succeeded("merge", folder / "some.h5", runs[0], "-o", folder / "merged.h5")
    succeeded("show", runs[seed % world.size], "--all")
    if world.broadcast(world.on_root(lambda: ended.answer["status"] == "satisfiable")):
        succeeded("check", folder / "whole.h5", folder / "merged.h5")
    world.on_root(lambda: judge(problem, folder, ended.answer))


if __name__ == "__main__":
    world, (first, count) = Communicator.launched(), map(int, sys.argv[2:4])
    for seed in range(first, first + count):
        faulthandler.dump_traceback_later(60, exit=True)
        try:
            try_parts(Path(sys.argv[1]) / str(seed), seed, world)
        except BaseException:
            import traceback

            print(f"seed {seed}:", case(seed, world.size)[1], traceback.format_exc(), flush=True)
            world.abort(1)
    if world.rank == 0:
        print(f"{count} seeds agree with brute force")

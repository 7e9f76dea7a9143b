"""How much sooner `--start` mends a plan than the plan is made afresh."""

import random
from statistics import median

from mpi_discsp import Model, solve
from tests.benchmarks.bench import duration, table

TASKS, SEEDS = 1000, 5


def plan(seed, resources, capacity, longer=-1, deadline=None):
    rng, model = random.Random(seed), Model(horizon=12 * TASKS)
    uses = [{} for _ in range(resources)]
    for number in range(TASKS):
        task = model.task(f"t{number}", rng.randint(1, 10) + 2 * (number == longer))
        for other in {
            rng.randrange(max(0, number - 50), number) for _ in range(2 if number else 0)
        }:
            model.precedence(f"t{other}", task)
        rng.choice(uses)[task] = rng.randint(1, max(1, capacity // 2))
        if deadline:
            model.deadline(task, deadline)
    for number, demands in enumerate(uses):
        model.resource(f"r{number}", demands, capacity=capacity)
    return model.problem()


def row(name, resources, capacity, is_tight):
    figures = []
    for seed in range(SEEDS):
        first = {"minimize": "makespan", "time_limit": 2} if is_tight else {}
        old = solve(plan(seed, resources, capacity), **first)
        deadline = old.objective["value"] + 2 if is_tight else None
        changed = plan(seed, resources, capacity, random.Random(seed).randrange(TASKS), deadline)
        afresh, mended = solve(changed, time_limit=5), solve(changed, start=old.solution)
        moved = sum(old.solution[task] != start for task, start in (afresh.solution or {}).items())
        seconds = [result.seconds["solve"] for result in (afresh, mended)]
        figures.append([*seconds, seconds[0] / seconds[1], moved or TASKS, len(mended.moved)])
    afresh, mended, *others = map(median, zip(*figures, strict=True))
    return name, duration(afresh), duration(mended), *others


def run(bench):
    shapes = {"4 crews of 10": (4, 10), "20 machines": (20, 1)}
    bench.tables["replanning"] = table(
        "Replanning",
        f"One of {TASKS:,} tasks takes 2 longer, in one process. "
        f"These are medians of {SEEDS} plans. "
        "A tight deadline is 2 after the best end found in 2 s. "
        "Solving afresh is stopped after 5 s.",
        (
            "Plan",
            "Afresh",
            "With `--start`",
            "Times faster",
            "Moved afresh",
            "Moved with `--start`",
        ),
        [
            row(f"{name}, {'a tight' if is_tight else 'no'} deadline", *shape, is_tight)
            for is_tight in (False, True)
            for name, shape in shapes.items()
        ],
    )

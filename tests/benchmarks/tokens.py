"""Several tokens against one."""

from dataclasses import replace
from statistics import geometric_mean

import numpy as np

from mpi_discsp.experiments.generators import Coloring
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.problem import ConstraintColumns
from tests.benchmarks.bench import duration, solve_here, table
from tests.benchmarks.families import job_shop, three_sat

PARTS, PART_SIZE, FLAWED_SIZE, BRIDGES = 3, 600, 60, 4
ONE_CORE = {
    "3-colouring, 300 vertices": Coloring(vertices=300, edges=720).generate,
    "3-SAT, 200 variables": three_sat,
    "Job shop, 12 x 12": lambda seed: job_shop(seed, 12),
}


def several_parts(seed):
    """Hard planted 4-colourings, then a small graph too dense for four colours, all joined."""
    solvable = Coloring(vertices=PART_SIZE, connectivity=9.5, colors=4, planted=True)
    flawed = Coloring(vertices=FLAWED_SIZE, connectivity=10, colors=4)
    random, edges = np.random.default_rng(seed), []
    for number, family in enumerate([*[solvable] * PARTS, flawed]):
        first, part = number * PART_SIZE, family.generate((PARTS + 1) * seed + number)
        edges.append(first + part.constraints.scopes.reshape(-1, 2))
        if number:
            earlier = random.choice(first, BRIDGES, replace=False)
            edges.append(np.column_stack([earlier, first + np.arange(BRIDGES)]))
    whole = Coloring(vertices=PARTS * PART_SIZE + FLAWED_SIZE, edges=0, colors=4).generate(0)
    columns = ConstraintColumns.binary(Kind.NOT_EQUAL, np.concatenate(edges), [0])
    return replace(whole, constraints=columns)


def misleading(count):
    """Problems whose heaviest constraint, when the first search begins, lies in a solvable part."""
    for seed in range(50):
        problem = several_parts(seed)
        probe = solve_here(problem, agents=8, max_messages=20_000, time_limit=1)
        first = int(probe.switches[0]) if len(probe.switches) else probe.cycles
        weights = solve_here(problem, agents=8, algorithm="disbo", cycles=first).weights
        if problem.constraints.scope(weights.argmax()).max() < PARTS * PART_SIZE:
            yield problem
            if not (count := count - 1):
                return


def checks(bench, limit):
    problems = list(misleading(2 * len(bench.seeds)))
    runs = {
        tokens: [solve_here(p, agents=8, tokens=tokens, time_limit=limit) for p in problems]
        for tokens in (1, 2, 4, 8)
    }
    most = [max(outcome.nccc for outcome in same) for same in zip(*runs.values(), strict=True)]
    one = None
    for tokens, outcomes in runs.items():
        pairs = zip(outcomes, most, strict=True)
        nccc = geometric_mean(cap if o.status == "unknown" else o.nccc for o, cap in pairs)
        one, refuted = one or nccc, sum(outcome.status == "unsatisfiable" for outcome in outcomes)
        seconds = geometric_mean(outcome.seconds["solve"] for outcome in outcomes)
        yield tokens, f"{refuted} of {len(problems)}", nccc, one / nccc, duration(seconds)


def wall_times(bench, limit):
    seeds = bench.fresh_seeds(5)
    for name, make in {**ONE_CORE, "Several parts": several_parts}.items():
        paths, means, cells = [bench.file(make(seed)) for seed in seeds], [], []
        for tokens in (1, 2):
            options = ("--agents", 5, "--tokens", tokens, "--time-limit", limit)
            answers = [bench.solve(2, path, *options) for path in paths]
            means.append(geometric_mean(answer["seconds"]["solve"] for answer in answers))
            decided = sum(answer["status"] != "unknown" for answer in answers)
            cells.append(f"{duration(means[-1])} ({decided})")
        yield name, len(paths), *cells, means[0] / means[1]


def run(bench):
    limit = 1 if bench.quick else 3
    table(
        "Parallel tokens: non-concurrent checks",
        f"Eight agents in one process. Each problem joins {PARTS} hard solvable 4-colourings of "
        f"{PART_SIZE} vertices to a dense one of {FLAWED_SIZE}, and is kept only if its heaviest "
        "constraint lies in a solvable part when search begins. Geometric means, with a limit of "
        f"{limit} s. An undecided run counts as the most checks of any run on its problem.",
        ("Tokens", "Refuted", "NCCC", "Times fewer", "Time"),
        checks(bench, limit),
    )
    bench.tables["tokens"] = table(
        "Parallel tokens: time",
        "Five agents on two ranks. The geometric mean of the seconds of solving, with a limit of "
        f"{limit} s, and in brackets the cases decided.",
        ("Family", "Cases", "1 token", "2 tokens", "Speed-up"),
        wall_times(bench, limit),
    )

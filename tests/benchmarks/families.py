"""Seeded problems of several families, sized to take a good solver a moment or more."""

import random
from itertools import combinations, pairwise

from mpi_discsp.experiments.generators import Coloring, Krfp
from mpi_discsp.experiments.generators.random_binary import RandomBinary
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import AllDifferent, Clause, Linear
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Op
from mpi_discsp.model.scheduling.planning import Planner


def booleans(count):
    builder = ProblemBuilder()
    return builder, [builder.variable(f"x{i}", Domain.between(0, 1)) for i in range(count)]


def three_sat(seed, size=200):
    rng, (builder, variables) = random.Random(seed), booleans(size)
    for _ in range(round(4.26 * size)):
        builder.add(Clause(tuple(rng.sample(variables, 3)), tuple(rng.choices((0, 1), k=3))))
    return builder.build()


def pigeons(seed):
    """As clauses, which hide the counting argument."""
    holes = 7 + seed % 3
    builder, variables = booleans(holes * (holes + 1))
    for pigeon in range(holes + 1):
        builder.add(Clause(tuple(variables[pigeon * holes : (pigeon + 1) * holes]), (1,) * holes))
    for hole in range(holes):
        for pair in combinations(variables[hole::holes], 2):
            builder.add(Clause(pair, (0, 0)))
    return builder.build()


def knapsacks(seed, size=60, count=5):
    """Some knapsacks, and a profit that is seldom within reach."""
    rng, (builder, variables) = random.Random(seed), booleans(size)
    rows = [[rng.randint(1, 100) for _ in variables] for _ in range(count)]
    for row in rows:
        builder.add(Linear(tuple(variables), tuple(row), Op.LE, sum(row) // 2))
    losses = [-sum(column) - rng.randint(1, 100) for column in zip(*rows, strict=True)]
    builder.add(Linear(tuple(variables), tuple(losses), Op.LE, int(0.53 * sum(losses))))
    return builder.build()


def latin_square(seed, size=25):
    """A shuffled cyclic square, of which 42% is to be filled in again."""
    rng, builder = random.Random(seed), ProblemBuilder()
    rows, columns = (rng.sample(range(size), size) for _ in range(2))
    for place in range(size * size):
        value = (rows[place // size] + columns[place % size]) % size
        ends = (0, size - 1) if rng.random() < 0.42 else (value, value)
        builder.variable(f"x{place}", Domain.between(*ends))
    for line in range(size):
        builder.add(AllDifferent(tuple(range(line * size, (line + 1) * size))))
        builder.add(AllDifferent(tuple(range(line, size * size, size))))
    return builder.build()


def job_shop(seed, size=10):
    rng = random.Random(seed)
    planner, machines = Planner(ProblemBuilder(), 82 * size), [{} for _ in range(size)]
    for job in range(size):
        tasks = [planner.task(f"j{job}o{step}", rng.randint(1, 99)) for step in range(size)]
        for pair in pairwise(tasks):
            planner.precedence(*pair)
        for task, machine in zip(tasks, rng.sample(machines, size), strict=True):
            machine[task] = 1
    for number, users in enumerate(machines):
        planner.resource(f"m{number}", 1, users)
    return planner.builder.build(planner.schedule())


def project(seed, size=30, capacity=16):
    """The horizon leaves the busiest resource an eighth of its room."""
    rng = random.Random(seed)
    lengths = [rng.randint(1, 10) for _ in range(size)]
    needs = [{x: rng.randint(1, 10) for x in range(size) if rng.random() < 0.6} for _ in range(4)]
    work = max(sum(lengths[x] * need for x, need in demands.items()) for demands in needs)
    planner = Planner(ProblemBuilder(), round(1.14 * work / capacity))
    for task, length in enumerate(lengths):
        planner.task(f"t{task}", length)
        if task >= 5:
            planner.precedence(rng.randrange(task), task)
    for number, demands in enumerate(needs):
        planner.resource(f"r{number}", capacity, demands)
    return planner.builder.build(planner.schedule())


FAMILIES = {
    "3-colouring, 250 vertices": Coloring(vertices=250, edges=590).generate,
    "8-colouring, 50 vertices": Coloring(vertices=50, edges=600, colors=8).generate,
    "The paper's schedules": Krfp(connectivity=16).generate,
    "Job shop, 10 x 10": job_shop,
    "Project, 30 tasks": project,
    "Random tables, 25 variables": RandomBinary(variables=25, tightness=0.32).generate,
    "3-SAT, 200 variables": three_sat,
    "Latin square, 25 x 25": latin_square,
    "Pigeonhole clauses": pigeons,
    "Knapsacks, 60 items": knapsacks,
}

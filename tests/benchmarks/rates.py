"""Cycles a second of the published breakout, with all agents in one process."""

from mpi_discsp.experiments.generators import Coloring
from tests.benchmarks.bench import solve_here, table

AGENTS = (90, 5)


def rate(agents, problems):
    options = {"preset": "paper", "algorithm": "disbo", "cycles": 500, "agents": agents}
    outcomes = [solve_here(problem, **options) for problem in problems]
    cycles = sum(outcome.cycles for outcome in outcomes)
    alone, in_all = (sum(o.seconds[part] for o in outcomes) for part in ("breakout", "solve"))
    return f"{agents} agents", cycles, cycles / alone, cycles / in_all


def run(bench):
    family = Coloring(vertices=90, edges=180, planted=True)
    problems = [family.generate(seed) for seed in range(10 * len(bench.seeds))]
    solve_here(problems[0], agents=5)  # so that no run pays for imports
    table(
        "Cycle rates",
        f"`--preset paper --algorithm disbo` in one process, on {len(problems)} planted "
        "3-colourings of 90 vertices and 180 edges, each until it is solved or for 500 cycles.",
        ("Run", "Cycles", "Cycles a second", "With set-up"),
        (rate(agents, problems) for agents in AGENTS),
    )

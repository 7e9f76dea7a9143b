"""A latency and bandwidth model of the cycle: checked on this machine, then projected.

With a rank per agent, a round takes as long as its busiest agent needs. Flooding adds d_max rounds
to a cycle's two. The tree adds a climb and a descent, level by level.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from mpi_discsp.agent.core.tags import HEADER_WORDS
from mpi_discsp.agent.core.team import form_teams
from mpi_discsp.agent.disbo.detection.summary import SUMMARY_WORDS
from mpi_discsp.experiments.generators import Coloring
from mpi_discsp.model.partition.owners import with_owners
from tests.benchmarks.bench import CORES, duration, solve_here, table

DETECTIONS = ("flood", "tree")
SUMMARY_BYTES = 8 * (HEADER_WORDS + SUMMARY_WORDS)
BURST, LONG = 16, 1 << 16


class Network(NamedTuple):
    latency: float  # of a round with one short message
    gap: float  # for each further message
    per_byte: float

    @classmethod
    def measured(cls, bench):
        one, burst, long = (
            bench.bare(2, "rounds", 2000, *shape) for shape in ((64, 1), (64, BURST), (LONG, 1))
        )
        return cls(one, (burst - one) / (BURST - 1), (long - one) / LONG)

    def round(self, messages, size):
        return self.latency + (messages - 1) * self.gap + messages * size * self.per_byte


class Counts:
    """What a run in one process shows of the agent graph, the messages and the work."""

    def __init__(self, problem, cycles):
        run = solve_here(problem, algorithm="disbo", detection="tree", cycles=cycles)
        self.neighbours = {}
        for pair in zip(
            run.traffic["sender"].tolist(), run.traffic["receiver"].tolist(), strict=True
        ):
            self.neighbours.setdefault(pair[0], []).append(pair[1])
        self.team = max(form_teams(self.neighbours), key=lambda team: len(team.members))
        self.busiest = max(map(len, self.neighbours.values()))
        self.size = run.bytes / run.messages
        # The tree's growth, and the first exchange of values, happen only once.
        share = run.cycles * self.messages("tree") / run.messages
        self.work = share * run.seconds["breakout"] / run.cycles / len(self.neighbours)

    def messages(self, detection):
        links, tree = self.team.links, 2 * (len(self.team.members) - 1)
        return 2 * links + (self.team.diameter * links if detection == "flood" else tree)

    def fans(self):
        """For each level of the agents' tree, the most children that one agent has."""
        level, seen, fans = [self.team.members[0]], {self.team.members[0]}, []
        while parents := {b: a for a in level[::-1] for b in self.neighbours[a] if b not in seen}:
            fans.append(max(Counter(parents.values()).values()))
            level = sorted(parents)
            seen.update(level)
        return fans

    def cycle(self, detection, network):
        rounds = [self.busiest] * self.team.diameter if detection == "flood" else 2 * self.fans()
        detecting = sum(network.round(messages, SUMMARY_BYTES) for messages in rounds)
        return self.work + 2 * network.round(self.busiest, self.size) + detecting


def graph(agents, each):
    problem = Coloring(vertices=agents * each, connectivity=4, flaw=True).generate(0)
    return with_owners(problem, agents, "graph")


def checked(bench, network):
    cycles = 1000 * len(bench.seeds)
    for ranks in 2 ** np.arange(1, max(CORES, 2).bit_length()):
        for each in (10, 300, 3000):
            problem = graph(int(ranks), each)
            counts, path = Counts(problem, cycles), bench.file(problem)
            for detection in DETECTIONS:
                options = ("--algorithm", "disbo", "--detection", detection, "--cycles", cycles)
                answer = bench.solve(int(ranks), path, *options)
                seen = answer["seconds"]["breakout"] / answer["cycles"]
                model = counts.cycle(detection, network)
                messages = counts.messages(detection), answer["messages"] / answer["cycles"]
                times = duration(model), duration(seen), seen / model
                yield f"`{detection}`", int(ranks), each, *messages, *times


def projected(bench, network):
    for agents in (10, 100, 1000, 10_000)[: 3 if bench.quick else 4]:
        counts = Counts(graph(agents, 10), max(5, 10_000 // agents))
        cells = [(counts.messages(d), duration(counts.cycle(d, network))) for d in DETECTIONS]
        yield agents, counts.busiest, counts.team.diameter, *cells[0], *cells[1]


def run(bench):
    network = Network.measured(bench)
    table(
        "A model of the cycle, checked",
        f"By bare mpi4py on this machine, a round takes {duration(network.latency)}, each further "
        f"message {duration(network.gap)}, and data moves at {1e-9 / network.per_byte:.1f} GB/s. "
        "The model adds these up for the busiest agent, and adds an agent's mean work in a run in "
        "one process. Only runs with a core for each rank can check it.",
        (
            *("Detection", "Ranks", "Variables a rank", "Messages a cycle: model", "Counted"),
            *("Cycle: model", "Measured", "Measured / model"),
        ),
        checked(bench, network),
    )
    table(
        "Projection to 10,000 ranks (not measured)",
        "The agent graphs, message sizes and work are those of real runs in one process, on random "
        "graphs of mean degree 4 with ten variables an agent. The times are the model's for a rank "
        "per agent, on a network as fast as this machine's shared memory and free of contention. "
        "Above 2,000 agents, d_max is the upper bound that the agents use.",
        (
            *("Ranks", "Most neighbours", "d_max", "Flood: messages a cycle", "Projected cycle"),
            *("Tree: messages a cycle", "Projected cycle"),
        ),
        projected(bench, network),
    )

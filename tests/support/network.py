"""Runs agents in memory over a network that delivers in random order, and keeps a transcript."""

import random

from mpi_discsp.agent.core.messages import Message
from mpi_discsp.agent.options import Options
from mpi_discsp.model.subproblem import subproblem
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.solving import SolverRun
from tests.support.random_problems import is_solvable


class ShuffledTransport:
    """Any message under way may be the next to arrive, even of two between the same agents."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.under_way, self.transcript, self.control = [], [], []

    def send(self, rank, words):
        self.under_way.append(words.copy())
        self.transcript.append(Message())
        self.transcript[-1].load(words)

    @property
    def messages(self):
        """An agent's note to itself is no message."""
        return sum(message.sender != message.receiver for message in self.transcript)

    def poll(self, inbox):
        if not self.under_way:
            return False
        inbox.push_array(self.under_way.pop(self.rng.randrange(len(self.under_way))))
        return True

    def flush(self):
        return True


def run(problem, transport=None, watch=None, state=None, tuning=None, **options):
    return SolverRun(
        problem, Options(**options), Communicator(), watch, state, transport, tuning
    ).finish()


def fingerprint(outcome):
    """All that must not depend on ranks, delivery order or pauses."""
    tables = outcome.counters, outcome.traffic, outcome.increments, outcome.cycle_trace
    return {
        "counts": (
            outcome.status,
            outcome.cycles,
            outcome.breakouts,
            outcome.nccc,
            outcome.conflicts,
        ),
        "arrays": [a.tolist() for a in (outcome.values, outcome.weights, outcome.order)],
        "tables": [{name: column.tolist() for name, column in table.items()} for table in tables],
        "cores": [(c.variables.tolist(), c.constraints.tolist()) for c in outcome.cores],
    }


def assert_right(problem, outcome):
    """The verdict, the solution and every core agree with brute force."""
    assert outcome.status == ("satisfiable" if is_solvable(problem) else "unsatisfiable")
    if outcome.status == "satisfiable":
        values = outcome.values.tolist()
        assert all(value in problem.domain(x) for x, value in enumerate(values))
        assert all(constraint.holds(values) for constraint in problem.constraints)
    else:
        assert outcome.cores
    for core in outcome.cores:
        assert not is_solvable(subproblem(problem, core.variables, core.constraints))

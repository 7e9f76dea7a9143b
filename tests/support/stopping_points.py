"""Counts the work between two points at which a run can stop, without a clock.

It is for the uncompiled package, where every access to an array is a call that can be counted. The
slices are cut down to almost nothing, so what is left is the work that cannot be interrupted.
"""

import random
import sys
from contextlib import ExitStack
from unittest.mock import patch

import numpy as np

from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import (
    AllDifferent,
    Clause,
    Cumulative,
    Difference,
    Disjunction,
    Element,
    Linear,
    NotEqual,
    Predicate,
    Table,
)
from mpi_discsp.model.constraints.arg_extremum import ArgExtremum, Rank
from mpi_discsp.model.constraints.bin_packing import BinPacking
from mpi_discsp.model.constraints.cardinality import Cardinality
from mpi_discsp.model.constraints.channel import Channel, IndexChannel
from mpi_discsp.model.constraints.circuit import Circuit
from mpi_discsp.model.constraints.distinct_terms import DistinctTerms
from mpi_discsp.model.constraints.flexible_cumulative import FlexibleCumulative, Use
from mpi_discsp.model.constraints.flow import Flow
from mpi_discsp.model.constraints.knapsack import Knapsack
from mpi_discsp.model.constraints.lex import Lex
from mpi_discsp.model.constraints.n_values import NValues
from mpi_discsp.model.constraints.regular import Mdd, Regular
from mpi_discsp.model.constraints.timing import Timing
from mpi_discsp.model.constraints.value_precedence import ValuePrecedence
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.tree import Op, Var, call
from mpi_discsp.runtime.control.ranks import Watch
from tests.support.network import run

SLICES = {
    "runtime.host.PATIENCE": 1,
    "runtime.stages.FIRST_SLICE": 0,
    "runtime.stages.SLICE": 0,
    "agent.disbo.moves.SLICE": 1,
    "agent.disbo.conflict_table.RATING_EFFORT": 1,
    "agent.disbt.sync_disbt.SLICE": 1,
    "agent.token.roaming.SLICE": 1,
    "agent.first_fit.placer.WINDOW_EFFORT": 1,
}
TUNING = Tuning(slice_effort=1, max_encoded_rows=8, max_listed_pairs=64, first_clique_search=1)


def long_constraints(rng, kind, x):
    """One constraint on all the variables, or a ring of binary ones. None is easy to meet."""
    size, terms = len(x), [Var(variable) for variable in x]
    ring = list(zip(x, x[1:] + x[:1], strict=True))

    def numbers(low, high):
        return tuple(rng.randint(low, high) for _ in x)

    def count(value):
        return call(Op.ADD, *(call(Op.EQ, term, value) for term in terms))

    halves = tuple(terms[: size // 2]), tuple(terms[size // 2 :])
    sums = tuple(call(Op.ADD, Var(a), Var(b)) for a, b in ring)
    rows = np.array([[rng.randrange(size) for _ in range(3)] for _ in range(4 * size)])
    return {
        "not_equal": lambda: [NotEqual(*pair) for pair in ring],
        "difference": lambda: [Difference(*pair, 1) for pair in ring],
        "disjunction": lambda: [Disjunction(*pair, size // 2, size // 2) for pair in ring],
        "table": lambda: [Table(tuple(x[i : i + 3]), rows, True) for i in range(3)],
        "linear": lambda: [Linear(tuple(x), numbers(1, 9), Op.EQ, 3 * size)],
        "clause": lambda: [Clause(tuple(x), numbers(0, 1))],
        "all_different": lambda: [AllDifferent(tuple(x))],
        "cumulative": lambda: [Cumulative(tuple(x), numbers(1, 3), numbers(1, 2), 4)],
        "expression": lambda: [Predicate(call(Op.EQ, count(v), size // 2)) for v in range(2)],
        "element": lambda: [Element(tuple(terms[2:]), terms[0], terms[1], 0)],
        "lex": lambda: [Lex(halves, Op.LT, False), Lex(halves, Op.GT, False)],
        "distinct_terms": lambda: [DistinctTerms(sums)],
        **long_globals(tuple(terms), numbers),
    }[kind]()


def long_globals(terms, numbers):
    size, half = len(terms), len(terms) // 2
    exactly, few = Condition(Op.EQ, half), (0, 1, 2)
    arcs = [(state, value, (state + value) % 3) for state in few for value in (1, 2)]
    layers = [(at, value, at + 1) for at in range(size) for value in few]
    uses = [Use(terms[at], 2, 1, terms[at - 1], at % 2) for at in range(size)]
    ring = tuple((at, (at + 1) % size) for at in range(size))
    constraints = (
        FlexibleCumulative.of([*uses, *(Use(x, 2, 1) for x in terms)], 3),
        Cardinality(terms, few, (Condition(Op.EQ, size // 3),) * 3),
        NValues(terms, Condition(Op.EQ, 1), (0,)),
        Regular.of_states(terms, arcs, 0, [1]),
        Mdd.of_nodes(terms, layers),
        Channel(terms, terms),
        IndexChannel(terms[1:], terms[0]),
        Circuit(terms),
        ValuePrecedence(terms, few, True),
        BinPacking(terms, numbers(1, 3), (Condition(Op.LE, size),) * 2, False),
        Knapsack(terms, numbers(1, 9), Condition(Op.LE, 3 * size), numbers(1, 9), exactly),
        Flow(terms, ring, (1, *[0] * (size - 2), -1)),
        ArgExtremum(terms, True, exactly, Rank.FIRST),
        Timing(terms[0], terms[1], numbers(1, size), terms[2]),
    )
    return {one.kind_name: lambda one=one: [one] for one in constraints}


def domain_at(place, kind, size):
    """Kinds whose pieces test every value of every variable get a few values for each."""
    if kind in ("channel", "circuit"):
        return Domain.of((place + step) % size for step in (-2, -1, 1, 2))
    return Domain.between(0, {"clause": 1, "n_values": 3}.get(kind, size - 1))


def long_problem(seed, kind, size):
    """It has so many variables, each with so many values, and its text grows linearly."""
    rng, builder = random.Random(seed), ProblemBuilder()
    owners = [f"a{rng.randrange(1 + seed % 3)}" for _ in range(size)]
    x = [builder.variable(f"x{i}", domain_at(i, kind, size), owners[i]) for i in range(size)]
    for constraint in long_constraints(rng, kind, x):
        builder.add(constraint)
    return builder.build()


class CallCounter:
    """It signals once so many calls have been made, and each poll for that is a stopping point."""

    def __init__(self, allowance):
        self.allowance = allowance
        self.calls = self.last_poll = self.longest = 0

    def count(self, frame, event, argument):
        self.calls += 1

    def poll(self):
        """Once the signal has come, only the end of the run counts as a stop."""
        if self.last_poll <= self.allowance:
            self.stop()
        return self.last_poll > self.allowance

    def stop(self):
        self.longest, self.last_poll = max(self.longest, self.calls - self.last_poll), self.calls


def longest_stretch(problem, allowance, **options):
    """Return the most calls between two stopping points, or from the signal to the end."""
    counter = CallCounter(allowance)
    with ExitStack() as patches:
        for name, value in SLICES.items():
            patches.enter_context(patch(f"mpi_discsp.{name}", value))
        sys.settrace(counter.count)
        patches.callback(sys.settrace, None)
        run(problem, watch=Watch(counter.poll, grace_seconds=0), tuning=TUNING, **options)
    counter.stop()
    return counter.longest

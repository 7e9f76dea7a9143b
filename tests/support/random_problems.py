"""Seeded small problems of every constraint kind, and brute force to judge answers by."""

import itertools
import random

import numpy as np

from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import (
    ANY,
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
from mpi_discsp.model.constraints.distinct_terms import DistinctTerms
from mpi_discsp.model.constraints.lex import Lex
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Call, Op, Var
from tests.support.random_globals import GLOBAL_KINDS, RandomGlobals

PRIMITIVE_KINDS = (
    "not_equal",
    "difference",
    "disjunction",
    "table",
    "linear",
    "clause",
    "all_different",
    "cumulative",
    "expression",
    "flexible_cumulative",
)
KINDS = (*PRIMITIVE_KINDS, "element", "lex", "distinct_terms", *GLOBAL_KINDS)
SHAPES = ("chain", "star", "complete", "disconnected")
_ARITHMETIC = [Op(code) for code in range(Op.NEG, Op.IF + 1)]
_COMPARISONS = [Op(code) for code in range(Op.LT, Op.NE + 1)]


def random_domain(rng):
    low = rng.randint(-2, 1)
    return rng.choice(
        [
            Domain.between(0, 1),
            Domain.between(0, rng.randint(0, 3)),
            Domain.between(low, low + rng.randint(1, 4)),
            Domain.of(rng.sample(range(-4, 8), rng.randint(1, 4))),
            Domain.of([low, 1, 2, 300]),
        ]
    )


def random_number(rng, variables, depth):
    if depth <= 0 or rng.random() < 0.25:
        return Var(rng.choice(variables)) if rng.random() < 0.75 else rng.randint(-3, 4)
    if rng.random() < 0.15:
        return random_truth(rng, variables, depth - 1)
    op = rng.choice([*_ARITHMETIC, Op.ADD, Op.ADD, Op.SUB])
    if op is Op.POW:
        exponent = Call(Op.MOD, (random_number(rng, variables, 0), 3))
        return Call(op, (random_number(rng, variables, 0), rng.choice([2, 3, exponent])))
    count = {Op.NEG: 1, Op.ABS: 1, Op.IF: 3, Op.ADD: rng.randint(2, 4)}.get(op, 2)
    return Call(op, tuple(random_number(rng, variables, depth - 1) for _ in range(count)))


def random_truth(rng, variables, depth):
    if depth <= 0 or rng.random() < 0.55:
        sides = (random_number(rng, variables, min(depth, 2) - i) for i in range(2))
        return Call(rng.choice(_COMPARISONS), tuple(sides))
    if rng.random() < 0.1:
        return random_number(rng, variables, 1)
    op = rng.choice([Op.AND, Op.OR, Op.OR, Op.NOT])
    count = 1 if op is Op.NOT else rng.randint(1, 3)
    return Call(op, tuple(random_truth(rng, variables, depth - 1) for _ in range(count)))


def random_constraint(rng, builder, kind, variables):
    """On some of at least two variables."""
    x, y = rng.sample(variables, 2)
    scope = tuple(rng.sample(variables, rng.randint(1, min(4, len(variables)))))

    def numbers(*choices):
        return tuple(rng.choice(choices) for _ in scope)

    def leaf():
        return random_number(rng, variables, 0)

    if kind in GLOBAL_KINDS or kind == "flexible_cumulative":
        return getattr(RandomGlobals(rng, builder, variables, random_number), kind)()
    if kind == "table":
        values = [[*builder.domain(v), *builder.domain(v), ANY, 9] for v in scope]
        rows = [[rng.choice(v) for v in values] for _ in range(rng.randint(0, 3 * len(scope)))]
        return Table(scope, np.array(rows, np.int64).reshape(-1, len(scope)), rng.random() < 0.5)
    if kind == "lex":
        count, length = rng.choice([(2, 1), (2, 2), (2, 3), (2, 3), (3, 2)])
        items = (random_number(rng, variables, rng.random() < 0.1) for _ in itertools.count())
        rows = tuple(tuple(itertools.islice(items, length)) for _ in range(count))
        return Lex(rows, rng.choice([Op.LT, Op.LE, Op.LE, Op.GT, Op.GE]), rng.random() < 0.3)
    if kind == "distinct_terms":
        sums = (Call(Op.ADD, (Call(Op.MUL, (rng.randint(-2, 3), Var(v))), leaf())) for v in scope)
        return DistinctTerms((*sums, random_number(rng, variables, rng.random() < 0.2)))
    relation = rng.choice([Op.LE, Op.LE, Op.LE, Op.EQ, Op.NE])
    return {
        "not_equal": lambda: NotEqual(x, y, rng.choice([0, 0, 0, 1, -2])),
        "difference": lambda: Difference(x, y, rng.randint(-3, 2)),
        "disjunction": lambda: Disjunction(x, y, rng.randint(-1, 3), rng.randint(0, 3)),
        "linear": lambda: Linear(scope, numbers(-3, -1, 1, 1, 2), relation, rng.randint(-2, 6)),
        "clause": lambda: Clause(scope, numbers(0, 1)),
        "all_different": lambda: AllDifferent(scope),
        "cumulative": lambda: Cumulative(scope, numbers(1, 2, 3), numbers(1, 2), rng.randint(1, 3)),
        "element": lambda: Element((leaf(), leaf(), leaf()), leaf(), leaf(), rng.randint(-1, 1)),
        "expression": lambda: Predicate(random_truth(rng, list(scope), 3)),
    }[kind]()


def constraint_with_variables(rng, builder, kind, variables):
    """For tests that bypass the runtime, which keeps any other constraint from the agents."""
    while not (constraint := random_constraint(rng, builder, kind, variables)).scope:
        pass
    return constraint


def groups_of(shape, agents):
    """The sets of agents within which a constraint may lie."""
    pairs = {
        "chain": [(a, a + 1) for a in range(agents - 1)],
        "star": [(0, a) for a in range(1, agents)],
        "complete": [tuple(range(agents))],
        "disconnected": [(a, a + 1) for a in range(0, agents - 1, 2)],
    }[shape]
    return [*pairs, *pairs, *((a,) for a in range(agents))]


def random_problem(seed, kinds=None, shape=None, size=None):
    """With owners, among whom some may be idle. About half are solvable."""
    rng = random.Random(seed)
    kinds = kinds or rng.sample(KINDS, rng.choice([1, 1, 2, 3, len(KINDS)]))
    shape, size, agents = shape or rng.choice(SHAPES), size or rng.randint(2, 8), rng.randint(1, 5)
    builder = ProblemBuilder()
    owners = [builder.agent(f"a{rng.randrange(agents)}") for _ in range(size)]
    common = Domain.between(0, 1 if "clause" in kinds else rng.randint(1, 4))
    uniform = rng.random() < 0.5
    for index, owner in enumerate(owners):
        domain = common if uniform else random_domain(rng)
        builder.variable(f"x{index}", domain, list(builder.agents)[owner])
    builder.agent("idle")
    groups = groups_of(shape, agents)
    for _ in range(rng.randint(0, (4 if len(kinds) == 1 else 2) * size)):
        group = rng.choice(groups)
        variables = [index for index, owner in enumerate(owners) if owner in group]
        if len(variables) > 1:
            builder.add(random_constraint(rng, builder, rng.choice(kinds), variables))
    return builder.build()


def random_colouring(seed, vertices, edges, colours, agents):
    rng, builder = random.Random(seed), ProblemBuilder()
    for index in range(vertices):
        builder.variable(
            f"v{index}", Domain.between(0, colours - 1), f"a{index * agents // vertices}"
        )
    for x, y in rng.sample(list(itertools.combinations(range(vertices), 2)), edges):
        builder.add(NotEqual(x, y))
    return builder.build()


def mycielski(steps, colours, agents):
    """A graph without triangles that needs `steps + 2` colours, which is hard to show."""
    size, edges = 2, [(0, 1)]
    for _ in range(steps):
        shadows = [pair for x, y in edges for pair in ((x, size + y), (y, size + x))]
        edges += shadows + [(size + x, 2 * size) for x in range(size)]
        size = 2 * size + 1
    builder = ProblemBuilder()
    for index in range(size):
        builder.variable(f"v{index}", Domain.between(0, colours - 1), f"a{index * agents // size}")
    for x, y in edges:
        builder.add(NotEqual(x, y))
    return builder.build()


def solutions(problem):
    """All of them, by plain backtracking over the model's own definitions."""
    due = [[] for _ in range(problem.size + 1)]
    for constraint in problem.constraints:
        due[max(constraint.scope, default=-1) + 1].append(constraint)

    def extend(values):
        if all(constraint.holds(values) for constraint in due[len(values)]):
            if len(values) == problem.size:
                yield values
            else:
                for value in problem.domain(len(values)):
                    yield from extend([*values, value])

    return extend([])


def is_solvable(problem):
    return next(solutions(problem), None) is not None

"""The paper's algorithms written plainly and centrally, for the agents to be compared with."""

from collections import Counter
from dataclasses import dataclass, field

from mpi_discsp.model.constraints import (
    AllDifferent,
    Cumulative,
    Difference,
    Disjunction,
    Linear,
    Predicate,
)
from mpi_discsp.model.constraints.flexible_cumulative import FlexibleCumulative
from mpi_discsp.model.expressions.tree import Call, Op, evaluate
from tests.support.network import run

TRUTHS = (Op.LT, Op.LE, Op.GT, Op.GE, Op.EQ, Op.NE, Op.AND, Op.OR, Op.NOT)


def has_conditions(expr):
    """Say whether a sum, or a multiple of one, has a truth value among its terms."""
    match expr:
        case Call(Op.ADD | Op.SUB | Op.NEG, operands):
            return any(map(has_conditions, operands))
        case Call(Op.MUL, operands):
            unknowns = [operand for operand in operands if not isinstance(operand, int)]
            return len(unknowns) == 1 and has_conditions(unknowns[0])
    return isinstance(expr, Call) and expr.op in TRUTHS


def is_total(expr):
    """Say whether a term always has a value. A truth value does."""
    if not isinstance(expr, Call) or expr.op in TRUTHS:
        return True
    return not Op.DIV <= expr.op <= Op.POW and all(map(is_total, expr.operands))


def distance(expr, values):
    """How far a false expression is from holding. Only a sum of conditions has grades."""
    match expr:
        case Call(Op.LT | Op.LE | Op.GT | Op.GE | Op.EQ as op, sides):
            if all(map(is_total, sides)) and any(map(has_conditions, sides)):
                left, right = (evaluate(side, values) for side in sides)
                return abs(left - right) + (op in (Op.LT, Op.GT))
    return 1


def violation(constraint, values, graded):
    """0 or 1; graded, how far the constraint is from holding."""
    if constraint.holds(values):
        return 0
    match constraint if graded else None:
        case Difference(before, after, gap):
            return values[before] + gap - values[after]
        case Disjunction(x, y, x_gap, y_gap):
            return min(values[x] + x_gap - values[y], values[y] + y_gap - values[x])
        case Linear((x,), (factor,), Op.LE, constant):
            return -((constant - factor * values[x]) // abs(factor))
        case Linear(scope, factors, Op.LE | Op.EQ, constant) if len(scope) > 1:
            return abs(sum(f * values[x] for x, f in zip(scope, factors, strict=True)) - constant)
        case Predicate(expr):
            return distance(expr, values)
        case AllDifferent(variables):
            return sum(n * (n - 1) // 2 for n in Counter(values[x] for x in variables).values())
        case Cumulative(capacity=capacity):
            loads = Counter()
            for x, duration, demand in constraint.tasks():
                loads.update(dict.fromkeys(range(values[x], values[x] + duration), demand))
            return sum(max(0, load - capacity) for load in loads.values())
        case FlexibleCumulative(_, uses, capacity):
            loads = Counter()
            for use in uses:
                start, duration, demand, selector, mode = (evaluate(x, values) for x in use)
                if selector == mode:
                    loads.update(dict.fromkeys(range(start, start + duration), demand))
            return sum(max(0, load - evaluate(capacity, values)) for load in loads.values())
    return 1


@dataclass
class PlainBreakout:
    problem: object
    values: list
    graded: bool = False
    moves: int = 0
    steps: list = field(default_factory=list)  # the constraints raised in each breakout step

    def __post_init__(self):
        self.constraints = list(self.problem.constraints)
        self.weights = [1] * len(self.constraints)
        self.owner = self.problem.owner.tolist()
        self.variables = range(self.problem.size)
        self.on = [
            [c for c, constraint in enumerate(self.constraints) if x in constraint.scope]
            for x in self.variables
        ]
        self.near = [{y for c in on for y in self.constraints[c].scope} for on in self.on]

    @classmethod
    def from_step_0(cls, problem, seed, graded=False):
        first = run(problem, algorithm="disbo", cycles=0, seed=seed)
        return cls(problem, first.values.tolist(), graded)

    def violated(self):
        return [c for c, each in enumerate(self.constraints) if not each.holds(self.values)]

    def conflict(self, x, value):
        """Definition 8."""
        values = [*self.values[:x], value, *self.values[x + 1 :]]
        return sum(
            self.weights[c] * violation(self.constraints[c], values, self.graded)
            for c in self.on[x]
        )

    def proposal(self, x):
        """The gain, and the first value that brings it."""
        least, best = min((self.conflict(x, value), value) for value in self.problem.domain(x))
        return self.conflict(x, self.values[x]) - least, best

    def descend(self, variables):
        """Make the best change among some variables until none helps."""
        while variables:
            x = max(variables, key=lambda x: self.proposal(x)[0])
            gain, best = self.proposal(x)
            if gain == 0:
                return
            self.values[x] = best
            self.moves += 1

    def raise_weights(self, constraints):
        self.steps.append(constraints)
        for c in constraints:
            self.weights[c] += 1

    def algorithm_1(self, breakouts):
        while self.violated() and len(self.steps) < breakouts:
            self.descend(self.variables)
            if self.violated():
                self.raise_weights(self.violated())

    def cycle(self, quasi=False, drawn=None):
        """Steps 1 to 5 of DisBO, for agents that form one team.

        A winner takes its value in `drawn`, which must be one of its best, or else the first best.
        """
        owner, before, violated = self.owner, list(self.values), self.violated()
        public = [x for x in self.variables if any(owner[y] != owner[x] for y in self.near[x])]
        self.descend([x for x in self.variables if x not in public])
        proposals = {x: self.proposal(x) for x in public if self.proposal(x)[0]}
        hopeful = {
            owner[x] for x in self.variables if x in proposals or self.values[x] != before[x]
        }
        for x, (_, best) in proposals.items():
            rivals = self.near[x] & proposals.keys()
            if x == min(rivals, key=lambda y: (-proposals[y][0], owner[y], y)):
                assert drawn is None or self.conflict(x, drawn[x]) == self.conflict(x, best)
                self.values[x] = best if drawn is None else drawn[x]
                self.moves += 1
        if quasi:
            awake = {owner[y] for x in self.variables if owner[x] in hopeful for y in self.near[x]}
            stuck = [c for c in violated if {owner[x] for x in self.constraints[c].scope} - awake]
        else:
            stuck = [] if hopeful else violated
        if stuck:
            self.raise_weights(stuck)


def algorithm_2(problem, weights):
    """The weight order of a connected problem.

    It starts at the first heaviest constraint of the last agent that has one so heavy, and at that
    agent's first variable in it. Later ties go to the smaller agent, then the smaller variable.
    """
    columns, owner = problem.constraints, problem.owner.tolist()
    scopes = [columns.scope(c).tolist() for c in range(len(columns))]
    _, leader, minus_first = max(
        (weights[c], owner[x], -c) for c, scope in enumerate(scopes) for x in scope
    )
    first = scopes[-minus_first]
    order = [next(x for x in first if owner[x] == leader)]

    def rank(x):
        links = [c for c, scope in enumerate(scopes) if x in scope and set(scope) & set(order)]
        return x not in first, -sum(weights[c] for c in links), owner[x], x

    while len(order) < problem.size:
        order.append(min((x for x in range(problem.size) if x not in order), key=rank))
    return order


def degree_order(problem):
    """The order of a connected problem that takes the neighbour with the most constraints next.

    The first tie goes to the last agent, and later ones to the smaller agent.
    """
    scopes = [problem.constraints.scope(c).tolist() for c in range(len(problem.constraints))]
    degree, owner = Counter(x for scope in scopes for x in scope), problem.owner.tolist()
    order = [max(range(problem.size), key=lambda x: (degree[x], owner[x], -x))]
    while near := {x for scope in scopes if {*scope} & {*order} for x in scope} - {*order}:
        order.append(min(near, key=lambda x: (-degree[x], owner[x], x)))
    return order

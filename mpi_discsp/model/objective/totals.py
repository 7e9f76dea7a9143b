"""Adds up an objective along the tree of agents, into one variable at the root: the *goal*.

Each agent has a variable for the sum, or for the greatest, of its own part and its children's. Only
those variables are shared, so a private cost stays private.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Final, NamedTuple

from mpi_discsp.model.constraints import Constraint, Linear, Predicate
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.ranges import range_of
from mpi_discsp.model.expressions.tree import Expr, Op, Var, call, variables_of
from mpi_discsp.model.limits import MAX_SPAN, MAX_VALUE
from mpi_discsp.model.lowering.additions import Additions
from mpi_discsp.model.objective.agent_tree import AgentTree
from mpi_discsp.model.objective.summands import Summand, Summands, spanning
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.scheduling import modes
from mpi_discsp.model.scheduling.items import Precedence, item_of
from mpi_discsp.model.scheduling.modes import Task

_LONGEST_SUM: Final = 100  # A longer one is cut into about as many sums as each has summands.


class Total(NamedTuple):
    """A solution costs from `base + grain * goal` to `error` more, if the goal is at its least."""

    goal: int | None  # Only the party that owns it has it.
    base: int
    grain: int
    error: int


class Peak(NamedTuple):
    """One of the things of which the greatest counts."""

    beside: int | None
    low: int
    high: int
    at_most: Callable[[Var], Constraint]


def peak_of(expr: Expr, additions: Additions) -> Peak:
    beside = next(iter(variables_of(expr)), None)
    low, high = range_of(expr, additions.domain)
    return Peak(beside, low, high, lambda x: Predicate(call(Op.LE, expr, x)))


def task_ends(additions: Additions, only_last: bool) -> list[Peak]:
    """With `only_last`, a task is left out if a precedence makes another end no sooner."""
    problem, schedule = additions.problem, additions.problem.schedule
    if schedule is None:
        return []
    own = (x for x in schedule.durations if problem.is_own[x])
    tasks = {x: Task.of(x, schedule.durations, schedule.choices) for x in own}
    covered = set()
    for index in schedule.precedences if only_last else ():
        match item_of(problem.constraints[index], schedule):
            # Only a later task covers one, so that no cycle can cover all of its own.
            case Precedence(before, after, lag) if after in tasks and after > before and lag >= 0:
                if not tasks[after].is_optional:
                    covered.add(before)

    def end_of(task: Task) -> Peak:
        domain = problem.domain(task.start)
        low = schedule.origin if task.is_optional else domain.low + min(task.durations)
        # To end by the horizon is a constraint of its own, which a core must be able to blame.
        high = max(low, min(domain.high + max(task.durations), schedule.origin + MAX_SPAN))
        return Peak(task.start, low, high, lambda x: modes.precedence(task, Task(x.index, (0,)), 0))

    return [end_of(task) for x, task in tasks.items() if x not in covered]


class Totals:
    def __init__(
        self, additions: Additions, summands: Summands, tree: AgentTree, parties: Parties
    ) -> None:
        self._additions, self._summands, self._tree = additions, summands, tree
        self._parties = parties

    def add_greatest(self, peaks: Sequence[Peak], factor: int, least: int | None = None) -> None:
        """Add a multiple of a variable of the root that is at least `least` and each peak."""
        by_agent: dict[int, list[Peak]] = defaultdict(list)
        first = self._tree.root if self._parties.holds(self._tree.root) else self._parties.agent
        for peak in peaks:
            payer = first if peak.beside is None else self._summands.payer(peak.beside)
            by_agent[payer].append(peak)

        def combine(agent: int, children: list[Var]) -> Var | None:
            below = [*by_agent[agent], *(peak_of(child, self._additions) for child in children)]
            if not below:
                return None
            low, high = max(peak.low for peak in below), max(peak.high for peak in below)
            low = low if least is None else max(low, least)
            variable = self._summands.cost_variable_at(spanning(low, max(low, high)), agent)
            for peak in below:
                self._bind(peak.at_most(variable))
            return variable

        if greatest := self._tree.upwards(combine):
            self._summands.add_multiple(greatest, factor)

    def _bind(self, constraint: Constraint) -> None:
        if isinstance(constraint, Predicate):
            self._additions.require(constraint.expr)
        else:
            self._additions.add(constraint)

    def total(self, most: int | None = None) -> Total:
        """Add up the summands, in a grain that keeps the total within the kernels' range.

        If only costs up to `most` are of interest, others may be cut off to get a finer grain.
        """
        parties, (base, summands) = self._parties, self._summands.listed()
        spans = [summand.span for summand in summands]
        base, reach = parties.sums([base, sum(spans)])
        # If one summand has the whole reach, its variable can be the goal.
        if parties.any(is_alone := spans == [reach] and summands[0].factor > 0):
            variable, factor, best, _ = summands[0] if is_alone else Summand(0, 0, 0, 0)
            offset = self._additions.domain(variable).offset if is_alone else 0
            shift, grain = parties.sums([factor * (offset - best), factor])
            return Total(variable if is_alone else None, base + shift, grain, 0)
        if most is not None and most - base < reach:
            reach = max(most - base, 0)
            summands = [cut for summand in summands if (cut := self._cut(summand, reach)).span]
        grain = parties.gcd(math.gcd(*(summand.factor for summand in summands))) or 1
        grain *= max(1, -(-reach // (grain * MAX_VALUE)))
        (uneven,) = parties.sums([sum(summand.factor % grain != 0 for summand in summands)])
        goal = self._added_up([s for s in summands if s.span >= grain], grain, reach // grain)
        return Total(goal.index if goal else None, base, grain, (grain - 1) * uneven)

    def _added_up(self, summands: Sequence[Summand], grain: int, most: int) -> Var | None:
        by_agent: dict[int, list[Summand]] = defaultdict(list)
        for summand in summands:
            owner = self._additions.owner(summand.variable)
            assert self._parties.holds(owner)
            by_agent[owner].append(self._in_grains(summand, grain))

        def combine(agent: int, children: list[Var]) -> Var | None:
            below = [Summand(c.index, 1, 0, self._additions.domain(c.index).high) for c in children]
            own = by_agent[agent]
            if len(own) + len(below) > 1:
                # With a copy, a child shares no constraint with its siblings or the agent's costs.
                below = [self._sum([child], agent, most) for child in below]
            if not own and not below and agent != self._tree.root:
                return None
            return Var(self._sum(own + below, agent, most).variable)

        return self._tree.upwards(combine)

    def _cut(self, summand: Summand, most: int) -> Summand:
        if summand.span <= most:
            return summand
        self._additions.require(call(Op.LE, _expression(summand), most))
        return summand._replace(span=most - most % abs(summand.factor))

    def _in_grains(self, summand: Summand, grain: int) -> Summand:
        """What does not come out even is rounded down, so that a lower bound stays one."""
        variable, factor, best, span = summand
        if factor % grain == 0:
            return Summand(variable, factor // grain, best, span // grain)
        if span == abs(factor):
            return Summand(variable, span // grain * (1 if factor > 0 else -1), best, span // grain)
        coarse = self._summands.cost_variable(Domain.between(0, span // grain), variable)
        next_grain = call(Op.MUL, grain, call(Op.ADD, coarse, 1))
        self._additions.require(call(Op.LT, _expression(summand), next_grain))
        return Summand(coarse.index, 1, 0, span // grain)

    def _sum(self, summands: list[Summand], agent: int, most: int) -> Summand:
        if len(summands) > _LONGEST_SUM:
            size = math.isqrt(len(summands)) + 1
            parts = (summands[at : at + size] for at in range(0, len(summands), size))
            return self._sum([self._sum(part, agent, most) for part in parts], agent, most)
        span = min(sum(summand.span for summand in summands), most)
        total = self._summands.cost_variable_at(Domain.between(0, span), agent)
        least = sum(summand.factor * summand.best for summand in summands)
        if len(summands) > 1:
            scope = (*(summand.variable for summand in summands), total.index)
            factors = (*(summand.factor for summand in summands), -1)
            self._additions.add(Linear(scope, factors, Op.LE, least))
        elif summands:  # It may be a plain difference.
            self._additions.require(call(Op.LE, _expression(summands[0]), total))
        return Summand(total.index, 1, 0, span)


def _expression(summand: Summand) -> Expr:
    return call(Op.MUL, summand.factor, call(Op.SUB, Var(summand.variable), summand.best))

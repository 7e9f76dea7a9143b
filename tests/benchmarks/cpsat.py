"""A problem as a model for OR-Tools' CP-SAT, with its global constraints where it has them."""

import math
import operator
import time
from itertools import product

from ortools.sat.python import cp_model

from mpi_discsp.model import constraints as kinds
from mpi_discsp.model.expressions.tree import Op

MOST_ROWS = 10**5
RELATIONS = {Op.LE: operator.le, Op.EQ: operator.eq, Op.NE: operator.ne}
VERDICTS = {
    cp_model.OPTIMAL: "satisfiable",
    cp_model.FEASIBLE: "satisfiable",
    cp_model.INFEASIBLE: "unsatisfiable",
    cp_model.UNKNOWN: "unknown",
}


class TooWideError(Exception):
    """A constraint of a kind that is given to CP-SAT as a table would need too many rows."""


class Peer:
    def __init__(self, problem):
        self.problem, self.model = problem, cp_model.CpModel()
        domains = [
            cp_model.Domain.from_intervals([*map(list, d.intervals)]) for d in problem.domains
        ]
        self.x = [self.model.new_int_var_from_domain(domains[d], "") for d in problem.domain_of]
        posted = set()
        for resource in problem.schedule.resources if problem.schedule else ():
            if resource.capacity == 1 and set(resource.demands.values()) == {1}:
                lengths = [problem.schedule.durations[task] for task in resource.demands]
                self.model.add_no_overlap(self.intervals(resource.demands, lengths))
                posted.update(resource.constraints)
        for index, constraint in enumerate(problem.constraints):
            if index not in posted:
                self.post(constraint)

    def solve(self, seconds, **parameters):
        """The verdict and its seconds. Building the model is not counted."""
        solver = cp_model.CpSolver()
        for name, value in {"max_time_in_seconds": seconds, **parameters}.items():
            setattr(solver.parameters, name, value)
        started = time.perf_counter()
        return VERDICTS[solver.solve(self.model)], time.perf_counter() - started

    def intervals(self, starts, lengths):
        new = self.model.new_fixed_size_interval_var
        return [new(self.x[start], n, "") for start, n in zip(starts, lengths, strict=True)]

    def post(self, constraint):
        model, x = self.model, [self.x[variable] for variable in constraint.scope]
        match constraint:
            case kinds.NotEqual(offset=offset):
                model.add(x[0] + offset != x[1])
            case kinds.Difference(gap=gap):
                model.add(x[0] + gap <= x[1])
            case kinds.Disjunction(x_gap=x_gap, y_gap=y_gap):
                first = model.new_bool_var("")
                model.add(x[0] + x_gap <= x[1]).only_enforce_if(first)
                model.add(x[1] + y_gap <= x[0]).only_enforce_if(~first)
            case kinds.Linear(_, coefficients, relation, constant):
                total = cp_model.LinearExpr.weighted_sum(x, coefficients)
                model.add(RELATIONS[relation](total, constant))
            case kinds.Clause(_, wanted):
                model.add_bool_or([v if sign else ~v for v, sign in zip(x, wanted, strict=True)])
            case kinds.AllDifferent():
                model.add_all_different(x)
            case kinds.Cumulative(starts, durations, demands, capacity):
                model.add_cumulative(self.intervals(starts, durations), demands, capacity)
            case kinds.Table(_, rows, allowed) if not (rows == kinds.ANY).any():
                add = model.add_allowed_assignments if allowed else model.add_forbidden_assignments
                add(x, rows.tolist())
            case _ if x:
                model.add_allowed_assignments(x, self.rows_of(constraint))
            case _:
                model.add(constraint.holds(()))

    def rows_of(self, constraint):
        scope = constraint.scope
        domains = [self.problem.domain(variable) for variable in scope]
        if math.prod(map(len, domains)) > MOST_ROWS:
            raise TooWideError
        rows = product(*domains)
        return [row for row in rows if constraint.holds(dict(zip(scope, row, strict=True)))]

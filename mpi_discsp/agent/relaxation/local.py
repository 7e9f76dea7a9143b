"""What one solver can conclude from the rows that it has: a refutation, or else a cut."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final

import numpy as np

from mpi_discsp.agent.constraints.linear import LinearEncoder, LinearSum
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.encoder import Encoder
from mpi_discsp.agent.lcg.solver import Solver
from mpi_discsp.agent.relaxation.extraction import DOMAIN_ROW, Relaxation
from mpi_discsp.agent.relaxation.programs import TOLERANCE, Budget, ElasticProgram, Steps
from mpi_discsp.agent.relaxation.system import Exact, Floats
from mpi_discsp.model.arrays import BoolArray, IntArray, distinct
from mpi_discsp.model.limits import MAX_INTERMEDIATE

_CUT_PRECISION: Final = 2**16
_GUIDED: Final = 2048  # A cut guides at least so many conflicts, or as many as came before it.
_MAX_CUT_TERMS: Final = 1000  # A longer cut costs more to propagate than it saves.


@dataclass(frozen=True, eq=False)
class Grounds:
    """The constraints and the entries of the trail that a proof, or a part of one, rests on."""

    origins: IntArray
    positions: IntArray

    @classmethod
    def of(cls, solver: Solver, relaxation: Relaxation, rows: BoolArray, sums: Exact) -> Grounds:
        """The marked rows have added up to these coefficients, which bounds have made absurd."""
        constraints = distinct(relaxation.constraints[rows])
        positions = np.append(relaxation.low_entries[sums > 0], relaxation.high_entries[sums < 0])
        origins = solver.first_origin + constraints[constraints != DOMAIN_ROW]
        return cls(origins, positions[positions >= 0])

    def raise_conflict(self, solver: Solver) -> None:
        for position in self.positions.tolist():
            solver.trail.add_entry_reason(position)
        solver.trail.further_origins.push_array(self.origins)
        solver.trail.fail(lit.FROM_DOMAIN)


def examine(
    solver: Solver, relaxation: Relaxation, budget: Budget
) -> Steps[Grounds | Floats | None]:
    """Return the grounds of a refutation, or a point that meets the rows, or None for neither."""
    system = relaxation.system
    program = ElasticProgram.of(system)
    if not (yield from program.solve(budget)):
        return None
    if program.cost() > TOLERANCE:
        found = program.multipliers()
        multipliers = system.rows.rounded(found, np.abs(found).max())
        sums = system.terms.weighted_sum(multipliers, len(system.lows))
        is_absurd = system.least(sums) > system.rows.weighted_limit(multipliers)
        return Grounds.of(solver, relaxation, multipliers != 0, sums) if is_absurd else None
    point = program.point()
    if len(system.lows) <= _MAX_CUT_TERMS:
        program.reward_slack()
        if (yield from program.solve(budget)):
            _add_cut(solver, relaxation, program.multipliers())
    return point


def _add_cut(solver: Solver, relaxation: Relaxation, found: Floats) -> None:
    """Enforce the weighted sum of the tightest rows (a surrogate constraint).

    It has less room than any of them, so it bounds variables where they do not. Like a nogood, it
    has its constraints blamed as soon as it is derived.
    """
    system = relaxation.system
    multipliers = system.rows.rounded(found, np.abs(found).max(initial=0), _CUT_PRECISION)
    sums = system.terms.weighted_sum(multipliers, len(system.lows))
    limit = system.rows.weighted_limit(multipliers)
    reach = np.maximum(1, np.maximum(-system.lows, system.highs)).astype(object)
    origins = Grounds.of(solver, relaxation, multipliers != 0, sums).origins
    if len(origins) < 2 or (abs(sums) * reach).sum() + abs(limit) > MAX_INTERMEDIATE:
        return
    for origin in origins.tolist():
        solver.core.blame(origin)
    terms, encoder = LinearSum(), Encoder(solver)
    for column in np.flatnonzero(sums != 0).tolist():
        terms.add(lit.view_of(int(relaxation.variables[column])), sums[column])
    encoder.begin_implied(lit.FIRST_NOGOOD)
    LinearEncoder(encoder).add_propagator(lit.TRUE, terms, limit)
    solver.propagation.start_over()
    solver.vsids.follow(_cheapest_ends(solver, relaxation, sums), max(_GUIDED, solver.serial))


def _cheapest_ends(solver: Solver, relaxation: Relaxation, costs: Exact) -> list[int]:
    """Return literals that put each column at its cheaper bound, by falling reduced cost.

    Backtracking in this order varies the doubtful columns first, as the core method for knapsacks
    does. Left to itself, the search would spend the cut's room on a few costly ones.
    """
    system, literals = relaxation.system, []
    for column in sorted(np.flatnonzero(costs != 0).tolist(), key=lambda at: -abs(costs[at])):
        variable = int(relaxation.variables[column])
        role, x, _ = solver.variables.describe(variable)
        if role == lit.INTEGER and not solver.variables.uses_bounds(x):
            continue
        view, low, high = lit.view_of(variable), system.lows[column], system.highs[column]
        if costs[column] > 0:
            literals.append(lit.at_least(lit.opposite(view), -int(low)))
        else:
            literals.append(lit.at_least(view, int(high)))
    return literals

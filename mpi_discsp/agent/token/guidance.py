"""What the learning search takes from breakout's weights: the order in which it starts."""

from __future__ import annotations

from typing import Final

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.agent.core.search import SearchContext
from mpi_discsp.agent.lcg.solver import Solver
from mpi_discsp.model.arrays import IntArray, random_words, row_of_items

_ORDERED: Final = 24  # Algorithm 2 ranks so many variables, from the heaviest constraint outwards.
_DEGREE_WORTH: Final = 1 / 8  # A constraint on a variable counts as so much gained weight.
_LEAST_RANK: Final = 2**-30  # This lifts every own variable above the costs.
_FAR_AWAY: Final = 2**-10  # This scales the priority of a variable that is not near those.


def landmarks(context: SearchContext, focus: int) -> list[int]:
    """Return the ids of the first public variables in the weight order from a constraint.

    Other agents start their own orders from these.
    """
    order = _weight_order(context, focus) if focus >= 0 and context.order == "weights" else []
    ids, public = context.network.view.share.variable_ids, context.network.view.public
    return [int(ids[x]) for x in order if public[x]]


def priorities(
    context: SearchContext, focus: int, marks: list[int], salt: int
) -> NDArray[np.float64]:
    """Return a priority from 0 to 1 for each variable, or -1 for a ghost that is left to its owner.

    First comes the weight order from the focus, or else from the heaviest constraint on a landmark.
    The rest go by their weight and by how near they are. A salt blurs the order at random.
    """
    ranks = _ranks(context, focus, marks, salt)
    if context.incumbent is not None:  # Costs come last, and then follow from the other values.
        ranks += _LEAST_RANK * context.network.view.mine
        ranks[context.incumbent.costs] = 0
    ranks[(ranks == 0) & ~context.network.view.mine] = -1
    return ranks


def follow_advice(solver: Solver, values: IntArray, weights: IntArray) -> None:
    """Take up the best values and the weights of a twin that stays in breakout."""
    columns = solver.network.view.share.constraints
    excess = (weights - 1)[row_of_items(columns.scope_offsets)]
    sums = np.bincount(columns.scopes, excess, len(values))
    solver.vsids.seed(np.where(sums > 0, sums / sums.max(initial=1), -1))
    solver.variables.prefer_values(values)


def _ranks(context: SearchContext, focus: int, marks: list[int], salt: int) -> NDArray[np.float64]:
    share, mine = context.network.view.share, context.network.view.mine
    scopes, rows = share.constraints.scopes, row_of_items(share.constraints.scope_offsets)
    if context.order == "fixed" and not salt:
        return np.zeros(len(mine))
    sums = np.bincount(scopes, minlength=len(mine)) * mine * _DEGREE_WORTH
    if context.order != "degree":
        sums += np.bincount(scopes, (context.weights - 1)[rows], len(mine))
    if salt:
        sums *= random_words(len(sums), context.seed, salt, context.network.agent) / 2**63
    ranks: NDArray[np.float64] = sums / (2 * sums.max(initial=1))
    marked = rows[np.isin(share.variable_ids, marks)[scopes]]
    if focus < 0 and len(marked):
        focus = int(marked[context.weights[marked].argmax()])
    if focus < 0 or context.order != "weights":
        return ranks
    order = _weight_order(context, focus)
    ordered = np.zeros(len(mine), np.bool_)
    ordered[order] = True
    ranks[~share.within_two_steps(ordered)] *= _FAR_AWAY
    ranks[order] = np.linspace(1, 0.5, len(order))
    return ranks


def _weight_order(context: SearchContext, focus: int) -> list[int]:
    """Return the start of Algorithm 2, over the constraints in sight that have gained weight."""
    columns = context.network.view.share.constraints
    rows = row_of_items(columns.scope_offsets)
    heavy = (context.weights > 1)[rows]
    scopes, rows = columns.scopes[heavy], rows[heavy]
    order: list[int] = columns.scope(focus).tolist()[:_ORDERED]
    sums: dict[int, int] = {}
    joined: set[int] = set()
    for x in order:  # The list grows meanwhile.
        for c in set(rows[scopes == x].tolist()) - joined:
            joined.add(c)
            for y in columns.scope(c).tolist():
                sums[y] = sums.get(y, 0) + int(context.weights[c])
        left = [y for y in sums if y not in order]
        if x == order[-1] and left and len(order) < _ORDERED:
            order.append(max(left, key=lambda y: (sums[y], -y)))
    return order

"""Watches large neighbourhood search from inside. Methods are replaced, so run it uncompiled."""

import random

from mpi_discsp import Model, solve
from mpi_discsp.agent.lcg.neighbourhoods import NO_SHAPE, Neighbourhoods
from mpi_discsp.agent.token.improving import ImprovingSearch


def budget_of_a_probe():
    """Return the conflicts given to the first probe after a solution inside a neighbourhood."""
    probe = ImprovingSearch._probe

    def watched(search):
        was_inside = search._neighbourhoods and search._neighbourhoods._shape != NO_SHAPE
        probe(search)
        if was_inside:
            raise FoundError(search._solver.vsids._guided_conflicts)

    ImprovingSearch._probe = watched
    rng, model = random.Random(0), Model()
    names = [f"x{number}" for number in range(30)]
    for name in names:
        model.variable(name, range(4))
    for _ in range(3):
        model.require(" + ".join(f"{rng.randint(1, 50)} * {name}" for name in names) + " >= 1000")
    model.minimize(" + ".join(f"{rng.randint(1, 50)} * {name}" for name in names))
    return found_in(model)


def variables_with_an_order(rule):
    """Return the numbers of those of a, b and c that neighbourhoods take for ordered."""

    def watched(search, is_own_solution):
        neighbourhoods = Neighbourhoods(search._solver, search.context.is_task, 0)
        raise FoundError([x for x in range(3) if neighbourhoods._has_order[x]])

    ImprovingSearch.improve = watched
    model = Model()
    for name in "abc":
        model.variable(name, range(9))
    model.require(rule)
    model.minimize("a + b + c")
    return found_in(model)


class FoundError(Exception):
    """Ends the run, and carries what was watched for."""


def found_in(model):
    try:
        solve(model, algorithm="disbt")
    except FoundError as found:
        return found.args[0]
    raise AssertionError("the search never came to what was watched for")

"""What a run says of its objective."""

from __future__ import annotations

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.objective.terms import Penalty
from mpi_discsp.model.problem import Problem
from mpi_discsp.runtime.outcome import Score


def number_text(number: int | float) -> str:
    return f"{number:,}" if isinstance(number, int) else f"{number:,.9f}".rstrip("0").rstrip(".")


def standing(score: Score) -> str:
    """Return a few words for a line of progress."""
    facts = [] if score.value is None else [f"best {number_text(score.value)}"]
    if score.bound is not None:
        facts.append(f"bound {number_text(score.bound)}")
    if score.gap is not None:
        facts.append(f"gap {score.gap:.1%}")
    return ", ".join(facts)


def claim(score: Score, stop: str) -> str:
    """Say what the value is, and what is proven of it. `stop` says why no more is."""
    assert score.value is not None
    text = f"{score.name} = {number_text(score.value)}"
    if score.optimal:
        within = f" to within {score.tolerance:.1e}" if score.tolerance else ""
        return f"{text}, which is optimal{within}"
    if score.bound is None:
        return f"{text}, which may not be optimal, since {stop}"
    side = "below" if score.sense == "minimize" else "above"
    bound = f"{side} {number_text(score.bound)} (a gap of {score.gap:.1%})"
    return f"{text}, and cannot go {bound}; {stop}"


def broken_preferences(problem: Problem, values: IntArray) -> list[tuple[int | float, Penalty]]:
    """Return the soft constraints that do not hold, with their weights, the heaviest first."""
    if (objective := problem.objective) is None:
        return []
    soft = [term for term in objective.terms if isinstance(term, Penalty)]
    plain = values.tolist() if soft else []
    broken = sorted((term for term in soft if term.cost(plain)), key=lambda term: -term.weight)
    return [(abs(objective.value(term.weight)), term) for term in broken]

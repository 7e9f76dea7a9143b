"""Reads a file with costs as a satisfaction problem, where that loses nothing.

If each cost function takes only 0 and one penalty, it says which combinations are wrong, and the
problem is to reach cost 0. Anything else ranks the combinations: that is optimisation.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Final

from mpi_discsp.errors import InputError

if TYPE_CHECKING:
    from mpi_discsp.model.builder import ProblemBuilder
    from mpi_discsp.model.problem import Problem

# Stored files keep this note, and it is how they are known to hold costs. Never reword it.
NOTE: Final = (
    "each cost function takes only 0 and one penalty, so the problem is read as 'reach cost 0'"
)


def accept_costs(
    builder: ProblemBuilder, name: str, values: Iterable[float], maximize: bool = False
) -> None:
    """Accept one function, given the values that it can take, or refuse it as optimisation.

    The caller then requires the function to be 0. When maximising, a penalty is negative.
    """
    levels = sorted(set(values) - {0})
    if len(levels) > 1 or not all(level < 0 if maximize else level > 0 for level in levels):
        shown = ", ".join(f"{level}".removesuffix(".0") for level in levels[:4])
        shown += ", ..." if len(levels) > 4 else ""
        raise optimisation(f"{name!r} takes the {'utilities' if maximize else 'costs'} {shown}")
    if NOTE not in builder.notes:
        builder.notes.append(NOTE)


def asks_for_cost_zero(problem: Problem) -> bool:
    """Whether some constraints stand for cost functions, which may be mere preferences."""
    return NOTE in problem.notes


def optimisation(reason: str) -> InputError:
    return InputError(
        f"this is an optimisation problem: {reason}",
        "Only satisfaction problems are solved, so give each cost function just 0 and one penalty",
    )

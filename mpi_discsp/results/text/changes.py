"""How a solution differs from the earlier one, and how its alternatives differ from it."""

from __future__ import annotations

import numpy as np

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.limits import NO_VALUE
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.replanning import moved
from mpi_discsp.results.text.phrases import counted, listing
from mpi_discsp.results.text.task_wording import by_task, mode_variables
from mpi_discsp.results.text.wording import Passage
from mpi_discsp.runtime.outcome import Outcome

_MOST_ALTERNATIVES = 1000


def passages(problem: Problem, outcome: Outcome, most: int) -> list[Passage]:
    found = []
    if problem.start is not None and outcome.has_answer:
        found.append(_moves(problem, problem.start, outcome.values, 2 * most))
    if outcome.solutions is not None and len(outcome.solutions):
        found.append(_alternatives(problem, outcome, most))
    return found


def _moves(problem: Problem, old: IntArray, values: IntArray, most: int) -> Passage:
    changed, tasks = moved(problem, values), mode_variables(problem.schedule)
    new = np.flatnonzero((old == NO_VALUE) & problem.is_own)
    new = new[~np.isin(new, list(tasks))]
    texts = (
        f"{problem.name(x)} from {problem.value_text(x, int(old[x]))} "
        f"to {problem.value_text(x, int(values[x]))}"
        for x in changed[:most].tolist()
    )
    rows = [("moved", listing(texts, len(changed), most))] if len(changed) else []
    if len(new):
        rows.append(("new", listing(map(problem.name, new[:most].tolist()), len(new), most)))
    count = len(by_task(problem.schedule, changed))
    noun, here = "task" if problem.schedule else "variable", " of this part" if problem.part else ""
    subject = counted(count, noun) if count else "Nothing"
    return Passage(f"{subject}{here} moved from the earlier solution", rows)


def _alternatives(problem: Problem, outcome: Outcome, most: int) -> Passage:
    assert outcome.solutions is not None
    count, rows = len(outcome.solutions), []
    others = outcome.solutions[: min(most + 1, _MOST_ALTERNATIVES)][1:]
    for number, values in enumerate(others, 2):
        changed = np.flatnonzero((values != outcome.values) & problem.is_own)
        texts = (
            f"{problem.name(x)} = {problem.value_text(x, int(values[x]))}"
            for x in changed[:most].tolist()
        )
        text = listing(texts, len(changed), most) if len(changed) else "no difference here"
        rows.append((str(number), text))
    if (unshown := count - 1 - len(rows)) > 0:
        rows.append(("", f"and {unshown:,} more in the run file"))
    sort = "optimal solution" if problem.objective else "solution"
    if outcome.all_found:
        rest = "no other exists"
    else:
        rest = "there may be more" if outcome.stopped_by else "there are more"
    ending = "; the others differ from the first in" if rows else ""
    return Passage(f"{counted(count, sort)} found, and {rest}{ending}", rows)

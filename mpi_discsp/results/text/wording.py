"""A run's verdict, assignment, cores and suspects in the user's own words.

The terminal and the report share these sentences. They hold users' text as it is: whoever shows
them makes it safe for the terminal or the page.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Final, NamedTuple

import numpy as np

from mpi_discsp.formats.costs import asks_for_cost_zero
from mpi_discsp.model.arrays import IntArray, distinct
from mpi_discsp.model.objective.objective import MAKESPAN
from mpi_discsp.model.objective.terms import Penalty
from mpi_discsp.model.problem import Problem
from mpi_discsp.results.text import score_wording
from mpi_discsp.results.text.constraint_wording import constraint_rows
from mpi_discsp.results.text.phrases import counted, listing, shortened
from mpi_discsp.results.text.task_wording import by_task, length_text, mode_variables, span_text
from mpi_discsp.runtime.outcome import Core, Outcome, Suspect

_STOPS: Final = {
    "time": "the time limit was reached",
    "messages": "the message limit was reached",
    "cycles": "the cycle limit was reached",
    "breakouts": "the limit on breakouts was reached",
    "signal": "a signal stopped the run",
    "precision": "the costs are too large to be told apart any further",
    "checkpoint": "this is a checkpoint of a run that had not ended",
}
_COST_ZERO_FAILS: Final = (
    "cost 0 cannot be reached; any preferences were treated as hard constraints, "
    "and --minimize cost would find the least cost"
)


class Passage(NamedTuple):
    """A sentence, and the labelled lines under it."""

    heading: str
    rows: list[tuple[str, str]]


def verdict(problem: Problem, outcome: Outcome) -> str:
    """Return what the status means, to follow it in a sentence."""
    noun = "schedule" if problem.schedule else "assignment"
    stop = _STOPS.get(outcome.stopped_by, f"the run was stopped by {outcome.stopped_by}")
    if outcome.status == "unknown":
        if asks_for_cost_zero(problem):
            return f"{stop}, so cost 0 may or may not be reachable"
        return f"{stop}, so the problem may or may not have a solution"
    if outcome.status == "unsatisfiable":
        return _refutation(problem, outcome, noun, stop)
    text, objective = f"the {noun} found meets every constraint", problem.objective
    if objective and any(isinstance(term, Penalty) for term in objective.terms):
        text = f"the {noun} found meets every hard constraint"
    schedule = None if objective and objective.name == MAKESPAN else problem.schedule
    if schedule and (durations := schedule.as_chosen(outcome.values).durations):
        ends = [int(outcome.values[x]) + d for x, d in durations.items() if problem.is_own[x]]
        text += f", and {'this part ' if problem.part else ''}ends at {max(ends)}" if ends else ""
    if outcome.score is None or objective is None:
        return text + (f" (while more were being listed, {stop})" if outcome.stopped_by else "")
    text += f"; {score_wording.claim(outcome.score, stop)}"
    if problem.schedule and outcome.score.optimal and (objective.terms or objective.peaks):
        text += f" among schedules that end by {problem.schedule.horizon}"
    if outcome.score.optimal and outcome.stopped_by:
        is_listing = outcome.options.solutions
        task = "more were being listed" if is_listing else "the bottleneck was being sought"
        text += f" (while {task}, {stop})"
    return text


def _refutation(problem: Problem, outcome: Outcome, noun: str, stop: str) -> str:
    claim = f"no {noun} can meet all the constraints"
    if problem.objective and problem.objective.most is not None:
        claim += " at less than the maximal cost"
    claims = [_COST_ZERO_FAILS] if asks_for_cost_zero(problem) else [claim]
    if outcome.stopped_by and not outcome.is_relaxed:
        relax = outcome.options.relax
        task = "a relaxation was being sought" if relax else "the cause was being narrowed down"
        claims[0] += f" (while {task}, {stop})"
    claims += outcome.caveats(problem)
    if outcome.score and outcome.is_relaxed:
        given_up = counted(len(outcome.violated), "constraint") + _here(problem)
        standing = score_wording.claim(outcome.score, stop)
        claims.append(f"the best found gives up {given_up}; {standing}")
    elif outcome.options.relax and not outcome.stopped_by:
        claims.append("giving up those that may be relaxed does not help")
    return "; ".join(claims)


def caveats(problem: Problem, outcome: Outcome) -> list[str]:
    """Return what a reader who sees only the status, and not the verdict, must also be told."""
    failed = outcome.status == "unsatisfiable" and asks_for_cost_zero(problem)
    return [_COST_ZERO_FAILS] if failed else outcome.caveats(problem)


def size(problem: Problem, outcome: Outcome) -> str:
    noun = _variable_noun(problem, range(problem.size))
    modes = len(mode_variables(problem.schedule)) if noun == "task" else 0
    variables = counted(problem.size - modes, noun)
    copies = f" in {outcome.copies:,} copies" if outcome.copies > 1 else ""
    agents = counted(len(outcome.agent_names), "agent")
    agents += f"{copies} on {counted(outcome.ranks, 'rank')}"
    constraints = counted(len(problem.constraints), "constraint")
    if problem.part:
        names = [outcome.agent_names[agent] for agent in problem.part.holders]
        holders = listing(names, len(names), 5)
        return f"The part of {holders} sees {variables} and {constraints}; {agents}"
    return f"{variables}, {constraints}, {agents}"


def _here(problem: Problem) -> str:
    return " of this part" if problem.part else ""


def pooling(problem: Problem, outcome: Outcome) -> list[str]:
    """Return a sentence if the agents gave up their separate views."""
    if not outcome.pooled_agents:
        return []
    if outcome.score or outcome.options.solutions or problem.start is not None:
        who = "each rank had a copy of" if outcome.copies > 1 else "one agent had"
        return [f"The file names no owners, so {who} the whole problem (--no-pool forbids that)."]
    what = "the problem" if len(outcome.agent_names) == 1 else "its hard region"
    return [
        f"The search proved hard, so the {outcome.pooled_agents:,} agents pooled {what} and each "
        "rank searched a copy (--no-pool forbids that)."
    ]


def _variable_noun(problem: Problem, variables: Iterable[int]) -> str:
    tasks = problem.schedule.durations if problem.schedule else {}
    modes = mode_variables(problem.schedule)
    return "task" if tasks and all(x in tasks or x in modes for x in variables) else "variable"


def assignment(problem: Problem, outcome: Outcome, agents: int, each: int) -> Passage:
    """Return the values by agent, for at most so many agents and so many variables of each."""
    durations = problem.schedule.durations if problem.schedule else {}

    def text(variable: int) -> str:
        name, value = problem.name(variable), int(outcome.values[variable])
        if problem.schedule and variable in durations:
            return f"{name} {span_text(problem.schedule, variable, outcome.values)}"
        known = problem.domain(variable).symbolic and 0 <= value < len(problem.symbols)
        return f"{name} = {problem.symbols[value] if known else value}"

    rows, owners = [], np.flatnonzero(np.bincount(outcome.owner[problem.is_own]))
    for agent in owners[:agents]:
        own = np.flatnonzero(outcome.owner == agent)
        if durations:
            own = own[~np.isin(own, list(mode_variables(problem.schedule)))]
            own = own[np.argsort(outcome.values[own], kind="stable")]
        texts = map(text, own[:each].tolist())
        rows.append((outcome.agent_names[agent], listing(texts, len(own), each)))
    if len(owners) > agents:
        rows.append(("", f"and {counted(len(owners) - agents, 'more agent')}"))
    heading = "Solution" if outcome.status == "satisfiable" else "Best assignment"
    return Passage(heading + _here(problem) + (" (start-end)" if durations else ""), rows)


def violations(problem: Problem, outcome: Outcome, most: int) -> Passage:
    verb = "gives up" if outcome.is_relaxed else "violates"
    heading = f"The best assignment {verb} {counted(len(outcome.violated), 'constraint')}"
    heading += _here(problem)
    rows = constraint_rows(problem, outcome.violated, range(problem.size), most, outcome.values)
    return Passage(heading, rows)


def shortfalls(problem: Problem, outcome: Outcome, most: int) -> list[Passage]:
    """Return what the assignment does not meet, whether hard or soft."""
    if outcome.status == "unknown" or outcome.is_relaxed:
        return [violations(problem, outcome, 5 * most if outcome.is_relaxed else most)]
    if outcome.status != "satisfiable":
        return []
    broken = score_wording.broken_preferences(problem, outcome.values)
    rows = []
    for weight, term in broken[: 2 * most]:
        text = shortened(term.name or term.constraint.describe(problem), 200)
        rows.append((f"costs {score_wording.number_text(weight)}", text))
    if len(broken) > len(rows):
        rows.append(("", f"and {len(broken) - len(rows):,} more"))
    heading = f"It does not meet {counted(len(broken), 'soft constraint')}{_here(problem)}"
    return [Passage(heading, rows)] if rows else []


def causes(problem: Problem, outcome: Outcome, parts: int, most: int) -> list[Passage]:
    """Return at most `parts` cores, or else suspects, each cut to `most` items of a sort."""
    found: Sequence[Core | Suspect] = outcome.cores or outcome.suspects
    passages = []
    for number, part in enumerate(found[:parts], 1):
        place = f" {number} of {len(found)}" if len(found) > 1 else ""
        variables = by_task(problem.schedule, part.variables)
        noun = _variable_noun(problem, variables.tolist())
        extent = f"{counted(len(part.constraints), 'constraint')} on "
        extent += counted(len(variables), noun)
        if isinstance(part, Core) and problem.part:
            sort = "bottleneck" if outcome.status == "satisfiable" else "core"
            quality = "smallest " if part.smallest else "minimal " if part.minimal else ""
            share = extent if len(variables) or len(part.constraints) else "nothing"
            heading = f"This part has {share} in the {quality}{sort}{place}"
        elif isinstance(part, Core) and outcome.status == "satisfiable":
            heading = f"Bottleneck{place}: {_bottleneck_claim(part, extent)}"
        elif isinstance(part, Core):
            heading = f"Core{place}: {_core_claim(problem, part, extent)}"
        else:
            heading = (
                f"Suspect{place} (unproven): {extent}, with weight sum {part.weight_sum:,} "
                f"after {counted(part.breakouts, 'breakout')}"
            )
        rows = _variable_rows(problem, outcome, variables, noun, most)
        rows += constraint_rows(problem, part.constraints, set(part.variables.tolist()), most)
        passages.append(Passage(heading, rows))
    if len(found) > parts:
        more = counted(len(found) - parts, "more core" if outcome.cores else "more suspect")
        passages.append(Passage(f"The run file holds {more}", []))
    return passages


def _core_claim(problem: Problem, core: Core, extent: str) -> str:
    if not len(core.constraints) and len(core.variables):
        return "a domain is empty, whatever the constraints"
    if not len(core.constraints):
        return "the constraints that are never given up cannot all hold"
    claim = f"{extent} cannot {'all ' if len(core.constraints) > 1 else ''}hold"
    if len(problem.firm):
        claim += " beside those that are never given up"
    return f"{claim} {_size_claim(core, 'the rest can')}"


def _bottleneck_claim(core: Core, extent: str) -> str:
    if not len(core.constraints):
        return "no constraint that could be given up stands in the way of a better value"
    verb = "forbid" if len(core.constraints) > 1 else "forbids"
    return f"{extent} {verb} anything better {_size_claim(core, 'the rest would allow it')}"


def _size_claim(core: Core, without_one: str) -> str:
    if core.smallest:
        return "(the smallest: no core has fewer constraints)"
    if core.minimal:
        return f"(minimal: without any one, {without_one})"
    return "(proven, but perhaps not minimal)"


def _variable_rows(
    problem: Problem, outcome: Outcome, variables: IntArray, noun: str, most: int
) -> list[tuple[str, str]]:
    schedule = problem.schedule

    def text(variable: int) -> str:
        facts = []
        if len(outcome.agent_names) > 1:
            facts.append(outcome.agent_names[outcome.owner[variable]])
        if schedule and variable in schedule.durations:
            facts.append(length_text(schedule, variable))
        if not problem.domain(variable).intervals:
            facts.append("has no possible value")
        return problem.name(variable) + (f" ({', '.join(facts)})" if facts else "")

    if not len(variables):
        return []
    rows = [(f"{noun}s", listing(map(text, variables[:most].tolist()), len(variables), most))]
    if len(variables) > most and len(outcome.agent_names) > 1:
        owners = distinct(outcome.owner[variables])
        names = (outcome.agent_names[agent] for agent in owners)
        rows.append(("agents", listing(names, len(owners), most)))
    if schedule and noun == "task":
        rows.append(
            ("horizon", f"every task lies between {schedule.origin} and {schedule.horizon}")
        )
    return rows

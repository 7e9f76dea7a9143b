"""What `solve` and `resume` print at the end, for people."""

from __future__ import annotations

from dataclasses import replace
from typing import Final

from mpi_discsp.model.problem import Problem
from mpi_discsp.results.text import changes, wording
from mpi_discsp.results.text.phrases import counted, data_size, duration, plain, shortened
from mpi_discsp.results.text.wording import Passage
from mpi_discsp.runtime.outcome import Outcome

WIDTH: Final = 100


def summary_lines(problem: Problem, outcome: Outcome) -> list[str]:
    """Return lines that are safe to print, and few however large the problem is."""
    passages = []
    if outcome.has_assignment and problem.size:
        agents = min(max(len(outcome.agent_names), 1), 12)
        each = problem.size if problem.size <= 100 else max(6, 40 // agents)
        passages.append(wording.assignment(problem, outcome, agents, each))
    passages += changes.passages(problem, outcome, 10)
    passages += wording.shortfalls(problem, outcome, 5)
    parts, most = (10, 20) if outcome.cores else (3, 6)
    if outcome.is_relaxed and not outcome.options.explain:  # What is given up says it better.
        outcome = replace(outcome, cores=())
    passages += wording.causes(problem, outcome, parts, most)
    lines = [verdict_line(problem, outcome)]
    for passage in passages:
        lines += ["", *passage_lines(passage)]
    if outcome.cores and not (outcome.cores[0].minimal or outcome.options.explain):
        lines.append("Add --explain to shrink it to a minimal one.")
    return [*lines, "", *count_lines(problem, outcome)]


def verdict_line(problem: Problem, outcome: Outcome) -> str:
    return plain(f"{outcome.status}: {wording.verdict(problem, outcome)}.")


def count_lines(problem: Problem, outcome: Outcome) -> list[str]:
    solved = duration(outcome.seconds.get("solve", 0.0))
    return [
        f"{wording.size(problem, outcome)}; {solved} of solving",
        f"{counted(outcome.messages, 'message')} ({data_size(outcome.bytes)}), "
        f"{counted(outcome.cycles, 'cycle')}, {counted(outcome.breakouts, 'breakout')}, "
        f"{counted(outcome.conflicts, 'conflict')}",
        f"{counted(outcome.checks, 'constraint check')}, {outcome.nccc:,} non-concurrent (NCCC)",
        *wording.pooling(problem, outcome),
    ]


def passage_lines(passage: Passage) -> list[str]:
    """Put the labels in a column, and wrap the texts after commas."""
    labels = [shortened(plain(label), 24) for label, _ in passage.rows]
    margin = max(map(len, labels), default=0)
    lines = [plain(passage.heading) + (":" if passage.rows else ".")]
    for label, (_, text) in zip(labels, passage.rows, strict=True):
        first, *others = _items(plain(text))
        lines.append(f"  {label:{margin}}  {first}")
        for item in others:
            if len(lines[-1]) + len(item) + 3 <= WIDTH:
                lines[-1] += f", {item}"
            else:
                lines[-1] += ","
                lines.append(f"  {'':{margin}}  {item}")
    return lines


def _items(text: str) -> list[str]:
    """Cut the text at its commas, but not at one inside a short bracket."""
    items: list[str] = []
    for piece in text.split(", "):
        if items and items[-1].count("(") > items[-1].count(")") and len(items[-1]) < 50:
            items[-1] += f", {piece}"
        else:
            items.append(piece)
    return items

"""Makes one report of each agent out of those of its twins.

Of each team, one copy is the *winner*, and gives the answer, the weights, the traces and the
checkpoint. The counts are those of all copies together, and the incumbent is the best of any.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from mpi_discsp.agent.core.codes import RUNNING
from mpi_discsp.runtime.collect.reports import AgentReport
from mpi_discsp.runtime.outcome import COPY_COLUMNS, Columns

Crew = list[AgentReport]  # These are the reports of one team in one copy, in order of agent.


def conflicts_of(found: Iterable[AgentReport]) -> int:
    latest: dict[tuple[int, int, int], int] = defaultdict(int)
    others = 0
    for one in found:
        others += one.other_conflicts
        for token, conflicts in one.conflicts.items():
            latest[one.copy, one.team, token] = max(latest[one.copy, one.team, token], conflicts)
    return sum(latest.values()) + others


def merged(found: Sequence[AgentReport], copies: int) -> tuple[Sequence[AgentReport], Columns]:
    """Return a report for each agent, and a table with a row for each of several copies."""
    if copies == 1:
        return found, {}
    teams: dict[int, list[Crew]] = defaultdict(lambda: [[] for _ in range(copies)])
    for one in sorted(found, key=lambda one: one.agent):
        teams[one.team][one.copy].append(one)
    reports, table = [], {name: np.zeros(copies, np.int64) for name in COPY_COLUMNS}
    for crews in teams.values():
        winner = max(crews, key=_merit)
        reports += _with_all_counts(winner, crews)
        for copy, crew in enumerate(crews):
            messages, size, checks = np.sum([one.counters for one in crew], axis=(0, 2))
            table["messages"][copy] += messages
            table["bytes"][copy] += size
            table["checks"][copy] += checks
            table["conflicts"][copy] += conflicts_of(crew)
            table["imported"][copy] += sum(one.imported for one in crew)
            table["breakout"][copy] |= crew[0].stays_in_breakout
            table["won"][copy] |= crew is winner and crew[0].result != RUNNING
    return reports, table


def _merit(crew: Crew) -> tuple[int, ...]:
    """Of equals, the first copy wins."""
    first = crew[0]
    return first.finished, first.result != RUNNING, len(first.cores), -first.copy


def _with_all_counts(winner: Crew, crews: Sequence[Crew]) -> Crew:
    everyone = [one for crew in crews for one in crew]
    others = conflicts_of(everyone) - conflicts_of(winner)
    best = winner if winner[0].result != RUNNING else min(crews, key=lambda crew: crew[0].fewest)
    reports = []
    for seat, one in enumerate(winner):
        twins = [crew[seat] for crew in crews]
        one = replace(
            one,
            best_values=best[seat].best_values,
            counters=np.sum([twin.counters for twin in twins], axis=0),
            nccc=max(twin.nccc for twin in twins),
            other_conflicts=one.other_conflicts + (others if seat == 0 else 0),
        )
        if bests := [twin.best for twin in twins if twin.best]:
            lowest = min(bests, key=lambda incumbent: incumbent.level)
            floor = max(incumbent.floor for incumbent in bests)
            one = one.with_best(replace(lowest, floor=floor))
        reports.append(one.with_counts_saved())
    return reports

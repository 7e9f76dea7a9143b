"""Counts the messages of one run in every way that the paper may have counted them.

The paper stops a run at 25,000 messages. A count that leaves messages out therefore lets the run
go on for longer, so a run is followed until it is decided or has passed the cap in every count.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Final

from mpi_discsp.agent.controller import PhaseController
from mpi_discsp.agent.core import tags
from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import IN_SEARCH
from mpi_discsp.agent.disbt import actions
from mpi_discsp.agent.options import Options
from mpi_discsp.experiments.paper import design
from mpi_discsp.experiments.runs import Runner, measured
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.problem import Problem
from mpi_discsp.results.sweep.writer import Row
from mpi_discsp.runtime.control.ranks import Watch
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.outcome import Outcome
from mpi_discsp.runtime.solving import SolverRun

# Each message is of one of these kinds. NEWS and EMPTY are proposals and values, with and without
# a variable in them. ORDERING is FindVar, SumWeights and AddVar, and SEARCH is the token's other
# moves and the verdict. ITEMS is no kind: it counts the variables in the NEWS.
STATE, EMPTY, NEWS, ORDERING, SEARCH, ITEMS = range(6)

# Each way of counting is a column of the sweep, and adds up some of the kinds.
WAYS: Final[Mapping[str, tuple[int, ...]]] = {
    "every_message": (STATE, EMPTY, NEWS, ORDERING, SEARCH),
    "no_detection": (EMPTY, NEWS, ORDERING, SEARCH),
    "news_only": (NEWS, ORDERING, SEARCH),
    "no_ordering": (NEWS, SEARCH),
    "per_variable": (STATE, ITEMS, ORDERING, SEARCH),
    "search_alone": (ORDERING, SEARCH),
}
_MOVES: Final = (actions.EXTEND, actions.BACK)  # Any other action travels for the order's sake.
_CHECKS: Final = 2  # This row of an outbox's counters has the checks.
_POLL_SECONDS: Final = 0.005


class Tap:
    """A transport that hands every message back in order, and counts it by its kind."""

    def __init__(self) -> None:
        self.control: list[tuple[int, list[int]]] = []
        self.counts = [0] * (ITEMS + 1)
        self._under_way: list[IntArray] = []

    def total(self, way: str) -> int:
        return sum(self.counts[kind] for kind in WAYS[way])

    def send(self, rank: int, words: IntArray) -> None:
        self._under_way.append(words.copy())
        _, receiver, sender, tag = words[:4].tolist()
        if receiver == sender:
            return
        if tag == tags.STATE:
            self.counts[STATE] += 1
        elif tag in (tags.PROPOSALS, tags.VALUES):
            items = (len(words) - tags.HEADER_WORDS - 1) // 2  # A flag comes before the pairs.
            self.counts[NEWS if items else EMPTY] += 1
            self.counts[ITEMS] += items
        else:
            action = tags.HEADER_WORDS + tags.TOKEN_WORDS + actions.ACTION
            is_ordering = tag == tags.TOKEN and words[action] not in _MOVES
            self.counts[ORDERING if is_ordering else SEARCH] += 1

    def send_control(self, rank: int, words: list[int]) -> None:
        raise AssertionError("a lone rank sends no control message")

    def poll(self, inbox: Vec) -> bool:
        arrived, self._under_way = self._under_way, []
        for words in arrived:
            inbox.push_array(words)
        return bool(arrived)

    def flush(self) -> bool:
        return True


class CappedRun:
    """A run under `--preset paper` that stops once no count of it can be within the caps.

    Where it stops depends on the clock, but whether a count is within the caps does not.
    """

    def __init__(self, problem: Problem, options: Options) -> None:
        assert options.preset == "paper" and options.detection in (None, "flood")
        self.tap = Tap()
        self._ways = [way for way in WAYS if way != "search_alone" or options.algorithm != "disbo"]
        self._search_checks = 0
        watch = Watch(self._is_past_the_caps, self._follow, _POLL_SECONDS)
        outcome = SolverRun(problem, options, Communicator(), watch, None, self.tap).finish()
        assert outcome is not None and outcome.messages == self.tap.total("every_message")
        self.outcome: Outcome = outcome
        self._search_checks = int(outcome.counters["checks"][:, IN_SEARCH].sum())

    def _follow(self, controllers: Sequence[PhaseController]) -> None:
        counts = (one.outbox.counters[_CHECKS, IN_SEARCH] for one in controllers)
        self._search_checks = int(sum(counts))

    def _is_past_the_caps(self) -> bool:
        fewest = min(map(self.tap.total, self._ways))
        return fewest > design.MESSAGE_CAP or self._search_checks > design.CHECK_CAP

    def counts(self) -> dict[str, int]:
        """Return each way's count, which is the cap unless the run was decided below it."""
        is_decided = self.outcome.is_decided and self._search_checks <= design.CHECK_CAP
        cap = design.MESSAGE_CAP
        return {way: min(self.tap.total(way), cap) if is_decided else cap for way in WAYS}


class CountingRunner(Runner):
    """Adds a column for each way of counting, or under the default preset the size of the core."""

    def measure(self, problem: Problem, options: Options) -> tuple[Outcome, Row]:
        if options.preset != "paper":
            outcome, row = super().measure(problem, options)
            tasks = len(outcome.cores[0].variables) if outcome.cores else 0
            return outcome, {**row, "core_tasks": tasks}
        run = CappedRun(problem, options)
        return run.outcome, {**measured(problem, run.outcome), **run.counts()}

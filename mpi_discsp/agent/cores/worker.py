"""Answers the coordinator's questions from one agent's view, and runs that agent's side of each trial."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Final

import numpy as np

from mpi_discsp.agent.assembly import new_search
from mpi_discsp.agent.core.messages import EXPLAIN, REFUTED
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.core.search import Search, SearchContext
from mpi_discsp.agent.core.team import Team
from mpi_discsp.agent.core.traces import Trace
from mpi_discsp.agent.cores import protocol
from mpi_discsp.agent.cores.parts import Cut, Cutter, Part
from mpi_discsp.agent.cores.protocol import Words
from mpi_discsp.agent.cores.witnesses import Witnesses
from mpi_discsp.model.arrays import IntArray, distinct

if TYPE_CHECKING:
    from mpi_discsp.agent.controller import PhaseController

_TRACE_ROWS: Final = 16  # a search must have a trace, but those of trials are not reported


class CoreWorker:
    def __init__(self, controller: PhaseController) -> None:
        self._controller, self._agent, self._outbox = (
            controller,
            controller.agent,
            controller.outbox,
        )
        self.cutter = Cutter(controller.view)
        self._weights = controller.context.weights
        self._values = controller.context.assignment.copy()  # overwritten by each solvable trial
        self._tried: tuple[Part, IntArray]  # the present trial, and its crew
        self._is_in_trial = False  # the token may do without an agent, whose TRY then comes late
        self._cut: Cut  # made only if the token comes by
        self._witnesses: Witnesses
        self._answers: Mapping[int, Callable[..., list[Words]]] = {
            protocol.RECALL: self._recall,
            protocol.BLAME: self._blame,
            protocol.SURVEY: self._survey,
            protocol.HEAVIEST: self._heaviest,
            protocol.VALUES: self._public_values,
            protocol.INSPECT: self._inspect,
            protocol.ROTATE: self._rotate,
        }

    def hear(self, trial: int, subject: int, lists: list[IntArray]) -> None:
        if subject != protocol.TRY:
            self._is_in_trial = trial == self._agent.trial
            self._tell(protocol.ANSWER, self._answers[subject](*lists))
        elif trial > self._agent.trial:  # else a trial that did without this agent has ended
            self._try(trial, Part.decode(*lists[:3]), *lists[3:])

    def new_search(self) -> Search:
        part, crew = self._tried
        cut = self._cut = self.cutter.cut(part)
        team = Team(crew.tolist(), len(crew) - 1, len(crew) * (len(crew) - 1))
        start = self._weights[cut.constraints], self._values[cut.variables]
        seed = self._controller.options.seed
        context = SearchContext(
            self._outbox, team, Network(cut.view), *start, Trace(_TRACE_ROWS), seed, True
        )
        context.searches[0] = new_search("learning", context, 0)
        return context.searches[0]

    def search_ended(self, search: Search) -> None:
        evidence = search.evidence().reshape(-1) if search.result == REFUTED else ()
        self._tell(protocol.ENDED, [(search.steps, search.messages, search.result), evidence])

    def _try(self, trial: int, part: Part, crew: IntArray, terms: IntArray) -> None:
        starter, effort, steps, messages = terms.tolist()
        self._tried = part, crew
        self._agent.trial, self._agent.searches = trial, [None]
        if starter == self._outbox.agent:
            search = self._agent.search(0)
            search.trial = trial
            search.grant(steps, messages)
            weights = search.context.weights
            search.begin(int(weights.argmax()) if len(weights) else -1, effort)
        self._controller.replay_waiting()

    def _recall(self) -> list[Words]:
        variables, constraints = self.cutter.variables, self.cutter.constraints
        blame = self._controller.blame
        return [
            variables.of(distinct(variables.place_of(blame.variables))),
            constraints.of(distinct(constraints.place_of(blame.constraints))),
        ]

    def _blame(self, tickets: IntArray) -> list[Words]:
        variables, constraints = self._agent.search(0).blame(tickets)
        return [
            self.cutter.variables.of(distinct(self._cut.variables[variables])),
            self.cutter.constraints.of(distinct(self._cut.constraints[constraints])),
        ]

    def _survey(self, *part: IntArray) -> list[Words]:
        """A variable weighs as much as the part's constraints on it."""
        cut = self.cutter.cut(Part.decode(*part))
        columns, mine = cut.view.share.constraints, cut.view.mine
        loads = np.repeat(self._weights[cut.constraints], np.diff(columns.scope_offsets))
        sums = np.bincount(columns.scopes, loads, len(mine)).astype(np.int64)
        variables = self.cutter.variables.of(cut.variables[mine])
        return [variables, sums[mine], *self._weighed(cut.constraints[cut.kept])]

    def _heaviest(self, count: IntArray) -> list[Words]:
        heavy = np.flatnonzero(self._weights > 1)
        return self._weighed(heavy[np.argsort(-self._weights[heavy], kind="stable")[: count[0]]])

    def _public_values(self, *lists: IntArray) -> list[Words]:
        *part, (is_solved,) = lists
        if is_solved and self._is_in_trial and (search := self._agent.searches[0]):
            solution, mine = search.solution(), self._cut.view.mine
            self._values[self._cut.variables[mine]] = solution[mine]
        cut = self._cut = self.cutter.cut(Part.decode(*part))
        told = cut.variables[cut.view.mine & self.cutter.variables.public[cut.variables]]
        return [self.cutter.variables.of(told), self._values[told]]

    def _inspect(self, variables: IntArray, values: IntArray) -> list[Words]:
        places, cut = self.cutter.variables.find(variables), self._cut
        self._values[places[places >= 0]] = values[places >= 0]
        self._witnesses = Witnesses(self.cutter, cut, self._values[cut.variables], self._outbox)
        return self._weighed(cut.constraints[self._witnesses.violated])

    def _rotate(self, needed: IntArray, free: IntArray, *leads: IntArray) -> list[Words]:
        return self._witnesses.rotate(needed, free, leads)

    def _weighed(self, constraints: IntArray) -> list[Words]:
        return [self.cutter.constraints.of(constraints), self._weights[constraints]]

    def _tell(self, subject: int, lists: list[Words]) -> None:
        coordinator = self._controller.team.members[0]
        self._outbox.send(coordinator, EXPLAIN, 0, protocol.pack(self._agent.trial, subject, lists))

"""Answers the coordinator's questions from one agent's view, and runs its side of each trial.

Questions, answers and the values kept between them are all about the source problem. Only a
trial's search works on the flat problem, so a core never has a hidden variable or a mere piece.
Values are shifted throughout, as the kernels have them.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Final

import numpy as np

from mpi_discsp.agent.core.codes import REFUTED
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.core.search import Search, SearchContext, SearchSlots
from mpi_discsp.agent.core.tags import EXPLAIN
from mpi_discsp.agent.core.team import Team
from mpi_discsp.agent.core.traces import Trace
from mpi_discsp.agent.cores import protocol
from mpi_discsp.agent.cores.parts import Cut, Cutter, FlatCut, Part
from mpi_discsp.agent.cores.protocol import Words
from mpi_discsp.agent.cores.refutation import Refutation
from mpi_discsp.agent.cores.witnesses import Witnesses
from mpi_discsp.agent.token.search import LearningSearch
from mpi_discsp.model.arrays import IntArray, distinct, take_rows
from mpi_discsp.model.lowering.views import AgentViews

_TRACE_ROWS: Final = 16  # A search must have a trace, but those of trials are not reported.


class CoreWorker:
    def __init__(self, refutation: Refutation, slots: SearchSlots) -> None:
        self._refutation, self._slots = refutation, slots
        self._context = context = refutation.context
        self._outbox = context.outbox
        self.cutter = Cutter(refutation.views)
        self._weights = refutation.views.source_weights(context.weights)
        share = refutation.views.source.share
        lows = np.array([domain.low - domain.offset for domain in share.domains], np.int32)
        self._values = lows[share.domain_of]
        self._keep_values(refutation.views, np.arange(len(self._values)), context.assignment)
        self._tried: tuple[Part, IntArray]  # These are the present trial's part and its crew.
        self._is_in_trial = False  # The token may do without an agent, whose TRY then comes late.
        self._cut: Cut  # These two are made only if the token comes by.
        self._flat_cut: FlatCut
        self._witnesses: Witnesses
        self._answers: Mapping[int, Callable[..., list[Words]]] = {
            protocol.RECALL: self._recall,
            protocol.FIRM: self._firm,
            protocol.BLAME: self._blame,
            protocol.SURVEY: self._survey,
            protocol.HEAVIEST: self._heaviest,
            protocol.VALUES: self._public_values,
            protocol.INSPECT: self._inspect,
            protocol.ROTATE: self._rotate,
        }

    def hear(self, trial: int, subject: int, lists: list[IntArray]) -> bool:
        """Answer a question, or begin a trial. Returns True in the second case."""
        if subject != protocol.TRY:
            self._is_in_trial = trial == self._slots.trial
            self._tell(protocol.ANSWER, self._answers[subject](*lists))
        elif trial > self._slots.trial:  # Otherwise a trial that did without this agent has ended.
            self._try(trial, Part.decode(*lists[:3]), *lists[3:])
            return True
        return False

    def new_search(self, token: int) -> Search:
        part, crew = self._tried
        cut = self._cut = self.cutter.cut(part)
        flat = self._flat_cut = self.cutter.lowered(cut)
        start = self._context.assignment[flat.variables]
        places = flat.views.source_places(np.arange(len(start)))
        start[places >= 0] = self._values[cut.variables[places[places >= 0]]]
        context = SearchContext(
            self._outbox,
            Team(crew.tolist(), len(crew) - 1, len(crew) * (len(crew) - 1), int(crew[0])),
            Network(flat.views.flat),
            self._context.weights[flat.constraints],
            start,
            Trace(_TRACE_ROWS),
            self._context.seed,
            "weights",
            self._context.tuning,
        )
        context.searches[token] = LearningSearch(context, token)
        return context.searches[token]

    def search_ended(self, search: Search) -> None:
        evidence = search.evidence().reshape(-1) if search.result == REFUTED else ()
        self._tell(protocol.ENDED, [(search.steps, search.messages, search.result), evidence])

    def _try(self, trial: int, part: Part, crew: IntArray, terms: IntArray) -> None:
        starter, effort, steps, messages = terms.tolist()
        self._tried = part, crew
        self._slots.trial, self._slots.searches = trial, [None]
        if starter == self._outbox.agent:
            search = self._slots.get(0)
            search.trial = trial
            search.grant(steps, messages)
            search.begin(search.context.heaviest(), effort)

    def _recall(self) -> list[Words]:
        variables, constraints = self.cutter.variables, self.cutter.constraints
        blame = self._refutation.blame
        return [
            variables.of(distinct(variables.place_of(blame.variables))),
            constraints.of(distinct(constraints.place_of(blame.constraints))),
        ]

    def _firm(self) -> list[Words]:
        columns = self._refutation.views.source.share.constraints
        assert self._refutation.firm is not None
        places = self.cutter.constraints.place_of(self._refutation.firm)
        places = places[places >= 0]
        variables = distinct(take_rows(columns.scope_offsets, columns.scopes, places)[1])
        return [self.cutter.variables.of(variables), self.cutter.constraints.of(places)]

    def _blame(self, tickets: IntArray) -> list[Words]:
        blamed = self._slots.get(0).blame(tickets)
        variables, constraints = self._flat_cut.views.source_subproblem(*blamed)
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
        if is_solved and self._is_in_trial and (search := self._slots.searches[0]):
            self._keep_values(self._flat_cut.views, self._cut.variables, search.solution())
        cut = self._cut = self.cutter.cut(Part.decode(*part))
        told = cut.variables[cut.view.mine & self.cutter.variables.public[cut.variables]]
        return [self.cutter.variables.of(told), self._values[told]]

    def _keep_values(self, views: AgentViews, variables: IntArray, values: IntArray) -> None:
        """Keep a flat assignment of a part, whose source variables have the given places."""
        places = views.source_places(np.arange(len(values)))
        self._values[variables[places[places >= 0]]] = values[places >= 0]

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
        coordinator = self._context.team.members[0]
        self._outbox.send(coordinator, EXPLAIN, 0, protocol.pack(self._slots.trial, subject, lists))

"""Reads the learning tokens of a transcript with the agents' own codec, and finds what leaks."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.outbox import Outbox
from mpi_discsp.agent.core.search import Search, SearchContext
from mpi_discsp.agent.core.tags import TOKEN
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.analysis import CoreTracker
from mpi_discsp.agent.lcg.solver import RestartPolicy
from mpi_discsp.agent.relaxation.tour import CHOOSE, PRICE, SHARE, SURVEY, Lap
from mpi_discsp.agent.token.clique_finder import parse_tour
from mpi_discsp.agent.token.codec import TokenParser
from mpi_discsp.agent.token.facts import FactLog
from mpi_discsp.agent.token.names import split_name
from mpi_discsp.agent.token.nogood_log import NogoodRecord
from mpi_discsp.agent.token.policy import TokenPolicy
from mpi_discsp.agent.token.tours import CLIQUES
from tests.support.medium_problems import medium_problem
from tests.support.network import ShuffledTransport, run

# For each kind of lap, these lists are tables of some width, and a column of theirs names a row.
ROW_NAMES = {SURVEY: {0: (4, 0), 2: (3, 1), 3: (3, 1)}, PRICE: {0: (2, 0), 2: (3, 1)}}


class HeaderReader(Search):
    def __init__(self):
        super().__init__(SearchContext(Outbox(0, Vec()), *[None] * 5, 0, "fixed", None), 0)

    def start_afresh(self):
        pass


class Eavesdropper:
    """`leaks` counts private things by where they were found, and `heard` all that was looked at.

    What is public is worked out here from Definitions 5 and 6, not taken from the agents.
    """

    def __init__(self, problem, enumerates=False):
        self._enumerates = enumerates
        scopes = [constraint.scope for constraint in problem.constraints]
        shared = [c for c, scope in enumerate(scopes) if len({*problem.owner[[*scope]]}) > 1]
        self.constraints, self.variables = set(shared), {x for c in shared for x in scopes[c]}
        self.leaks, self.heard = Counter(), Counter()
        self._trails = defaultdict(list)  # These are the names on each token's trail.

    def listen(self, transcript):
        for message in transcript:
            if message.tag == TOKEN:
                self._token(message.detached())

    def _note(self, place, is_private):
        self.heard[place] += 1
        if is_private:
            self.leaks[place] += 1

    def _ids(self, place, ids):
        for variable in ids.tolist():
            self._note(place, variable >= 0 and variable not in self.variables)

    def _name(self, place, name):
        role, first, _ = split_name(name)
        public = self.constraints if role == "auxiliary" else self.variables
        self._note(f"{role} in {place}", role != "handle" and first not in public)

    def _token(self, message):
        header, policy, token = (
            HeaderReader(),
            TokenPolicy(RestartPolicy(1), Tuning()),
            TokenParser(),
        )
        header.read_header(message.payload)
        policy.enumerates = self._enumerates
        policy.read(message.payload)
        token.parse(message.payload)
        assert len(message.payload.to_array()) == 0
        self._ids("landmark", policy.landmarks.to_array())
        if len(tour := token.tour.to_array()):
            self._tour(tour[0], tour[2:])
        facts = FactLog(CoreTracker())
        facts.merge(token.facts)
        for clique in facts.cliques:
            self._ids("clique", clique.variable_ids)
        record = NogoodRecord()
        while record.read(token.nogoods):
            for name in [*record.clause.to_array().tolist(), *record.resolved.to_array().tolist()]:
                self._name("nogood", name)
        names = self._trails[self._enumerates or header.trial, message.turn]
        self._trail(token, names)
        self._premises(token.conflict.to_array()[2:], names)

    def _tour(self, kind, words):
        if kind == CLIQUES:
            self._ids("tour", np.concatenate(parse_tour(words)[1:]).reshape(-1, 3)[:, 0])
            return
        lap = Lap.decode(words)
        for index, (width, column) in ROW_NAMES.get(lap.kind, {}).items():
            for name in lap.lists[index].reshape(-1, width)[:, column].tolist():
                self._note("row", name >> 32 not in self.constraints)
        if lap.kind in (CHOOSE, SHARE):
            self._ids("preference", lap.lists[-1][::2])

    def _trail(self, token, names):
        del names[token.trail_position :]
        while token.next_entry():
            self._name("trail", token.name)
            self._premises(token.premises.to_array(), names)
            names.append(token.name)

    def _premises(self, premises, names):
        for premise in premises.tolist():
            if split_name(names[lit.position(premise)])[0] == "handle":
                self._note("slack", lit.slack(premise) > 0 or lit.lifts(premise))


def overhear(problems, **options):
    """Return the leaks and all that was heard, over searches that look for cliques early."""
    leaks, heard = Counter(), Counter()
    for seed, problem in enumerate(problems):
        transport = ShuffledTransport(seed)
        eavesdropper = Eavesdropper(problem, "solutions" in options)
        tuning = Tuning(restart_unit=4, first_clique_search=2, settling_hops=120)
        run(problem, transport, tuning=tuning, max_messages=250, breakouts=0, **options)
        eavesdropper.listen(transport.transcript)
        leaks += eavesdropper.leaks
        heard += eavesdropper.heard
    return leaks, heard


def secretive_problems():
    """Medium problems of every family, with one agent that has much to itself."""
    for seed in range(5):
        problem = medium_problem(seed)
        owner = np.zeros(problem.size, np.int32)
        owner[[1, 4]] = 1, 2
        yield replace(problem, owner=owner, agent_names=["a", "b", "c"])

"""Picks the class for each option, and puts an agent's parts together."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from mpi_discsp.agent.constraints import registry
from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.codes import ENDLESS
from mpi_discsp.agent.core.copies import Copy
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.core.outbox import Outbox
from mpi_discsp.agent.core.search import Search, SearchContext
from mpi_discsp.agent.core.team import Team
from mpi_discsp.agent.core.traces import Increments, Trace
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.disbo.conflict_table import ConflictTable
from mpi_discsp.agent.disbo.detection.detector import Detector
from mpi_discsp.agent.disbo.detection.rounds import Rounds
from mpi_discsp.agent.disbo.detection.variants import (
    BroadcastDetection,
    PiggybackedDetection,
    StateDetection,
    TreeDetection,
)
from mpi_discsp.agent.disbo.disbo import DisBO
from mpi_discsp.agent.disbo.draws import Draws
from mpi_discsp.agent.disbo.minima import QuasiMinima, RealMinima
from mpi_discsp.agent.disbo.switch import AutomaticSwitch, RoundSwitch, Switch
from mpi_discsp.agent.options import AUTO, Options
from mpi_discsp.model.lowering.views import AgentViews

if TYPE_CHECKING:
    from mpi_discsp.agent.token.twins import Twins

_DETECTORS: Mapping[str | None, type[Detector]] = {
    "flood": StateDetection,
    "piggyback": PiggybackedDetection,
    "tree": TreeDetection,
    "broadcast": BroadcastDetection,
}
_MINIMA: Mapping[str, type[RealMinima]] = {"real": RealMinima, "quasi": QuasiMinima}
_TRACE_ROWS = 2**20  # All agents together keep about so many rows of one trace.
_MOST_TRACE_ROWS, _FEWEST_TRACE_ROWS = 2**13, 2**6  # These bound one agent's rows.


def new_trace(options: Options) -> Trace:
    return Trace(min(_MOST_TRACE_ROWS, _rows_per_agent(options)))


def _rows_per_agent(options: Options) -> int:
    return max(_FEWEST_TRACE_ROWS, _TRACE_ROWS // (options.agents or 1))


def new_breakout(
    views: AgentViews, team: Team, outbox: Outbox, options: Options, tuning: Tuning, copy: Copy
) -> DisBO:
    network = Network(views.flat)
    rounds = Rounds(outbox, team, views.source.neighbours)
    draws = Draws(seed_of(options, copy), options.ties == "random")
    table = ConflictTable(network, outbox, draws, options.violations == "graded", tuning.crowd)
    increments = Increments(_rows_per_agent(options) + 2 * network.constraints)
    minima = _MINIMA[options.minima](table, rounds, increments)
    detector = _DETECTORS[options.detection](rounds)
    switch = _new_switch(options, team, tuning, copy)
    return DisBO(minima, detector, switch, new_trace(options))


def seed_of(options: Options, copy: Copy) -> int:
    """The first copy has the run's own seed."""
    return options.seed ^ packing.pair(copy.number, 0)


def stays_in_breakout(options: Options, copy: Copy) -> bool:
    is_automatic = options.algorithm == "disbobt" and options.breakouts == AUTO
    return copy.prefers_breakout and is_automatic and options.cycles is None


def _new_switch(options: Options, team: Team, tuning: Tuning, copy: Copy) -> Switch:
    breakouts = options.breakouts if isinstance(options.breakouts, int) else ENDLESS
    cycles = ENDLESS if options.cycles is None else options.cycles
    if options.algorithm == "disbt":
        return Switch(0, 0)
    if stays_in_breakout(options, copy):
        effort = tuning.round_effort // 2  # It must never be the copy that the others wait for.
        return RoundSwitch(len(team.members), tuning.first_search_effort, effort)
    if options.breakouts == AUTO:
        return AutomaticSwitch(breakouts, cycles, len(team.members), tuning.first_search_effort)
    return Switch(breakouts, cycles)


def import_learning_search() -> None:
    """Import now what first fit and the learning search would otherwise import on demand."""
    import mpi_discsp.agent.first_fit.sweeps
    import mpi_discsp.agent.token.search
    import mpi_discsp.agent.token.tours
    import mpi_discsp.agent.token.twins  # noqa: F401

    for kind in registry.HOMES:
        registry.module_of(kind)


def new_search(kind: str | None, context: SearchContext, token: int, twins: Twins | None) -> Search:
    """A search is imported when it is first needed, since many runs end in breakout."""
    if kind == "learning":
        from mpi_discsp.agent.token.search import LearningSearch

        search = LearningSearch(context, token)
        if twins:
            search.join(twins)
        return search
    from mpi_discsp.agent.disbt.sync_disbt import SyncDisBT

    return SyncDisBT(context, token)

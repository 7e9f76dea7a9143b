"""Saves and restores an agent that is at rest, as named arrays of integers.

A change to these names or layouts, or to those of a search's `save`, needs a new version and a
migration in `runtime/checkpoints.py`. Caches are rebuilt without counting the checks, so a resumed
breakout matches an uninterrupted one in its counts too.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mpi_discsp.agent.controller import PhaseController
from mpi_discsp.agent.core.codes import REFUTED, RUNNING, SPENT
from mpi_discsp.agent.cores.refutation import Blame
from mpi_discsp.agent.disbo.disbo import DisBO
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.lowering.storage import restore_flat, save_flat
from mpi_discsp.model.lowering.views import AgentViews
from mpi_discsp.model.view import View

State = dict[str, IntArray]


class Progress(NamedTuple):
    """The layout of the array "progress"."""

    result: int
    winner: int
    returned: int
    trial: int
    nccc: int
    in_breakout: int
    finished: int


class BreakoutCounts(NamedTuple):
    """The layout of the array "breakout/counts"."""

    cycles: int
    turn: int
    breakouts: int
    moves: int
    raises: int
    effort: int
    leader: int
    fewest: int
    sampled: int
    raised: int


def save(controller: PhaseController) -> State:
    progress = Progress(
        result=controller.result,
        winner=controller.winner,
        returned=controller.returned,
        trial=controller.slots.trial,
        nccc=controller.outbox.nccc,
        in_breakout=controller.agent.in_breakout,
        finished=controller.finished,
    )
    state = {
        "progress": np.array(progress),
        "counters": controller.outbox.counters.reshape(-1),
        "other_conflicts": np.array([controller.other_conflicts]),
        "switches": np.array(controller.switches, np.int64),
        "search_trace": controller.context.trace.save(),
        **prefixed("flat/", save_flat(controller.views)),
        **prefixed("breakout/", _save_breakout(controller.breakout)),
        **prefixed("optimum/", controller.save()),
    }
    for token, search in controller.context.searches.items():
        state |= prefixed(f"token{token}/", search.save())
    if controller.result == REFUTED:
        state |= prefixed("blame/", controller.blame._asdict())
    if controller.first_fit:
        state["first_fit"] = np.array([controller.first_fit.stage])
    if controller.extraction:
        state |= prefixed("explain/", controller.extraction.save())
    return state


def with_counts(state: State, counters: IntArray, nccc: int, other_conflicts: int) -> State:
    """Return a saved state with the counts of all the agent's twins."""
    progress = Progress(*state["progress"].tolist())._replace(nccc=nccc)
    counts = {"counters": counters.reshape(-1), "other_conflicts": np.array([other_conflicts])}
    return state | counts | {"progress": np.array(progress)}


def with_incumbent(state: State, values: IntArray, level: int, floor: int) -> State:
    """Return a saved state with the best solution and bound of all the agent's twins."""
    return state | {"optimum/values": values, "optimum/levels": np.array([level, floor])}


def restore_views(source: View, state: State) -> AgentViews:
    """Return the views from which a saved agent's controller must be built."""
    return restore_flat(source, under("flat/", state))


def restore(controller: PhaseController, state: State) -> None:
    """Call this in place of `PhaseController.start`.

    A checkpoint holds one copy, with the counts of all. Every copy goes on from there, and the
    first keeps those counts. What comes after a verdict is left to the first alone.
    """
    is_first, progress = controller.copy.number == 0, Progress(*state["progress"].tolist())
    if not is_first and progress.result != RUNNING:
        return
    saved = under("breakout/", state)
    if controller.context.stays_in_breakout and len(controller.team.members) == 1:
        saved["values"] = controller.breakout.table.assignment  # Its own seed has given these.
        saved.pop("gains", None)
    _restore_breakout(controller.breakout, saved)
    controller.result, controller.winner = progress.result, progress.winner
    controller.returned, controller.slots.trial = progress.returned, progress.trial
    controller.switches = state["switches"].tolist()
    controller.context.trace.restore(state["search_trace"])
    for token in range(controller.tokens):
        if saved := under(f"token{token}/", state):
            controller.add_search(token).restore(saved)
    controller.outbox.nccc = progress.nccc
    controller.outbox.counters[:] = state["counters"].reshape(3, 3) if is_first else 0
    searches = controller.context.searches.values()
    held = sum(search.conflicts for search in searches if search.holding)
    controller.other_conflicts = int(state.get("other_conflicts", [0])[0]) if is_first else -held
    if controller.result == REFUTED:
        controller.blame = Blame(**under("blame/", state))
    if saved := under("explain/", state):
        controller.enter_explanation().restore(saved)
    if not controller.restore(under("optimum/", state)):
        _enter_saved_phase(controller, progress, state)


def _enter_saved_phase(controller: PhaseController, progress: Progress, state: State) -> None:
    breakout = controller.breakout
    at_limit = breakout.switch.is_final(breakout.cycles, breakout.minima.breakouts)
    if controller.result == SPENT and not at_limit:  # Breakout runs alone, with its limit raised.
        controller.result = RUNNING
        controller.enter_breakout()
    elif progress.finished:
        controller.finished = controller.agent.has_news = True
    elif "first_fit" in state:  # Its stage begins again.
        controller.enter_first_fit(int(state["first_fit"][0]))
    elif progress.in_breakout:
        controller.enter_breakout()
    elif controller.result == RUNNING:
        controller.enter_search()


def _save_breakout(breakout: DisBO) -> State:
    table, minima = breakout.table, breakout.minima
    counts = BreakoutCounts(
        cycles=breakout.cycles,
        turn=breakout.rounds.turn,
        breakouts=minima.breakouts,
        moves=breakout.moves.count,
        raises=table.raises,
        effort=table.effort,
        leader=breakout.leader,
        fewest=breakout.fewest,
        sampled=breakout.sampled,
        raised=minima.raised,
    )
    return {
        "counts": np.array(counts),
        "values": table.assignment,
        "best_values": breakout.best_assignment,
        "weights": table.weights,
        "stale": table.stale_variables(),
        "gains": breakout.moves.save(),
        **table.doubts.save(),
        "detector": np.array(breakout.detector.save(), np.int64),
        "switch": np.array(breakout.switch.save(), np.int64),
        "trace": breakout.trace.save(),
        "increments": minima.increments.save(),
    }


def _restore_breakout(breakout: DisBO, state: State) -> None:
    table, minima = breakout.table, breakout.minima
    table.assignment[:] = state["values"]
    table.weights[:] = state["weights"]
    counts = BreakoutCounts(*state["counts"].tolist())
    if counts.cycles:
        breakout.moves.recover(state.get("gains"), state["stale"])
        if "gains" in state:
            table.doubts.restore(state)
    breakout.cycles, breakout.rounds.turn = counts.cycles, counts.turn
    minima.breakouts, breakout.moves.count = counts.breakouts, counts.moves
    table.raises, table.effort = counts.raises, counts.effort
    breakout.leader, breakout.fewest = counts.leader, counts.fewest
    breakout.sampled, minima.raised = bool(counts.sampled), bool(counts.raised)
    breakout.best_assignment = state["best_values"].astype(np.int32)
    if "detector" in state:
        breakout.detector.restore(state["detector"])
    breakout.switch.restore(state["switch"])
    breakout.trace.restore(state["trace"])
    minima.increments.restore(state["increments"])


def prefixed(prefix: str, state: Mapping[str, IntArray]) -> State:
    return {prefix + name: array for name, array in state.items()}


def under(prefix: str, state: Mapping[str, IntArray]) -> State:
    """Return the arrays whose names have a prefix, without it."""
    return {name[len(prefix) :]: array for name, array in state.items() if name.startswith(prefix)}

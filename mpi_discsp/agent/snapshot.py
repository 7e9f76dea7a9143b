"""Saves and restores an agent that is at rest, as named arrays of integers.

A change to these names or layouts, or to those of a search's `save`, needs a new version and a
migration in `runtime/checkpoints.py`. Caches are rebuilt without counting the
checks, so a resumed breakout matches an uninterrupted one in its counts too.
"""

from __future__ import annotations

from collections.abc import Mapping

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
_NCCC = 4  # This is its place in "progress".


def save(controller: PhaseController) -> State:
    agent, outbox, trial = controller.agent, controller.outbox, controller.slots.trial
    progress = [controller.result, controller.winner, controller.returned, trial, outbox.nccc]
    state = {
        "progress": np.array([*progress, agent.in_breakout, controller.finished]),
        "counters": outbox.counters.reshape(-1),
        "other_conflicts": np.array([controller.other_conflicts]),
        "switches": np.array(controller.switches, np.int64),
        "search_trace": controller.context.trace.save(),
        **_prefixed("flat/", save_flat(controller.views)),
        **_prefixed("breakout/", _save_breakout(controller.breakout)),
        **_prefixed("optimum/", controller.save()),
    }
    for token, search in controller.context.searches.items():
        state |= _prefixed(f"token{token}/", search.save())
    if controller.result == REFUTED:
        state |= _prefixed("blame/", controller.blame._asdict())
    if controller.first_fit:
        state["first_fit"] = np.array([controller.first_fit.stage])
    if controller.extraction:
        state |= _prefixed("explain/", controller.extraction.save())
    return state


def with_counts(state: State, counters: IntArray, nccc: int, other_conflicts: int) -> State:
    """Return a saved state with the counts of all the agent's twins."""
    progress = state["progress"].copy()
    progress[_NCCC] = nccc
    counts = {"counters": counters.reshape(-1), "other_conflicts": np.array([other_conflicts])}
    return state | counts | {"progress": progress}


def with_incumbent(state: State, values: IntArray, level: int, floor: int) -> State:
    """Return a saved state with the best solution and bound of all the agent's twins."""
    return state | {"optimum/values": values, "optimum/levels": np.array([level, floor])}


def restore_views(source: View, state: State) -> AgentViews:
    """Return the views from which a saved agent's controller must be built."""
    return restore_flat(source, _under("flat/", state))


def restore(controller: PhaseController, state: State) -> None:
    """Call this in place of `PhaseController.start`.

    A checkpoint holds one copy, with the counts of all. Every copy goes on from there, and the
    first keeps those counts. What comes after a verdict is left to the first alone.
    """
    is_first = controller.copy.number == 0
    if not is_first and state["progress"][0] != RUNNING:
        return
    saved = _under("breakout/", state)
    if controller.context.stays_in_breakout and len(controller.team.members) == 1:
        saved["values"] = controller.breakout.table.assignment  # Its own seed has given these.
        saved.pop("gains", None)
    _restore_breakout(controller.breakout, saved)
    *progress, in_breakout, finished = state["progress"].tolist()
    controller.result, controller.winner, controller.returned, controller.slots.trial, nccc = (
        progress
    )
    controller.switches = state["switches"].tolist()
    controller.context.trace.restore(state["search_trace"])
    for token in range(controller.tokens):
        if saved := _under(f"token{token}/", state):
            controller.add_search(token).restore(saved)
    controller.outbox.nccc = nccc
    controller.outbox.counters[:] = state["counters"].reshape(3, 3) if is_first else 0
    held = sum(
        search.conflicts for search in controller.context.searches.values() if search.holding
    )
    controller.other_conflicts = int(state.get("other_conflicts", [0])[0]) if is_first else -held
    if controller.result == REFUTED:
        controller.blame = Blame(**_under("blame/", state))
    if saved := _under("explain/", state):
        controller.enter_explanation().restore(saved)
    if controller.restore(_under("optimum/", state)):
        return
    breakout = controller.breakout
    at_limit = breakout.switch.is_final(breakout.cycles, breakout.minima.breakouts)
    if controller.result == SPENT and not at_limit:  # Breakout runs alone, with its limit raised.
        controller.result = RUNNING
        controller.enter_breakout()
    elif finished:
        controller.finished = controller.agent.has_news = True
    elif "first_fit" in state:  # Its stage begins again.
        controller.enter_first_fit(int(state["first_fit"][0]))
    elif in_breakout:
        controller.enter_breakout()
    elif controller.result == RUNNING:
        controller.enter_search()


def _save_breakout(breakout: DisBO) -> State:
    table, minima = breakout.table, breakout.minima
    counts = [breakout.cycles, breakout.rounds.turn, minima.breakouts, breakout.moves.count]
    counts += [table.raises, table.effort, breakout.leader, breakout.fewest]
    return {
        "counts": np.array([*counts, breakout.sampled, minima.raised]),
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
    counts = state["counts"].tolist()
    if counts[0]:
        breakout.moves.recover(state.get("gains"), state["stale"])
        if "gains" in state:
            table.doubts.restore(state)
    breakout.cycles, breakout.rounds.turn, minima.breakouts, breakout.moves.count = counts[:4]
    table.raises, table.effort, breakout.leader, breakout.fewest = counts[4:8]
    breakout.sampled, minima.raised = map(bool, counts[8:])
    breakout.best_assignment = state["best_values"].astype(np.int32)
    if "detector" in state:
        breakout.detector.restore(state["detector"])
    breakout.switch.restore(state["switch"])
    breakout.trace.restore(state["trace"])
    minima.increments.restore(state["increments"])


def _prefixed(prefix: str, state: Mapping[str, IntArray]) -> State:
    return {prefix + name: array for name, array in state.items()}


def _under(prefix: str, state: State) -> State:
    return {name[len(prefix) :]: array for name, array in state.items() if name.startswith(prefix)}

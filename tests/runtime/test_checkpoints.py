"""Checkpoints outlive changes to the encodings, at the price of just the nogoods concerned."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from shutil import copy

import numpy as np
import pytest

from mpi_discsp.agent.constraints.encoding import NetworkEncoding
from mpi_discsp.agent.constraints.registry import HOMES
from mpi_discsp.agent.core.arrays import Reader
from mpi_discsp.agent.core.codes import ENDLESS
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.solver import Solver
from mpi_discsp.agent.token.names import split_name
from mpi_discsp.agent.token.nogood_log import NogoodRecord
from mpi_discsp.errors import InputError
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.lowering.storage import restore_flat
from mpi_discsp.model.view import Share, View
from mpi_discsp.results.run_file.checkpoint import read_checkpoint
from mpi_discsp.results.run_file.run import load_run
from mpi_discsp.runtime import checkpoints
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.solving import SolverRun
from tests.support.commands import command

RELEASED = Path(__file__).parents[1] / "samples" / "run-booleans-1.h5"
NOGOODS = 239
BOOLEANS = {"DISJUNCTION": (1, 60), "EXPRESSION": (1, 14), "LINEAR": (1, 4), "TABLE": (1, 156)}


def as_released(problem):
    """Return the flat view with which a checkpoint of version 1 goes on."""
    return restore_flat(View(0, Share.whole(problem)), {}).flat


def nogoods(checkpoint):
    """Return, for each nogood, the kinds whose Booleans it has, each with whether by a handle."""
    states = checkpoints.agent_states(checkpoint.state, range(3))
    kinds = as_released(checkpoint.problem).share.constraints.kinds
    records, record, found = Reader(), NogoodRecord(), []
    records.load(checkpoint.state["token0/nogoods/items"])
    while record.read(records):
        found.append(set())
        for role, first, second in map(split_name, record.clause.to_array().tolist()):
            if is_hidden := role == "handle":
                role, first, _ = split_name(states[first]["token0/handles"][second])
            if role == "auxiliary":
                found[-1].add((kinds[first], is_hidden))
    return found


def revise(monkeypatch, kind):
    monkeypatch.setitem(HOMES, kind, HOMES[kind]._replace(revision=HOMES[kind].revision + 1))


def test_a_released_checkpoint_loses_nothing():
    checkpoint = read_checkpoint(RELEASED)
    assert (checkpoint.state["version"].tolist(), checkpoint.notes) == ([1], [])
    assert len(nogoods(checkpoint)) == NOGOODS
    options = replace(checkpoint.options, max_messages=load_run(RELEASED).messages)
    again = SolverRun(checkpoint.problem, options, Communicator(), state=checkpoint.state).finish()
    assert again.state["version"].tolist() == [checkpoints.VERSION]
    assert len(nogoods(checkpoint._replace(state=again.state))) == NOGOODS


def test_nogoods_over_the_rows_of_a_large_table_are_kept():
    """No row has a Boolean now. Those of the nogoods stay as variables that nothing defines."""
    checkpoint = read_checkpoint(RELEASED.with_name("run-rows-1.h5"))
    assert not checkpoint.notes and any(nogoods(checkpoint))
    options = replace(checkpoint.options, max_messages=0)
    again = SolverRun(checkpoint.problem, options, Communicator(), state=checkpoint.state).finish()
    assert nogoods(checkpoint._replace(state=again.state)) == nogoods(checkpoint)


def test_a_changed_encoding_raises_its_revision():
    """These are the Booleans that each kind made for the sample, at the revisions named."""
    view = as_released(read_checkpoint(RELEASED).problem)
    solver = Solver(Network(view), np.zeros(len(view.share.owner), np.int32), 1, Tuning())
    assert NetworkEncoding(solver).proceed(ENDLESS)
    variables, flat = solver.variables, view.share
    made = [variables.describe(v) for v in range(1, variables.records.size)]
    counts = Counter(flat.constraints.kinds[c] for role, c, _ in made if role == lit.AUXILIARY)
    assert {Kind(kind).name: (HOMES[kind].revision, n) for kind, n in counts.items()} == BOOLEANS


@pytest.mark.parametrize("kind", [Kind.DISJUNCTION, Kind.TABLE, Kind.EXPRESSION], ids=repr)
def test_only_the_nogoods_over_a_revised_encoding_are_dropped(kind, monkeypatch):
    before = read_checkpoint(RELEASED)
    revise(monkeypatch, kind)
    after = read_checkpoint(RELEASED)
    kept = [found for found in nogoods(before) if not found & {(kind, False), (kind, True)}]
    assert nogoods(after) == kept and 0 < len(kept) < NOGOODS
    (note,) = after.notes
    assert note.startswith(f"{NOGOODS - len(kept)} saved nogoods") and kind.name.lower() in note
    for key in before.state.keys() - {"version", "encodings"}:
        assert "/nogoods/" in key or np.array_equal(before.state[key], after.state[key])


def test_the_sample_hides_some_booleans_behind_handles():
    assert {(Kind.DISJUNCTION, True)} in nogoods(read_checkpoint(RELEASED))


def test_resume_says_what_was_dropped_and_keeps_the_counts(tmp_path, monkeypatch):
    revise(monkeypatch, Kind.DISJUNCTION)
    path = copy(RELEASED, tmp_path)
    ended = command("resume", path)
    assert ended.status == 0 and "saved nogoods were dropped" in ended.err
    with load_run(path) as later, load_run(RELEASED) as earlier:
        assert later.status == "satisfiable" and later.conflicts > earlier.conflicts


def test_a_checkpoint_of_a_later_release_is_refused():
    checkpoint = read_checkpoint(RELEASED)
    later = checkpoint.state | {"version": np.array([checkpoints.VERSION + 1])}
    with pytest.raises(InputError, match="a later release"):
        checkpoints.migrated(checkpoint.problem, later)

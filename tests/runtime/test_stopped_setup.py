"""A time limit or a signal during set-up. Tiny slices give small problems many."""

import itertools
from dataclasses import replace

import pytest

from mpi_discsp.formats.writing import write_problem
from mpi_discsp.model.pacing import listening
from mpi_discsp.results.run_file.checkpoint import read_checkpoint
from mpi_discsp.results.run_file.run import load_run, outcome_of
from mpi_discsp.runtime import stages, unstarted
from mpi_discsp.runtime.control.ranks import Watch
from tests.support.commands import command
from tests.support.cores import tangled_problem
from tests.support.lowering import flat_problem
from tests.support.network import fingerprint, run
from tests.support.pooling import ownerless
from tests.support.random_problems import random_colouring


@pytest.fixture
def tiny_slices(monkeypatch):
    monkeypatch.setattr(stages, "FIRST_SLICE", 0)
    monkeypatch.setattr(stages, "SLICE", 0)


def signal_at(moment):
    polls = itertools.count()
    return Watch(interrupted=lambda: next(polls) >= moment)


def test_a_small_problem_is_set_up_whatever_the_limit():
    outcome = run(ownerless(random_colouring(1, 1000, 2450, 3, 1)), agents=20, time_limit=0)
    assert outcome.stopped_by == "time" and unstarted.has_agents(outcome.state)


@pytest.mark.parametrize("seed", range(3))
def test_a_run_that_is_stopped_at_any_point_resumes_to_the_same_end(tiny_slices, seed):
    problem, seen = ownerless(tangled_problem(seed, ["lex", "linear"])), set()
    whole = fingerprint(run(problem, agents=3))
    for moment in (n * n for n in itertools.count()):
        stopped = run(problem, watch=signal_at(moment), agents=3)
        if stopped.status != "unknown" or unstarted.has_agents(stopped.state):
            break
        assert (stopped.stopped_by, stopped.messages) == ("signal", 0)
        seen.add(unstarted.awaits_partition(stopped.state))
        saved = replace(problem, owner=stopped.owner, agent_names=stopped.agent_names)
        assert fingerprint(run(saved, state=stopped.state, agents=3)) == whole
    assert seen == {False, True}


def test_lowering_announces_each_piece():
    problem, announced = tangled_problem(0, ["lex"]), []
    with listening(announced.append):
        pieces = len(flat_problem(problem).constraints)
    assert len(announced) > pieces > len(problem.constraints)


def test_the_run_file_starts_from_the_beginning(tiny_slices, tmp_path):
    problem, path = ownerless(random_colouring(0, 30, 70, 3, 1)), tmp_path / "run.h5"
    write_problem(problem, tmp_path / "p.h5")
    ended = command("solve", tmp_path / "p.h5", "--agents", 3, "--time-limit", 0, "-o", path)
    assert ended.status == 3 and "mpi-discsp resume" in ended.out
    assert (load_run(path).status, load_run(path).stopped_by) == ("unknown", "time")
    assert command("report", path, "-o", tmp_path / "run.html").status == 0
    assert command("resume", path, "--time-limit", 0).status == 3
    assert command("resume", path).status == 0
    assert fingerprint(outcome_of(load_run(path))) == fingerprint(run(problem, agents=3))


def test_a_stopped_resume_keeps_the_earlier_run_whole(tiny_slices, tmp_path):
    problem, path = random_colouring(0, 20, 70, 3, 4), tmp_path / "run.h5"
    write_problem(problem, tmp_path / "p.h5")
    options = ("--algorithm", "disbo", "--max-messages")
    assert command("solve", tmp_path / "p.h5", *options, 500, "-o", path).status == 3
    before, state = outcome_of(load_run(path)), read_checkpoint(path).state
    assert command("resume", path, "--time-limit", 0).status == 3
    after, kept = outcome_of(load_run(path)), read_checkpoint(path).state
    assert after.stopped_by == "time" and fingerprint(after) == fingerprint(before)
    assert {k: a.tolist() for k, a in kept.items()} == {k: a.tolist() for k, a in state.items()}
    assert command("resume", path, "--max-messages", 900, "--time-limit", 60).status == 3
    whole = run(problem, algorithm="disbo", max_messages=900)
    assert fingerprint(outcome_of(load_run(path))) == fingerprint(whole)

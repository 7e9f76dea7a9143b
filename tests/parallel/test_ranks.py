"""What must hold on any number of ranks. `test_launched.py` runs this file under mpirun.

Every rank makes the same calls. Rank 0 alone has outcomes to judge; if it fails, `python -m mpi4py`
ends the others.
"""

import itertools

import pytest

from mpi_discsp.agent.options import Options
from mpi_discsp.errors import InputError
from mpi_discsp.runtime import stages, unstarted
from mpi_discsp.runtime.control.ranks import Watch
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.solving import SolverRun
from tests.support.fuzz import random_options
from tests.support.network import assert_right, fingerprint, run
from tests.support.random_problems import random_colouring, random_problem
from tests.support.run_files import ordered_rows

pytestmark = pytest.mark.mpi(min_size=2)
POINT_TO_POINT = {"Isend", "Iprobe", "Recv"}
SHARING = {"Ibcast", "Iscatter", "Iscatterv", "Igather", "Igatherv"}


class Spy:
    """A communicator that notes each call but the polls."""

    def __init__(self, comm):
        self._comm, self.calls = comm, []
        self.Iprobe, self.Get_rank, self.Get_size = comm.Iprobe, comm.Get_rank, comm.Get_size

    def __getattr__(self, name):
        def call(*arguments):
            self.calls.append((name, *arguments[1:]))
            return getattr(self._comm, name)(*arguments)

        return call


@pytest.fixture
def world():
    from mpi4py import MPI

    return Communicator(Spy(MPI.COMM_WORLD))


def run_on(world, problem, watch=None, state=None, **options):
    problem = None if world.rank else problem
    return SolverRun(problem, Options(**options), world, watch, state).finish()


@pytest.mark.parametrize("preset", ["paper", "fast"])
@pytest.mark.parametrize("agents", [1, 2, 5, 12])
def test_the_result_is_that_of_one_process(world, preset, agents):
    for seed, edges in enumerate([40, 62]):
        problem = random_colouring(seed, 24, edges, 3, agents)
        options = {"preset": preset, "seed": seed, "cycles": 12}
        if outcome := run_on(world, problem, **options):
            assert outcome.ranks == world.size
            assert outcome.status == ("satisfiable", "unsatisfiable")[seed]
            assert fingerprint(outcome) == fingerprint(run(problem, **options))


def test_a_lowered_problem_resumes_on_other_ranks(world):
    problem = ordered_rows(9)
    first = run(problem, max_messages=60, explain=True)
    assert first.status == "unknown"
    if outcome := run_on(world, problem, state=first.state, explain=True):
        assert outcome.cores[0].constraints.tolist() == [1, 2]
        assert fingerprint(outcome) == fingerprint(run(problem, state=first.state, explain=True))


def test_all_ranks_stop_in_set_up_when_one_asks(world, monkeypatch):
    monkeypatch.setattr(stages, "FIRST_SLICE", 0)
    monkeypatch.setattr(stages, "SLICE", 20_000)
    problem, polls = ordered_rows(8), itertools.count()
    watch = Watch(interrupted=lambda: world.rank == world.size - 1 and next(polls) > 2)
    for reason, how in ("signal", {"watch": watch}), ("time", {"time_limit": 0}):
        stopped = run_on(world, problem, **how)
        resumed = run_on(world, problem, state=stopped and stopped.state)
        if stopped:
            assert (stopped.status, stopped.stopped_by) == ("unknown", reason)
            assert stopped.state and not unstarted.has_agents(stopped.state)
            assert fingerprint(resumed) == fingerprint(run(problem))


def test_random_problems_and_options(world):
    for seed in range(30):
        problem, options = random_problem(seed), random_options(seed)
        if outcome := run_on(world, problem, **options):
            assert_right(problem, outcome)
            if options["tokens"] == 1:
                assert fingerprint(outcome) == fingerprint(run(problem, **options)), seed


@pytest.mark.parametrize("preset", ["paper", "fast"])
def test_a_stopped_run_goes_on_from_one_process_to_many_and_back(world, preset):
    problem = random_colouring(2, 40, 160, 3, 5)
    options = {"preset": preset, "algorithm": "disbo"}
    first = run(problem, max_messages=500, **options)
    if second := run_on(world, problem, state=first.state, max_messages=1500, **options):
        assert first.messages < second.messages <= 1500
        third = run(problem, state=second.state, cycles=80, **options)
        assert fingerprint(third) == fingerprint(run(problem, cycles=80, **options))


@pytest.mark.parametrize("preset", ["paper", "fast"])
def test_checkpoints_change_no_count(world, preset):
    problem, saved = random_colouring(1, 24, 62, 3, 5), []
    watch = Watch(checkpoint=saved.append, checkpoint_seconds=1e-3)
    if outcome := run_on(world, problem, watch, preset=preset, cycles=30, breakouts=30):
        assert saved
        assert fingerprint(outcome) == fingerprint(
            run(problem, preset=preset, cycles=30, breakouts=30)
        )


@pytest.mark.parametrize("preset", ["paper", "fast"])
def test_no_collective_while_solving_and_no_reduction_at_all(world, preset):
    counts = []
    for cycles in (3, 12):
        problem = random_colouring(1, 24, 62, 3, world.size)
        world.comm.calls.clear()
        run_on(world, problem, preset=preset, cycles=cycles)
        names = [name for name, *_ in world.comm.calls]
        assert set(names) <= POINT_TO_POINT | SHARING
        solving = [at for at, name in enumerate(names) if name in POINT_TO_POINT]
        assert len(solving) == solving[-1] - solving[0] + 1
        counts.append(len(names) - len(solving))
    assert counts[0] == counts[1]


def test_the_counts_are_the_messages_really_sent(world):
    problem = random_colouring(1, 24, 62, 3, world.size)
    outcome = run_on(world, problem, preset="paper", cycles=10)
    sends = world.gather([call[1] for call in world.comm.calls if call[0] == "Isend"])
    if outcome:
        assert sum(map(len, sends)) == outcome.messages + outcome.control_messages


def test_bad_input_on_rank_0_is_raised_on_every_rank(world):
    def job():
        raise InputError("bad", "Mend it", "file", 3)

    with pytest.raises(InputError, match="file, line 3: bad"):
        world.on_root(job)

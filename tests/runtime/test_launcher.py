import os
import signal

import pytest

from mpi_discsp.runtime.control import signals
from mpi_discsp.runtime.mpi.launcher import Launch, lacks_pmix, launch_of
from mpi_discsp.runtime.placement import Placement

STEP = {"SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "2"}


@pytest.mark.parametrize(
    ("environment", "launch"),
    [
        ({}, None),
        ({"SLURM_JOB_ID": "7", "SLURM_NTASKS": "5", "SLURM_PROCID": "0"}, None),  # a batch script
        ({"SLURM_STEP_NUM_TASKS": "1", "PMIX_RANK": "0"}, None),
        ({"PMI_SIZE": "1", "PMI_RANK": "0", **STEP}, None),
        ({"PMI_SIZE": "²"}, None),
        ({"MPI_DISCSP_ALONE": "1", **STEP}, None),
        (STEP, Launch("SLURM_STEP_NUM_TASKS", 4, 2)),
        ({"PMI_SIZE": "8", "PMI_RANK": "5", **STEP}, Launch("PMI_SIZE", 8, 5)),
        ({"PMIX_RANK": "3"}, Launch("PMIX_RANK", None, 3)),
    ],
)
def test_the_environment_tells_the_launcher(environment, launch):
    assert launch_of(environment) == launch


def test_only_an_mpich_built_without_pmix_is_refused_under_pmix():
    plain, pmix = "MPICH configure: --with-pm=hydra", {"PMIX_RANK": "0"}
    assert lacks_pmix(plain, pmix)
    assert not lacks_pmix(plain, {**pmix, "PMI_FD": "6"})
    assert not lacks_pmix(f"{plain} --with-pmix=/usr", pmix)
    assert not lacks_pmix("Open MPI v5.0.11", pmix)


@pytest.mark.parametrize("agents", [1, 4, 5, 13])
def test_every_agent_is_on_one_rank_and_the_load_is_even(agents):
    shares = [Placement(5, agents, 1).agents_on(rank) for rank in range(5)]
    assert [agent for share in shares for agent in share] == list(range(agents))
    assert max(map(len, shares)) - min(map(len, shares)) <= 1


def test_only_a_later_ctrl_c_insists(monkeypatch):
    before = signal.getsignal(signal.SIGTERM)
    with signals.stop_requests() as stop, signals.stop_requests() as inner:
        for number in signals.STOP_SIGNALS * 2:
            os.kill(os.getpid(), number)
        assert stop.asked and inner.asked
        monkeypatch.setattr(signals, "_ECHO_SECONDS", -1)
        signal.raise_signal(signal.SIGTERM)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    assert signal.getsignal(signal.SIGTERM) == before

"""Five ranks on three hosts, over TCP."""

import json
import os
import signal
from pathlib import Path

import pytest

from mpi_discsp.results.run_file.run import load_run, outcome_of
from tests.cluster.namespaces import processes_in
from tests.support.commands import command
from tests.support.network import fingerprint
from tests.support.processes import ENDLESS, ROOT, Launched, wait_for


@pytest.fixture
def launch(hosts, venv, is_open_mpi, tmp_path):
    words = [*hosts.launcher(venv, is_open_mpi), venv / "bin" / "mpi-discsp"]
    return lambda *arguments: Launched(tmp_path / "job", 0, *words, *arguments)


def test_doctor_sees_three_hosts(launch):
    job = launch("doctor", "--json")
    assert job.wait() == 0, job.err
    seen = json.loads(job.out)["hosts"]
    assert {host["name"]: host["ranks"] for host in seen} == {
        "host1": [0, 1],
        "host2": [2, 3],
        "host3": [4],
    }
    assert all(host["hop_seconds"] > 0 for host in seen)


def test_the_result_is_that_of_one_process(launch, hosts, tmp_path):
    words, before = ("solve", ROOT / "inputs" / "schedule.toml", "-o"), hosts.packets_sent()
    job = launch(*words, tmp_path / "many.h5")
    assert job.wait() == 0, job.err
    assert command(*words, tmp_path / "one.h5").status == 0
    many, one = (outcome_of(load_run(tmp_path / name)) for name in ("many.h5", "one.h5"))
    assert (many.ranks, fingerprint(many)) == (5, fingerprint(one))
    lone_agent = many.counters["messages"][4].sum()  # all its messages leave its host
    assert hosts.packets_sent()[2] - before[2] >= lone_agent / 2 > 0


@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_a_signal_on_the_farthest_host_ends_the_job(launch, hosts, hard, tmp_path, name):
    path = tmp_path / "run.h5"
    with launch("solve", hard, *ENDLESS["breakout"], "--checkpoint-every", 0.2, "-o", path) as job:
        wait_for(path.exists, "the first checkpoint")
        (rank,) = filter(is_rank, processes_in(hosts.names[2]))
        os.kill(rank, getattr(signal, name))
        status = job.wait()
    assert status == 3 if name == "SIGTERM" else status != 0
    wait_for(lambda: not any(map(processes_in, hosts.names)), "every host to be idle")
    assert load_run(path).stopped_by == ("signal" if name == "SIGTERM" else "checkpoint")
    assert command("resume", path, "--time-limit", 0.1).status == 3


def is_rank(pid):
    return Path(f"/proc/{pid}/comm").read_text() == "mpi-discsp\n"

"""A job in a child process: what a stop and a crash do to it."""

import os
import signal
from functools import partial
from operator import call

import pytest

from mpi_discsp.experiments import worker as module
from mpi_discsp.experiments.worker import Worker
from mpi_discsp.runtime.control.signals import STOP_SIGNALS
from tests.support.child_jobs import receive, write_slowly
from tests.support.processes import is_alive, wait_for


def wanted():
    return True


@pytest.fixture
def worker():
    with Worker(call, str) as worker:
        yield worker


def test_no_stop_signal_reaches_a_job(worker):
    child = worker(receive, wanted)
    assert worker(partial(receive, *STOP_SIGNALS), wanted) == child != os.getpid()


def test_a_crash_is_the_result_of_its_job_alone(worker, monkeypatch):
    monkeypatch.setattr(module, "_DOUBT_SECONDS", 0)
    assert f"signal {signal.SIGSEGV:d}" in worker(partial(receive, signal.SIGSEGV), wanted)
    assert worker(partial(os._exit, 7), wanted).endswith("exit status 7")
    os.kill(idle := worker(receive, wanted), signal.SIGKILL)
    wait_for(lambda: not is_alive(idle), "the idle child to end")
    assert worker(partial(abs, -3), wanted) == 3


def test_a_kill_just_before_a_stop_is_no_crash(worker, monkeypatch):
    monkeypatch.setattr(module, "_DOUBT_SECONDS", 600)
    child = worker(receive, wanted)
    assert worker(partial(receive, signal.SIGKILL), lambda: is_alive(child)) is None


def test_a_job_that_is_given_up_finishes_its_file_first(worker, tmp_path):
    path, child = tmp_path / "file", worker(receive, wanted)
    assert worker(partial(write_slowly, path), lambda: not path.exists()) is None
    assert (path.read_text(), is_alive(child)) == ("whole", False)

"""Jobs for a worker's child process, which finds them by importing this module."""

import os
import resource
import signal
import time

from mpi_discsp.experiments.worker import finished_first


def receive(*numbers):
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for number in numbers:
        signal.raise_signal(number)
    return os.getpid()


def write_slowly(path):
    with finished_first():
        path.write_text("half")
        time.sleep(0.2)
        path.write_text("whole")
    time.sleep(600)

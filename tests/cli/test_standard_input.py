"""MPICH's mpirun cannot pipe a large input in, so the user is told what does work."""

import io
import json
import subprocess
import sys

import pytest

from tests.support.commands import command
from tests.support.processes import MPIRUN, PROGRAM, TIMEOUT, needs_mpi

GRAPH = b"p edge 2 1\ne 1 2\n"


@pytest.mark.parametrize(("piped", "mpich"), [(True, True), (True, False), (False, True)])
def test_the_note_is_for_piped_input_under_mpich(tmp_path, monkeypatch, piped, mpich):
    (path := tmp_path / "graph.col").write_bytes(GRAPH)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(GRAPH)))
    if mpich:
        monkeypatch.setenv("HYDI_CONTROL_FD", "7")
    ended = command("convert", "-" if piped else path, "--colors", 2, "-o", tmp_path / "g.h5")
    assert (ended.status, ended.err.count("64 kB")) == (0, piped and mpich)


@needs_mpi
def test_the_remedy_works(tmp_path):
    if b"HYDRA" not in subprocess.check_output([MPIRUN, "--version"], timeout=TIMEOUT):
        pytest.skip("this mpirun is not MPICH's")
    (tmp_path / "graph.col").write_bytes(b"c padding\n" * 100_000 + GRAPH)
    line = '"$@" solve <(cat graph.col) --colors 2 --json -o run.h5'
    words = ["bash", "-c", line, "bash", MPIRUN, "-n", "2", *PROGRAM]
    answer = json.loads(subprocess.check_output(words, cwd=tmp_path, timeout=TIMEOUT))
    assert (answer["status"], answer["ranks"]) == ("satisfiable", 2)

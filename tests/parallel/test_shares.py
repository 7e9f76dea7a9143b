"""Ranks that read their own shares of an HDF5 file find what one process with all of it finds."""

import sys
from dataclasses import replace

import pytest

from mpi_discsp.experiments.generators import Coloring, Krfp
from mpi_discsp.formats.hdf5.problem import write_problem_file
from tests.support.commands import command
from tests.support.in_blocks import contents
from tests.support.processes import needs_mpi
from tests.support.random_problems import random_colouring
from tests.support.run_files import ordered_rows

pytestmark = needs_mpi
IN_BLOCKS = (sys.executable, "-m", "tests.support.in_blocks")
GRAPH = replace(random_colouring(1, 80, 230, 3, 4), owner=None, agent_names=())


def results(path):
    """A checkpoint lists some things in the order of their arrival."""
    return {key: item for key, item in contents(path).items() if "checkpoint/" not in str(key)}


def assert_same_as_alone(launch, folder, problem, options, **how):
    write_problem_file(problem, folder / "problem.h5")
    words = ("solve", folder / "problem.h5", *options, "-o")
    job = launch(3, *words, folder / "ranks.h5", program=IN_BLOCKS, **how)
    assert job.wait() == command(*words, folder / "alone.h5").status, job.err
    assert results(folder / "ranks.h5") == results(folder / "alone.h5")


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (Krfp().generate(1), ()),
        (ordered_rows(8), ()),
        (ordered_rows(9), ("--explain",)),
        (GRAPH, ("--agents", 2, "--partition", "round-robin")),
        (GRAPH, ("--agents", 20, "--partition", "blocks", "--algorithm", "disbo", "--cycles", 99)),
    ],
)
def test_the_run_file_is_the_same(launch, tmp_path, problem, options):
    assert_same_as_alone(launch, tmp_path, problem, options)


@pytest.mark.parametrize("other", ["missing.h5", "different.h5"])
def test_a_rank_without_the_file_is_sent_its_share(launch, tmp_path, other):
    write_problem_file(Coloring(vertices=80, edges=230).generate(2), tmp_path / "different.h5")
    elsewhere = {"ELSEWHERE": str(tmp_path / other)}
    assert_same_as_alone(launch, tmp_path, GRAPH, ("--agents", 3), environment=elsewhere)


def test_a_damaged_block_ends_every_rank_with_one_error(launch, tmp_path):
    path, problem = tmp_path / "problem.h5", Coloring(vertices=10**5).generate(1)
    write_problem_file(problem, path)
    data = bytearray(path.read_bytes())
    data[data.index(problem.constraints.scopes[-50:].tobytes())] ^= 1
    path.write_bytes(data)
    job = launch(3, "solve", path, "-o", tmp_path / "run.h5", statuses=True)
    job.wait()
    assert job.statuses == [2, 2, 2]
    assert job.err.count("the file is damaged") == len(job.err.splitlines()) == 1

"""Large graphs are cut by way of clusters: into even parts, and about as well as by METIS alone."""

from dataclasses import replace

import numpy as np
import pytest

from mpi_discsp.experiments.generators import Coloring
from mpi_discsp.model.arrays import offsets_of, take_rows
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.partition import owners as partition
from mpi_discsp.model.problem import ConstraintColumns

SIZE = 20_000
VERTICES = np.arange(SIZE)


def random_edges(**settings):
    return Coloring(vertices=SIZE, **settings).generate(1).constraints.scopes.reshape(-1, 2)


def communities():
    edges = random_edges(connectivity=40)
    return edges[(edges[:, 0] % 5 == edges[:, 1] % 5) | (np.arange(len(edges)) % 500 == 0)]


SHAPES = {
    "random": lambda: random_edges(connectivity=6),
    "local": lambda: random_edges(connectivity=6, locality=20),
    "sparse": lambda: random_edges(connectivity=0.8),
    "communities": communities,
    "path": lambda: np.column_stack([VERTICES[1:], VERTICES[:-1]]),
    "star": lambda: np.column_stack([0 * VERTICES[1:], VERTICES[1:]]),
    "pairs": lambda: VERTICES.reshape(-1, 2),
    "no edges": lambda: np.empty((0, 2), int),
}


def test_very_many_rows_are_taken_in_pieces():
    rng = np.random.default_rng(0)
    offsets, rows = offsets_of(rng.integers(4, size=SIZE)), rng.integers(SIZE, size=8 * SIZE)
    taken, items = take_rows(offsets, np.arange(offsets[-1]), rows)
    assert np.array_equal(np.diff(taken), np.diff(offsets)[rows])
    assert items.tolist() == [at for row in rows for at in range(offsets[row], offsets[row + 1])]


@pytest.mark.parametrize("shape", SHAPES)
def test_parts_are_even_and_the_cut_is_small(monkeypatch, shape):
    edges = SHAPES[shape]()
    columns = ConstraintColumns.binary(Kind.NOT_EQUAL, edges, [0])
    problem = replace(Coloring(vertices=SIZE, edges=0).generate(1), constraints=columns)

    def cut(owner):
        return np.count_nonzero(owner[edges[:, 0]] != owner[edges[:, 1]])

    alone = partition.with_owners(problem, 5, "graph").owner
    monkeypatch.setattr(partition, "_MOST_FOR_METIS_ALONE", 0)
    owner = partition.with_owners(problem, 5, "graph").owner
    assert np.array_equal(owner, partition.with_owners(problem, 5, "graph").owner)
    assert np.abs(np.bincount(owner, minlength=5) / (SIZE / 5) - 1).max() < 0.13
    assert cut(owner) <= 1.3 * cut(alone) + len(edges) / 100

"""Gives owners to the variables of a problem whose file names none."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Final

import numpy as np

from mpi_discsp.model.arrays import IntArray, row_of_items
from mpi_discsp.model.blocks import blocks_of, counting, is_in_memory
from mpi_discsp.model.names import Numbered
from mpi_discsp.model.pacing import announce
from mpi_discsp.model.partition import clusters
from mpi_discsp.model.partition.clusters import Graph
from mpi_discsp.model.partition.silence import output_discarded
from mpi_discsp.model.problem import ConstraintColumns, Problem
from mpi_discsp.sigterm import sigterm_deferred

_WIDEST_CLIQUE: Final = 8  # a wider constraint counts as a path through its variables
_MOST_FOR_METIS_ALONE: Final = 50_000  # variables
_CLUSTERS_PER_AGENT: Final = 128
_SMALLEST_CLUSTER: Final = 8


def with_owners(problem: Problem, agents: int, method: str) -> Problem:
    """Return the problem with owners. One that has them already keeps them.

    The mode of a task goes with the task.
    """
    if problem.owner is not None:
        return problem
    if method == "round-robin" or agents >= problem.size or agents == 1:
        owner = counting(problem.size, modulus=agents)
    elif method == "blocks":
        owner = counting(problem.size, times=agents, over=problem.size)
    else:
        owner = _by_graph(_graph(problem.constraints, problem.size), agents)
    if is_in_memory(problem.constraints):
        owner = np.asarray(owner)
    if problem.schedule and (choices := problem.schedule.choices):
        owner = np.array(owner)
        owner[[choice.variable for choice in choices.values()]] = owner[list(choices)]
    return replace(problem, owner=owner, agent_names=Numbered("a", 0, agents))


def _by_graph(graph: Graph, agents: int) -> IntArray:
    if graph.size <= _MOST_FOR_METIS_ALONE or graph.size < 8 * _SMALLEST_CLUSTER * agents:
        # Bisection leaves no part empty on small graphs, where the k-way method often does.
        return _metis(graph, agents, recursive=graph.size < 100 * agents)
    usual_size = max(_SMALLEST_CLUSTER, graph.size // (_CLUSTERS_PER_AGENT * agents))
    cluster = clusters.grown(graph, usual_size)
    coarse, sizes, weights = clusters.contracted(graph, cluster)
    owner = _metis(coarse, agents, recursive=True, vweights=sizes, eweights=weights)[cluster]
    clusters.refine(graph, owner, agents)
    return owner


def _metis(graph: Graph, agents: int, recursive: bool, **weights: Any) -> IntArray:
    import pymetis

    adjacency = pymetis.CSRAdjacency(graph.offsets, graph.neighbours.astype(np.int64))
    options = pymetis.Options(seed=0)
    announce(20 * len(graph.neighbours))
    with sigterm_deferred(), output_discarded():
        cut = pymetis.part_graph(agents, adjacency, recursive=recursive, options=options, **weights)
    return np.asarray(cut.vertex_part, np.int32)


def _graph(constraints: ConstraintColumns, size: int) -> Graph:
    pieces = (piece for _, block in blocks_of(constraints) for piece in _arcs(block))
    arcs = np.concatenate([np.empty(0, np.int64), *pieces])
    announce(4 * len(arcs))
    arcs.sort()
    if (repeated := arcs[1:] == arcs[:-1]).any():
        arcs = arcs[np.append(True, ~repeated)]
    return Graph.of_arcs(arcs, size)


def _arcs(constraints: ConstraintColumns) -> Iterator[IntArray]:
    offsets, scopes = constraints.scope_offsets, constraints.scopes.astype(np.int64)
    rows = row_of_items(offsets)
    widths = np.diff(offsets)[rows]
    for step in range(1, min(int(widths.max(initial=0)), _WIDEST_CLIQUE)):
        linked = rows[step:] == rows[:-step]
        if step > 1:
            linked &= widths[step:] <= _WIDEST_CLIQUE
        x, y = scopes[step:][linked], scopes[:-step][linked]
        yield x << 32 | y
        yield y << 32 | x

"""Edge lists and Matrix Market files are read as the graphs that they are."""

import random

import pytest

from mpi_discsp.formats.graphs import pairs
from tests.support.formats import SAMPLES, read_text, refusal

TRIANGLE = {("v1", "v2"), ("v2", "v3"), ("v1", "v3")}


def graph(content, name="graph", **options):
    problem = read_text(content, name, colors=3, **options)
    scopes = (constraint.scope for constraint in problem.constraints)
    edges = {tuple(sorted(map(problem.name, scope))) for scope in scopes}
    assert len(edges) == len(problem.constraints)
    return list(problem.variable_names), edges, " ".join(problem.notes)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("1 2\n2 3\n3 1\n2 1\n", ""),
        ("source,target\n1,2\n2,3\n3,1", ""),
        ('"from";"to"\n"1";"2"\n"2";"3"\n"3";"1"\n', ""),
        ("1 2 {}\n2 3 {}\n3 1 {}\n", ""),
        ("1 2 {'weight': 4}\n2 3 {}\n3 1 {}\n", "weights"),
        ("% sym\n1\t2\t0.5\n2\t3\t1e3 # heavy\n\n3\t1\t-2\n", "weights"),
        ("# Nodes: 3 Edges: 9\n1 2\n2 3\n3 1\n3 3\n", "cut short self loops were ignored, on v3"),
    ],
)
def test_edge_lists(text, note):
    names, edges, notes = graph(text, "graph.edges")
    assert (names, edges) == (["v1", "v2", "v3"], TRIANGLE)
    assert note in notes and bool(note) == bool(notes)


def test_vertices_keep_their_numbers_or_their_names():
    assert graph((SAMPLES / "small.edges").read_text())[0] == ["v10", "v30", "v70", "v80"]
    assert graph("ann bo {}\nbo 7 {}\n")[:2] == (["ann", "bo", "7"], {("ann", "bo"), ("7", "bo")})
    named = graph('source,target\n"New York",Boston\n', format="edge-list")
    assert named[0] == ["New York", "Boston"]


def test_counts_above_the_edges_keep_vertices_that_are_alone():
    for sample, size in ("small.mtx", 4), ("small.counted", 5):
        names, edges, _ = graph((SAMPLES / sample).read_text())
        assert (len(names), edges) == (size, TRIANGLE)
    assert graph("3\n0 1\n1 2\n")[0] == ["v0", "v1", "v2"]
    assert graph("3 3\n1 2\n2 3\n3 1\n")[1] == TRIANGLE


def test_a_first_line_that_may_be_counts_or_an_edge_needs_a_choice():
    text = "3 2\n1 2\n1 3\n"
    assert "--format edge-list or --format counted-edges" in refusal(text).remedy
    assert graph(text, format="edge-list")[1] == graph(text, "g.edgelist")[1] == TRIANGLE
    assert graph(text, format="counted-edges")[1] == TRIANGLE - {("v2", "v3")}


def test_blocks_end_anywhere_and_a_fault_keeps_its_line(monkeypatch):
    monkeypatch.setattr(pairs, "_BLOCK", 40)
    rng = random.Random(0)
    edges = sorted({(a, a + rng.randint(1, 50)) for a in rng.choices(range(1, 50), k=200)})
    lines = [f"{a} {b}{rng.choice(['', '', ' 2.5', ' # x'])}\n" for a, b in edges]
    header = f"%%MatrixMarket matrix coordinate real general\n99 99 {len(edges)}\n"
    expected = {tuple(sorted((f"v{a}", f"v{b}"))) for a, b in edges}
    assert graph(header + "".join(lines))[1] == expected
    for at in range(0, len(lines), 17):
        error = refusal(header + "".join([*lines[:at], "5 100\n", *lines[at + 1 :]]), colors=3)
        assert (error.cause, error.line) == ("there is no vertex 100", at + 3)


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        ("%%MatrixMarket matrix array real general\n2 2\n1\n0\n0\n1\n", "dense matrix", 1),
        ("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 3 1\n", "2 by 3", 2),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 3\n", "lists 1", 3),
        (
            "%%MatrixMarket matrix coordinate pattern general\n99999999999 99999999999 0\n",
            "more than",
            2,
        ),
        ("1 2\n2 3\n3 4\n4 5\n5\n6 7\n", "'5' is not an edge", 5),
        ("1 2\n2 3\n3 4\n4 5\n5 6.5\n6 7\n", "not a whole number", 5),
    ],
)
def test_faults_are_named_with_their_line(text, cause, line):
    error = refusal(text, colors=3)
    assert cause in error.cause and error.line == line

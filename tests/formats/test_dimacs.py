import random
from itertools import product

import pytest

from mpi_discsp.errors import InputError
from mpi_discsp.formats.dimacs import graph, syntax
from tests.support.formats import constraint_names, read_text, refusal, solutions


def test_a_graph_as_they_really_come():
    text = "c x\np col 5 99\ne 3 1\nn 1 7\ne 1 2\n\nc y\ne 1 3\n e\t2 2 \ne 2 1 1\ne 4 2\n"
    problem = read_text(text, colors=3)
    assert list(problem.variable_names) == ["v1", "v2", "v3", "v4", "v5"]
    assert constraint_names(problem) == ["v3 != v1", "v1 != v2", "v4 != v2"]
    assert list(problem.domain(4)) == [0, 1, 2]
    assert any("self loops" in note and "v2" in note for note in problem.notes)
    assert any("counts 99 edges" in note for note in problem.notes)


@pytest.mark.parametrize("seed", range(20))
def test_edges_keep_their_first_place_across_blocks(seed, monkeypatch):
    monkeypatch.setattr(syntax, "_BLOCK", 23)
    rng = random.Random(seed)
    edges = [(rng.randint(1, 12), rng.randint(1, 12)) for _ in range(rng.randrange(60))]
    first = {}
    for a, b in edges:
        if a != b:
            first.setdefault(frozenset((a, b)), f"v{a} != v{b}")
    text = f"p edge 12 {len(edges)}\n" + "".join(f"e {a} {b}\n" for a, b in edges)
    assert constraint_names(read_text(text, colors=2)) == list(first.values())


@pytest.mark.parametrize("seed", range(60))
def test_clauses_mean_what_they_say(seed, monkeypatch):
    monkeypatch.setattr(syntax, "_BLOCK", 16)
    rng = random.Random(seed)
    lengths = rng.choices([0, 1, 2, 3, 5], [1, 5, 20, 20, 9], k=rng.randrange(9))
    clauses = [[rng.choice([-1, 1]) * rng.randint(1, 5) for _ in range(n)] for n in lengths]
    words = [str(literal) for clause in clauses for literal in (*clause, 0)]
    text = f"p cnf 5 {len(clauses)}\n" + "".join(w + rng.choice(" \t\n") for w in words)
    assert solutions(read_text(text)) == {
        values
        for values in product((0, 1), repeat=5)
        if all(any(values[abs(x) - 1] == (x > 0) for x in clause) for clause in clauses)
    }


def test_long_clauses_keep_their_own_signs():
    clauses = [[-x if x == odd else x for x in range(1, 71)] for odd in (1, 70)]
    text = "p cnf 70 2\n" + "".join(" ".join(map(str, clause)) + " 0\n" for clause in clauses)
    assert [c.wanted.index(0) for c in read_text(text).constraints] == [0, 69]


@pytest.mark.parametrize("ending", ["\n%\n0\n", "\n0\n", ""])
def test_a_trailer_is_not_an_empty_clause(ending):
    assert solutions(read_text(f"p cnf 1 1\n-1 0{ending}")) == {(0,)}


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        ("p edge 3 2\ne 1 2\n\ne 1 4\n", "no vertex 4", 4),
        ("p edge 3 1\ne 0 2\n", "no vertex 0", 2),
        ("p edge 3 1\ne 1 4294967298\n", "no vertex", 2),
        ("p edge 3 2\ne 1 2\ne 1", "not an edge", 3),
        ("p edge 30 9\ne 1 2\ne 1 3", "stops within a line", 3),
        ("p edge 3 1\ne 1 2 5\n", "weights", 2),
        ("p band 3 1\n", "'band'", 1),
        ("p edge 99999999999 0\n", "more than", 1),
        ("p edge 1 0\np edge 1 0\n", "second", 2),
        ("p cnf 2 3\n1 0\n2 0\n", "counts 3 clauses", 3),
        ("p cnf 2 2\n1 0\n-3 0\n", "no variable 3", 3),
        ("p cnf 2 1\n1 2-1 0\n", "not a whole number", 2),
        ("p cnf 2 1\nx1 2 0\n", "XOR", 2),
        ("p qcnf 2 1\n", "'qcnf'", 1),
    ],
)
def test_faults_are_refused_by_line(text, cause, line):
    error = refusal(text, colors=3)
    assert cause in error.cause
    assert error.line == line


def test_a_graph_needs_colours():
    assert "--colors" in refusal("p edge 1 0\n").remedy
    assert solutions(read_text("p edge 1 0\n", colors=0)) == set()


@pytest.mark.parametrize(
    "body", ['y = "0..2"', 'y = "0..1"\n[constraints]\nc = "x + 1 != y"', 'y = ["a", "b"]']
)
def test_only_a_plain_colouring_is_written_as_a_graph(body):
    with pytest.raises(InputError, match="plain colouring"):
        list(graph.write(read_text(f'[variables]\nx = "0..1"\n{body}')))

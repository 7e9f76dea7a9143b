"""Owners from a pyDCOP file's hints and hosting costs."""

import pytest

from mpi_discsp.formats.costs import NOTE
from mpi_discsp.formats.reading import read_problem
from tests.support.formats import owners, read_text, refusal

PAIRS = """objective: min
domains: {d: {values: [0, 1]}}
variables: {w: {domain: d}, x: {domain: d}, y: {domain: d}, z: {domain: d}}
constraints:
  wz: {type: intention, function: w == z}
  xy: {type: intention, function: x == y}
agents: [p, q, idle]
"""


def costs(p, q, default=9):
    agents = f"p: {{computations: {{{p}}}}}, q: {{computations: {{{q}}}}}"
    return f"hosting_costs: {{default: {default}, {agents}}}\n"


def hints(text):
    return f"distribution_hints: {{{text}}}\n"


def placement(text):
    problem = read_text(PAIRS + text)
    found = owners(problem)
    return found and "".join(found), [note for note in problem.notes if note != NOTE]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (costs("w: 0, x: 0, xy: 0", "y: 0, z: 0"), "ppqq"),
        (costs("w: 0, x: 0", "y: 0, z: 0", default=0), "ppqq"),
        (costs("w: 1, x: 2.5, y: 1", "w: 2, x: 2, z: 8"), "pqpq"),
        ("hosting_costs: {default: 5, p: {default: 1}, q: {computations: {y: 0, z: 3}}}", "ppqp"),
        (hints("must_host: {q: [w, x], p: [y, z]}"), "qqpp"),
        (hints("must_host: {q: [w]}") + costs("w: 0, x: 0, y: 0", "z: 0"), "qppq"),
        (hints("must_host: {p: [w], q: [xy]}, host_with: {x: [w, y], z: [xy]}"), "pppq"),
        (hints("host_with: {w: [x]}") + costs("w: 3, y: 0", "x: 1, z: 0"), "qqpq"),
        (costs("w: 0", "x: 0") + "distribution: {q: [w, y], p: [x, z]}", "qpqp"),
    ],
)
def test_a_full_placement_needs_no_note(text, expected):
    assert placement(text) == (expected, [])


@pytest.mark.parametrize(
    ("text", "expected", "words"),
    [
        (costs("w: 0", "x: 0"), "pqqp", "who owns y, z,"),
        (hints("must_host: {p: [w], q: [x]}"), "pqqp", "who owns y, z,"),
        (costs("w: 0, y: 0, z: 0", "x: 0, y: 0"), "pqqp", "who owns y,"),
        (hints("must_host: {p: [w, x], q: [y, z]}, host_with: {x: [y]}"), "ppqq", "joins"),
        (costs("w: 0, x: 0", "y: 0, z: 0, zz: 0"), "ppqq", "lacks: zz"),
        ("hosting_costs: {default: 5, p: {default: 0}}", None, "no owners"),
        (hints("host_with: {x: [y]}"), None, "no owners"),
    ],
)
def test_what_is_partial_or_ambiguous_is_noted(text, expected, words):
    found, (note,) = placement(text)
    assert found == expected
    assert words in note


def test_one_hint_does_not_put_everything_on_one_agent():
    assert set(owners(read_text(PAIRS + hints("must_host: {p: [w]}")))) == {"p", "q"}


def test_costs_in_several_files_are_joined(tmp_path):
    template = "hosting_costs: {default: 9, %s: {computations: {%s: 0, %s: 0}}}"
    for name, text in ("a", PAIRS), ("b", template % tuple("pwy")), ("c", template % tuple("qxz")):
        (tmp_path / name).write_text(text)
    problem = read_problem([str(tmp_path / name) for name in "abc"])
    assert (owners(problem), problem.agent_names) == (list("pqpq"), ["p", "q"])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (costs("w: free", ""), "not a number"),
        ("hosting_costs: {p: {computation: {w: 0}}}", "'computations'"),
        (hints("must_host: {p: [w], q: [w]}"), "two agents"),
    ],
)
def test_a_faulty_placement_is_refused_by_line(text, words):
    error = refusal(PAIRS + text)
    assert (words in str(error), error.line) == (True, 8)

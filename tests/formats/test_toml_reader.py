from itertools import product

import pytest

from mpi_discsp.formats.reading import read_problem
from mpi_discsp.model.constraints import Element, Kind
from tests.support.formats import (
    INPUTS,
    SAMPLES,
    constraint_names,
    owners,
    read_text,
    refusal,
    solutions,
)

NUMBERS = '[variables]\nx = "-2..2"\ny = "-1..2"\nz = [0, 1, 3]\n[constraints]\nc = "{}"'
SYMBOLS = """[variables]
a = ["r", "g"]
b = ["g", 2, 0.5]
on = [true, false]
n = "0..2"
[constraints]
c = "{}"
"""
MEANINGS = {
    "x < y <= z": lambda x, y, z: x < y <= z,
    "x // 2 + x % 2 == -y": lambda x, y, z: x // 2 + x % 2 == -y,
    "div(x, 2) == y and mod(x, 2) < 0": lambda x, y, z: (x, y) == (-1, 0),
    "x // y != 1": lambda x, y, z: y != 0 and x // y != 1,
    "x ** 2 == pow(y, 2) * z": lambda x, y, z: x * x == y * y * z,
    "x in (1, y) or z not in range(1, 4)": lambda x, y, z: x in (1, y) or z == 0,
    "(x if y else z) ≥ max(y, 1)": lambda x, y, z: (x if y else z) >= max(y, 1),
    "sum([x > 0, y > 0, z > 0]) == 2": lambda x, y, z: (x > 0) + (y > 0) + (z > 0) == 2,
    "all_different(x, y + 1, z)": lambda x, y, z: len({x, y + 1, z}) == 3,
    "not all_different([x, y])": lambda x, y, z: x == y,
    "[z, 2][y - 1] == x": lambda x, y, z: (y, x) in ((1, z), (2, 2)),
    "element([z, 2], y) != x": lambda x, y, z: y in (0, 1) and [z, 2][y] != x,
    "cumulative([x, y, z], [2, 1, 0], [1, 2, 9], 2)": lambda x, y, z: not x <= y < x + 2,
}
SYMBOLIC_MEANINGS = {
    "a == b": lambda a, b, on, n: a == b,
    "b == n": lambda a, b, on, n: b == n,
    "b != n + 1": lambda a, b, on, n: b != n + 1,
    "b in [0.5, 2] and not on": lambda a, b, on, n: b != "g" and not on,
    "on + n == 2 or on == false": lambda a, b, on, n: on + n == 2 or not on,
    "['g', 'r'][n] != a": lambda a, b, on, n: n < 2 and "gr"[n] != a,
    "a == ('r' if on else b)": lambda a, b, on, n: a == ("r" if on else b),
}


@pytest.mark.parametrize("text", MEANINGS)
def test_expressions_over_numbers(text):
    rows = product(range(-2, 3), range(-1, 3), (0, 1, 3))
    assert solutions(read_text(NUMBERS.format(text))) == {r for r in rows if MEANINGS[text](*r)}


@pytest.mark.parametrize("text", SYMBOLIC_MEANINGS)
def test_expressions_over_symbols(text):
    rows = product("rg", ("g", 2, 0.5), (True, False), range(3))
    wanted = {row for row in rows if SYMBOLIC_MEANINGS[text](*row)}
    assert solutions(read_text(SYMBOLS.format(text))) == wanted


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("x != y", Kind.NOT_EQUAL),
        ("x + 1 <= y", Kind.DIFFERENCE),
        ("abs(x - y) > 1", Kind.DISJUNCTION),
        ("2 * x + y - z == 1", Kind.LINEAR),
        ("all_different(x, y, z)", Kind.ALL_DIFFERENT),
        ("x == [1, z][y]", Element.kind),
        ("cumulative([x, y], [1, 2], [1, 1], 1)", Kind.CUMULATIVE),
    ],
)
def test_structure_gets_its_own_kind(text, kind):
    assert read_text(NUMBERS.format(text)).constraints.kinds.tolist() == [kind]


def test_the_sample_of_version_1_reads_whole():
    problem = read_problem([str(SAMPLES / "version1.toml")])
    assert problem.title == "Café"
    assert list(problem.variable_names) == ["dig", "lift", "rest", "x[0]", "the n"]
    assert owners(problem) == ["one", "one", "two", "two", "two"]
    assert solutions(problem) == {(0, 1, 2, "red", 5), (0, 1, 2, "grün", 1)}
    names = {"pause", "tea", "named", "inner", "bay: lift apart from rest", "crew", "listed"}
    assert names < set(constraint_names(problem))


def test_the_horizon_by_default_leaves_room_for_lags_and_releases():
    text = '[tasks]\na = { duration = 2, release = 3 }\nb = { duration = 1, after = { task = "a", lag = 4 } }'  # noqa: E501
    problem = read_text(text)
    assert solutions(problem) == {(3, 9)}
    assert "ends by 10" in problem.notes[0]


def test_the_option_replaces_the_deadline_of_the_file():
    text = "horizon = 3\ndeadline = 1\n[tasks]\na = 2"
    assert solutions(read_text(text)) == set()
    assert solutions(read_text(text, deadline=4)) == {(0,), (1,), (2,)}


def test_the_examples_are_as_their_comments_say():
    schedule = read_problem([str(INPUTS / "schedule.toml")])
    assert (schedule.size, len(schedule.agent_names)) == (25, 5)
    assert not solutions(read_problem([str(INPUTS / "flaws.toml")]))
    assert len(read_problem([str(INPUTS / "overbooked.toml")]).schedule.deadlines) == 4
    meetings = read_problem([str(INPUTS / "meetings.toml")])
    labels = ["tue", 9, "library", "tue", 11, "salle Molière", "wed", 9, "atrium", 20]
    values = [x if isinstance(x, int) else meetings.symbols.index(x) for x in labels]
    assert all(constraint.holds(values) for constraint in meetings.constraints)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x = y", "Write =="),
        ("xx < 1", "'x' if you meant"),
        ("x / 2 == 1", "Write //"),
        ("x < 1.5", "whole number"),
        ("ab(x)", "'abs'"),
        ("abs(x, y)", "wrong arguments"),
        ("x < 1 # or y", "'#'"),
        ("__import__('os').getcwd()", "not supported"),
        ("x ** 99 > y", "beyond"),
        ("x < " + "9" * 5000, "cannot read"),
        ("x < 0x" + "f" * 5000, "beyond"),
        ("(" * 300 + "x" + ")" * 300, "nested"),
        ("-" * 5000 + "x", "nested"),
        ("0 < (" * 60 + "x" + ") < 2" * 60, "parts"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_expression_is_refused_by_line(text, words):
    error = refusal(NUMBERS.format(text))
    assert words in str(error)
    assert error.line == 6


@pytest.mark.parametrize(
    ("text", "words", "line"),
    [
        (SYMBOLS.format("a == 'rr'"), "'r' if you meant", 7),
        (SYMBOLS.format("a == r"), "quotes", 7),
        (SYMBOLS.format("a < b"), "used as a number", 7),
        (SYMBOLS.format("a == n"), "compared with a number", 7),
        ('title = """\n[x]\n"""\n[varaibles]\nx = "1"', "'variables'", 4),
        ('[variables]\nx = "1"\nx = "2"', "twice", 3),
        ("[variables]\nx = 1..3", "quotes", 2),
        ('[variables]\nx = "3..1"', "backwards", 2),
        ('[variables]\nx = ["1..3"]', "brackets", 2),
        ('[variables]\nx = "0..9999999999"', "limit", 2),
        ("[variables]\nx = [1.5, 1979-05-27]", "wrong kind", 2),
        ('[variables]\nw = [0.5]\n[variables."x.y"] # ]\n\ndomian = "1"', "'domain'", 5),
        ('[tasks]\na = 1\nb = { duration = 1, after = [\n"a",\n"aa"] }', "no task 'aa'", 5),
        ('[tasks]\na = { duration = 1, uses = "crane" }', "no resource", 2),
        ("[tasks]\na = 1\nhorizon = 9", "Move it", 3),
        ("[tasks]\na = true", "whole number", 2),
        ('agents = ["bob"]\n[tasks]\na = { duration = 1, agent = "bop" }', "'bob'", 3),
        ('[tasks]\na = { duration = 1, agent = "p" }\nb = 1', "no owner", 3),
        (
            '[tasks]\na = 1\n[[constraints]]\nexpression = "a"\n[[constraints]]\nnam = 1',
            "'name'",
            6,
        ),
        ('[tasks]\na = 1\n[constraints.c]\nvariables = ["a"]\nallowed = [[1],\n[1, 2]]', "row", 6),
        ("format_version = 2\nnew = 1", "later release", 1),
        ("x = " + "[" * 5000, "nested", None),
        ("a" + ".a" * 5000 + " = 1", "100 parts", 1),
    ],
    ids=lambda text: str(text)[-20:],
)
def test_a_bad_file_is_refused_by_line(text, words, line):
    error = refusal(text, "problem.toml")
    assert words in str(error)
    assert error.line == line

import random
from itertools import product

import pytest

from mpi_discsp.errors import InputError
from mpi_discsp.formats.reading import read_problem
from mpi_discsp.model.constraints import Kind
from tests.support.formats import SAMPLES, owners, read_text, refusal, solutions, values_of

HEAD = """objective: min
domains:
  n: {values: [-2 .. 2]}
  c: {values: [R, G]}
  b: {values: [true, false]}
variables:
  x: {domain: n}
  y: {domain: n}
  c: {domain: c}
  b: {domain: b}
"""
ROWS = list(product(range(-2, 3), range(-2, 3), "RG", (True, False)))


def intention(function, head=HEAD):
    body = function.replace("\n", "\n      ")
    return f"{head}constraints:\n  k:\n    type: intention\n    function: |\n      {body}\n"


def extension(lines):
    return f"{HEAD}constraints:\n  k:\n    type: extensional\n    variables: [c, b]\n    {lines}\n"


def test_the_sample():
    problem = read_problem([str(SAMPLES / "small.yaml")])
    assert list(problem.variable_names) == ["on", "off", "x"]
    free = {labels for labels, value in values_of(problem).items() if value == 0}
    assert free == {("NO", "SE", 3), ("Österreich", "SE", 2), ("Österreich", "SE", 3)}
    assert values_of(problem)["NO", "SE", 2] == 0.5
    assert (problem.title, problem.notes, problem.owner) == ("café", [], None)


def random_number(rng, depth):
    if depth == 0:
        return rng.choice(["x", "y", "b", "1", "2", "-1"])
    shape = rng.choice(
        [
            "({} + {})",
            "({} - {})",
            "({} * {})",
            "({} // 2)",
            "({} % 3)",
            "({} / 2)",
            "abs({})",
            "max({}, {})",
            "({} or {})",
            "({} and {})",
            "({} ** 2)",
            "({} if {test} else {})",
        ]
    )
    parts = (random_number(rng, depth - 1) for _ in range(2))
    return shape.format(*parts, test=random_test(rng, depth - 1))


def random_test(rng, depth):
    numbers = [random_number(rng, depth) for _ in range(3)]
    shapes = [
        "{} < {}",
        "{} == {}",
        "{} != {} <= {}",
        "{} in [{}, 1]",
        "{}",
        "c == 'R'",
        "c != 'B'",
    ]
    test = rng.choice(shapes).format(*numbers)
    if depth and rng.random() < 0.4:
        return f"({test}) {rng.choice(['and', 'or', 'and not'])} ({random_test(rng, depth - 1)})"
    return test


@pytest.mark.parametrize("batch", range(5))
def test_random_functions_mean_what_they_do_in_python(batch):
    rng = random.Random(batch)
    for _ in range(40):
        shape = rng.choice(["9 if ({}) else 0", "0 if ({}) else (0.5 if ({}) else 0)", "not ({})"])
        function = shape.format(random_test(rng, 2), random_test(rng, 1))
        cost = eval(f"lambda x, y, c, b: {function}")  # the test's own text, as the oracle
        assert solutions(read_text(intention(function))) == {r for r in ROWS if not cost(*r)}


@pytest.mark.parametrize(
    ("function", "free"),
    [
        ("if x > 0:\n  return 0\nelif b:\n  return 3\nreturn 0", lambda x, y, c, b: x > 0 or not b),
        ("x = x + 1\nx *= 2\nreturn 7 * (x == y)", lambda x, y, c, b: 2 * x + 2 != y),
        ("{'R': 0, 'G': 4}[c]", lambda x, y, c, b: c == "R"),
        ("1 if x > 5 else 2 if y else 0", lambda x, y, c, b: y == 0),
        ("0 if len({x, y, 1}) == 3 else float('inf')", lambda x, y, c, b: len({x, y, 1}) == 3),
        ("5", lambda *row: False),
    ],
)
def test_bodies_and_other_shapes(function, free):
    assert solutions(read_text(intention(function))) == {row for row in ROWS if free(*row)}


@pytest.mark.parametrize(
    ("function", "kind"),
    [
        ("9 if x == y else 0", Kind.NOT_EQUAL),
        ("if abs(x - y) > 4:\n  return 0\nreturn 1", Kind.DISJUNCTION),
    ],
)
def test_a_condition_keeps_its_structure_over_large_domains(function, kind):
    problem = read_text(intention(function, HEAD.replace("-2 .. 2", "0..1000000")))
    assert problem.constraints.kinds.tolist() == [kind]


def test_maximising_takes_negative_penalties():
    head = HEAD.replace("min", "max")
    assert len(solutions(read_text(intention("-9 if x else 0", head)))) == 20
    assert max(values_of(read_text(intention("9 if x else 0", head))).values()) == 9


def test_extensional_constraints_and_external_variables():
    problem = read_text(extension("default: 0\n    values: {7: R true | G False}"))
    assert {row[2:] for row in solutions(problem)} == {("R", False), ("G", True)}
    head = HEAD + "external_variables:\n  e: {domain: n, initial_value: 2}\n"
    assert {row[0] for row in solutions(read_text(intention("x != e", head)))} == {2}


def test_several_files_and_a_distribution(tmp_path):
    texts = HEAD, intention("x == y", ""), "cost: 0\ndistribution: {p: [x, c, k], q: [y, b], r: []}"
    paths = [str(tmp_path / name) for name in "abc"]
    for name, text in zip("abc", texts, strict=True):
        (tmp_path / name).write_text(text)
    for problem in read_problem(paths), read_problem(paths[:2], distribution=paths[2]):
        assert owners(problem) == ["p", "q", "p", "q"]
        assert len(solutions(problem)) == 80
    with pytest.raises(InputError, match="too"):
        read_problem([*paths, paths[1]])


def test_nothing_is_executed(tmp_path):
    target = tmp_path / "made"
    assert "not supported" in refusal(intention(f"open('{target}', 'w')")).cause
    assert "tag" in refusal(f"name: !!python/object/apply:os.mkdir ['{target}']").cause
    assert not target.exists()


ALIASES = "name: &a0 [x, x]\n" + "".join(f"k{i}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40))


@pytest.mark.parametrize(
    ("text", "words", "line"),
    [
        (intention("x * 0.1", HEAD.replace("-2 .. 2", "0..99999999")), "too many combinations", 14),
        (intention("x / 2 == y", HEAD.replace("-2 .. 2", "0..99999")), "too many", 14),
        (intention("1 if xx else 0"), "'x' if you meant", 14),
        (intention("1 if 1 // x > 5 else 0"), "x = 0", 14),
        (intention("if x:\n  return 0"), "returns nothing", 14),
        (intention("while x:\n  pass"), "'while x:", 14),
        (intention("x.real"), "'x.real' is not", 14),
        (intention("9 ** 9 ** 9"), "too large", 14),
        (intention("len([0] * 10 ** 10)"), "not a number", 14),
        (intention("x = x + x\n" * 60 + "return x"), "parts", 14),
        (intention("1 if c else 0", HEAD.replace("R, G", "on, off")), "truth value", 14),
        (intention("0") + "    source: a.py\n", "'source'", 16),
        (extension("values: {0: R true}"), "default", 12),
        (extension("values: {0: R}"), "not 2 values", 15),
        (extension("values: {0: B true}"), "not in the domain", 15),
        (HEAD + "constraint:\n", "'constraints'", 11),
        (HEAD + "  z: {domain: n, cost_functoin: z}\n", "'cost_function'", 11),
        (HEAD + "  x: {domain: n}\n", "twice", 11),
        (HEAD + "  z: {domain: nn}\n", "no domain", 11),
        (HEAD + "distribution: {p: [x]}\n", "no agent hosts 'y'", 11),
        (HEAD + "  z: {domain: n", "not valid YAML", 11),
        ("name: " + "[" * 100_000, "nesting", 1),
        (ALIASES, "aliases", 21),
    ],
    ids=lambda text: str(text)[-20:],
)
def test_faults_are_refused_by_line(text, words, line):
    error = refusal(text)
    assert words in str(error)
    assert error.line == line

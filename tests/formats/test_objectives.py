"""Objectives, costs and prices, as each format states them and as the writers keep them."""

import random
from itertools import product

import pytest

from mpi_discsp import InputError, Model
from mpi_discsp.formats.costs import NOTE
from mpi_discsp.formats.reading import read_problem
from mpi_discsp.formats.writing import write_problem
from tests.formats.test_pydcop import HEAD, ROWS, intention
from tests.support import xcsp
from tests.support.formats import constraint_names, read_text, refusal, values_of
from tests.support.optima import problem_with_objective, with_prices

PAIRS = list(product(range(3), repeat=2))
VARIABLES = '[variables]\nx = "0..2"\ny = "0..2"\n[constraints]\n'
PLAN = """horizon = 9
[resources]
crane = 1
[tasks]
a = { duration = 2, uses = "crane", deadline = 2 }
b = { duration = 3, uses = "crane", after = "a" }
"""


@pytest.mark.parametrize(
    ("top", "constraints", "value"),
    [
        ('minimize = "2 * x - y"', "", lambda x, y: 2 * x - y),
        ('maximise = "min(x, y + 1)"', "", lambda x, y: min(x, y + 1)),
        (
            'minimize = ["max(x, y)", { expression = "y", weight = 0.25 }]',
            "",
            lambda x, y: max(x, y) + y / 4,
        ),
        (
            "",
            'c = { expression = "x < y and x > 0", weight = 3 }',
            lambda x, y: 3 * (not 0 < x < y),
        ),
        (
            'maximize = "x"',
            'c = { expression = "all_different(x, y)", weight = 1.5 }',
            lambda x, y: x - 1.5 * (x == y),
        ),
        ("", 'c = { variables = ["x"], allowed = [[1]], weight = 2 }', lambda x, y: 2 * (x != 1)),
        (
            "",
            'c = { variables = ["x", "y"], costs = [[0, 1, -2], [1, 1, inf]], default = 0.5 }',
            lambda x, y: {(0, 1): -2, (1, 1): None}.get((x, y), 0.5),
        ),
        ('minimize = "4 // x"', "", lambda x, y: 4 // x if x else None),
    ],
)
def test_toml_objectives(top, constraints, value):
    found = values_of(read_text(f"{top}\n{VARIABLES}{constraints}\n"))
    assert found == {pair: value(*pair) for pair in PAIRS if value(*pair) is not None}


@pytest.mark.parametrize(
    ("text", "message", "line"),
    [
        (f'minimize = "x"\nmaximize = "y"\n{VARIABLES}', "two objectives", 2),
        (f'minimize = "z"\n{VARIABLES}', "'z'", 1),
        (f'minimize = "makespan"\n{VARIABLES}', "no tasks", 1),
        (f'maximize = "makespan"\n{PLAN}', "cannot be maximised", 1),
        ('[variables]\nx = "0..2"\nminimize = "x"', "would be a variable", 3),
        (VARIABLES + 'c = { expression = "x", weight = -1 }', "weight is -1", 5),
        (VARIABLES + 'c = { expression = "x", weight = nan }', "weight is nan", 5),
        (VARIABLES + 'c = { expression = "x", weight = 1, relax = 2 }', "never relaxed", 5),
        (VARIABLES + 'c = { expression = "x", relax = 0 }', "relax cannot be 0", 5),
        (VARIABLES + 'c = { variables = ["x"], costs = [[1, 2], [1, 3]] }', "two costs", 5),
        (VARIABLES + 'c = { variables = ["x"], costs = [[1]] }', "2 items", 5),
        (VARIABLES + 'c = { variables = ["x"], costs = [[1, -inf]] }', "infinitely good", 5),
        (PLAN + "[relax]\ncrain = false", "no constraint is called", 8),
    ],
)
def test_toml_faults_are_refused_by_line(text, message, line):
    error = refusal(text)
    assert message in error.cause and error.line == line


def test_prices_go_by_name_resource_or_pattern():
    problem = read_text(PLAN + '[relax]\n"*" = 2\ncrane = false\n"* ends by *" = 5')
    prices = dict(zip(constraint_names(problem), map(problem.prices.get, range(3)), strict=True))
    assert prices == {"a before b": 2, "crane: a apart from b": 0, "a ends by 2": 5}


def test_fractions_are_exact_to_nine_places_and_rounded_beyond():
    exact, rounded = (
        read_text(VARIABLES + f'c = {{ expression = "x", weight = {weight} }}').objective
        for weight in (0.125, 1 / 3)
    )
    assert (exact.decimals, exact.rounded, rounded.decimals, rounded.rounded) == (3, 0, 9, 1)


def test_a_model_has_the_same_items():
    model = Model()
    for name in "xy":
        model.variable(name, range(3))
    model.require("x < y", weight=2)
    model.require("x != 1", name="rule", relax=False)
    model.table(["y"], forbidden=[[2]], weight=0.5)
    model.costs(["x"], [[2, 7]])
    with pytest.raises(InputError, match="'z'"):
        model.maximize("z")
    model.maximize("10 * x")
    expected = {
        (x, y): 10 * x - 2 * (x >= y) - (y == 2) / 2 - 7 * (x == 2) for x, y in PAIRS if x != 1
    }
    assert (values_of(model.problem()), model.problem().prices) == (expected, {0: 0})
    model.relax("ru*", 4)
    assert model.problem().prices == {0: 4}


def test_the_command_line_replaces_the_objective_of_a_file():
    problem = read_text(f'minimize = "x"\n{VARIABLES}', maximize="x // y")
    assert values_of(problem) == {(x, y): x // y for x, y in PAIRS if y}
    assert "replaced" in problem.notes[0]
    assert min(values_of(read_text(PLAN, minimize="end(b) + start(a)")).values()) == 5
    assert min(values_of(read_text("p edge 3 2\ne 1 2\ne 2 3\n", minimize="colours")).values()) == 2
    assert "no costs" in refusal(VARIABLES, minimize="cost").cause
    assert "must just differ" in refusal(PLAN, minimize="colors").cause


@pytest.mark.parametrize(
    ("objectives", "value"),
    [
        ("<minimize> x[1] </minimize>", lambda a, b: b),
        ("<maximize> mul(x[0],sub(x[1],1)) </maximize>", lambda a, b: a * (b - 1)),
        (
            '<minimize type="sum"><list> x[] </list><coeffs> 2 -3 </coeffs></minimize>',
            lambda a, b: 2 * a - 3 * b,
        ),
        ('<minimize type="sum"> eq(x[0],1) x[1] </minimize>', lambda a, b: (a == 1) + b),
        ('<maximize type="product"> x[] </maximize>', lambda a, b: a * b),
        ('<maximize type="minimum"> x[] </maximize>', min),
        (
            '<maximize type="maximum"><list> x[] </list><coeffs> 1 2 </coeffs></maximize>',
            lambda a, b: max(a, 2 * b),
        ),
        ('<minimize type="nValues"> x[] </minimize>', lambda a, b: len({a, b})),
        ('<minimize type="lex"> x[] </minimize>', lambda a, b: 3 * a + b),
        ("<maximize> x[0] </maximize><minimize> x[1] </minimize>", lambda a, b: 3 * a - b),
    ],
)
def test_xcsp3_objectives(objectives, value):
    text = xcsp.third("", '<array id="x" size="[2]"> 0..2 </array>').replace('CSP">', 'COP">')
    problem = xcsp.read(
        text.replace("</instance>", f"<objectives>{objectives}</objectives></instance>")
    )
    assert problem.objective.sense == objectives[1:9]
    assert values_of(problem) == {pair: value(*pair) for pair in PAIRS}


@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize(
    "function", ["abs(x - y)", "x * 0.25 if c == 'R' else -y", "7 if b and x < y else 0", "2.5"]
)
def test_pydcop_functions_keep_their_values(function, sense):
    problem = read_text(intention(function, HEAD.replace("min", sense)), minimize="cost")
    code = compile(function, "function", "eval")
    assert values_of(problem) == {
        row: eval(code, dict(zip("xycb", row, strict=True))) for row in ROWS
    }


def test_only_a_file_that_tells_hard_from_soft_is_optimised_unasked():
    second = "  other:\n    type: intention\n    function: {} if y else 0\n"
    plain, mixed = (
        read_text(intention("1 if x else 0") + second.format(cost))
        for cost in (10000, "float('inf')")
    )
    assert (plain.objective, plain.notes) == (None, [NOTE])
    assert set(values_of(mixed).values()) == {0, 1} and len(mixed.constraints) == 1


@pytest.mark.parametrize(
    "text",
    ["c old\np wcnf 2 4 9\n9 1 2 0\n3 -1 0\n4 -2\n0 1 1 -1 0\n", "h 1 2 0\n3 -1 0\n4 -2 -2 0\n"],
)
def test_wcnf(text):
    assert values_of(read_text(text)) == {(0, 1): 4, (1, 0): 3, (1, 1): 7}


@pytest.mark.parametrize(
    ("text", "message", "line"),
    [
        ("p wcnf 1 2 9\n1 1 0\n", "counts 2 clauses", 2),
        ("p wcnf 1 1 9\n1 2 0\n", "no variable 2", 2),
        ("h 1 0\n-3 1 0\n", "not a weight", 2),
        ("h 1 0\n3 1\n", "does not end with 0", 2),
        ("h 1 0\n3 40000000 0\n", "no variable", 2),
    ],
)
def test_wcnf_faults(text, message, line):
    error = refusal(text)
    assert message in error.cause and error.line == line


@pytest.mark.parametrize("name", ["p.toml", "p.xml", "p.h5"])
def test_writers_keep_every_value(name, tmp_path):
    kept = 0
    for seed in range(40):
        problem = with_prices(problem_with_objective(seed), seed)
        if len(values := values_of(problem)) > 500 or problem.objective.rounded:
            continue
        try:
            notes = write_problem(problem, tmp_path / name, force=True)
        except InputError as error:
            assert name != "p.h5" and "no way to state a soft" in error.cause
            continue
        again = read_problem([str(tmp_path / name)])
        scale = problem.objective.unit if name == "p.xml" else 1
        if again.size == problem.size:
            kept += 1
            assert values_of(again) == pytest.approx(
                {row: scale * v for row, v in values.items()}
            ), seed
            assert sorted(again.prices.values()).count(0) >= len(problem.firm) or notes
    assert kept > 15


def test_damaged_text_is_read_or_refused():
    rng = random.Random(0)
    texts = [
        f'minimize = ["x", {{ expression = "y", weight = 2 }}]\n{VARIABLES}'
        'c = { variables = ["x"], costs = [[1, 2.5]], default = 1 }\n'
        'd = { expression = "x", relax = 2 }\n',
        "p wcnf 2 2 9\n9 1 2 0\n3 -1 0\n",
    ]
    outcomes = set()
    for _ in range(400):
        text = rng.choice(texts)
        at = rng.randrange(len(text))
        try:
            read_text(
                text[:at]
                + rng.choice(["", "-", "0", "9" * 19, '"', "[", "e400", "h"])
                + text[at + rng.randint(0, 2) :]
            )
            outcomes.add("read")
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}

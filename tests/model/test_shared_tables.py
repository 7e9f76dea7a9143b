"""A table that many constraints share is read, stored, checked and written once."""

import json
import random
import tomllib

import numpy as np
import pytest

import mpi_discsp
from mpi_discsp.formats.hdf5 import stored
from mpi_discsp.formats.reading import read_problem
from mpi_discsp.formats.toml import bulk
from mpi_discsp.formats.writing import write_problem
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.check import violated
from mpi_discsp.model.constraints import ANY, Table
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.subproblem import subproblem
from mpi_discsp.model.tables import require_table
from tests.support.formats import read_text, refusal
from tests.support.network import assert_right, run
from tests.support.random_problems import random_problem, solutions
from tests.support.shifted_problems import far_away


def sharing(seed, length, users=40, stars=0.1):
    """Return a problem whose variables differ in their domains, and the constraints as given."""
    rng, builder = random.Random(seed), ProblemBuilder()
    for x in range(8):
        builder.variable(f"x{x}", Domain.between(x, x + 11), "a")
    cells = [ANY if rng.random() < stars else rng.randrange(20) for _ in range(4 * length)]
    rows, allowed = np.array(cells, np.int64).reshape(-1, 4), bool(seed % 2)
    given = [Table(tuple(rng.sample(range(8), 4)), rows, allowed) for _ in range(users)]
    for table in given:
        require_table(builder, table.scope, rows, allowed)
    return builder.build(), given


def assert_same_meaning(problem, given):
    rng, truths = random.Random(0), set()
    for _ in range(5):
        values = [x + rng.randrange(12) for x in range(8)]
        wrong = [index for index, table in enumerate(given) if not table.holds(values)]
        assert violated(problem.constraints, np.array(values)).tolist() == wrong
        truths |= {index in wrong for index in range(len(given))}
    assert truths == {False, True}


@pytest.mark.parametrize("seed", range(4))
def test_it_is_stored_once_whatever_the_domains(seed):
    problem, given = sharing(seed, 2000, stars=0.05)
    assert len(problem.constraints.parameters) < 2 * 8000
    assert_same_meaning(problem, given)
    assert np.shares_memory(problem.constraints[9].rows, problem.constraints.parameters)


def test_a_subproblem_encodes_it_once(monkeypatch):
    (problem, given), calls, parameters = sharing(1, 2000, stars=0.05), [], Table.parameters
    monkeypatch.setattr(Table, "parameters", lambda self: calls.append(1) or parameters(self))
    assert_same_meaning(subproblem(problem, range(8), range(40)), given)
    assert len(calls) <= 2


@pytest.mark.parametrize("name", ["p.toml", "p.xml", "p.h5"])
def test_a_file_holds_it_once(tmp_path, monkeypatch, name):
    monkeypatch.setattr(stored, "MOST_BYTES_READ_WHOLE", 0)
    problem, given = sharing(1, 2000, stars=0.05)
    write_problem(problem, tmp_path / name)
    assert (tmp_path / name).stat().st_size < 150_000
    again = read_problem([str(tmp_path / name)], in_blocks=True)
    assert_same_meaning(again, given)
    assert np.shares_memory(again.constraints[8].rows, again.constraints[9].rows)


def test_agents_ignore_the_rows_that_lie_outside_the_domains():
    statuses = set()
    for seed in range(12):
        rng, builder = random.Random(seed), ProblemBuilder()
        for x in range(4):
            builder.variable(f"x{x}", Domain.of(rng.sample(range(9), 3)), f"a{x % 2}")
        cells = [rng.randrange(9) for _ in range(450)] + rng.choices([-9, 2**32, 10**9], k=4500)
        rows = np.array(cells).reshape(-1, 3)
        for _ in range(3):
            require_table(builder, rng.sample(range(4), 3), rows, True)
        outcome = run(builder.build())
        assert_right(builder.build(), outcome)
        statuses.add(outcome.status)
    assert len(statuses) == 2


def test_the_checker_agrees_with_each_kinds_definition():
    for seed in range(150):
        problem, rng = random_problem(seed), random.Random(seed)
        problem = far_away(problem, seed) if seed % 2 else problem
        values = [rng.choice([*problem.domain(x)]) for x in range(problem.size)]
        wrong = [i for i, c in enumerate(problem.constraints) if not c.holds(values)]
        assert violated(problem.constraints, np.array(values)).tolist() == wrong


def test_equal_word_lists_become_one():
    rng, model, letters = random.Random(0), mpi_discsp.Model(), list("abcdef")
    words = [rng.choices(letters, k=3) for _ in range(60)] + [["a", "*", "a"]]
    text = "[variables]\n" + "".join(f"{x} = {letters}\n" for x in "wxyz") + "[constraints]\n"
    for name in "wxyz":
        model.variable(name, letters)
    for scope in ("wxy", "xyz", "zwx"):
        model.table(list(scope), allowed=[tuple(word) for word in words])
        text += f"{scope} = {{ variables = {list(scope)}, allowed = {json.dumps(words)} }}\n"
    tuples = {(*map(letters.index, word),) for word in words[:-1]} | {(0, c, 0) for c in range(6)}
    right = [
        [w, x, y, z]
        for w, x, y in sorted(tuples)
        for z in range(6)
        if {(x, y, z), (z, w, x)} <= tuples
    ]
    for problem in model.problem(), read_text(text):
        assert problem.constraints.parameter_row.tolist() == [0, 0, 0]
        assert [*solutions(problem)] == right != []


def test_a_named_table():
    text = '[variables]\nx = "0..3"\n[tables]\nodd = [1, 3]\n[[constraints]]\nvariables = "x"\n'
    assert [*solutions(read_text(text + 'forbidden = { table = "odd" }'))] == [[0], [2]]
    error = refusal(text + 'allowed = { table = "od" }', "p.toml")
    assert (error.line, error.remedy) == (7, "Write 'odd' if you meant that")


def test_lists_in_bulk_mean_what_they_mean_to_tomllib():
    rng, rows = random.Random(0), json.dumps([[i, -i, "a#]"] for i in range(80)])
    text = (
        f"a = {rows}\nb = {{ c = {rows[:-1]},\n], d = 1.5 }} # = {rows}\n"
        f"e = '''\nf = {rows}'''\ng = '= {rows}'\n[[h]]\ni = [{{ j = {rows} }}]\n"
    )
    document = bulk.loads(text)
    assert document["a"] is document["b"]["c"] is document["h"][0]["i"][0]["j"]
    marks = [at for at in range(len(text)) if set(text[max(at - 3, 0) : at + 3]) & set("=\n'{}")]

    def result(parse, changed):
        try:
            return parse(changed)
        except ValueError as error:
            return str(error)

    for _ in range(200):
        at = rng.choice(marks) if rng.random() < 0.7 else rng.randrange(len(text))
        changed = text[:at] + rng.choice("\"'#\n\r,[]0-= ") + text[at + rng.randrange(2) :]
        assert result(bulk.loads, changed) == result(tomllib.loads, changed)

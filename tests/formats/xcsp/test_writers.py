import random
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from mpi_discsp.errors import InputError
from mpi_discsp.formats.xcsp import competition_lines, write_frodo, write_xcsp3
from mpi_discsp.model import constraints as kinds
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints.flexible_cumulative import FlexibleCumulative, Use
from mpi_discsp.model.expressions.tree import Op, Var, call
from tests.support.xcsp import read, solutions, third

WRITERS = pytest.mark.parametrize("write", [write_xcsp3, write_frodo])
NAMES = ["a", "a b", "a_b", "é", "1", "add", "x[0]", "x[1]", "x", "?><&\"'\x01", "c1", "P0", "D0"]
WRITTEN = (Path(__file__).parent / "samples" / "written_1.xml").read_text()


def leaf(rng):
    return rng.choice([Var(0), Var(1), Var(2), rng.randint(-2, 3)])


def expression(rng, depth):
    if depth == 0 or rng.random() < 0.15:
        return leaf(rng)
    op = rng.choice(list(Op)[Op.NEG :])
    count = {Op.NEG: 1, Op.ABS: 1, Op.NOT: 1, Op.IF: 3}.get(op, 2)
    if op in (Op.ADD, Op.MUL, Op.AND, Op.OR, Op.MIN, Op.MAX):
        count = rng.randint(op in (Op.MIN, Op.MAX), 3)
    return call(op, *(expression(rng, 0 if op is Op.POW else depth - 1) for _ in range(count)))


def constraint(rng):
    scope = tuple(rng.sample(range(3), rng.randint(1, 3)))
    x, y = rng.sample(range(3), 2)

    def numbers(*choices):
        return tuple(rng.choices(choices, k=len(scope)))

    rows = np.array([numbers(-1, 0, 1, 2, kinds.ANY) for _ in range(rng.randint(0, 4))], np.int64)
    return rng.choice(
        [
            kinds.NotEqual(x, y, rng.randint(-1, 1)),
            kinds.Difference(x, y, rng.randint(-2, 2)),
            kinds.Disjunction(x, y, rng.randint(-1, 2), rng.randint(0, 2)),
            kinds.Table(scope, rows.reshape(-1, len(scope)), rng.random() < 0.5),
            kinds.Linear(scope, numbers(-2, -1, 1, 3), rng.choice([Op.LE, Op.EQ, Op.NE]), x - y),
            kinds.Clause(scope, numbers(0, 1)),
            kinds.AllDifferent(scope),
            kinds.Cumulative(scope, numbers(1, 2), numbers(1, 2), rng.randint(0, 3)),
            kinds.Element((leaf(rng), leaf(rng)), leaf(rng), leaf(rng), rng.randint(-1, 1)),
            FlexibleCumulative.of([Use(Var(x), leaf(rng), 1), Use(Var(y), 2, 1, leaf(rng), 1)], 1),
            *[kinds.Predicate(expression(rng, 3))] * 6,
        ]
    )


def random_problem(rng):
    builder, owned = ProblemBuilder(rng.choice(NAMES)), rng.random() < 0.7
    for name in rng.choice([rng.sample(NAMES, 3), ["y", "x[0]", "x[1]"]]):
        values = rng.choice(
            [range(2), range(2), range(-2, 3), rng.sample(range(-3, 4), 3)] * 9 + [[]]
        )
        builder.variable(name, builder.domain_from(values), rng.choice(NAMES) if owned else None)
    for _ in range(rng.randint(1, 2)):
        builder.add(constraint(rng), rng.choice(["", *NAMES]))
    return builder.build()


def owners(problem):
    return [problem.agent_names[owner] for owner in problem.owner]


@WRITERS
def test_round_trips_keep_solutions_names_and_owners(write):
    rng, seen = random.Random(3), set()
    for _ in range(700):
        problem = random_problem(rng)
        seen.update(problem.constraints.kinds.tolist())
        text = write(problem)
        again = read(text)
        assert solutions(again) == solutions(problem), text
        assert again.variable_names == problem.variable_names
        if problem.owner is not None:
            assert owners(again) == owners(problem)
        ids = [
            node.get("id") or node.get("name")
            for node in ElementTree.fromstring(text).iter()
            if "id" in node.attrib or ("name" in node.attrib and node.tag != "presentation")
        ]
        assert len(set(ids)) == len(ids)
        assert all(re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name) for name in ids)
    assert seen == {*kinds.Kind, kinds.Element.kind}


@WRITERS
def test_a_table_on_many_scopes_is_written_once(write):
    builder, rows = ProblemBuilder(), np.array([[0, 1], [1, 2], [2, 0]])
    for name in "abcd":
        builder.variable(name, builder.domain_from(range(3)))
    for x in range(3):
        builder.add(kinds.Table((x, x + 1), rows, True))
    text = write(builder.build())
    assert len(re.findall("<supports|<relation ", text)) == 1
    assert solutions(read(text)) == {(0, 1, 2, 0), (1, 2, 0, 1), (2, 0, 1, 2)}


@pytest.mark.parametrize("rewrite", [None, write_xcsp3, write_frodo])
def test_a_file_of_format_version_1_opens_whole(rewrite):
    problem = read(rewrite(read(WRITTEN)) if rewrite else WRITTEN)
    assert problem.variable_names == ["café wall", "x[0]", "x[1]"]
    assert problem.constraint_names[0] == "not red"
    assert owners(problem) == ["Bo", "Bo", "Ann"]
    assert solutions(problem) == {(2.5, 1, 0), (2.5, 1, 1)}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format_version": 1', '"format_version": 2', "later release"),
        ('["red", 2.5]', '["red", []]', "line 10: .* damaged"),
        ('["red", 2.5]', '["red"]', "no label"),
    ],
)
def test_a_changed_instruction_is_refused(old, new, message):
    with pytest.raises(InputError, match=message):
        read(WRITTEN.replace(old, new))


def test_frodo_gets_binary_operators_and_an_agent_for_each_variable():
    text = write_frodo(read(third("<intension>eq(add(x[0],x[1],lt(x[2],1)),2)</intension>")))
    assert "<functional>eq(add(X0,add(X1,if(lt(X2,1),1,0))),2)</functional>" in text
    assert read(text).owner.tolist() == [0, 1, 2, 3]


def test_competition_lines():
    problem = read(
        third("", '<array id="x" size="[2]">0..3</array><var id="c" type="symbolic">r g</var>')
    )
    assert competition_lines(problem, "satisfiable", np.array([3, 0, 1])).split("\n") == [
        "s SATISFIABLE",
        'v <instantiation type="solution">',
        "v   <list> x[0] x[1] c </list>",
        "v   <values> 3 0 g </values>",
        "v </instantiation>",
    ]
    assert competition_lines(problem, "unsatisfiable", None) == "s UNSATISFIABLE"
    assert competition_lines(problem, "unknown", None) == "s UNKNOWN"
    lines = competition_lines(read(WRITTEN), "satisfiable", np.array([1, 1, 0]))
    assert "<list> caf_wall x[0] x[1] </list>" in lines

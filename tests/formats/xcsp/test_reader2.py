from itertools import product
from pathlib import Path

import pytest

from mpi_discsp.errors import InputError
from mpi_discsp.formats.costs import NOTE
from tests.support.formats import values_of
from tests.support.xcsp import assert_means, read, second, solutions


def constraint(reference, parameters=None, scope="A B"):
    inner = "" if parameters is None else f"<parameters>{parameters}</parameters>"
    return f'<constraint name="c" scope="{scope}" reference="{reference}">{inner}</constraint>'


def relation(semantics, rows, more=""):
    opening = f'<relation name="R" arity="2" semantics="{semantics}" {more}>'
    return f"<relations>{opening}{rows}</relation></relations>"


def formula(tag, body):
    return (
        f'<{tag}s><{tag} name="R"><parameters>int X int Y</parameters>'
        f"<expression><functional>{body}</functional></expression></{tag}></{tag}s>"
    )


@pytest.mark.parametrize(
    ("definition", "meaning"),
    [
        (relation("supports", "0 1|\n2\t3"), lambda a, b, c: (a, b) in ((0, 1), (2, 3))),
        (relation("conflicts", "0 1|2 3|"), lambda a, b, c: (a, b) not in ((0, 1), (2, 3))),
        (
            relation("soft", "infinity: 0 0|1 1|0:2 2|3 3", 'defaultCost="0"'),
            lambda a, b, c: a != b or a > 1,
        ),
        (relation("soft", "0:0 0|1 1|7:2 2|3:9 9", 'defaultCost="7"'), lambda a, b, c: a == b < 2),
        (relation("soft", "0:0 1"), lambda a, b, c: (a, b) == (0, 1)),
        (formula("predicate", "lt(add(X,1),Y)"), lambda a, b, c: a + 1 < b),
        (formula("function", "if(eq(X,Y),100,0)"), lambda a, b, c: a != b),
        (formula("function", "min(abs(sub(X,Y)),1)"), lambda a, b, c: a == b),
    ],
)
def test_definitions(definition, meaning):
    problem = read(second(constraint("R"), definition))
    assert_means(problem, meaning)
    assert (NOTE in problem.notes) == ("soft" in definition or "<function " in definition)


@pytest.mark.parametrize(
    ("reference", "parameters", "meaning"),
    [
        ("R", "C 2", lambda a, b, c: c < 2),
        ("global:allDifferent", None, lambda a, b, c: a != b),
        ("global:alldifferent", "[A C 1]", lambda a, b, c: len({a, c, 1}) == 3),
        ("global:weightedSum", "[{2 A}{-1 B}]<gt/>-1", lambda a, b, c: 2 * a - b > -1),
        ("global:weightedSum", "[{/var A /coef 2}] <ne/> 2", lambda a, b, c: a != 1),
        (
            "global:weightedSum",
            '<list><dict><entry key="coef"><i>3</i></entry><entry key="var"><var name="C"/></entry>'
            "</dict></list><eq/><i>6</i>",
            lambda a, b, c: c == 2,
        ),
        ("global:element", "A [B 2] C", lambda a, b, c: {1: b, 2: 2}.get(a) == c),
        ("global:cumulative", "[{A 2 <nil/> 2}{B 2 <nil/> 1}] 2", lambda a, b, c: abs(a - b) > 1),
        (
            "global:cumulative",
            "[{<nil/> 1 A 1}{B 1 C 1}] 1",
            lambda a, b, c: a - 1 != b and c == b + 1,
        ),
        (
            "global:cumulative",
            "[{A <nil/> B 1}{/origin C /duration 1 /height 1}] 1",
            lambda a, b, c: a <= b and not a <= c < b,
        ),
    ],
)
def test_parameters(reference, parameters, meaning):
    assert_means(
        read(second(constraint(reference, parameters), formula("predicate", "lt(X,Y)"))), meaning
    )


def test_utilities_and_ceilings():
    negative = relation("soft", "-infinity:0 0", 'defaultCost="0"')
    assert_means(read(second(constraint("R"), negative, 'maximize="true"')), lambda a, b, c: a or b)
    high = relation("soft", "5:0 0|9:0 1", 'defaultCost="0"')
    capped = second(constraint("R"), high, totals='maximalCost="5"')
    assert_means(read(capped), lambda a, b, c: a or b > 1)


def test_frodo_names_the_owners():
    problem = read((Path(__file__).parent / "samples" / "frodo.xml").read_bytes())
    assert list(problem.agent_names) == ["north", "south", "idle"]
    assert problem.owner.tolist() == [1, 0, 1]
    assert solutions(problem) == {(1, 2, 3)}


def test_metadata_changes_nothing():
    rows = relation("supports", "0 1|<comment>or</comment>2 3")
    plain = read(second(constraint("R"), relation("supports", "0 1|2 3")))
    layout = '<GuiPresentation><node of="A" x="4"/></GuiPresentation><probabilities/>'
    text = second(
        "<description>One rule</description>" + constraint("R"),
        rows + layout,
        'type="Queens" maxSize="40"',
    )
    described = read(text)
    assert (solutions(described), list(described.notes)) == (solutions(plain), [])
    extended = read(text.replace(layout, '<generator seed="7">by hand</generator>'))
    assert solutions(extended) == solutions(plain)
    assert [note.split()[0] for note in extended.notes] == ["<generator>"]


SOFT = relation("soft", "1:0 0", 'defaultCost="0"')


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (second(constraint("R"), SOFT, 'maximise="true"'), "Write 'maximize'"),
        (second("", relation("soft", "1:0 0", 'defaultcost="0"')), "line 3: .* 'defaultCost'"),
        (second("", relation("soft", "0 0")), "no cost"),
        (second("", relation("supports", "0 0|\n1")), "line 4: the tuple '1' has 1 values"),
        (second(constraint("R", scope="A"), SOFT), "on 2 variables"),
        (second(constraint("R", scope="A Z"), SOFT), "line 4: there is no variable 'Z'"),
        (second(constraint("R") * 2, SOFT), "declared twice"),
        (second(constraint("global:diffn")), "line 4: the constraint 'global:diffn'"),
        (second(constraint("global:weightedSum", "[{1 A}] 3")), "expected form"),
        (second(constraint("R", "A"), formula("predicate", "lt(X,Y)")), "takes 2 parameters"),
        (second("", formula("predicate", "lt(X,Z)")), "line 3: 'Z' is not a parameter"),
        (second("", "<probabilities><probability/></probabilities>"), "line 3: <probabilities> is"),
        (second("", "<Relatons/>"), "line 3: <Relatons> is not supported"),
        (second("", '<nogoods><nogood on="A B"/></nogoods>'), "line 3: <nogoods> is not"),
        (second("", "<extra><constraint/></extra>"), "line 3: <extra> is not supported"),
        (second("", "<quantification/>"), "line 3: <quantification> is not supported"),
        (second("", presentation='type="QCSP+"'), "type 'QCSP"),
        (second("").replace('name="A"', 'name="A" agent="a"'), "line 2: .* 'agent'"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("definition", "terms", "value"),
    [
        (relation("soft", "1:0 0|2.5:1 1"), {}, {(0, 0): 1, (1, 1): 2.5}.get),
        (
            relation("soft", "1:0 0", 'defaultCost="0"'),
            {"presentation": 'maximize="true"'},
            lambda p: int(p == (0, 0)),
        ),
        (
            relation("soft", "1:0 0", 'defaultCost="0"'),
            {"totals": 'initialCost="3"'},
            lambda p: 3 + (p == (0, 0)),
        ),
        (
            relation("soft", "9:0 0|4:1 1", 'defaultCost="0"'),
            {"totals": 'maximalCost="9"'},
            lambda p: {(0, 0): None, (1, 1): 4}.get(p, 0),
        ),
        (formula("function", "add(X,Y)"), {}, sum),
    ],
)
def test_costs_that_rank_the_combinations_are_optimised(definition, terms, value):
    found = values_of(read(second(constraint("R"), definition, **terms)))
    expected = {row: value(row[:2]) for row in product(range(4), repeat=3)}
    assert found == {row: number for row, number in expected.items() if number is not None}


def test_a_file_whose_maximal_cost_tells_hard_from_soft_is_optimised():
    soft = relation("soft", "1:0 1", 'defaultCost="0"')
    hard = relation("soft", "9:0 0", 'defaultCost="0"').replace('"R"', '"H"')
    both = (hard + soft).replace("</relations><relations>", "")
    constraints = constraint("H").replace("name=", "label=") + constraint("R")
    values = values_of(read(second(constraints, both, totals='maximalCost="9"')))
    assert (0, 0, 0) not in values and (values[0, 1, 0], values[1, 1, 0]) == (1, 0)
    assert read(second(constraints, both)).objective is None

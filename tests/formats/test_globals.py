"""Global constraints mean what their definitions say, in XCSP3 and in the TOML notation."""

import random
import re

import numpy as np
import pytest

import mpi_discsp
from mpi_discsp.errors import InputError
from mpi_discsp.formats.reading import read_problem
from mpi_discsp.formats.toml import global_notation, terms
from mpi_discsp.formats.writing import write_problem
from mpi_discsp.model.builder import ProblemBuilder
from tests.support import random_problems
from tests.support.formats import constraint_names, solutions
from tests.support.random_globals import GLOBAL_KINDS
from tests.support.xcsp import assert_means, read, third


def xml(tag, *parts):
    """Each part is a child's opening tag and its text, with a colon between them."""
    pairs = (part.partition(":")[::2] for part in parts)
    inner = "".join(f"<{key}>{text}</{key.split()[0]}>" for key, text in pairs)
    for letter, index in zip("ABCD", range(4), strict=True):
        inner = inner.replace(letter, f"x[{index}]")
    return f"<{tag}>{inner}</{tag.split()[0]}>"


def tour(*x, first=0):
    """The number of nodes on the one circuit, or 0."""
    following = {i: j for i, j in enumerate(x, first) if i != j}
    start = node = next(iter(following), None)
    for steps in range(1, len(following) + 1):
        if (node := following.get(node)) == start:
            return steps if steps == len(following) else 0
    return 0


def loads(items, sizes, bins):
    return [sum(s for x, s in zip(items, sizes, strict=True) if x == b) for b in bins]


def firsts(*x):
    return [*dict.fromkeys(x)]


ARCS = "transitions:(s,0,s)(s,1,s)(s,1,t) ( t , 2 , u )(u,3,u)"
# Each case has the XCSP3 element, the same in the notation if that has it, and the meaning.
CASES = [
    (
        xml("cardinality", "list:x[]", "values:0 1", "occurs:1..2 1"),
        "cardinality([a, b, c, d], {0: range(1, 3), 1: 1})",
        lambda *x: x.count(0) in (1, 2) and x.count(1) == 1,
    ),
    (
        xml("cardinality", "list:A B C", "values closed='true':1 2", "occurs:D 0..1"),
        "cardinality([a, b, c], {1: d, 2: range(2)}, closed=True)",
        lambda a, b, c, d: {a, b, c} <= {1, 2} and (a, b, c).count(1) == d >= 2,
    ),
    (
        xml("cardinality", "list:A B", "values:C 3", "occurs:1x2"),
        "cardinality([a, b], {c: 1, 3: 1})",
        lambda a, b, c, d: (a, b).count(c) == (a, b).count(3) == 1,
    ),
    (
        xml("nValues", "list:A B C", "condition:(eq,D)"),
        "d == n_values([a, b, c])",
        lambda a, b, c, d: len({a, b, c}) == d,
    ),
    (
        xml("nValues", "list:A add(B,C) D", "except:0", "condition:(in,1..2)"),
        "n_values([a, b + c, d], ignoring=[0]) in range(1, 3)",
        lambda a, b, c, d: len({a, b + c, d} - {0}) in (1, 2),
    ),
    (
        xml("regular", "list:x[]", ARCS, "start:s", "final:u"),
        "regular([a, b, c, d], [('s', 0, 's'), ('s', 1, 's'), ('s', 1, 't'), ('t', 2, 'u'), "
        "('u', 3, 'u')], start='s', final='u')",
        lambda *x: bool(re.fullmatch("[01]*123*", "".join(map(str, x)))),
    ),
    (
        xml("mdd", "list:A B", "transitions:(n,1,t)(r,0,n)(r,2,m)(m,3,t)(n,2,t)"),
        "mdd([a, b], [(1, 1, 9), (0, 0, 1), (0, 2, 2), (2, 3, 9), (1, 2, 9)])",
        lambda a, b, c, d: (a, b) in ((0, 1), (0, 2), (2, 3)),
    ),
    (
        xml("lex", "list:A B", "list:C D", "operator:lt"),
        "lex([a, b] < [c, d])",
        lambda a, b, c, d: (a, b) < (c, d),
    ),
    (
        xml("lex", "matrix:(A,B)(C,D)", "operator:ge"),
        "lex_matrix([a, b] >= [c, d])",
        lambda a, b, c, d: (a, b) >= (c, d) and (a, c) >= (b, d),
    ),
    (
        "<channel> x[] </channel>",
        "channel([a, b, c, d])",
        lambda *x: all(x[x[i]] == i for i in range(4)),
    ),
    (
        xml("channel", "list startIndex='1':A B", "list startIndex='2':C D"),
        "channel([a, b], [c, d], first=[1, 2])",
        lambda *x: x in ((2, 3, 1, 2), (3, 2, 2, 1)),
    ),
    (
        xml("channel", "list:A", "list:B C D"),
        "channel([a], [b, c, d])",
        lambda a, *y: a < 3 and y[a] == 0,
    ),
    (
        xml("channel", "list startIndex='1':A B C", "value:D"),
        "channel([a, b, c], d, first=1)",
        lambda *x: x[:3].count(1) == 1 and x.index(1) + 1 == x[3],
    ),
    ("<circuit> x[] </circuit>", "circuit([a, b, c, d])", tour),
    (
        xml("circuit startIndex='1'", "list:A B C", "size:D"),
        "circuit([a, b, c], first=1, size=d)",
        lambda a, b, c, d: tour(a, b, c, first=1) == d > 0,
    ),
    (
        "<precedence> x[] </precedence>",
        "value_precedence([a, b, c, d], [0, 1, 2, 3])",
        lambda *x: firsts(*x) == [*range(len(set(x)))],
    ),
    (
        xml("precedence", "list:x[]", "values covered='true':3 1"),
        "value_precedence([a, b, c, d], [3, 1], covered=True)",
        lambda *x: [v for v in firsts(*x) if v % 2] == [3, 1],
    ),
    (
        xml("binPacking", "list:x[]", "sizes:2 3 4 1", "condition:(le,5)"),
        "bin_loads([a, b, c, d], [2, 3, 4, 1]) <= 5",
        lambda *x: max(loads(x, (2, 3, 4, 1), range(4))) <= 5,
    ),
    (
        xml("binPacking", "list:x[]", "sizes:2 3 4 1", "condition:(ge,5)"),
        "5 <= bin_loads([a, b, c, d], [2, 3, 4, 1])",
        lambda *x: min(loads(x, (2, 3, 4, 1), set(x))) >= 5,
    ),
    (
        xml("binPacking", "list:A B C", "sizes:2x2 3", "limits:4 D"),
        "bin_loads([a, b, c], [2, 2, 3]) <= [4, d]",
        lambda *x: max(x[:3]) < 2 and 3 <= loads(x[:3], (2, 2, 3), [1])[0] <= x[3],
    ),
    (
        xml("binPacking", "list:A B", "sizes:1 2", "loads:C D"),
        "bin_loads([a, b], [1, 2]) == [c, d]",
        lambda a, b, c, d: max(a, b) < 2 and loads((a, b), (1, 2), (0, 1)) == [c, d],
    ),
    (
        xml("binPacking", "list:A B", "sizes:1 2", "conditions startIndex='1':(in,{0,3}) (le,C)"),
        None,
        lambda a, b, c, d: (a, b) == (1, 1) or (a, b, c) == (2, 2, 3),
    ),
    (
        xml(
            "knapsack",
            "list:A B",
            "weights:2 3",
            "condition:(le,7)",
            "profits:3 1",
            "condition:(ge,C)",
        ),
        None,
        lambda a, b, c, d: 2 * a + 3 * b <= 7 and 3 * a + b >= c,
    ),
    (
        xml("knapsack", "list:A B", "weights:2 3", "profits:3 1", "limit:7", "condition:(eq,C)"),
        None,
        lambda a, b, c, d: 2 * a + 3 * b <= 7 and 3 * a + b == c,
    ),
    (
        xml("flow", "list:A B C", "balance:3 0 -3", "arcs:(0,1)(1,2)(0,2)"),
        None,
        lambda a, b, c, d: a == b and a + c == 3,
    ),
    (
        xml(
            "flow", "list:A B", "balance:2 -2", "arcs:(1,2)(2,1)", "weights:1 2", "condition:(le,D)"
        ),
        None,
        lambda a, b, c, d: a - b == 2 and a + 2 * b <= d,
    ),
    (
        xml("maximumArg", "list:A B C", "condition:(eq,D)"),
        "arg_max([a, b, c], rank='any') == d",
        lambda *x: x[3] < 3 and x[x[3]] == max(x[:3]),
    ),
    (
        xml("maximumArg rank='first'", "list:x[]", "condition:(ge,2)"),
        "arg_max([a, b, c, d]) >= 2",
        lambda *x: x.index(max(x)) >= 2,
    ),
    (
        xml("minimumArg rank='last'", "list startIndex='1':A B C", "condition:(eq,D)"),
        "arg_min([a, b, c], rank='last', first=1) == d",
        lambda a, b, c, d: 3 - (c, b, a).index(min(a, b, c)) == d,
    ),
    (
        xml("cumulative", "origins:A B", "lengths:C 2", "heights:1 D", "condition:(le,2)"),
        "cumulative([a, b], [c, 2], [1, d], 2)",
        lambda a, b, c, d: d < 2 or (d == 2 and (c == 0 or a + c <= b or b + 2 <= a)),
    ),
]
# These become several constraints.
VARIANTS = {
    xml("allEqual", "list:A B C", "except:0"): lambda a, b, c, d: len({a, b, c} - {0}) < 2,
    xml("allEqual", "list:A B", "list:C D", "except:(0,1)"): lambda a, b, c, d: (
        len({(a, b), (c, d)} - {(0, 1)}) < 2
    ),
    xml("element", "list:A B C", "index rank='first':D", "value:2"): lambda *x: (
        2 in x[:3] and x.index(2) == x[3]
    ),
    xml("maximum", "list:A B C", "index rank='first':D", "condition:(le,2)"): lambda *x: (
        x.index(max(x[:3])) == x[3] and max(x[:3]) <= 2
    ),
}


def model(*expressions, domain=range(4)):
    built = mpi_discsp.Model()
    for name in "abcd":
        built.variable(name, domain)
    for expression in expressions:
        built.require(expression, name="rule")
    return built.problem()


@pytest.mark.parametrize(("element", "text", "meaning"), CASES, ids=range(len(CASES)))
def test_each_is_one_constraint_with_its_meaning(element, text, meaning):
    for problem in [read(third(element)), *([model(text)] if text else [])]:
        assert len(problem.constraints) == 1
        assert_means(problem, meaning)


@pytest.mark.parametrize("element", VARIANTS, ids=range(len(VARIANTS)))
def test_variants_of_the_other_elements(element):
    assert_means(read(third(element)), VARIANTS[element])


def test_the_notation_knows_which_functions_to_hand_over():
    assert set(terms.GLOBAL_FUNCTIONS) == set(global_notation.SIGNATURES)


def test_symbols_are_values_too(tmp_path):
    rules = (
        "cardinality([a, b, c, d], {'early': 2, 'late': range(0, 2)})",
        "regular([a, b], [(0, 'early', 1), (1, 'off', 1), (1, 'late', 1)], 0, [1])",
        "value_precedence([a, b, c, d], ['off', 'late'])",
        "n_values([a, b, c, 'off'], ignoring=['off']) == 1",
    )
    problem = model(*rules, domain=["early", "late", "off"])
    expected = {
        ("early", "off", "early", "late"),
        ("early", "off", "early", "off"),
        ("early", "off", "off", "early"),
    }
    assert solutions(problem) == expected
    for name in ("p.toml", "p.xml"):
        assert write_problem(problem, tmp_path / name) == []
        assert solutions(read_problem([str(tmp_path / name)])) == expected
    assert "hidden1" in write_problem(problem, tmp_path / "p.xcsp")[0]
    assert {row[:4] for row in solutions(read_problem([str(tmp_path / "p.xcsp")]))} == expected
    assert "{'early': 2, 'late': range(0, 2)}" in (tmp_path / "p.toml").read_text()


@pytest.mark.parametrize("kind", [*GLOBAL_KINDS, "lex", "flexible_cumulative"])
def test_a_writer_keeps_it_or_decomposes_it_and_says_so(kind, tmp_path):
    for seed in range(12):
        rng, builder = random.Random(seed), ProblemBuilder()
        is_symbolic = kind in ("regular", "mdd", "value_precedence") and seed % 3 == 0
        for x in range(3):
            labels = rng.choice([range(3), range(-1, 3), range(2), "pqr" if is_symbolic else [2]])
            builder.variable(f"x{x}", builder.domain_from(labels), f"a{x % 2}")
        builder.add(random_problems.random_constraint(rng, builder, kind, range(3)), "rule")
        problem = builder.build()
        for extension in (".toml", ".xml", ".xcsp", ".h5"):
            path = tmp_path / f"{seed}{extension}"
            notes = write_problem(problem, path)
            again = read_problem([str(path)])
            found = (again.labelled(np.array(v)) for v in random_problems.solutions(again))
            assert {(*row.values(),)[:3] for row in found} == solutions(problem), path.read_bytes()
            if not notes and problem.constraints[0].kind_name == kind and kind in GLOBAL_KINDS:
                assert (again.constraints[0].kind_name, constraint_names(again)) == (kind, ["rule"])


def test_a_core_names_it_once():
    tours = "circuit([a, b, c, d], size=4)"
    result = mpi_discsp.solve(model(tours, "a == 1", "b == 0", "c < 9 * d + 9"), explain=True)
    assert len(result.core["constraints"]) == 3 and result.core["minimal"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("n_values([a, b])", "must be compared"),
        ("circuit([a, b]) == 1", "cannot be compared"),
        ("a == 1 or circuit([a, b])", "part of a larger expression"),
        ("circuit(a, b, c)", "needs a list in place of 'a'"),
        ("circuit([a, b], sise=2)", "no further option 'sise'"),
        ("cardinality([a, b], [1, 2])", "in braces"),
        ("bin_loads([a, b], [1]) <= 2", "differ in number: 2 and 1"),
        ("bin_loads([a, b], [1, c]) <= 2", "needs a constant in place of 'c'"),
        ("regular([a], [('s', 1, 't')], 's', ['tt'])", "'tt' is in no transition"),
        ("mdd([a, b], [(0, 1, 1), (1, 1, 2), (0, 2, 2)])", "not all paths"),
        ("mdd([a], [(0, 1, 1), (2, 1, 1)])", "2 roots"),
        ("channel([a, b], [c])", "the longer"),
        ("value_precedence([a], [1, 1])", "twice"),
        ("arg_max([]) == a", "empty list"),
        ("n_values([a * 999999999, b]) == 1", "apart"),
    ],
)
def test_mistakes_are_named(text, cause):
    with pytest.raises(InputError, match=re.escape(cause)) as caught:
        model(text)
    assert caught.value.remedy


def test_a_small_file_cannot_unfold_without_bound():
    nodes = '<array id="x" size="[20000]"> 0..19999 </array>'
    wide = '<array id="x" size="[9]"> 0..999999999 </array>'
    for text, variables in (
        ("<circuit> x[] </circuit>", nodes),
        ("<channel> x[] </channel>", nodes),
        ("<precedence> x[] </precedence>", wide),
        (xml("binPacking", "list:x[]", "sizes:1x9", "condition:(le,2)"), wide),
    ):
        with pytest.raises(InputError, match="unfolds to"):
            read(third(text, variables))


def test_a_damaged_element_is_read_or_refused():
    rng, refused = random.Random(0), 0
    for element, text, _ in CASES * 12:
        for original, make in (element, lambda t: read(third(t))), (text, model):
            if original:
                at = rng.randrange(len(original))
                piece = rng.choice(
                    ["", "", " ", "-", "9" * 19, "x[0]", "(", ")", ",", "..", "[]", "'"]
                )
                try:
                    solutions(make(original[:at] + piece + original[at + rng.randint(0, 3) :]))
                except InputError:
                    refused += 1
    assert refused > 200

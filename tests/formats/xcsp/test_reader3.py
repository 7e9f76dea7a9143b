import operator
from itertools import combinations

import pytest

from mpi_discsp.errors import InputError
from mpi_discsp.model.constraints import Kind
from tests.support.xcsp import assert_means, read, solutions, third


def element(tag, attributes="", **parts):
    inner = "".join(f"<{key.strip('_')}>{text}</{key.strip('_')}>" for key, text in parts.items())
    return f"<{tag} {attributes}>{inner}</{tag}>"


def intension(text):
    for letter, index in zip("ABCD", range(4), strict=True):
        text = text.replace(letter, f"x[{index}]")
    return f"<intension> {text} </intension>"


def apart(*tasks):
    return all(s + m <= t or t + n <= s for (s, m), (t, n) in combinations(tasks, 2))


def peak(*tasks):
    return max(sum(h for s, n, h in tasks if s <= now < s + n) for now in range(9))


EXPRESSIONS = {
    "eq(neg(A),sub(B,3))": lambda a, b, c, d: -a == b - 3,
    "eq(abs(sub(A,B)),dist(C,D),1)": lambda a, b, c, d: abs(a - b) == abs(c - d) == 1,
    "lt(add(A,B,C), mul(D, 2, A))": lambda a, b, c, d: a + b + c < 2 * d * a,
    "eq(div(sub(0,A),B),-1)": lambda a, b, c, d: b and a // b == 1,
    "eq(mod(neg(A),B),-1)": lambda a, b, c, d: b and a % b == 1,
    "ge(sqr(A),pow(B,C))": lambda a, b, c, d: a * a >= b**c,
    "gt(min(A,B,C),max(D,1))": lambda a, b, c, d: min(a, b, c) > max(d, 1),
    "ne(A,B,C)": lambda a, b, c, d: len({a, b, c}) == 3,
    "le(A,B,C)": lambda a, b, c, d: a <= b <= c,
    "and(in(A,set(1,B)),notin(C,set(0,2)),notin(D,set()))": lambda a, b, c, d: (
        a in (1, b) and c % 2
    ),
    "or(not(A),in(B,set()),false)": lambda a, b, c, d: not a,
    "xor(A,eq(B,1))": lambda a, b, c, d: bool(a) != (b == 1),
    "xor(A,B,C)": lambda a, b, c, d: bool(a) ^ bool(b) ^ bool(c),
    "iff(A,B,lt(C,2))": lambda a, b, c, d: bool(a) == bool(b) == (c < 2),
    "imp(eq(A,1),eq(B,2))": lambda a, b, c, d: a != 1 or b == 2,
    "eq(if(A,B,C),D)": lambda a, b, c, d: (b if a else c) == d,
    "eq(3," + "add(0," * 500 + "A" + ")" * 501: lambda a, b, c, d: a == 3,
}
CASES = {
    **{intension(text): meaning for text, meaning in EXPRESSIONS.items()},
    element("intension", function="lt(x[0],x[1])"): lambda a, b, c, d: a < b,
    element("extension", list="x[0..1]", supports="(0,*) ( 2, 1 )"): lambda a, b, c, d: (
        a == 0 or (a, b) == (2, 1)
    ),
    element("extension", list="x[0] x[1]", conflicts="(1,1)(-2147483648,2)"): lambda a, b, c, d: (
        (a, b) != (1, 1)
    ),
    element("extension", list="x[0]", supports="0 2..3"): lambda a, b, c, d: a != 1,
    element("extension", list="x[0]", conflicts="0 2..99999"): lambda a, b, c, d: a == 1,
    "<allDifferent> x[] </allDifferent>": lambda *x: len(set(x)) == 4,
    "<allDifferent> x[0..2] 1 add(x[3], 1) </allDifferent>": lambda a, b, c, d: (
        len({a, b, c, 1, d + 1}) == 5
    ),
    element("allDifferent", list="x[]", except_="0 1"): lambda *x: x.count(2) < 2 > x.count(3),
    element("allDifferent", matrix="(x[0],x[1])(x[2],x[3])"): lambda a, b, c, d: (
        a != b != d != c != a
    ),
    "<allDifferent><list>x[0..1]</list><list>x[2..3]</list><except>(0,1)</except></allDifferent>": (
        lambda a, b, c, d: (a, b) != (c, d) or (a, b) == (0, 1)
    ),
    element("lex", list="x[0..1]", list_="x[2..3]", operator="le"): lambda *x: x[:2] <= x[2:],
    element("lex", list="x[]", list_="x[3] x[2] 1 x[0]", operator="gt"): lambda a, b, c, d: (
        (a, b, c, d) > (d, c, 1, a)
    ),
    element("lex", list="x[0]", list_="x[1]", list__="add(x[2],1)", operator="lt"): (
        lambda a, b, c, d: a < b < c + 1
    ),
    element("lex", matrix="(x[0],x[1])(x[2],x[3])", operator="ge"): lambda a, b, c, d: (
        (a, b) >= (c, d) and (a, c) >= (b, d)
    ),
    "<allEqual> x[1..3] </allEqual>": lambda a, b, c, d: b == c == d,
    element("ordered", list="x[]", operator="ge"): lambda a, b, c, d: a >= b >= c >= d,
    element("ordered", list="x[0..2]", lengths="x[3] -1", operator="lt"): lambda a, b, c, d: (
        a + d < b and b - 1 < c
    ),
    '<ordered case="strictlyIncreasing"> x[0..2] </ordered>': lambda a, b, c, d: a < b < c,
    element("sum", list="x[0..2]", coeffs="2x2 -1", condition="(gt,x[3])"): lambda a, b, c, d: (
        2 * a + 2 * b - c > d
    ),
    element("sum", list="x[0..1]", coeffs="x[2..3]", condition="(in,2..4)"): lambda a, b, c, d: (
        2 <= a * c + b * d <= 4
    ),
    element("sum", list="x[]", condition="(notin,{1,5})"): lambda *x: sum(x) not in (1, 5),
    element("count", list="x[0..2]", values="0 x[3]", condition="(eq,2)"): lambda a, b, c, d: (
        sum(v in (0, d) for v in (a, b, c)) == 2
    ),
    element("element", list="x[0] 2 x[1]", index="x[2]", value="x[3]"): lambda a, b, c, d: (
        c < 3 and (a, 2, b)[c] == d
    ),
    '<element><list startIndex="2">x[0..1]</list><index rank="any">x[2]</index>'
    "<condition>(lt,x[3])</condition></element>": lambda a, b, c, d: c >= 2 and (a, b)[c - 2] < d,
    '<element><list startIndex="1">3 0</list><index>x[0]</index><value>x[1]</value></element>': (
        lambda a, b, c, d: (a, b) in ((1, 3), (2, 0))
    ),
    element("element", list="x[0..2]", value="x[3]"): lambda a, b, c, d: d in (a, b, c),
    '<element><matrix startColIndex="1">(3,1)(0,2)</matrix><index>x[0] x[1]</index>'
    "<value>x[2]</value></element>": lambda a, b, c, d: (
        {(0, 1): 3, (0, 2): 1, (1, 1): 0, (1, 2): 2}.get((a, b)) == c
    ),
    element("element", matrix="(x[2],1)(0,x[3])", index="x[0..1]", value="1"): lambda a, b, c, d: (
        {(0, 0): c, (0, 1): 1, (1, 1): d}.get((a, b)) == 1
    ),
    element("maximum", list="x[]", condition="(notin,1..2)"): lambda *x: max(x) in (0, 3),
    element("instantiation", list="x[0..2]", values="1x2 3"): lambda *x: x[:3] == (1, 1, 3),
    "<clause> x[0] not(x[1]) </clause>": lambda a, b, c, d: a or not b,
    element("noOverlap", origins="x[0..2]", lengths="2 0 1"): lambda a, b, c, d: apart(
        (a, 2), (c, 1)
    ),
    element("noOverlap", 'zeroIgnored="false"', origins="x[0..1]", lengths="2 0"): (
        lambda a, b, c, d: apart((a, 2), (b, 0))
    ),
    element("noOverlap", origins="x[0..1]", lengths="x[2..3]"): lambda a, b, c, d: (
        0 in (c, d) or apart((a, c), (b, d))
    ),
    element("noOverlap", origins="(x[0],x[1])(x[2],x[3])", lengths="(2,1)(1,3)"): (
        lambda a, b, c, d: apart((a, 2), (c, 1)) or apart((b, 1), (d, 3))
    ),
    element(
        "cumulative", origins="x[]", lengths="2 2 0 1", heights="1 2 9 2", condition="(lt,4)"
    ): (lambda a, b, c, d: peak((a, 2, 1), (b, 2, 2), (d, 1, 2)) < 4),
    element(
        "cumulative", origins="x[0] 1", lengths="x[1] 2", heights="2 x[2]", condition="(le,x[3])"
    ): lambda a, b, c, d: peak((a, b, 2), (1, 2, c)) <= d,
    element(
        "cumulative",
        origins="x[0..1]",
        lengths="1 2",
        ends="x[2..3]",
        heights="1 1",
        condition="(le,1)",
    ): lambda a, b, c, d: apart((a, 1), (b, 2)) and (c, d) == (a + 1, b + 2),
    "<block><block><group><intension>eq(%0,add(%...))</intension><args>x[0..2]</args>"
    "<args>x[3] 1 x[1] mul(x[2], 2)</args></group></block></block>": lambda a, b, c, d: (
        a == b + c and d == 1 + b + 2 * c
    ),
    f"<group>{element('sum', list='%...', condition='(le,%0)')}<args>x[]</args></group>": (
        lambda a, b, c, d: b + c + d <= a
    ),
    "<slide><list>x[]</list><intension>le(%0,%1)</intension></slide>": lambda a, b, c, d: (
        a <= b <= c <= d
    ),
    '<slide circular="true"><list>x[]</list><intension>ne(%0,%1)</intension></slide>': (
        lambda a, b, c, d: a != b != c != d != a
    ),
    '<slide><list offset="2">x[]</list><intension>lt(%0,%1)</intension></slide>': (
        lambda a, b, c, d: a < b and c < d
    ),
    '<slide><list collect="2">x[0..2]</list><list>x[3] x[0]</list>'
    "<intension>eq(add(%0,%1),%2)</intension></slide>": lambda a, b, c, d: (
        a + b == d and b + c == a
    ),
    '<extension><list>x[0..1]</list><supports id="t">(1,2)(2,3)</supports></extension>'
    '<extension><list>x[1..2]</list><supports as="t"/></extension>': lambda *x: x[:3] == (1, 2, 3),
}


@pytest.mark.parametrize("text", CASES, ids=lambda text: text[:60])
def test_meaning(text):
    assert_means(read(third(text)), CASES[text])


@pytest.mark.parametrize("relation", ["lt", "le", "ge", "gt", "eq", "ne"])
@pytest.mark.parametrize(("tag", "function"), [("minimum", min), ("maximum", max)])
def test_extrema(tag, function, relation):
    problem = read(third(element(tag, list="x[0..2]", condition=f"({relation},x[3])")))
    assert_means(problem, lambda *x: getattr(operator, relation)(function(x[:3]), x[3]))


def test_declarations():
    problem = read(
        third(
            "<allDifferent> m[][] </allDifferent>",
            '<var id="é"> -1 3..4 </var><var id="b" as="é"/><array id="m" size="[2][2]">'
            '<domain for="m[0][] m[1][1]"> 1..3 </domain></array><array id="n" size="[2]">'
            '<domain for="n[1]">7</domain><domain for="others">8</domain></array>'
            '<array id="o" size="[2]" as="n"/>',
        )
    )
    assert {problem.name(x): list(problem.domain(x)) for x in range(problem.size)} == {
        **{name: [-1, 3, 4] for name in ("é", "b")},
        **{name: [1, 2, 3] for name in ("m[0][0]", "m[0][1]", "m[1][1]")},
        **{"n[0]": [8], "n[1]": [7], "o[0]": [8], "o[1]": [7]},
    }
    assert problem.constraints[0].scope == (2, 3, 4)


def test_a_compact_matrix_has_rows_and_columns():
    problem = read(
        third(
            element("allDifferent", matrix="m[1][][]"),
            '<array id="m" size="[2][3][3]">0..2</array>',
        )
    )
    assert [c.scope for c in problem.constraints][2:4] == [(15, 16, 17), (9, 12, 15)]


SYMBOLS = '<array id="s" size="[2]" type="symbolic"> red green </array><var id="n"> 0 1 </var>'


def test_symbols():
    text = intension("iff(eq(s[0],green),n)") + element(
        "extension", list="s[]", supports="(red,*)(green,red)"
    )
    assert solutions(read(third(text, SYMBOLS))) == {
        ("red", "red", 0),
        ("red", "green", 0),
        ("green", "red", 1),
    }


@pytest.mark.parametrize(
    "text",
    [
        intension("eq(s[0],0)"),
        intension("eq(n,red)"),
        intension("lt(s[0],s[1])"),
        intension("eq(add(red,1),n)"),
        element("lex", list="s[0]", list_="s[1]", operator="le"),
        "<allDifferent> s[] n </allDifferent>",
        element("element", list="s[]", index="n", value="1"),
    ],
)
def test_a_symbol_is_never_taken_for_its_code(text):
    with pytest.raises(InputError, match="line 4: a symbolic value is used as a number"):
        read(third(text, SYMBOLS))


def test_structure_and_names_are_kept():
    problem = read(
        third(
            '<group id="g"><intension>gt(dist(%0,%1),1)</intension><args>x[0..1]</args></group>'
            + element("ordered", 'id="up"', list="x[0..2]", operator="lt")
            + element("sum", list="x[]", condition="(eq,3)")
        )
    )
    assert list(problem.constraint_names) == ["g[0]", "up", "up (2)", ""]
    kinds = [Kind.DISJUNCTION, Kind.DIFFERENCE, Kind.DIFFERENCE, Kind.LINEAR]
    assert problem.constraints.kinds.tolist() == kinds


def test_a_large_machine_is_one_constraint():
    text = element("noOverlap", origins="x[]", lengths="2x301")
    (machine,) = read(third(text, '<array id="x" size="[301]">0..999</array>')).constraints
    assert (machine.kind, machine.capacity, set(machine.durations)) == (Kind.CUMULATIVE, 1, {2})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n<stretch> x[] </stretch>", "line 5: the constraint <stretch> is not supported"),
        ("<alldifferent> x[] </alldifferent>", "Write 'allDifferent'"),
        ('<allEqual reifiedBy="b"> x[] </allEqual>', "line 4: the attribute 'reifiedBy'"),
        ("<sum><list>x[]</list>\n<coefs>1</coefs></sum>", "line 5: <coefs> .* Write 'coeffs'"),
        (element("sum", list="x[]", coeffs="1 2", condition="(eq,1)"), "2 items where 4"),
        (element("sum", list="x[]"), "lacks <condition>"),
        (element("count", list="x[]", index="x[0]"), "<index> is not supported"),
        (element("extension", list="x[0..1]", supports="(1,2)\n(1,2,3)"), "line 5: the tuple"),
        (element("extension", list="x[0..1]", supports="(1,2)(1,2"), "is not a tuple"),
        (element("extension", list="x[0..1]", supports="(1 2,3)"), "not a whole number"),
        ("<group><clause>%0</clause>\n<args>x[7]</args></group>", "line 5: 'x.7.' is not within"),
        ("<group><clause>%1</clause>\n<args>x[0]</args></group>", "line 5: .* takes 2 arguments"),
        (element("lex", list="x[]", list_="x[0]", operator="le"), "line 4: .* differ in length"),
        (element("lex", operator="le"), "line 4: <lex> needs either"),
        (element("lex", list="x[0]", list_="x[1]", operator="eq"), "'eq' is not an order"),
        ("<clause>%0</clause>", "outside a group"),
        (intension("eq(y,1)"), "line 4: there is no variable 'y'"),
        (intension("eq(sqrt(A),1)"), "the operator 'sqrt' is not supported"),
        (intension("eq(A,1"), "is incomplete"),
        (intension("eq(A 1)"), "unexpected '1'"),
        (intension("eq(A,pow(9,99))"), "beyond"),
        ('<clause id="c">x[0]</clause>\n<clause id="c">x[1]</clause>', "line 5: .* twice"),
        ("eq(x[0],1)", "stray text"),
        (
            element("cumulative", origins="x[0]", lengths="1", heights="1", condition="(ge,1)"),
            "condition is not supported",
        ),
        ("</constraints>\n<objectives/><constraints>", "line 5: <objectives> is empty"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read(third(text))

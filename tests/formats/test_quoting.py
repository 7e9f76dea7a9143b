"""An error quotes the user's own text, whatever the reader has made of it."""

import pytest

from tests.support.formats import SAMPLES, refusal
from tests.support.xcsp import third

VARIABLES = '[variables]\nx = "1..3"\n"größe" = "1..3"\n"day off" = "1..3"\n'
FUNCTION = """objective: min
domains: {d: {values: [0, 1]}}
variables: {left: {domain: d}, größe: {domain: d}}
constraints:
  k:
    type: intention
    function: |
      """


@pytest.mark.parametrize(
    ("before", "part", "after"),
    [
        ("", "[x, größe].index(2)", " == 1"),
        ("größe \u2264 `day off` and\n ", "x.größe", " \u2260 2"),
        ("  'é' == 'é' or (", "`day off`<<x", ")"),
        ("x in ", "`day off`", ""),
        ("x < sum(", "[x for x in größe]", ")"),
        ("x < ", "max(x, default=größe)", ""),
        ("end( ", "x  +  0x1", " ) < 2"),
        ("x < ", "1e3", ""),
        ("x < ", "\u22121.50", "+x"),
    ],
)
def test_an_expression(before, part, after):
    error = refusal(f'{VARIABLES}[constraints]\nk = """{before}{part}{after}"""\n')
    assert error.cause.startswith(f"{part!r} is not")
    assert "docs/" not in error.remedy


@pytest.mark.parametrize(
    ("before", "part", "after"),
    [
        ("größe + (", "left<<größe", ")"),
        ("twice = 2 * left\nreturn ", "~twice", ""),
        ("n = größe\n", "n >>= left", "\nreturn n"),
        ("len([1, 2][", "left:größe", "])"),
        ("1 if ", "left is größe", " else 0"),
        ("", '["a"].count(left)', ""),
    ],
)
def test_a_cost_function(before, part, after):
    error = refusal(FUNCTION + f"{before}{part}{after}".replace("\n", "\n      "))
    assert error.cause.startswith(f"{part!r} is not")


def test_a_template():
    group = "<group><intension>eq(%0,,%1)</intension><args>x[0] x[1]</args></group>"
    assert "'eq(%0,,%1)', given 'x[0] x[1]', has" in refusal(third(group)).cause


def test_words_keep_their_case_and_letters():
    assert "'Least'" in refusal(FUNCTION.replace("min", "Least") + "0").cause
    project = (SAMPLES / "small.sm").read_text("utf-8").replace(":  6\n", ":  Ten\n")
    assert "'Ten'" in refusal(project).cause

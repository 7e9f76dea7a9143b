"""Parts that people write: what fits together, and what each sort of misfit is told."""

import pytest

from tests.parallel.batch import run_batch
from tests.support.commands import command
from tests.support.processes import needs_mpi

pytestmark = needs_mpi

NORTH = """part = "north"
[variables]
x = "0..3"
hush_n = "77001..77003"
y = { domain = "0..3", agent = "south" }
[constraints]
hush_rule_n = "hush_n - 77000 > x"
gap = "x + 2 <= y"
"""
SOUTH = """part = "south"
[variables]
hush_s = "77001..77003"
y = "0..3"
x = { domain = "0..3", agent = "north" }
[constraints]
hush_rule_s = "hush_s - 77000 != y"
apart = "y - x > 1"
"""
DOCK = """part = "{me}"
horizon = 9
minimize = "makespan"
[resources]
dock = {{ capacity = 2, shared_with = ["{other}"] }}
[tasks]
load = {{ duration = {length}, uses = {{ dock = 2 }} }}
hush_task = {{ duration = 1, after = "load" }}
"""
DOCKS = (
    DOCK.format(me="north", other="south", length=2),
    DOCK.format(me="south", other="north", length=3),
)
COLOUR = """part = "{me}"
[variables]
hush = ["hush_label", "{last}"]
flag = [{labels}]
"{other}.flag" = {{ domain = ["red", "blue"], agent = "{other}" }}
[constraints]
rules = ["flag != `{other}.flag`", "hush == flag"]
"""


def north(old, new):
    assert old in NORTH
    return NORTH.replace(old, new), SOUTH


def south(old, new):
    assert old in SOUTH
    return NORTH, SOUTH.replace(old, new)


def with_tops(first, second):
    return f"{first}\n{NORTH}", f"{second}\n{SOUTH}"


def both(first, second):
    return f"{NORTH}more = {first}\n", f"{SOUTH}more = {second}\n"


def table(names, rows):
    return f"{{ variables = {list(names)}, allowed = {rows} }}"


# Each has the parts, and the optimum if there is an objective.
FITTING = {
    "other wording": ((NORTH, SOUTH), None),
    "other order": (
        both('"abs(x - y) == 3 or x * y == 3"', '"3 == y * x or 3 == abs(y - x)"'),
        None,
    ),
    "turned table": (both(table("xy", [[0, 2], [1, 3]]), table("yx", [[3, 1], [2, 0]])), None),
    "own costs add up": (with_tops('minimize = "3 * x + 1"', 'minimize = "y"'), 3),
    "a shared cost counts once": (with_tops('maximize = "x * y + x"', 'maximize = "y * x"'), 4),
    "other decimals": (
        with_tops('maximize = { expression = "x", weight = 0.25 }', 'maximize = "y"'),
        3.25,
    ),
    "one party has no costs": (with_tops("", 'maximize = "y"'), 3),
    "the worst of all": (with_tops('worst = "7 - x"', 'worst = ["2 * y", "1"]'), 6),
    "own maxima add up": (with_tops('minimize = "max(x, 1)"', 'minimize = "max(y, 1)"'), 3),
    "equal names on a resource": (DOCKS, 6),
    "symbols": (
        (
            COLOUR.format(me="north", other="south", last="red", labels='"red", "blue"'),
            COLOUR.format(me="south", other="north", last="blue", labels='"blue", "red"'),
        ),
        None,
    ),
}
# Each has the parts, and words of the error.
MISFITTING = {
    "domain": (south('x = { domain = "0..3"', 'x = { domain = "0..4"'), "variable 'x'"),
    "name": ((NORTH.replace("y =", "z =").replace("<= y", "<= z"), SOUTH), "variable 'z'"),
    "constant": (north("x + 2", "x + 1"), "constraint 'apart'"),
    "only the keeper has it": (both('"x != y"', '"y >= 0"'), "constraint 'more'"),
    "only the other has it": (both('"x >= 0"', '"x != y"'), "constraint 'more'"),
    "one shares nothing": (south('apart = "y - x > 1"', ""), "variable 'y'"),
    "price": (north('"x + 2 <= y"', '{ expression = "x + 2 <= y", relax = 2 }'), "same price"),
    "missing agent": (north('agent = "south"', 'agent = "east"'), "'y' as a variable of 'east'"),
    "sense": (with_tops('minimize = "x"', 'maximize = "y"'), "the objective"),
    "cost": (with_tops('minimize = "x * y"', 'minimize = "2 * x * y"'), "a cost on 'x', 'y'"),
    "measure": ((DOCKS[0], DOCKS[1].replace('minimize = "makespan"', "")), "the objective"),
    "capacity": ((DOCKS[0], DOCKS[1].replace("capacity = 2", "capacity = 3")), "resource 'dock'"),
    "horizon": ((DOCKS[0], DOCKS[1].replace("= 9", "= 8")), "the horizon"),
    "unshared": ((DOCKS[0], DOCKS[1].replace(', shared_with = ["north"]', "")), "resource 'dock'"),
}
FAULTY = {
    "twice": ((NORTH, NORTH), "ranks 0 and 1 both have the part of 'north'"),
    "another's misspelling": (
        south("hush_s - 77000", "hush_z - 77000"),
        "1.toml, line 7: there is no",
    ),
    "another's range": (south("77001..77003", "77003..77001"), "1.toml, line 3: the range ***"),
    "own misspelling": (north('gap = "x', 'gap = "w'), "0.toml, line 8: there is no variable 'w'"),
    "foreign rule": (
        south('"y - x > 1"', '"y - x > 1 and x < 3"'),
        "line 8: some of this is about",
    ),
    "no part": (south('part = "south"', ""), "1.toml: the file does not say whose"),
    "no file": ((NORTH,), "1.toml: cannot read the file"),
}
MISUSED = {
    "one output": (["-o", "FOLDER/run.h5"], "several ranks would write this file"),
    "copies": (["--copies", 2], "no copies"),
    "cores to a file": (["--core-output", "FOLDER/core.toml"], "--core-output needs the whole"),
    "expression": (["--minimize", "x"], "State each party's costs in its part"),
    "both": (["FOLDER/0.toml"], "both PROBLEM and --own"),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("linking")


@pytest.fixture(scope="module")
def ends(folder):
    cases = {name: (parts, []) for name, (parts, _) in (FITTING | MISFITTING | FAULTY).items()}
    cases |= {name: ((NORTH, SOUTH), words) for name, (words, _) in MISUSED.items()}
    commands = {}
    for name, (parts, words) in cases.items():
        (folder / name).mkdir()
        for rank, text in enumerate(parts):
            (folder / name / f"{rank}.toml").write_text(text)
        own = folder / name / "{rank}.toml"
        words = [str(word).replace("FOLDER", str(own.parent)) for word in words]
        commands[name] = ["solve", "--own", own, "-o", own.with_suffix(".h5"), "--json", *words]
    return run_batch(folder, 2, commands)


@pytest.mark.parametrize("name", FITTING)
def test_parts_that_fit_are_solved(ends, folder, name):
    first, second = ends[name]
    assert (first.status, second) == (0, (0, "", "")), first.err
    assert first.answer["status"] == "satisfiable"
    assert (first.answer["objective"] or {}).get("value") == FITTING[name][1]
    assert len(first.answer["solution"]) == 2
    whole = folder / name / "whole.h5"
    assert command("merge", *(folder / name).glob("?.h5"), "-o", whole) == (0, "", "")
    assert command("check", whole, whole).status == 0
    assert len(command("show", whole, "--json").answer["solution"]) == 4


@pytest.mark.parametrize("name", MISFITTING | FAULTY | MISUSED)
def test_all_stop_with_one_error_that_has_nothing_private(ends, folder, name):
    first, second = ends[name]
    assert (first.status, first.out, second) == (2, "", (2, "", ""))
    (line,) = first.err.splitlines()
    assert (MISFITTING | FAULTY | MISUSED)[name][1] in line
    assert "hush" not in line and "7700" not in line.replace(str(folder), "")
    if name in MISFITTING and name != "missing agent":
        assert "'north'" in line and "'south'" in line
    assert {path.suffix for path in (folder / name).iterdir()} == {".toml"}

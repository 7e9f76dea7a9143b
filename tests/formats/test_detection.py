"""A file is read as its own format, or is refused under its format's name."""

import random
from itertools import combinations

import pytest

from mpi_discsp.formats import detection, shapes
from mpi_discsp.formats.catalogue import CATALOGUE, called
from mpi_discsp.formats.source import Source
from tests.support.formats import SAMPLES, as_toml, read_text, refusal

FOREIGN = [
    ("binary-dimacs", b"11\np edge 3 2\n\x00\x80\x40"),
    ("office", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0"),
    ("pace", "c a star\np td 4 3\n1 2\n2 3\n2 4\n"),
    ("graphml", '<?xml version="1.0"?>\n<!-- a > b -->\n<graphml><graph/></graphml>'),
    ("gexf", "<gexf/>"),
    ("ms-project", '<Project xmlns="http://schemas.microsoft.com/project"/>'),
    ("dot", "graph G {\n a -- b\n}"),
    ("gml", "graph [\n node [ id 0 ]\n]"),
    ("pajek", "*Vertices 2\n*Edges\n1 2\n"),
    ("opb", "******\n* mine\n******\nmin: +2 x1 -1 x2;\n+1 x1 +1 ~x2 >= 1;\n"),
    ("mps", "******\nNAME  diet\nROWS\n N cost\n"),
    ("lp", "\\ diet\nMinimize\n obj: x + y\nSubject To\n c: x >= 1\nEnd\n"),
    ("lp", "max: 3x + 2y;\nx + y <= 4;\n"),
    ("flatzinc", "var bool: a;\nconstraint bool_eq(a,true);\nsolve satisfy;\n"),
    ("minizinc", "% queens\nint: n = 8;\narray[1..n] of var 1..n: q;\n"),
    ("smt-lib", "; one\n(set-logic QF_LIA)\n"),
    ("tsplib", "NAME: five\nTYPE: TSP\n"),
    ("open-shop", "number of jobs :\n2 2\nprocessing times :\n4 5\n3 2\nmachines :\n1 2\n2 1\n"),
    ("flow-shop", "number of jobs :\n2 2 5 9 9\nprocessing times :\n4 5\n3 2\n"),
    ("flow-shop", "6 3\n" + "54 83 15 71 77 36\n" * 3),
    ("wcsp", "pair 2 3 1 9\n3 2\n2 0 1 0 1\n0 0 9\n"),
    ("metis", "% vertex 3 is alone\n4 2\n2 4\n1\n\n1\n"),
    ("metis", "3 2 1\n2 7\n1 7 3 5\n2 5\n"),
]


@pytest.mark.parametrize(("name", "content"), FOREIGN)
def test_a_format_that_we_lack_is_named(name, content):
    format = called(name)
    spellings = [content]
    if isinstance(content, str):
        spellings.append(("\n" + content).replace("\n", "\r\n").encode("utf-16"))
    for spelling in spellings:
        error = refusal(spelling)
        assert error.cause == f"this looks like {format.title}, which is not read"
        assert (error.remedy, error.file[-7:]) == (format.remedy, "problem")
    assert refusal("", format=name).remedy == format.remedy


def test_each_entry_is_read_or_has_a_remedy_and_a_test():
    assert all(bool(format.reader) != bool(format.remedy) for format in CATALOGUE)
    assert {format.name for format in CATALOGUE if format.remedy} == dict(FOREIGN).keys()
    words = [word for f in CATALOGUE for word in {f.name, *f.extensions.split()}]
    assert len(words) == len(set(words))


def test_a_reader_in_its_entry_is_all_that_detection_needs(monkeypatch):
    table = [f._replace(reader="metis") if f.name == "metis" else f for f in CATALOGUE]
    monkeypatch.setattr(detection, "CATALOGUE", table)
    assert detection.detect(Source("graph", b"3 2\n2\n1 3\n2\n")).name == "metis"


def test_an_extension_names_what_has_no_mark():
    assert len(read_text("3 1 0\n2 -1 0\n", "soft.wcnf").objective.terms) == 2
    assert read_text("ann bo\nbo cy\n", "friends.edgelist", colors=2).size == 3
    assert "not recognised" in refusal("7 1 4\n1 5 9 2 6\n5\n").cause


def test_two_readable_formats_need_a_choice():
    both = "2 4 1 1 1 1 1 0 0 0 0 0 1 0 0 0 0 0"
    assert refusal(both).remedy == "Say which with --format jobshop or --format patterson"
    assert read_text(both, "a.jss").size == read_text(both, format="jobshop").size == 8
    assert read_text(both, "a.rcp").size == 2


def test_a_foreign_file_that_is_a_job_shop_by_chance_is_not_read():
    triangle, matrices = "1 2\n1 3\n2 3\n", "2 4\n1 2 1 2\n2 2 3 3\n4 3 2 1\n2 1 4 3\n"
    for text, name, title in (triangle, "a", "edge list"), (matrices, "a.jss", "Taillard"):
        error = refusal(text, name)
        assert title in error.cause
        assert "--format jobshop" in error.remedy
    assert read_text(triangle, "a.jss").size == 2


def test_damage_does_not_turn_a_project_into_a_job_shop():
    cut = "4 2\n1 1\n1 1 1 1 2\n1 1 1 1 2\n1 1 1 0\n"
    assert read_text(cut, format="jobshop").size == 8
    assert "--format patterson" in refusal(cut).remedy


def test_no_small_edge_list_is_read_as_a_schedule():
    rng = random.Random(1)
    for _ in range(300):
        edges = rng.sample([*combinations(range(5), 2)], rng.randint(2, 8))
        text = "".join("{} {}\n".format(*rng.sample(edge, 2)) for edge in edges)
        cause = refusal(text).cause
        assert "edge list" in cause or "METIS" in cause or "colours" in cause, text


def job_shop(rng):
    jobs, machines = rng.randint(3, 6), rng.randint(3, 5)
    routes = [rng.sample(range(machines), machines) for _ in range(jobs)]
    return [[jobs, machines], *([n for m in r for n in (m, rng.randint(1, 9))] for r in routes)]


def project(rng):
    size, resources = rng.randint(4, 7), rng.randint(1, 4)
    rows = [[size, resources], [5] * resources]
    for job in range(1, size + 1):
        later = [other for other in range(job + 1, size + 1) if rng.random() < 0.4]
        rows.append([*rng.choices(range(5), k=resources + 1), len(later), *later])
    return rows


def text_of(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(("format", "make"), [("jobshop", job_shop), ("patterson", project)])
def test_a_schedule_is_recognised_sound_or_damaged(format, make):
    rng = random.Random(format)
    for _ in range(40):
        rows = make(rng)
        assert as_toml(read_text(text_of(rows))) == as_toml(read_text(text_of(rows), format=format))
        assert refusal(text_of(rows[:-1])).line == len(rows) - 1
        line = rng.randrange(1, len(rows))
        rows[line][rng.randrange(len(rows[line]))] = rng.choice(["1O", "-2", "2.5"])
        assert refusal(text_of(rows)).line == line + 1


def test_a_job_shop_may_break_its_lines_anywhere():
    header, *jobs = job_shop(random.Random(2))
    pairs = [job[at : at + 2] for job in jobs for at in range(0, len(job), 2)]
    expected = as_toml(read_text(text_of([header, *jobs])))
    for text in text_of([header, *pairs]), text_of([header, *jobs]).replace("\n", " "):
        assert as_toml(read_text(text)) == expected


def test_a_file_longer_than_the_sample(monkeypatch):
    monkeypatch.setattr(shapes, "MAX_SAMPLE", 50)
    for rows in job_shop(random.Random(5)), project(random.Random(5)):
        assert len(text_of(rows)) > 50
        assert read_text(text_of(rows)).schedule
    ring = [[40, 40], *([(v - 2) % 40 + 1, v % 40 + 1] for v in range(1, 41))]
    assert "METIS" in refusal(text_of(ring)).cause
    assert (
        "could be an edge list"
        in refusal(text_of([[40, 39], *([1, v] for v in range(2, 41))])).cause
    )


@pytest.mark.parametrize(
    ("title", "sample"),
    [
        ('title = "Tasks, durations, names"\n[variables]\nx = "1"\n', None),
        ("Tasks, durations\n", "small.jss"),
        ("number of jobs, number of machines\n", "small.jss"),
        ("c max: 3; see x = y\n", "small.cnf"),
    ],
)
def test_a_title_does_not_make_a_file_foreign(title, sample):
    assert read_text(title + ((SAMPLES / sample).read_text("utf-8") if sample else "")).size


def test_a_damaged_graph_goes_to_its_reader():
    for text in "My graph\np edge 2 1\ne 1 2\n", "e 1 2\ne 2 3\n":
        error = refusal(text, colors=2)
        assert (error.cause, error.line) == ("the 'p' line is missing", 1)

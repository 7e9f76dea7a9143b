import csv
import html
import json
import re
import shlex
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from mpi_discsp.cli.main import main
from mpi_discsp.results.run_file.run import load_run
from tests.support.run_files import run_file

pytest.importorskip("matplotlib")
pytest.importorskip("jinja2")


def report(source, output, *options):
    return main(["report", str(source), "-o", str(output), *options])


@pytest.mark.parametrize(
    ("case", "sections"),
    [("empty", []), ("no colour", ["graph"]), ("kinds", ["graph", "gantt", "violations"])],
)
def test_a_page_has_the_sections_that_its_run_can_fill(case, sections, tmp_path):
    assert main(["report", str(run_file(tmp_path, case))]) == 0
    found = re.findall(r'<section id="(\w+)"', (tmp_path / f"{case}.html").read_text("utf-8"))
    assert found[: len(sections)] == sections and found[-2:] == ["counts", "provenance"]
    assert ("gantt" in found) == ("gantt" in sections)


def test_the_command_on_the_page_repeats_the_run(tmp_path, capsys):
    run = load_run(run_file(tmp_path, "graph"))
    report(run.path, tmp_path / "page.html")
    marked_up = re.search(r'id="repeat">(.*?)</pre>', (tmp_path / "page.html").read_text("utf-8"))
    words = shlex.split(html.unescape(re.sub("<.*?>", "", marked_up[1])))
    capsys.readouterr()
    assert main([*words[1:], "--json", "-o", str(tmp_path / "again.h5")]) == 0
    again = json.loads(capsys.readouterr().out)
    assert (again["messages"], again["checks"]) == (run.messages, run.checks)


@pytest.mark.parametrize(
    ("name", "plot", "start"),
    [("a.png", "graph", b"\x89PNG"), ("a.pdf", "gantt", b"%PDF"), ("a.svg", "weights", b"<?xml")],
)
def test_single_plots_survive_any_names(name, plot, start, tmp_path):
    assert report(run_file(tmp_path, "hostile"), tmp_path / name, "--plot", plot) == 0
    assert (tmp_path / name).read_bytes().startswith(start)
    if name.endswith("svg"):
        tags = {node.tag.rpartition("}")[2] for node in ElementTree.parse(tmp_path / name).iter()}
        assert "path" in tags and not tags & {"img", "script"}


def test_the_graph_can_be_drawn_at_an_earlier_step(tmp_path):
    path = run_file(tmp_path, "graph")
    for name, options in {"0": ["--step", "0"], "40": ["--step", "40"], "end": []}.items():
        report(path, tmp_path / f"{name}.svg", *options)
    first, last, end = ((tmp_path / f"{name}.svg").read_bytes() for name in ("0", "40", "end"))
    assert first != last == end


def test_a_table_is_written_as_csv(tmp_path):
    report(run_file(tmp_path, "graph"), tmp_path / "table.csv", "--table", "constraints")
    rows = list(csv.DictReader((tmp_path / "table.csv").read_text().splitlines()))
    assert (len(rows), rows[0]["name"], rows[0]["kind"]) == (9, "v1 != v3", "not_equal")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("a.doc", "cannot tell what to write"),
        ("a.png --plot gant", "Write 'gantt'"),
        ("a.png --plot gantt", "not a schedule"),
        ("a.png --step 41", "Give 0 to 40"),
        ("a.html --plot graph", "--plot is only for"),
        ("a.html --measure nccc", "only for a sweep"),
        ("kept.html", "exists"),
    ],
)
def test_bad_usage_gets_one_error_and_writes_nothing(words, message, tmp_path, capsys):
    (tmp_path / "kept.html").write_text("earlier")
    output, *options = words.split()
    assert report(run_file(tmp_path, "graph"), tmp_path / output, *options) == 2
    assert message in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["graph.h5", "kept.html"]
    assert (tmp_path / "kept.html").read_text() == "earlier"


def test_only_the_report_needs_the_extra(tmp_path):
    script = """if True:
        import sys
        sys.modules.update(dict.fromkeys(["matplotlib", "jinja2", "pandas", "mpi4py"]))
        from mpi_discsp.cli.main import main
        solve = ["solve", "graph.h5", "--preset", "paper"]
        print(main(solve), main(["show", "graph.h5"]), main(["report", "graph.h5"]))
    """
    run_file(tmp_path, "graph")
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, timeout=60)
    assert done.stdout.endswith("0 0 2\n")
    assert "its extra `report`" in done.stderr

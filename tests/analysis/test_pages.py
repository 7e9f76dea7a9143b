"""The pages, as a browser shows them."""

import pytest

from mpi_discsp.cli.main import main
from mpi_discsp.results.run_file.run import load_run
from mpi_discsp.results.sweep.writer import Heading, write_sweep
from tests.support.browser import CHROMIUM, DRIVER, chromium
from tests.support.run_files import HOSTILE, run_file

pytest.importorskip("matplotlib")
Keys = pytest.importorskip("selenium.webdriver").Keys
pytestmark = pytest.mark.skipif(not (CHROMIUM and DRIVER), reason="needs Chromium and its driver")

WIDTHS = "return [...document.querySelectorAll('.link')].map(l => +l.getAttribute('stroke-width'))"
TITLES = "return [...document.querySelectorAll('.link title')].map(title => title.textContent)"


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


def visit(browser, source):
    page = source.with_suffix(".html")
    assert main(["report", str(source), "-o", str(page)]) == 0
    browser.get(page.as_uri())
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    return lambda selector: browser.find_element("css selector", selector)


def assert_names_stayed_text(browser, find):
    assert not browser.find_elements("tag name", "img")
    assert browser.execute_script("return window.hit") is None
    assert HOSTILE.replace("\x1b", "\\x1b") in find("main").text


def test_the_slider_shows_each_steps_weights(browser, tmp_path):
    run = load_run(path := run_file(tmp_path, "graph"))
    find = visit(browser, path)
    assert find("main").text.startswith("There is no solution")
    assert len(browser.find_elements("css selector", ".link.core")) == len(run.core.constraints)
    for keys, step in ([], 40), ([Keys.HOME], 0), ([Keys.RIGHT] * 9, 9), ([Keys.END], 40):
        if keys:
            find("#step").send_keys(*keys)
        assert find("#step-shown").text == f"{step} of 40"
        shown = [title.split(": weight ") for title in browser.execute_script(TITLES)]
        expected = dict(zip(run.constraints["name"], run.weights_at(step), strict=True))
        assert {name: int(weight) for name, weight in shown} == expected
        widths = [0.7 + 7.3 * (int(weight) - 1) / (run.weights.max() - 1) for _, weight in shown]
        assert browser.execute_script(WIDTHS) == pytest.approx(widths, abs=0.01)
    find("#play").click()
    assert find("#play").text == "Pause" and find("#step-shown").text != "40 of 40"


def test_a_runs_names_stay_text(browser, tmp_path):
    find = visit(browser, run_file(tmp_path, "hostile"))
    assert_names_stayed_text(browser, find)
    sections = [part.get_attribute("id") for part in browser.find_elements("tag name", "section")]
    assert " ".join(sections) == "graph gantt violations weights search traffic counts provenance"
    assert all(find(f"#{name} svg").size["height"] > 150 for name in sections[:6])


def test_a_sweep_says_which_runs_were_stopped(browser, tmp_path):
    def row(variant, size, status, messages):
        facts = {"variant": variant, "size": size, "status": status, "messages": messages}
        return {"problem": f"p{size}", "seed": 0, "seconds": 0.1, **facts}

    rows = [row("plain", size, "satisfiable", 10 * size) for size in (1, 2, 3)]
    rows += [row(HOSTILE, 1, "satisfiable", 50), row(HOSTILE, 2, "unknown", 100)]
    (folder := tmp_path / "sweep").mkdir()
    write_sweep(folder, rows, Heading(HOSTILE, HOSTILE, {"plain": {}, HOSTILE: {}}, 6))
    find = visit(browser, folder)
    assert find("h1").text == "4 of 5 runs were decided"
    assert "1 still to run" in find("header").text and "≥ 75" in find("table").text
    assert find("#measure h2").text == "Messages over size"
    assert "lower bound" in find("#measure svg").text and "(1 of 2)" in find("#cactus svg").text
    assert_names_stayed_text(browser, find)

"""Task lists as people save them, and what each ambiguity is told."""

import csv
import datetime
import io

import pytest

from mpi_discsp import InputError, read, solve
from tests.support.commands import command

ROWS = [
    ["ID", "Task", "Duration", "Predecessors", "Resources", "Owner", "Release", "Deadline"],
    ["1", "Dig", "2", "", "crew", "Anna", "1", ""],
    ["2", "Pour", "3", "1", "crew; mixer", "Anna", "", ""],
    ["3", "Café", "4", "1SS+1", "mixer", "Bo", "", ""],
    ["4", "Roof", "1", "2,3FS+2", "", "Bo", "", "30"],
]


def text_of(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def changed(*changes):
    rows = [list(row) for row in ROWS]
    for address, text in zip(changes[::2], changes[1::2], strict=True):
        rows[int(address[1:]) - 1][ord(address[0]) - ord("A")] = text
    return rows


def meaning(problem):
    plan = problem.schedule
    demands = [(one.capacity, dict(one.demands)) for one in plan.resources]
    return (
        [*problem.variable_names],
        problem.owner.tolist(),
        dict(plan.durations),
        [*problem.constraints],
        demands,
    )


@pytest.fixture
def read_list(tmp_path):
    def read_list(content, name="plan.csv", **options):
        text = text_of(content) if isinstance(content, list) else content
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return read(tmp_path / name, **options)

    return read_list


def workbook(sheets, change=lambda book: None):
    book = pytest.importorskip("openpyxl").Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([int(cell) if str(cell).isdigit() else cell or None for cell in row])
    change(book)
    book.save(data := io.BytesIO())
    return data.getvalue()


def test_the_plain_list(read_list):
    result = solve(read_list(ROWS, minimize="makespan"))
    assert result.solution == {"Dig": 1, "Pour": 6, "Café": 2, "Roof": 9}


HEADINGS = [
    "#",
    "ACTIVITY NAME",
    "duration_days",
    "Depends on",
    "Resource Names",
    "Team",
    "Earliest start",
    "Due (d)",
]
SAME = {
    "semicolons in Windows-1252": text_of(ROWS, ";").encode("cp1252"),
    "tabs in UTF-16": text_of(ROWS, "\t").encode("utf-16"),
    "a hint for Excel": "sep=;\n" + text_of(ROWS, ";"),
    "a title and empty rows": [["Project: hall"], [], ROWS[0], [""] * 8, *ROWS[1:], []],
    "other headings": [HEADINGS, *ROWS[1:]],
    "columns in another order": [row[::-1] for row in ROWS],
    "a total and a repeated header": [*ROWS[:3], ROWS[0], *ROWS[3:], ["", "Total", "10"]],
    "Markdown": "\n".join(f"| {' | '.join(row)} |" for row in [ROWS[0], ["---"] * 8, *ROWS[1:]]),
    "units and decimals": changed(
        "C2", "2 days?", "C3", "3,0", "C4", "4.00d", "D5", "2; 3fs + 2 days"
    ),
    "links by name": changed("D3", "dig", "D4", "Dig SS+1", "D5", "Pour, CAFÉFS+2"),
    "letter case": changed("E3", "Crew, MIXER", "F3", "anna", "H2", "NA", "D2", "-"),
    "padded ids": changed("A2", '="001"', "A3", "2.0", "D5", "2 3+2"),
}


@pytest.mark.parametrize("name", SAME)
def test_another_spelling_means_the_same(read_list, name):
    assert meaning(read_list(SAME[name])) == meaning(read_list(ROWS))


def test_the_name_of_the_file_does_not_matter(read_list):
    assert meaning(read_list(ROWS, "export.txt")) == meaning(read_list(ROWS))


@pytest.mark.parametrize(
    ("link", "start"),
    [("1", 15), ("1FS-2", 13), ("1SS", 10), ("1SS+40%", 12), ("1FF+1", 13), ("1SF+1", 8)],
)
def test_each_kind_of_link(read_list, link, start):
    rows = [
        ["ID", "Duration", "Predecessors", "Release"],
        ["1", "5", "", "10"],
        ["2", "3", link, ""],
    ]
    assert solve(read_list(rows)).solution == {"1": 10, "2": start}


@pytest.mark.parametrize(
    "demand", ["crew[2]", "crew*2", "crew: 2", "crew (2)", "2 x crew", "crew[200%]"]
)
def test_demands_and_capacities(read_list, demand):
    crew = read_list(changed("E2", demand), capacity={"Crew": 3}).schedule.resources[0]
    assert (crew.name, crew.capacity, crew.demands) == ("crew", 3, {0: 2, 1: 1})


def test_shares_of_a_resource_are_counted_in_smaller_units(read_list):
    crew = read_list(changed("E2", "crew[50%]")).schedule.resources[0]
    assert (crew.capacity, crew.demands) == (2, {0: 1, 1: 2})


def test_what_was_assumed_is_noted(read_list):
    rows = [[*row, "Cost"] for row in changed("F5", "", "B3", "Dig")]
    problem = read_list(rows)
    assert problem.variable_names[:2] == ["Dig (1)", "Dig (2)"]
    assert problem.notes == [
        "these columns were ignored: 'Cost'",
        "the tasks without an owner belong to 'unassigned'",
    ]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (("C3", ""), "cell C3, a task has no duration"),
        (("C3", "1.5"), "cell C3, '1.5' is not a whole number"),
        (("C3", "1,000"), "cell C3, '1,000' could have decimals or thousands"),
        (("C3", "1.2E+05"), "cell C3, '1.2E+05' may have been rounded"),
        (("C3", "about 2"), "cell C3, 'about 2' is not a time"),
        (("C3", "-1"), "cell C3, a duration is negative"),
        (
            ("C2", "2 days", "C3", "3 h"),
            "cell C3, the time is in hours, but that of cell C2 is in days",
        ),
        (("H5", "01/02/2027"), "cell H5, '01/02/2027' is a date"),
        (("D5", "2.3"), "cell D5, there is no task '2.3'. If a list has been turned into a number"),
        (("D5", "2FS+1,3;1"), "cell D5, '2FS+1,3' could be one link or two"),
        (("D5", "2FS+1,3 days"), "cell D5, there is no task '3 days'"),
        (("D5", "9"), "cell D5, there is no task '9'"),
        (("D5", "Puor"), "Write 'Pour' if you meant that"),
        (("D5", "4"), "cell D5, a task depends on itself"),
        (("D5", "#REF!"), "cell D5, a formula has no value"),
        (("B2", "3"), "cell D5, '3' could be any of 2 tasks"),
        (("A3", "1"), "cell A3, '1' is the task of cell A2 again"),
        (("E2", "crew, crew"), "cell E2, 'crew' is there twice"),
        (("G1", "duration"), "cell G1, 'duration' means the same as 'Duration'"),
        (("C1", "Size"), "the header lacks the durations"),
    ],
)
def test_an_error_names_its_cell(read_list, changes, words):
    with pytest.raises(InputError) as caught:
        read_list(changed(*changes))
    assert words in str(caught.value) and "plan.csv, line " in str(caught.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("ID,Duration,After\n1,1,\n2,1,\n3,1,1,2\n", "cell D4, the row has more cells"),
        ('Task,Duration,Notes\na,1,"wide\nb,1,\n', "line 2: a quote is never closed"),
        ("Task,Duration,After\na,1,\nb,1,1\n", "Add a column ID"),
        ("What,How long\na,1 day\n", "Head one column Task or ID"),
    ],
)
def test_a_broken_file(read_list, text, words):
    with pytest.raises(InputError, match=words):
        read_list(text)


def test_a_workbook_with_a_sheet_of_resources(read_list):
    def merge(book):
        book["Plan"].merge_cells("F3:F4")

    sheets = {
        "Cover": [["Hall"]],
        "Plan": [["Hall"], *ROWS],
        "Kit": [["Resource", "Max. Units"], ["MIXER", "200%"]],
    }
    problem = read_list(workbook(sheets, merge), "plan.xlsx")
    assert meaning(problem) == meaning(read_list(ROWS, capacity={"mixer": 2}))
    assert problem.notes == ["the sheet 'Cover' was ignored"]


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"A": ROWS, "B": ROWS}, "the sheet 'A' has a task list, and here is another"),
        ({"A": changed("D5", "=A2")}, "cell D5 of the sheet 'A', a formula has no value"),
        ({"A": changed("H5", datetime.date(2027, 1, 2))}, "cell H5 of the sheet 'A', .* is a date"),
    ],
)
def test_an_ambiguous_workbook(read_list, sheets, words):
    with pytest.raises(InputError, match=words):
        read_list(workbook(sheets), "plan.xlsx")


def test_a_damaged_workbook(read_list):
    with pytest.raises(InputError, match="the workbook is damaged"):
        read_list(workbook({"A": ROWS})[:-30], "plan.xlsx")


@pytest.mark.parametrize(
    ("given", "words"), [("crew", "Write NAME=NUMBER"), ("crwe=2", "Write 'crew'")]
)
def test_a_wrong_capacity(tmp_path, given, words):
    (tmp_path / "plan.csv").write_text(text_of(ROWS))
    ended = command(
        "convert", tmp_path / "plan.csv", "-o", tmp_path / "x.toml", "--capacity", given
    )
    assert ended.status == 2 and words in ended.err


@pytest.mark.parametrize(
    "rows",
    [
        changed("C2", "2.00E+00", "H5", "3,0E+01"),
        changed("E3", "Crew.; mixer", "E4", "\uff4dixer"),
        [*ROWS, ["Total", "", "10", "", "", "", "1", "30"]],
    ],
)
def test_what_a_spreadsheet_or_a_typist_adds(read_list, rows):
    assert meaning(read_list(rows)) == meaning(read_list(ROWS))


@pytest.mark.parametrize(
    "links", ["1FS+2,2,3SS", "1FS+2,2FS,3SS+0", "1+2,2,3SS", "1FS+2 days,2,3SS"]
)
def test_a_comma_after_a_lag_separates_links(read_list, links):
    assert meaning(read_list(changed("D5", links))) == meaning(
        read_list(changed("D5", "1FS+2;2;3SS"))
    )

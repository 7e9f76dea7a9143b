"""Writes the answer's values alone, as CSV for a spreadsheet or as JSON."""

from __future__ import annotations

from pathlib import Path
from typing import Final

from mpi_discsp.files import atomic
from mpi_discsp.formats.solution_sheet import solution_rows
from mpi_discsp.model.problem import Problem
from mpi_discsp.results.table import write_csv
from mpi_discsp.results.text.answer import json_text, labelled_in_blocks
from mpi_discsp.runtime.outcome import Outcome

ENDINGS: Final = (".csv", ".json")


def write_solution(path: Path, problem: Problem, outcome: Outcome, force: bool) -> None:
    if path.suffix.lower() == ".json":
        with atomic(path, force) as temporary, temporary.open("w", encoding="utf-8") as file:
            file.writelines(json_text(labelled_in_blocks(problem, outcome.values)))
            file.write("\n")
        return
    rows = solution_rows(problem, outcome.values, outcome.owner, outcome.agent_names)
    names = map(str, next(rows))
    # Without a byte-order mark, Excel takes the file for one in the system's code page.
    write_csv(path, names, rows, force=force, quote_all_text=False, encoding="utf-8-sig")

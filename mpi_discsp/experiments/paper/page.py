"""A page of the manual into which measured results are written, each between two comments."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Final

from mpi_discsp.errors import InputError

_END: Final = "<!-- end -->\n"


def filled(page: Path, results: Mapping[str, str]) -> str:
    """Return the page's text, with each result in the place that bears its name."""
    try:
        text = page.read_text(encoding="utf-8")
    except (OSError, UnicodeError) as error:
        raise InputError("cannot read the page", "Give --docs its folder", str(page)) from error
    for name, result in results.items():
        start = f"<!-- measured: {name} -->\n"
        before, _, rest = text.partition(start)
        _, found, after = rest.partition(_END)
        if not found:
            remedy = f"Add the lines {start.strip()} and {_END.strip()}"
            raise InputError(f"the page has no place for the result {name}", remedy, str(page))
        text = f"{before}{start}\n{result}\n{_END}{after}"
    return text

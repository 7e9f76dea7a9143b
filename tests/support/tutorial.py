"""The steps of docs/tutorial.md."""

import re

from tests.support.processes import ROOT


def steps():
    """Return each block of commands, with the text that the page shows of its output."""
    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    return re.findall(r"```sh\n(.*?)```(?:\s*```text\n(.*?)```)?", page, re.DOTALL)

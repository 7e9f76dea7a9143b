"""An error in a party's own file, as the other parties may see it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

from mpi_discsp.errors import InputError
from mpi_discsp.formats.toml.plan import TASK_KEYS
from mpi_discsp.formats.toml.reader import KEYS

_QUOTED_OR_WORD = re.compile(r"""(?<!\w)(['"])(?:\\.|(?!\1).)*\1|\w+""")
_HARMLESS: Final = {
    *KEYS,
    *TASK_KEYS,
    *("part", "domain", "capacity", "task", "a", "and", "in", "is", "no", "not", "of", "or", "the"),
}


class Redactor:
    """Errors keep their file, line and kind. They lose quotations, numbers and the file's words."""

    def __init__(self, path: str) -> None:
        self._path = path
        self.text = ""  # This is the file's, if it has been read and is text.
        self.withheld: InputError | None = None  # The party itself may see the error whole.

    @contextmanager
    def guard(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.withheld = error.at(self._path)
            remedy = (
                "Its owner sees the whole error by running `mpi-discsp solve --own` on it alone"
            )
            raise InputError(self._blanked(error.cause), remedy, self._path, error.line) from None

    def _blanked(self, cause: str) -> str:
        uncommented = re.sub(r"(?m)^[ \t]*+#.*", "", self.text)
        secret = set(re.findall(r"\w+", uncommented)) - _HARMLESS

        def shown(found: re.Match[str]) -> str:
            is_secret = found[1] or found[0] in secret or any(map(str.isdigit, found[0]))
            return "***" if is_secret else found[0]

        return _QUOTED_OR_WORD.sub(shown, cause)

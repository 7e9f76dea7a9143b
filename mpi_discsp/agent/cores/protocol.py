"""The payload of EXPLAIN messages: the trial, a subject, then lists, each led by its length.

Each subject is stated as the coordinator's question and, after the arrow, a worker's ANSWER.
Variables and constraints go by the names of `names.py`. A part is the three lists of `Part.encode`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

import numpy as np

from mpi_discsp.model.arrays import IntArray

RECALL: Final = 0  # -> variables, constraints: the member's blame in the team's verdict
BLAME: Final = 1  # tickets -> variables, constraints: its blame in the last trial
SURVEY: Final = 2  # part -> own variables, their weights, constraints, their weights
HEAVIEST: Final = 3  # (count) -> so many constraints at most, their weights
TRY: Final = 4  # part, crew, (starter, effort, steps, messages) -> nothing; the token goes round
VALUES: Final = 5  # part, (whether a trial was solved just now) -> own public variables, values
INSPECT: Final = 6  # after VALUES: the public variables, values -> violated constraints, weights
ROTATE: Final = 7  # needed constraints, free variables, leads... -> needed variables, needed
# constraints, leads...; a lead is stated in `witnesses.py`
ANSWER: Final = 8
ENDED: Final = 9  # from the token's last holder: (steps, messages, result), (agent, ticket)...
FIRM: Final = 10  # -> variables, constraints: those of the firm constraints that the member sees

Words = IntArray | Sequence[int]


def pack(trial: int, subject: int, lists: Sequence[Words]) -> IntArray:
    pieces: list[Words] = [(trial, subject)]
    for words in lists:
        pieces += [(len(words),), words]
    return np.concatenate([np.asarray(piece, np.int64) for piece in pieces])


def unpack(payload: IntArray) -> tuple[int, int, list[IntArray]]:
    lists, at = [], 2
    while at < len(payload):
        start, at = at + 1, at + 1 + int(payload[at])
        lists.append(payload[start:at])
    return int(payload[0]), int(payload[1]), lists

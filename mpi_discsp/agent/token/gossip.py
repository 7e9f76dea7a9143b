# cython: language_level=3
"""The nogoods that a copy passes on to others: the best of its own and of those it has heard.

Every round sends at most a fixed volume, as in MallobSat (Schreiber and Sanders, 2024), so the more
copies there are, the better a nogood must be to travel far. A record's serial number is its age.
"""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Reader, Vec
from mpi_discsp.agent.token.nogood_log import NogoodRecord
from mpi_discsp.agent.token.repeats import Repeats

MAX_REMEMBERED: Final = 2**17  # After so many nogoods, a repeat may be taken for a new one.
LITERALS_PER_LEVEL: Final = 4  # One more level in a nogood is as bad as so many more literals.


class Gossip:
    def __init__(self, reach: int, volume: int) -> None:
        """A nogood is passed on for `reach` rounds, and each round sends `volume` words."""
        self._reach = reach
        self._volume = volume
        self._fresh = Vec()
        self._ranking = Vec()  # Each item is the pair of a score and an offset in `_fresh`.
        self._repeats = Repeats(MAX_REMEMBERED)
        self._record = NogoodRecord()
        self.imported = 0  # So many new nogoods have come from other copies.

    def add(self, record: NogoodRecord) -> bool:
        """Returns False if the nogood has been here before."""
        if not self._repeats.is_new(record.clause):
            return False
        if record.serial < self._reach:
            self._keep(record)
        return True

    def _keep(self, record: NogoodRecord) -> None:
        score = LITERALS_PER_LEVEL * record.lbd + record.clause.size
        self._ranking.push(packing.pair(score, self._fresh.size))
        record.write(self._fresh)

    def hear(self, records: Reader, inbox: Vec) -> None:
        """Append the new ones among a twin's records to a solver's inbox."""
        while self._record.read(records):
            if self.add(self._record):
                self.imported += 1
                self._record.write(inbox)

    def tell(self, out: Vec) -> None:
        """Append this round's records. Those that do not fit are forgotten."""
        fresh = self._fresh
        ranking = self._ranking
        self._fresh = Vec()
        self._ranking = Vec()
        ranking.sort()
        record = self._record
        records = Reader()
        stop = out.size + self._volume
        for index in range(ranking.size):
            records.open_vec(fresh, packing.low(ranking.at(index)))
            if out.size + records.peek() > stop:
                break
            record.read(records)
            record.serial += 1
            record.write(out)
            if record.serial < self._reach:
                self._keep(record)

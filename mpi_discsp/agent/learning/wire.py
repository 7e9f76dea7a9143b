# cython: language_level=3
"""What the learning token carries: only what its receiver lacks.

After the number of nogoods so far come four parts, each after its
length: the roster; the ledger's new words; the offset and new records of the nogood log; and the
position and new entries of the trail. An entry is its literal, its origin, (host + 1) * WORD + the
number of its antecedents, and those. An antecedent on a private literal tells its position alone.
"""

from __future__ import annotations

from mpi_discsp.agent.core.arena import Longs
from mpi_discsp.agent.core.codes import LOW, WORD
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.learning.layout import (
    ENTRY,
    HOST,
    LITERAL,
    ORIGIN,
    PRIVATE,
    RECORD,
    SENT,
    START,
    STOP,
)
from mpi_discsp.agent.learning.replica import Replica
from mpi_discsp.agent.learning.roster import Roster
from mpi_discsp.agent.learning.trail import Trail


class Courier:
    def __init__(self, replica: Replica) -> None:
        self._replica = replica
        self._trail: Trail = self._replica.trail
        self._roster: Roster = self._replica.roster

    def pack(self, receiver: int, out: Vec) -> None:
        replica = self._replica
        roster = self._roster
        logged = replica.log_start + replica.log.size
        roster.sign(
            roster.row(replica.network.agent), self._trail.size, logged, replica.ledger.words.size
        )
        row = roster.row(receiver)
        out.push(replica.serial)
        out.push(roster.words.size)
        out.extend(roster.words.data, 0, roster.words.size)
        out.push(replica.ledger.words.size - roster.facts(row))
        out.extend(replica.ledger.words.data, roster.facts(row), replica.ledger.words.size)
        first = max(roster.nogoods(row), replica.log_start)
        out.push(1 + logged - first)
        out.push(first)
        out.extend(replica.log.data, first - replica.log_start, replica.log.size)
        length = out.size
        out.push(0)
        out.push(roster.entries(row))
        for position in range(roster.entries(row), self._trail.size):
            self._pack_entry(position * ENTRY, out)
        out.data[length] = out.size - length - 1

    def _pack_entry(self, at: int, out: Vec) -> None:
        entries = self._trail.entries.data
        reasons = self._trail.reasons.data
        records = self._replica.catalog.records.data
        count = entries[at + STOP] - entries[at + START]
        if out.size + 3 + count > out.capacity:
            out.reserve(3 + count)
        words = out.data
        first = out.size + 3 - entries[at + START]
        if entries[at + SENT] < 0:
            entries[at + SENT] = self._replica.catalog.export(entries[at + LITERAL])
        words[out.size] = entries[at + SENT]
        words[out.size + 1] = entries[at + ORIGIN]
        host = records[((entries[at + LITERAL] & LOW) >> 1) * RECORD + HOST]
        words[out.size + 2] = (host + 1) * WORD + count
        for item in range(entries[at + START], entries[at + STOP]):
            antecedent = reasons[item]
            if antecedent & LOW:
                premise = entries[(antecedent >> 32) * ENTRY + LITERAL]
                if records[((premise & LOW) >> 1) * RECORD + PRIVATE]:
                    antecedent -= antecedent & LOW
            words[first + item] = antecedent
        out.size += 3 + count

    def unpack(self, words: Longs, at: int, stop: int) -> bool:
        """False if the new entries contradict what only this agent knows: a conflict is pending."""
        replica = self._replica
        replica.serial = words[at]
        at += 1
        facts = at + 1 + words[at]
        log = facts + 1 + words[facts]
        trail = log + 1 + words[log]
        self._roster.load(words, at + 1, facts)
        replica.ledger.take(words, facts + 1, log)
        replica.cut(words[trail + 1])
        consistent = self._unpack_entries(words, trail + 2, stop)
        if words[log + 1] > replica.log_start + replica.log.size:
            replica.log.size = 0
            replica.log_start = words[log + 1]
        elif replica.log.size:
            replica.drop_log(self._roster.fewest_nogoods())
        replica.take_logged(words, log + 2, trail)
        if not consistent:
            self._roster.cut(self._trail.size, False)
        return consistent

    def _unpack_entries(self, words: Longs, at: int, stop: int) -> bool:
        trail = self._trail
        catalog = self._replica.catalog
        while at < stop:
            literal = catalog.literal_of(words[at])
            host = ((literal & LOW) >> 1) * RECORD + HOST
            if catalog.records.data[host] < 0:
                catalog.records.data[host] = (words[at + 2] >> 32) - 1
            following = at + 3 + (words[at + 2] & LOW)
            trail.reasons.extend(words, at + 3, following)
            if not trail.append(literal, words[at + 1]):
                return False
            trail.entries.data[trail.entries.size - ENTRY + SENT] = words[at]
            at = following
        return True

"""The token protocol's records, and the arrays that hold them.

A compiled package uses the C structs of `records.pxd` in place of this module. The two must say the
same. All but `Identity` travel with the token, field by field.
"""

from __future__ import annotations

from dataclasses import dataclass

from mpi_discsp.agent.core.arrays import RecordArray


@dataclass(slots=True)
class SyncRow:
    """What the token knows of one agent."""

    agent: int = 0
    entries: int = 0  # The agent has these prefixes of the trail and of the two logs.
    log_words: int = 0
    fact_words: int = 0
    due: int = 0  # It is 1 if the agent should be visited. No verdict rests on this hint.
    content_at: int = 0  # At this trail size it had all its values and nothing to infer, or -1.


class SyncRows(RecordArray[SyncRow]):
    record = SyncRow


@dataclass(slots=True)
class Identity:
    """What one of the solver's variables is among the agents."""

    key: int = 0  # This is its name, as `names.py` states it.
    host: int = 0  # This is an agent that can branch on it, or -1 if none is known.
    private: bool = False


class Identities(RecordArray[Identity]):
    record = Identity


@dataclass(slots=True)
class CliqueMember:
    variable_id: int = 0
    owner: int = 0
    length: int = 0  # This is its least gap to any other member.


class CliqueMembers(RecordArray[CliqueMember]):
    record = CliqueMember


@dataclass(slots=True)
class CliqueCandidate:
    variable_id: int = 0
    owner: int = 0
    score: int = 0  # It has at most this many neighbours among the candidates.


class CliqueCandidates(RecordArray[CliqueCandidate]):
    record = CliqueCandidate

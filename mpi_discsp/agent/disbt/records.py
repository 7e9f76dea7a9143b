"""SyncDisBT's records, and the arrays that hold them.

A compiled package uses the C structs of `records.pxd` in place of this module. The two must say the
same. Checkpoints hold both kinds, field by field.
"""

from __future__ import annotations

from dataclasses import dataclass

from mpi_discsp.agent.core.arrays import RecordArray


@dataclass(slots=True)
class Label:
    """One public variable of the partial assignment, at its position in the order."""

    position: int = 0
    variable_id: int = 0
    value: int = 0


class Labels(RecordArray[Label]):
    record = Label


@dataclass(slots=True)
class ValueRun:
    """Consecutive consistent values that are yet to be tried, as offsets into a domain."""

    next: int = 0
    stop: int = 0


class ValueRuns(RecordArray[ValueRun]):
    record = ValueRun

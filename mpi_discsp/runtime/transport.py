"""What a host needs in order to exchange messages with other ranks. Tests supply their own."""

from __future__ import annotations

from typing import Protocol

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.model.arrays import IntArray


class Transport(Protocol):
    control: list[tuple[int, list[int]]]  # These have arrived. Each is a sender and its words.

    def send(self, rank: int, words: IntArray) -> None:
        """Send one or more agents' messages without blocking. The words are copied."""

    def send_control(self, rank: int, words: list[int]) -> None:
        """Send a control message. Those of one rank arrive in the order in which it sent them."""

    def poll(self, inbox: Vec) -> bool:
        """Receive one message if there is any. Those of agents are appended to the inbox."""

    def flush(self) -> bool:
        """Say whether every send has completed."""

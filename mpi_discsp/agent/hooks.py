"""What the fast message loop of `agent.py` asks of whoever leads the agent through its phases."""

from __future__ import annotations

from typing import Protocol

from mpi_discsp.agent.core.messages import Message
from mpi_discsp.agent.core.search import Search


class PhaseHooks(Protocol):
    def hear(self, message: Message) -> None:
        """Take a message that is neither breakout's nor a token of the present trial."""

    def breakout_ended(self) -> None: ...

    def search_ended(self, search: Search) -> None: ...

# cython: language_level=3
"""The layout of every message between agents: 64-bit words, a header and then a payload.

`tags.py` states the payloads.
"""

from __future__ import annotations

from mpi_discsp.agent.core.arrays import Reader, Vec
from mpi_discsp.agent.core.tags import HEADER_WORDS
from mpi_discsp.model.arrays import IntArray


class Message:
    """One received message. It points into a buffer, so `detached` must be called to keep it."""

    def __init__(self) -> None:
        self.length = 0  # It counts the header too.
        self.receiver = 0
        self.sender = 0
        self.tag = 0
        self.turn = 0  # This is the round of a breakout message, or else the token's number.
        self.nccc = 0  # This is the sender's count of non-concurrent constraint checks.
        self.payload = Reader()

    def read(self, stream: Reader) -> None:
        """Become the next message of a stream."""
        self.length = stream.next()
        self.receiver = stream.next()
        self.sender = stream.next()
        self.tag = stream.next()
        self.turn = stream.next()
        self.nccc = stream.next()
        stream.split(self.length - HEADER_WORDS, self.payload)

    def write_header(self, out: Vec) -> None:
        out.push(self.length)
        out.push(self.receiver)
        out.push(self.sender)
        out.push(self.tag)
        out.push(self.turn)
        out.push(self.nccc)

    def write(self, out: Vec) -> None:
        """Append the whole message, whose payload must still be unread."""
        assert self.payload.remaining() == self.length - HEADER_WORDS
        self.write_header(out)
        self.payload.copy_to(out)

    def load(self, words: IntArray) -> None:
        """Become the message that an array holds, with a payload of its own."""
        stream = Reader()
        stream.load(words)
        self.read(stream)
        self.payload.load(self.payload.to_array())

    def detached(self) -> Message:
        words = Vec()
        self.write(words)
        copy = Message()
        copy.load(words.to_array())
        return copy

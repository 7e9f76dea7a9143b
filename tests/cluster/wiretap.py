"""Records what the test hosts send over TCP, at the bridge between them, stream by stream."""

import socket
import subprocess
import sys
from collections import defaultdict
from contextlib import contextmanager
from select import select

from tests.support.processes import ROOT

EVERY_PROTOCOL, IPV4, TCP, ETHERNET_HEADER = 3, 0x0800, 6, 14
SOL_PACKET, PACKET_STATISTICS, SO_RCVBUFFORCE = 263, 6, 33


@contextmanager
def wiretap(switch):
    """The bytes that it yields are filled in at the end."""
    words = ["ip", "netns", "exec", switch, sys.executable, "-m", __name__]
    heard = bytearray()
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=ROOT) as tap:
        assert tap.stdout.readline() == b"listening\n"
        yield heard
        heard += tap.communicate(timeout=30)[0]
    assert tap.returncode == 0


def main():
    """It listens until its standard input ends, and fails if it has missed a packet."""
    tap = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(EVERY_PROTOCOL))
    tap.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 2**28)
    print("listening", flush=True)
    streams = defaultdict(bytearray)
    while tap in select([tap, sys.stdin], [], [])[0]:
        frame, (port, protocol, direction, *_) = tap.recvfrom(2**17)
        packet = frame[ETHERNET_HEADER:]
        is_arriving = port.startswith("port") and direction != socket.PACKET_OUTGOING
        if is_arriving and protocol == IPV4 and packet[9] == TCP:
            segment = packet[4 * (packet[0] % 16) :]
            streams[packet[12:20], segment[:4]] += segment[4 * (segment[12] // 16) :]
    assert not any(tap.getsockopt(SOL_PACKET, PACKET_STATISTICS, 8)[4:]), "packets were dropped"
    sys.stdout.buffer.write(b"".join(streams.values()))


if __name__ == "__main__":
    main()

"""Fails unless the package at hand is the checked build, so that its tests cannot pass idly.

Each of the three guards is tripped once, in a process of its own.
"""

import subprocess
import sys

PROLOGUE = """
from mpi_discsp.agent.core.containers import Heap
from mpi_discsp.agent.lcg.trail import Trail
"""
FAULTS = {
    "an assertion": ("Heap(1).top()", "AssertionError"),
    "a bounds check": ("Trail().origin_at(0)", "Assertion `"),
    "AddressSanitizer": ("Heap(4096).has(4096)", "heap-buffer-overflow"),
}

if __name__ == "__main__":
    for guard, (fault, sign) in FAULTS.items():
        command = [sys.executable, "-c", PROLOGUE + fault]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60)
        if done.returncode == 0 or sign not in done.stderr:
            sys.exit(f"{guard} did not stop `{fault}`\n{done.stderr}")
    print(f"The checked build is in use: {', '.join(FAULTS)}.")

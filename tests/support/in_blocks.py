"""mpi-discsp with blocks so small that any HDF5 problem stays in its file and spans several.

As a program, it takes the words of a command. With ELSEWHERE set, all ranks but the first look for
the problem at that path, as on a host that does not share the file system.
"""

import os
import sys

import h5py
import numpy as np

from mpi_discsp.formats.hdf5 import stored as hdf5_stored
from mpi_discsp.model import blocks

TIMED = ("record", "command", "date", "versions", "seal", "ranks")


def shrink_blocks(patch=setattr):
    def whole(array, *_, **__):
        assert array._name in ("domain_of", "owner"), f"{array._name} was read whole"
        return array[:]

    patch(hdf5_stored, "MOST_BYTES_READ_WHOLE", 0)
    patch(hdf5_stored, "BLOCK_BYTES", 128)
    patch(blocks, "BLOCK_WORDS", 64)
    patch(hdf5_stored.StoredArray, "__array__", whole)


def contents(path):
    """All that a run file holds, but for when and how it was started."""
    found = {}

    def note(name, item):
        found.update({(name, key): value for key, value in item.attrs.items() if key not in TIMED})
        if isinstance(item, h5py.Dataset) and name not in TIMED:
            found[name] = item.dtype, np.asarray(item).tolist()

    with h5py.File(path) as file:
        note("/", file)
        file.visititems(note)
    return found


if __name__ == "__main__":
    from mpi_discsp.cli.main import main

    shrink_blocks()
    if elsewhere := os.environ.get("ELSEWHERE"):
        kept = hdf5_stored.KeptFile
        kept.__reduce__ = lambda file: (kept, (elsewhere, file.name))
    sys.exit(main())

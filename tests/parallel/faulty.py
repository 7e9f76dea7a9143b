"""mpi-discsp with a planted fault. Its arguments: RANK PLACE ERROR COMMAND ..."""

import builtins
import os
import sys

from mpi_discsp.cli import job, main
from mpi_discsp.runtime import set_up, solving
from mpi_discsp.runtime.control import ranks as control
from mpi_discsp.runtime.mpi.launcher import launch_of

PLACES = {
    "setup": (set_up, "PhaseController"),
    "solving": (control.Rank, "_serve"),
    "gathering": (solving, "report_of"),
    "writing": (job, "write_run"),
}

if __name__ == "__main__":
    rank, place, error, *words = sys.argv[1:]

    def fail(*_):
        raise getattr(builtins, error)("planted")

    if launch_of(os.environ).rank == int(rank):
        assert hasattr(*PLACES[place])
        setattr(*PLACES[place], fail)
    sys.exit(main.main(words))

"""mpi-discsp with two planted leaks: parties show all their names, and report all their values."""

import sys

import numpy as np

from mpi_discsp.cli.main import main
from mpi_discsp.model.parts import linking
from mpi_discsp.runtime.parts import disclosure

if __name__ == "__main__":
    shared_by_neighbour = linking.shared_by_neighbour
    linking.shared_by_neighbour = lambda problem: {
        agent: shared._replace(variables=np.arange(problem.size))
        for agent, shared in shared_by_neighbour(problem).items()
    }
    disclosure._only = lambda ids, indices: lambda numbers: numbers
    sys.exit(main())

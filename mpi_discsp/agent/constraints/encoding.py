# cython: language_level=3
"""The interface through which the learning search takes in a constraint.

An encoding may depend only on the constraint and on its variables' domains. All owners of a
constraint then make the same Booleans in the same order, and a variable's owner uses it in every
way that any other agent does.
"""

from __future__ import annotations

from mpi_discsp.agent.constraints import registry
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.lcg.encoder import Encoder
from mpi_discsp.agent.lcg.solver import Solver
from mpi_discsp.agent.lcg.variables import Variables


class KindEncoder:
    """One object serves all the constraints of its kind in a solver."""

    def __init__(self, encoder: Encoder) -> None:
        self.encoder = encoder
        self.network: Network = encoder.network
        self.variables: Variables = encoder.variables

    def encode(self, c: int) -> None:
        """Add clauses, arcs or propagators that have the same solutions as the constraint."""
        raise NotImplementedError


def encode_network(solver: Solver) -> None:
    """Give a new solver all the constraints of its network."""
    encoder = Encoder(solver)
    network = solver.network
    by_kind: dict[int, KindEncoder] = {}
    kind = -1
    home: KindEncoder | None = None
    for c in range(network.constraints):
        if home is None or network.kind[c] != kind:
            kind = network.kind[c]
            if kind not in by_kind:
                by_kind[kind] = registry.module_of(kind).ENCODER(encoder)
            home = by_kind[kind]
        encoder.begin_constraint(c)
        home.encode(c)
    solver.variables.close()

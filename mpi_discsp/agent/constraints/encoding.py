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

    def prepare(self, c: int) -> bool:
        """Do a little of what would make `encode` take long. Returns True once nothing is left."""
        return True

    def encode(self, c: int) -> None:
        """Add clauses, arcs or propagators that have the same solutions as the constraint."""
        raise NotImplementedError


class NetworkEncoding:
    """Gives a new solver all the constraints of its network, a slice at a time."""

    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._encoder = Encoder(solver)
        self._by_kind: dict[int, KindEncoder] = {}
        self._encoded = 0  # So many constraints are done, and then so many variables.
        self._closed = 0

    def proceed(self, effort: int) -> bool:
        """Go on for about so many steps. Returns True once the solver is ready."""
        network = self._solver.network
        stop = self._effort() + effort
        kind = -1
        home: KindEncoder | None = None
        while self._encoded < network.constraints and self._effort() < stop:
            if home is None or network.kind[self._encoded] != kind:
                kind = network.kind[self._encoded]
                if kind not in self._by_kind:
                    self._by_kind[kind] = registry.module_of(kind).ENCODER(self._encoder)
                home = self._by_kind[kind]
            self._encoder.begin_constraint(self._encoded)
            if home.prepare(self._encoded):
                home.encode(self._encoded)
                self._encoded += 1
        while self._closed < network.variables and self._effort() < stop:
            self._solver.variables.close(self._closed)
            self._closed += 1
        return self._closed == network.variables

    def _effort(self) -> int:
        solver = self._solver
        made = solver.variables.records.size + solver.clauses.arena.words.size
        return made + solver.network.scope_start[self._encoded] + self._encoder.effort

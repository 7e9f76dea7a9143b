# cython: language_level=3
"""The three binary kinds: not-equal, difference and disjunction.

Each forbids one band of differences, which `core/network.py` holds and the hot loops test.
"""

from __future__ import annotations

from mpi_discsp.agent.constraints.encoding import KindEncoder
from mpi_discsp.agent.core.codes import DIFFERENCE, NOT_EQUAL
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.literals import TRUE


class BinaryEncoder(KindEncoder):
    def encode(self, c: int) -> None:
        network = self.network
        variables = self.variables
        x = network.variable(c, 0)
        y = network.variable(c, 1)
        if network.kind[c] == NOT_EQUAL and variables.can_list(x) and variables.can_list(y):
            # The solver's `ValuePropagator` reads these from the network.
            variables.use_values(x, False)
            variables.use_values(y, False)
            return
        x_gap = 1 - network.band_low[network.band(c, 0)]
        y_gap = 1 + network.band_high[network.band(c, 0)]
        if network.kind[c] == DIFFERENCE:
            source = variables.bounded_view(x)
            self.encoder.add_difference(TRUE, source, x_gap, variables.bounded_view(y))
        else:
            self._keep_apart(x, y, x_gap, y_gap)

    def _keep_apart(self, x: int, y: int, x_gap: int, y_gap: int) -> None:
        """Enforce `x + x_gap <= y or y + y_gap <= x`, with a Boolean for which comes first.

        Its phase is the order that the saved values come nearer to.
        """
        lead = self.variables.phase(y) - self.variables.phase(x)
        x_first = self.encoder.new_boolean(lead - x_gap >= -lead - y_gap)
        x_view = self.variables.bounded_view(x)
        y_view = self.variables.bounded_view(y)
        self.encoder.add_difference(x_first, x_view, x_gap, y_view)
        self.encoder.add_difference(lit.negation(x_first), y_view, y_gap, x_view)


ENCODER = BinaryEncoder

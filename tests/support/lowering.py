"""A whole flat problem, and two constraint kinds that exist only to try lowering with."""

from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise

from mpi_discsp.model.constraints import AllDifferent, Constraint, Element, Linear
from mpi_discsp.model.constraints.base import REGISTERED
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Op, Var, call
from mpi_discsp.model.lowering.decomposing import Lowering
from mpi_discsp.model.lowering.numbering import Numbering
from mpi_discsp.model.names import Numbered
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.view import Share


def flat_problem(problem):
    lowering = Lowering(Share.whole(problem))
    flat = lowering.flat(Numbering.of(problem.size, len(problem.constraints), [lowering.growth()]))
    names = Numbered("x", 0, len(flat.owner))
    return Problem(
        names,
        flat.domains,
        flat.domain_of,
        flat.constraints,
        owner=flat.owner,
        agent_names=problem.agent_names,
    )


@contextmanager
def extra_kinds():
    """Register the two kinds for a while."""

    @dataclass(frozen=True)
    class PairsDiffer(Constraint):
        """It has only what a kind must have, and its default decomposition falls apart."""

        kind = 126
        kind_name = "pairs_differ"
        variables: tuple[int, ...]

        @property
        def scope(self):
            return self.variables

        def holds(self, values):
            return all(values[x] != values[y] for x, y in self.pairs())

        def pairs(self):
            return zip(self.variables[::2], self.variables[1::2], strict=False)

        def parameters(self):
            return ()

        @classmethod
        def decode(cls, scope, parameters):
            return cls(tuple(scope))

        def as_expression(self):
            return call(Op.AND, *(call(Op.NE, Var(x), Var(y)) for x, y in self.pairs()))

    class Zigzag(PairsDiffer):
        """Neighbours differ. Its pieces are on hidden copies, and are divisible or compound."""

        kind = 127
        kind_name = "zigzag"

        def pairs(self):
            return pairwise(self.variables)

        def decompose(self, flat):
            first = flat.hidden(Domain.of([0]), self.variables[0])
            copies = [flat.hidden(Domain.between(0, 3), x) for x in reversed(self.variables)]
            for x, copy in zip(self.variables[1:], copies[1:], strict=True):
                flat.add(Linear((x, copy.index), (1, -1), Op.EQ, 0))
            flat.add(Element((Var(self.variables[0]),), first, copies[0]))
            for one, other in pairwise(copies):
                flat.add(AllDifferent((one.index, other.index)))

    try:
        yield PairsDiffer, Zigzag
    finally:
        del REGISTERED[PairsDiffer.kind], REGISTERED[Zigzag.kind]

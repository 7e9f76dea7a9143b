"""Seeded small global constraints, in all their variants."""

from itertools import pairwise

from mpi_discsp.model.constraints.arg_extremum import ArgExtremum, Rank
from mpi_discsp.model.constraints.bin_packing import BinPacking
from mpi_discsp.model.constraints.cardinality import Cardinality
from mpi_discsp.model.constraints.channel import Channel, IndexChannel
from mpi_discsp.model.constraints.circuit import Circuit
from mpi_discsp.model.constraints.flexible_cumulative import FlexibleCumulative, Use
from mpi_discsp.model.constraints.flow import Flow
from mpi_discsp.model.constraints.knapsack import Knapsack
from mpi_discsp.model.constraints.n_values import NValues
from mpi_discsp.model.constraints.regular import Mdd, Regular
from mpi_discsp.model.constraints.timing import Timing
from mpi_discsp.model.constraints.value_precedence import ValuePrecedence
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.tree import COMPARISONS, Op, Var, magnitude

GLOBAL_KINDS = (
    *("cardinality", "n_values", "regular", "mdd", "channel", "index_channel", "circuit"),
    *("value_precedence", "bin_packing", "knapsack", "flow", "arg_extremum", "timing"),
)


class RandomGlobals:
    """It has a method for each kind."""

    def __init__(self, rng, builder, variables, random_number):
        self.rng, self.builder, self.variables = rng, builder, list(variables)
        self._random_number = random_number

    def term(self):
        """A term with an operator has few values, since brute force tries its hidden variable."""
        term = self._random_number(self.rng, self.variables, self.rng.random() < 0.1)
        is_small = magnitude(term, lambda x: self.builder.domain(x).magnitude) <= 12
        return term if is_small or isinstance(term, Var) else self.rng.randint(0, 2)

    def terms(self, least=1, most=4):
        """They are mostly different variables."""
        count = self.rng.randint(least, most)
        own = [*map(Var, self.rng.sample(self.variables, min(count, len(self.variables))))]
        own += [self.term() for _ in range(count - len(own))]
        return tuple(self.term() if self.rng.random() < 0.15 else x for x in own)

    def numbers(self, count, low=0, high=3):
        return tuple(self.rng.randint(low, high) for _ in range(count))

    def values(self):
        return tuple(self.rng.sample(range(-1, 4), self.rng.randint(0, 3)))

    def flag(self, chance=0.3):
        return self.rng.random() < chance

    def first(self):
        return self.rng.choice([0, 0, 0, 1, -1])

    def span(self):
        low = self.rng.randint(-1, 2)
        return low, low + self.rng.randint(0, 3)

    def condition(self):
        if self.flag(0.25):
            spans = tuple(self.span() for _ in range(self.rng.randint(1, 2)))
            return Condition(self.rng.choice([Op.EQ, Op.NE]), ranges=spans)
        operand = self.term() if self.flag() else self.rng.randint(0, 4)
        return Condition(self.rng.choice([*COMPARISONS]), operand)

    def cardinality(self):
        values = self.terms(1, 2) if self.flag(0.2) else self.values()
        counts = tuple(
            Condition(Op.EQ, ranges=(self.span(),))
            if self.flag(0.5)
            else Condition(Op.EQ, self.term())
            for _ in values
        )
        return Cardinality(self.terms(), values, counts, self.flag())

    def n_values(self):
        return NValues(self.terms(), self.condition(), self.values() if self.flag() else ())

    def regular(self):
        arcs = [self.numbers(3, 0, 2) for _ in range(self.rng.randint(0, 14))]
        return Regular.of_states(self.terms(), arcs, 0, self.numbers(2, 0, 2))

    def mdd(self):
        items = self.terms()
        layers = [["root"], *([(at, 0), (at, 1)] for at in range(1, len(items))), ["end"]]
        arcs = [
            (source, value, target)
            for before, after in pairwise(layers)
            for source in before
            for target in after
            for value in self.numbers(2, 0, 2)
        ]
        return Mdd.of_nodes(items, arcs)

    def channel(self):
        both, first = self.terms(2, 5), self.first()
        if self.flag():
            return Channel(both, both, first, first)
        return Channel(both[: len(both) // 2], both[len(both) // 2 :], first, self.first())

    def index_channel(self):
        index, *flags = self.terms(2, 4)
        return IndexChannel(tuple(flags), index, self.first())

    def circuit(self):
        size = Condition(Op.EQ, self.term()) if self.flag() else None
        return Circuit(self.terms(2, 4), self.first(), size)

    def value_precedence(self):
        return ValuePrecedence(self.terms(), self.values(), self.flag())

    def bin_packing(self):
        items = self.terms()
        sizes = self.numbers(len(items), -1, 3)
        if self.flag(0.4):
            return BinPacking(items, sizes, (self.condition(),), True)
        relation = self.rng.choice([Op.LE, Op.EQ, None])
        conditions = tuple(
            Condition(relation, self.term()) if relation else self.condition()
            for _ in range(self.rng.randint(1, 3))
        )
        return BinPacking(items, sizes, conditions, False, self.first())

    def knapsack(self):
        amounts = self.terms()
        weights, profits = (self.numbers(len(amounts), -1, 3) for _ in range(2))
        return Knapsack(amounts, weights, self.condition(), profits, self.condition())

    def flow(self):
        amounts, supply = self.terms(), self.rng.randint(0, 2)
        arcs = tuple(self.numbers(2, 0, 2) for _ in amounts)
        balances = supply, 0, self.term() if self.flag() else -supply
        if self.flag(0.5):
            return Flow(amounts, arcs, balances)
        return Flow(amounts, arcs, balances, self.numbers(len(arcs)), self.condition())

    def arg_extremum(self):
        condition = Condition(Op.EQ, self.term()) if self.flag(0.5) else self.condition()
        rank = self.rng.choice([*Rank])
        return ArgExtremum(self.terms(), self.flag(0.5), condition, rank, self.first())

    def timing(self):
        before, mode, after, after_mode = self.terms(4, 4)
        gaps = self.numbers(self.rng.randint(1, 3), -2, 3)
        return Timing(before, mode, gaps, after, after_mode if self.flag() else 0)

    def flexible_cumulative(self):
        """Half of them are machines, whose uses have fixed sizes."""
        rng, is_machine = self.rng, self.flag(0.5)
        amounts = [Var(x) for x in self.variables if self.builder.domain(x).low >= 0]

        def size(among, high):
            return rng.choice(among) if among and self.flag() else rng.randint(1, high)

        def use():
            start, selector, other = (Var(rng.choice(self.variables)) for _ in range(3))
            sizes = (rng.randint(1, 3), 1) if is_machine else (size([other], 3), size(amounts, 2))
            return Use(start, *sizes, *((selector, rng.randint(0, 2)) if self.flag(0.6) else ()))

        uses = [use() for _ in range(rng.randint(1, 5))]
        return FlexibleCumulative.of(uses, 1 if is_machine else size(amounts, 3))

"""A condition on the number of different values that the items take."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import Final

from mpi_discsp.model.constraints.base import Decomposition, DomainOf
from mpi_discsp.model.constraints.global_base import Global, Numbers, Terms, values_of
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.logic import all_of, any_of
from mpi_discsp.model.expressions.style import Style, written_call
from mpi_discsp.model.expressions.tree import Expr, Op, call

# Tests of values propagate far better than tests of pairs, so there may be so many more of them.
_VALUE_TESTS_PER_PAIR: Final = 16


@dataclass(frozen=True)
class NValues(Global):
    kind = 18
    kind_name = "n_values"
    items: Terms
    condition: Condition
    ignored: Numbers = ()  # These values do not count.

    def holds_for_numbers(self) -> bool:
        return self.condition.admits(len(set(self.items) - set(self.ignored)))

    def _value_tests(self, domain: DomainOf) -> int:
        return sum(len(values_of(item, domain)) for item in self.items)

    def _pair_tests(self) -> int:
        return len(self.items) * (len(self.items) // 2 + len(self.ignored))

    def _goes_by_value(self, domain: DomainOf) -> bool:
        return self._value_tests(domain) <= _VALUE_TESTS_PER_PAIR * self._pair_tests()

    def decomposed_size(self, domain: DomainOf) -> int:
        tests = self._value_tests(domain) if self._goes_by_value(domain) else self._pair_tests()
        return tests * self.condition.size

    def decompose_leaves(self, flat: Decomposition) -> None:
        flat.require(self.condition.on(self.count(flat.domain)))

    def count(self, domain: DomainOf) -> Expr:
        """It counts the values that are taken or, on wide domains, the items that are new."""
        return call(Op.ADD, *(self._taken(domain) if self._goes_by_value(domain) else self._new()))

    def _taken(self, domain: DomainOf) -> list[Expr]:
        tests: dict[int, list[Expr]] = defaultdict(list)
        for item in self.items:
            for value in values_of(item, domain):
                tests[value].append(call(Op.EQ, item, value))
        return [any_of(tests[value]) for value in sorted(tests.keys() - set(self.ignored))]

    def _new(self) -> list[Expr]:
        return [
            all_of([call(Op.NE, item, other) for other in (*self.ignored, *self.items[:place])])
            for place, item in enumerate(self.items)
        ]

    def spelling(self, style: Style) -> str:
        items = style.items(self.items, self.ignored)
        ignored = f"[{style.joined(map(items.value, self.ignored))}]" if self.ignored else None
        counted = written_call("n_values", items.text, ignoring=ignored)
        return f"{counted} {style.condition(self.condition)}"

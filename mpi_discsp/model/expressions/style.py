"""How the arguments of a global constraint are written, in the notation of the TOML format."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Final, NamedTuple

from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.tree import Expr, Op, Var
from mpi_discsp.model.expressions.wording import Vocabulary, sign_of, spell

MOST_SHOWN: Final = 6


class Items(NamedTuple):
    """A list of terms as text, and the way to write a value that they are compared with."""

    text: str
    value: Callable[[Expr], str]


class Style:
    """This one is for people, and cuts long lists short. The TOML writer has an exact one."""

    def __init__(self, words: Vocabulary) -> None:
        self.words = words

    def joined(self, texts: Iterable[str], separator: str = ", ") -> str:
        shown = list(islice(texts, MOST_SHOWN + 1))
        return separator.join([*shown[:MOST_SHOWN], "..."] if len(shown) > MOST_SHOWN else shown)

    def unreadable(self, text: str) -> str:
        """Pass on a description for which the notation has no form."""
        return text

    def term(self, term: Expr) -> str:
        return spell(term, self.words)

    def terms(self, terms: Iterable[Expr]) -> str:
        return f"[{self.joined(map(self.term, terms))}]"

    def items(self, terms: Sequence[Expr], values: Iterable[Expr]) -> Items:
        """Write terms that are only tested for being equal, to each other and to the values."""
        model = next((term for term in terms if isinstance(term, Var)), None)

        def value(term: Expr) -> str:
            if model is not None and isinstance(term, int):
                return self.words.value_text(model.index, term)
            return spell(term, self.words)

        return Items(f"[{self.joined(map(value, terms))}]", value)

    def operand(self, condition: Condition) -> str:
        """Write what a condition compares with, or the numbers that it lists."""
        match condition.ranges:
            case None:
                text = self.term(condition.operand)
                return text if isinstance(condition.operand, int | Var) else f"({text})"
            case [(low, high)]:
                return f"range({low}, {high + 1})"
        ranges = condition.ranges or ()
        return self.terms(number for low, high in ranges for number in range(low, high + 1))

    def condition(self, condition: Condition) -> str:
        """Write what follows a result, such as `<= 3`."""
        if condition.ranges is None:
            return f"{sign_of(condition.relation)} {self.operand(condition)}"
        return f"{'in' if condition.relation is Op.EQ else 'not in'} {self.operand(condition)}"


def written_call(name: str, *arguments: str, **options: object) -> str:
    """Write a call. Options that are None, 0, False or empty are left out."""
    given = (f"{key}={value}" for key, value in options.items() if value)
    return f"{name}({', '.join([*arguments, *given])})"

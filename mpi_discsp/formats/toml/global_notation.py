"""The functions of the notation that stand for a whole global constraint."""

from __future__ import annotations

import ast
from collections.abc import Callable, Mapping, Sequence
from typing import Final, NamedTuple

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.toml.syntax import as_written
from mpi_discsp.formats.toml.terms import RELATIONS, Literal, Sorts, Symbolic, Term
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import Constraint
from mpi_discsp.model.constraints.arg_extremum import ArgExtremum, Rank
from mpi_discsp.model.constraints.bin_packing import BinPacking
from mpi_discsp.model.constraints.cardinality import Cardinality
from mpi_discsp.model.constraints.channel import Channel, IndexChannel
from mpi_discsp.model.constraints.circuit import Circuit
from mpi_discsp.model.constraints.global_base import Numbers, Terms
from mpi_discsp.model.constraints.lex import Lex
from mpi_discsp.model.constraints.n_values import NValues
from mpi_discsp.model.constraints.regular import Mdd, Regular
from mpi_discsp.model.constraints.value_precedence import ValuePrecedence
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.tree import Expr, Op, Var

_MIRRORED: Final = {Op.LT: Op.GT, Op.LE: Op.GE, Op.GT: Op.LT, Op.GE: Op.LE}


class Signature(NamedTuple):
    example: str
    required: int  # So many arguments must be given, and the others follow or go by name.
    optional: tuple[str, ...] = ()
    is_compared: bool = False


SIGNATURES: Final[Mapping[str, Signature]] = {
    "cardinality": Signature("cardinality([a, b, c], {1: 2, 2: range(0, 2)})", 2, ("closed",)),
    "n_values": Signature("n_values([a, b, c]) <= 2", 1, ("ignoring",), is_compared=True),
    "regular": Signature(
        "regular([a, b], [('on', 1, 'off'), ('off', 0, 'on')], start='on', final=['on'])",
        2,
        ("start", "final"),
    ),
    "mdd": Signature("mdd([a, b], [('root', 1, 'n'), ('n', 0, 'end')])", 2),
    "lex": Signature("lex([a, b] <= [c, d])", 1),
    "lex_matrix": Signature("lex_matrix([a, b] <= [c, d])", 1),
    "channel": Signature("channel([a, b], [c, d])", 1, ("inverse", "first")),
    "circuit": Signature("circuit([a, b, c])", 1, ("first", "size")),
    "value_precedence": Signature("value_precedence([a, b, c], [1, 2])", 2, ("covered",)),
    "bin_loads": Signature("bin_loads([a, b], [4, 7]) <= 10", 2, ("first",), is_compared=True),
    "arg_max": Signature("arg_max([a, b, c]) == i", 1, ("rank", "first"), is_compared=True),
    "arg_min": Signature("arg_min([a, b, c]) == i", 1, ("rank", "first"), is_compared=True),
}


def misuse(name: str, fault: str) -> InputError:
    return InputError(f"{name} {fault}", f"Write a constraint such as {SIGNATURES[name].example}")


class _Comparison(NamedTuple):
    operator: ast.cmpop
    other: ast.expr
    is_mirrored: bool


def global_constraint(
    tree: ast.expr, builder: ProblemBuilder, term: Callable[[ast.expr], Term]
) -> Constraint | None:
    """Return the global constraint that a whole expression is, if it is one."""
    sides: list[tuple[ast.expr, _Comparison | None]] = [(tree, None)]
    if isinstance(tree, ast.Compare) and len(tree.ops) == 1:
        left, operator, right = tree.left, tree.ops[0], tree.comparators[0]
        sides = [
            (left, _Comparison(operator, right, False)),
            (right, _Comparison(operator, left, True)),
        ]
    for side, comparison in sides:
        match side:
            case ast.Call(ast.Name(name)) if name in SIGNATURES:
                return _Call(name, side, comparison, builder, term).constraint()
    return None


class _Call:
    def __init__(
        self,
        name: str,
        node: ast.Call,
        comparison: _Comparison | None,
        builder: ProblemBuilder,
        term: Callable[[ast.expr], Term],
    ) -> None:
        self._name, self._comparison, self._builder, self._term = name, comparison, builder, term
        self._sorts, self._is_symbolic = Sorts(builder), False
        _, required, optional, is_compared = SIGNATURES[name]
        if is_compared != (comparison is not None):
            raise misuse(name, "must be compared" if is_compared else "cannot be compared")
        if not required <= len(node.args) <= required + len(optional):
            raise misuse(name, "has the wrong number of arguments")
        self._given = node.args
        self._options = dict(zip(optional, node.args[required:], strict=False))
        for keyword in node.keywords:
            if keyword.arg not in optional or keyword.arg in self._options:
                remedy = suggestion(keyword.arg or "", optional, "Leave it out")
                raise InputError(f"{name} has no further option {keyword.arg!r}", remedy)
            self._options[keyword.arg] = keyword.value

    def constraint(self) -> Constraint:
        makers: Mapping[str, Callable[[], Constraint]] = {
            "cardinality": self._cardinality,
            "n_values": self._n_values,
            "regular": self._regular,
            "mdd": lambda: Mdd.of_nodes(self._items(), self._transitions()),
            "lex": self._lex,
            "lex_matrix": self._lex,
            "channel": self._channel,
            "circuit": self._circuit,
            "value_precedence": self._value_precedence,
            "bin_loads": self._bin_packing,
            "arg_max": self._arg_extremum,
            "arg_min": self._arg_extremum,
        }
        return makers[self._name]()

    def _list(self, node: ast.expr) -> Sequence[ast.expr]:
        if not isinstance(node, ast.List | ast.Tuple):
            raise misuse(self._name, f"needs a list in place of {as_written(node)}")
        return node.elts

    def _number(self, node: ast.expr) -> Expr:
        return self._sorts.number(self._term(node))

    def _numbers(self, node: ast.expr) -> Terms:
        return tuple(map(self._number, self._list(node)))

    def _constant(self, term: Expr, node: ast.expr) -> int:
        if not isinstance(term, int):
            raise misuse(self._name, f"needs a constant in place of {as_written(node)}")
        return term

    def _integer(self, node: ast.expr) -> int:
        return self._constant(self._number(node), node)

    def _option(self, key: str) -> int:
        return self._integer(self._options[key]) if key in self._options else 0

    def _items(self) -> Terms:
        """Read the first list. If it has a symbolic variable, all later values are symbols."""
        nodes = self._list(self._given[0])
        self._is_symbolic = any(isinstance(self._term(node), Symbolic) for node in nodes)
        return tuple(map(self._value, nodes))

    def _value(self, node: ast.expr) -> Expr:
        if not self._is_symbolic:
            return self._number(node)
        match self._term(node):
            case Symbolic(index):
                return Var(index)
            case Literal(label) | (int() as label):
                known = len(self._builder.symbols)
                if (code := self._builder.symbol(label)) < known:
                    return code
                labels = [str(symbol) for symbol in self._builder.symbols[:known]]
                remedy = suggestion(str(label), labels, "Give one of the variables' values")
                raise InputError(f"{label!r} is in no domain", remedy)
        raise InputError(f"{as_written(node)} is a number among symbols", "Give only one sort")

    def _values(self, node: ast.expr) -> Numbers:
        return tuple(self._constant(self._value(item), item) for item in self._list(node))

    def _membership(self, relation: Op, node: ast.expr) -> Condition:
        match node:
            case ast.Call(ast.Name("range"), [_] | [_, _] as bounds, []):
                low, stop = [0, *map(self._integer, bounds)][-2:]
                return Condition(relation, ranges=((low, stop - 1),))
        numbers = map(self._integer, self._list(node))
        return Condition(relation, ranges=tuple((number, number) for number in numbers))

    def _condition(self, other: ast.expr | None = None) -> Condition:
        assert self._comparison
        operator, other = self._comparison.operator, other or self._comparison.other
        if isinstance(operator, ast.In | ast.NotIn) and not self._comparison.is_mirrored:
            return self._membership(Op.EQ if isinstance(operator, ast.In) else Op.NE, other)
        if (relation := RELATIONS.get(type(operator))) is None:
            raise misuse(self._name, "cannot be compared in this way")
        relation = _MIRRORED.get(relation, relation) if self._comparison.is_mirrored else relation
        return Condition(relation, self._number(other))

    def _cardinality(self) -> Constraint:
        items, counts = self._items(), self._given[1]
        keys = [key for key in counts.keys if key] if isinstance(counts, ast.Dict) else []
        if not isinstance(counts, ast.Dict) or len(keys) < len(counts.keys):
            raise misuse(self._name, "needs a count for each value, in braces")
        values, conditions = tuple(map(self._value, keys)), tuple(map(self._count, counts.values))
        return Cardinality(items, values, conditions, bool(self._option("closed")))

    def _count(self, node: ast.expr) -> Condition:
        match node:
            case ast.Call(ast.Name("range")):
                return self._membership(Op.EQ, node)
        return Condition(Op.EQ, self._number(node))

    def _n_values(self) -> Constraint:
        items = self._items()
        ignored = self._values(self._options["ignoring"]) if "ignoring" in self._options else ()
        return NValues(items, self._condition(), ignored)

    def _state(self, node: ast.expr) -> object:
        if not isinstance(node, ast.Constant):
            fault = f"needs a number or quoted text for the state {as_written(node)}"
            raise misuse(self._name, fault)
        return node.value

    def _transitions(self) -> list[tuple[object, int, object]]:
        arcs = []
        for node in self._list(self._given[1]):
            if len(arc := self._list(node)) != 3:
                raise misuse(self._name, f"needs (from, value, to) in place of {as_written(node)}")
            value = self._constant(self._value(arc[1]), arc[1])
            arcs.append((self._state(arc[0]), value, self._state(arc[2])))
        return arcs

    def _regular(self) -> Constraint:
        if len(self._options) < 2:
            raise misuse(self._name, "needs its start and its final states")
        items, final = self._items(), self._options["final"]
        nodes = [final] if isinstance(final, ast.Constant) else self._list(final)
        finals = [*map(self._state, nodes)]
        start, arcs = self._state(self._options["start"]), self._transitions()
        known = {state for arc in arcs for state in arc[::2]}
        for state in (start, *finals):
            if isinstance(state, str) and state not in known:
                remedy = suggestion(state, map(str, known), "Give it one")
                raise InputError(f"the state {state!r} is in no transition", remedy)
        return Regular.of_states(items, arcs, start, finals)

    def _lex(self) -> Constraint:
        match self._given[0]:
            case ast.Compare(left, operators, others) if len(set(map(type, operators))) == 1:
                if (order := RELATIONS.get(type(operators[0]))) in _MIRRORED:
                    rows = tuple(map(self._numbers, (left, *others)))
                    return Lex(rows, order, self._name == "lex_matrix")
        raise misuse(self._name, "needs lists with one of < <= > >= between them")

    def _channel(self) -> Constraint:
        items, first = self._numbers(self._given[0]), self._options.get("first")
        inverse = self._options.get("inverse", self._given[0])
        if not isinstance(inverse, ast.List | ast.Tuple):
            return IndexChannel(items, self._number(inverse), self._option("first"))
        firsts = [self._option("first")] * 2 if not isinstance(first, ast.List) else first.elts
        if len(firsts) != 2:
            raise misuse(self._name, "needs one first index, or a list of two")
        numbers = (first if isinstance(first, int) else self._integer(first) for first in firsts)
        return Channel(items, self._numbers(inverse), *numbers)

    def _circuit(self) -> Constraint:
        size = self._options.get("size")
        condition = None if size is None else Condition(Op.EQ, self._number(size))
        return Circuit(self._numbers(self._given[0]), self._option("first"), condition)

    def _value_precedence(self) -> Constraint:
        items = self._items()
        return ValuePrecedence(items, self._values(self._given[1]), bool(self._option("covered")))

    def _bin_packing(self) -> Constraint:
        assert self._comparison
        items, sizes = self._numbers(self._given[0]), map(self._integer, self._list(self._given[1]))
        operator, other, _ = self._comparison
        if isinstance(other, ast.List | ast.Tuple) and type(operator) in RELATIONS:
            conditions = tuple(map(self._condition, other.elts))
            return BinPacking(items, tuple(sizes), conditions, False, self._option("first"))
        return BinPacking(items, tuple(sizes), (self._condition(),), True)

    def _arg_extremum(self) -> Constraint:
        match self._options.get("rank", ast.Constant("first")):
            case ast.Constant("any" | "first" | "last" as word):
                rank = Rank[str(word).upper()]
            case node:
                raise InputError(f"{as_written(node)} is no rank", "Give 'first', 'last' or 'any'")
        items, is_maximum = self._numbers(self._given[0]), self._name == "arg_max"
        return ArgExtremum(items, is_maximum, self._condition(), rank, self._option("first"))

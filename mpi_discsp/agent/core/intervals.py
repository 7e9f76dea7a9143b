# cython: language_level=3
"""Evaluates an encoded expression over ranges of values. Over single values it is exact."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.arrays import Ints, Longs, Vec
from mpi_discsp.agent.core.codes import (
    ABS,
    ADD,
    AND,
    CHOICE,
    CONSTANT,
    DIV,
    EQ,
    FLOOR_DIV,
    FLOOR_MOD,
    GE,
    GT,
    LE,
    LT,
    MAX,
    MIN,
    MOD,
    MUL,
    NE,
    NEG,
    NOT,
    POW,
    SUB,
    SURELY_FALSE,
    SURELY_TRUE,
    UNKNOWN,
    VARIABLE,
)
from mpi_discsp.agent.core.network import Network

# These say whether a node has a value, which a division by zero or a negative power has not.
DEFINED: Final = 0
DOUBTFUL: Final = 1  # It may have none for some values in the ranges.
UNDEFINED: Final = 2

NODE_HEADER: Final = 2  # A node starts with its operator, and its length or a leaf's content.


def _truth_of(holds: bool, fails: bool) -> int:
    if holds:
        return SURELY_TRUE
    return SURELY_FALSE if fails else UNKNOWN


def _negated(truth: int) -> int:
    return _truth_of(truth == SURELY_FALSE, truth == SURELY_TRUE)


def _quotient(a: int, b: int, floored: bool) -> int:
    if floored or (a < 0) == (b < 0):
        return a // b
    return -(-a // b)


def _power(base: int, exponent: int) -> int:
    if -1 <= base <= 1 and exponent > 2:
        exponent = 2 - exponent % 2
    result = 1
    for _ in range(exponent):
        result *= base
    return result


class Intervals:
    """Call `prepare`, assume a range for each place in the scope, and then ask for a node's truth.

    A node is given by its offset in the network's parameters, where `model/expressions/tree.py` has
    laid it out in prefix form.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        self._words: Longs = self._network.parameters
        self._lows = Vec()
        self._highs = Vec()
        self.low = 0  # These three describe the node that was evaluated last.
        self.high = 0
        self._doubt = DEFINED

    def prepare(self, c: int) -> int:
        """Make room for a constraint's scope, and return its root."""
        self._lows.grow_to(self._network.arity(c), 0)
        self._highs.grow_to(self._network.arity(c), 0)
        return self._network.row_start[self._network.row[c]]

    def assume(self, place: int, low: int, high: int) -> None:
        assert low <= high
        self._lows.set(place, low)
        self._highs.set(place, high)

    def assume_values(self, c: int, node: int, values: Ints) -> None:
        """Assume a single value for each variable that a node of a constraint mentions."""
        for step in range((self.after(node) - node) // NODE_HEADER):
            if self.op(node + step * NODE_HEADER) == VARIABLE:
                place = self.leaf(node + step * NODE_HEADER)
                value = values[self._network.variable(c, place)]
                self.assume(place, value, value)

    def op(self, node: int) -> int:
        return self._words[node]

    def is_leaf(self, node: int) -> bool:
        return self.op(node) <= VARIABLE

    def is_truth_value(self, node: int) -> bool:
        return self.op(node) >= LT

    def is_comparison(self, node: int) -> bool:
        return LT <= self.op(node) <= NE

    def is_connective(self, node: int) -> bool:
        return self.op(node) >= NOT

    def leaf(self, node: int) -> int:
        """Return a constant's value, or a variable's place in the scope."""
        assert self.is_leaf(node)
        return self._words[node + 1]

    def first_child(self, node: int) -> int:
        return node + NODE_HEADER

    def after(self, node: int) -> int:
        """Return where a node ends, which is where its next sibling starts."""
        return node + (NODE_HEADER if self.is_leaf(node) else self._words[node + 1])

    def places_in(self, node: int) -> list[int]:
        """Return the places of the variables that a node mentions, in ascending order."""
        places = set()
        for step in range((self.after(node) - node) // NODE_HEADER):
            if self.op(node + step * NODE_HEADER) == VARIABLE:
                places.add(self.leaf(node + step * NODE_HEADER))
        return sorted(places)

    def is_total(self, node: int, stop: int) -> bool:
        """Say whether the siblings from a node up to an offset all have a value everywhere."""
        while node < stop:
            if DIV <= self.op(node) <= POW:
                return False
            node = self.after(node) if self.is_truth_value(node) else node + NODE_HEADER
        return True

    def only_unknown_factor(self, node: int) -> int:
        """Return the one operand of a product that is no constant, or -1 if there is not one."""
        unknown = -1
        child = self.first_child(node)
        while child < self.after(node):
            if self.op(child) != CONSTANT:
                if unknown >= 0:
                    return -1
                unknown = child
            child = self.after(child)
        return unknown

    def constant_factor(self, node: int) -> int:
        """Return the product of those operands of a node that are constants."""
        factor = 1
        child = self.first_child(node)
        while child < self.after(node):
            if self.op(child) == CONSTANT:
                factor *= self.leaf(child)
            child = self.after(child)
        return factor

    def truth(self, node: int) -> int:
        self.evaluate(node)
        if self._doubt == UNDEFINED or self.low == 0 == self.high:
            return SURELY_FALSE
        excludes_zero = self.low > 0 or self.high < 0
        return SURELY_TRUE if self._doubt == DEFINED and excludes_zero else UNKNOWN

    def evaluate(self, node: int) -> None:
        """Set `low` and `high`. They mean nothing where the node has no value."""
        op = self.op(node)
        if op == CONSTANT:
            self._yield(self.leaf(node), self.leaf(node), DEFINED)
        elif op == VARIABLE:
            self._yield(self._lows.at(self.leaf(node)), self._highs.at(self.leaf(node)), DEFINED)
        elif self.is_truth_value(node):
            truth = self._connective(node) if self.is_connective(node) else self._comparison(node)
            self._yield(truth == SURELY_TRUE, truth != SURELY_FALSE, DEFINED)
        elif op == CHOICE:
            self._choice(self.first_child(node))
        elif self.first_child(node) == self.after(node):  # It is an empty sum or product.
            self._yield(op == MUL, op == MUL, DEFINED)
        else:
            self._fold(op, self.first_child(node), self.after(node))

    def _yield(self, low: int, high: int, doubt: int) -> None:
        self.low = low
        self.high = high
        self._doubt = doubt

    def _connective(self, node: int) -> int:
        """A NOT is evaluated as an OR of its one child, and then negated."""
        decisive = SURELY_FALSE if self.op(node) == AND else SURELY_TRUE
        neutral = _negated(decisive)
        result = neutral
        child = self.first_child(node)
        while child < self.after(node) and result != decisive:
            truth = self.truth(child)
            if truth != neutral:
                result = truth
            child = self.after(child)
        return _negated(result) if self.op(node) == NOT else result

    def _comparison(self, node: int) -> int:
        op = self.op(node)
        self._fold(SUB, self.first_child(node), self.after(node))
        low = -self.high if op == GT or op == GE else self.low
        high = -self.low if op == GT or op == GE else self.high
        if op == EQ or op == NE:
            equal = _truth_of(low == 0 == high, low > 0 or high < 0)
            truth = equal if op == EQ else _negated(equal)
        else:
            most = 0 if op == LE or op == GE else -1
            truth = _truth_of(high <= most, low > most)
        if self._doubt == UNDEFINED or truth == SURELY_FALSE:
            return SURELY_FALSE
        return truth if self._doubt == DEFINED else UNKNOWN

    def _choice(self, condition: int) -> None:
        truth = self.truth(condition)
        then = self.after(condition)
        self.evaluate(self.after(then) if truth == SURELY_FALSE else then)
        if truth == UNKNOWN:
            low = self.low
            high = self.high
            doubt = self._doubt
            self.evaluate(self.after(then))
            doubt = doubt if doubt == self._doubt else DOUBTFUL
            self._yield(min(low, self.low), max(high, self.high), doubt)

    def _fold(self, op: int, child: int, stop: int) -> None:
        self.evaluate(child)
        if op == NEG:
            self._yield(-self.high, -self.low, self._doubt)
        elif op == ABS:
            self._yield(max(self.low, -self.high, 0), max(-self.low, self.high), self._doubt)
        child = self.after(child)
        while child < stop:
            low = self.low
            high = self.high
            doubt = self._doubt
            self.evaluate(child)
            self._doubt = max(doubt, self._doubt)
            self._combine(op, low, high, self.low, self.high)
            child = self.after(child)

    def _combine(self, op: int, a: int, b: int, c: int, d: int) -> None:
        """Apply an operator to the ranges from a to b and from c to d."""
        if op == ADD:
            self._yield(a + c, b + d, self._doubt)
        elif op == SUB:
            self._yield(a - d, b - c, self._doubt)
        elif op == MUL:
            self._span(a * c, a * d, b * c, b * d)
        elif op == MIN:
            self._yield(min(a, c), min(b, d), self._doubt)
        elif op == MAX:
            self._yield(max(a, c), max(b, d), self._doubt)
        elif op == POW:
            self._raise(a, b, c, d)
        elif c == 0 == d:
            self._yield(0, 0, UNDEFINED)
        elif c <= 0 <= d:
            most = max(-a, b) if op == DIV or op == FLOOR_DIV else max(-c, d)
            self._yield(-most, most, max(self._doubt, DOUBTFUL))
        else:
            self._divide(op, a, b, c, d)

    def _span(self, p: int, q: int, r: int, s: int) -> None:
        self._yield(min(p, q, r, s), max(p, q, r, s), self._doubt)

    def _divide(self, op: int, a: int, b: int, c: int, d: int) -> None:
        floored = op == FLOOR_DIV or op == FLOOR_MOD
        self._span(
            _quotient(a, c, floored),
            _quotient(a, d, floored),
            _quotient(b, c, floored),
            _quotient(b, d, floored),
        )
        if op == DIV or op == FLOOR_DIV:
            return
        if c == d and self.low == self.high:
            self._yield(a - c * self.low, b - c * self.low, self._doubt)
        elif op == MOD:
            most = max(-c, d) - 1
            self._yield(min(0, max(a, -most)), max(0, min(b, most)), self._doubt)
        else:
            self._yield(min(0, c + 1), max(0, d - 1), self._doubt)

    def _raise(self, a: int, b: int, c: int, d: int) -> None:
        if d < 0:
            self._yield(0, 0, UNDEFINED)
        elif c == d and (a == b or a >= 0 or c % 2 == 1):
            self._yield(_power(a, c), _power(b, c), self._doubt)
        else:
            most = _power(max(-a, b, 1), d)
            doubt = max(self._doubt, DOUBTFUL) if c < 0 else self._doubt
            self._yield(0 if a >= 0 or c == d else -most, most, doubt)

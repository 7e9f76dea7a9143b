# cython: language_level=3
"""Evaluates an encoded expression over ranges of values. Over single values it is exact."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.arena import Longs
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
    VARIABLE,
)  # fmt: skip
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.core.network import Network

DEFINED: Final = 0
DOUBTFUL: Final = 1  # some values in the ranges may divide by zero
UNDEFINED: Final = 2  # all do


def _quotient(a: int, b: int, floored: bool) -> int:
    if floored or (a < 0) == (b < 0):
        return a // b
    return -(-a // b)


def _power(base: int, exponent: int) -> int:
    if -1 <= base <= 1 and exponent > 2:
        exponent = 2 - (exponent & 1)
    result = 1
    for _ in range(exponent):
        result *= base
    return result


class Intervals:
    """Set a range for each place in the scope, then ask for a node's truth.

    Nodes are given by their place in the network's parameters.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        self._words: Longs = self._network.parameters
        self.lows = Vec()
        self.highs = Vec()
        self.low = 0  # the last result
        self.high = 0
        self._doubt = DEFINED

    def widen(self, arity: int) -> None:
        if self.lows.size < arity:
            self.lows.fill(arity, 0)
            self.highs.fill(arity, 0)

    def assume(self, place: int, low: int, high: int) -> None:
        self.lows.data[place] = low
        self.highs.data[place] = high

    def after(self, node: int) -> int:
        """Where a node ends, and its next sibling starts."""
        return node + (2 if self._words[node] <= VARIABLE else self._words[node + 1])

    def truth(self, node: int) -> int:
        """1 if surely true, 0 if surely false, and -1 if the ranges leave it open."""
        self._evaluate(node)
        if self._doubt == UNDEFINED or self.low == 0 == self.high:
            return 0
        return 1 if self._doubt == DEFINED and (self.low > 0 or self.high < 0) else -1

    def _evaluate(self, node: int) -> None:
        op = self._words[node]
        word = self._words[node + 1]
        if op == CONSTANT:
            self._yield(word, word, DEFINED)
        elif op == VARIABLE:
            self._yield(self.lows.data[word], self.highs.data[word], DEFINED)
        elif op >= LT:
            truth = self._connective(node) if op >= NOT else self._comparison(node)
            self._yield(max(truth, 0), abs(truth), DEFINED)
        elif op == CHOICE:
            self._choice(node + 2)
        elif word == 2:  # an empty sum or product
            self._yield(op == MUL, op == MUL, DEFINED)
        else:
            self._fold(op, node + 2, node + word)

    def _yield(self, low: int, high: int, doubt: int) -> None:
        self.low = low
        self.high = high
        self._doubt = doubt

    def _connective(self, node: int) -> int:
        op = self._words[node]
        decisive = 0 if op == AND else 1
        result = 1 - decisive
        child = node + 2
        while child < node + self._words[node + 1] and result != decisive:
            truth = self.truth(child)
            if truth != 1 - decisive:
                result = truth
            child = self.after(child)
        return 1 - result if op == NOT and result >= 0 else result

    def _comparison(self, node: int) -> int:
        op = self._words[node]
        self._fold(SUB, node + 2, node + self._words[node + 1])
        low = -self.high if op == GT or op == GE else self.low
        high = -self.low if op == GT or op == GE else self.high
        if op == EQ or op == NE:
            truth = 0 if low > 0 or high < 0 else 1 if low == high else -1
            if op == NE and truth >= 0:
                truth = 1 - truth
        else:
            most = 0 if op == LE or op == GE else -1
            truth = 1 if high <= most else 0 if low > most else -1
        if self._doubt == UNDEFINED or truth == 0:
            return 0
        return truth if self._doubt == DEFINED else -1

    def _choice(self, condition: int) -> None:
        truth = self.truth(condition)
        then = self.after(condition)
        self._evaluate(self.after(then) if truth == 0 else then)
        if truth < 0:
            low = self.low
            high = self.high
            doubt = self._doubt
            self._evaluate(self.after(then))
            doubt = doubt if doubt == self._doubt else DOUBTFUL
            self._yield(min(low, self.low), max(high, self.high), doubt)

    def _fold(self, op: int, child: int, stop: int) -> None:
        self._evaluate(child)
        if op == NEG:
            self._yield(-self.high, -self.low, self._doubt)
        elif op == ABS:
            self._yield(max(self.low, -self.high, 0), max(-self.low, self.high), self._doubt)
        child = self.after(child)
        while child < stop:
            low = self.low
            high = self.high
            doubt = self._doubt
            self._evaluate(child)
            self._doubt = max(doubt, self._doubt)
            self._combine(op, low, high, self.low, self.high)
            child = self.after(child)

    def _combine(self, op: int, a: int, b: int, c: int, d: int) -> None:
        """[a, b] op [c, d]"""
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
        elif c == d and (a == b or a >= 0 or c & 1):
            self._yield(_power(a, c), _power(b, c), self._doubt)
        else:
            most = _power(max(-a, b, 1), d)
            doubt = max(self._doubt, DOUBTFUL) if c < 0 else self._doubt
            self._yield(0 if a >= 0 or c == d else -most, most, doubt)

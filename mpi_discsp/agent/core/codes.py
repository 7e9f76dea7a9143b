"""Constants that several compiled modules share, as plain integers."""

from typing import Final

from mpi_discsp.model import constraints
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.expressions.tree import Op

WORD: Final = 2**32  # two small numbers are packed as high * WORD + low
LOW: Final = WORD - 1
FAR: Final = 2**31 - 1  # beyond every value, and every difference of two
ANY: Final = constraints.ANY

(
    NOT_EQUAL,
    DIFFERENCE,
    DISJUNCTION,
    TABLE,
    LINEAR,
    CLAUSE,
    ALL_DIFFERENT,
    CUMULATIVE,
    _,
    EXPRESSION,
) = map(int, Kind)
(
    CONSTANT, VARIABLE, NEG, ABS, ADD, SUB, MUL, DIV, MOD, FLOOR_DIV, FLOOR_MOD, POW,
    MIN, MAX, CHOICE, LT, LE, GT, GE, EQ, NE, NOT, AND, OR,
) = map(int, Op)  # fmt: skip

"""Constants that several compiled modules share, as plain integers rather than enums."""

from typing import Final

from mpi_discsp.model.constraints import Kind, table
from mpi_discsp.model.expressions.tree import Op

INFINITY: Final = 2**31 - 1  # It lies beyond every value, and beyond every difference of two.
UNASSIGNED: Final = 2**31 - 1  # A partial assignment holds this where a variable has no value.
ANY: Final = table.ANY

NOT_EQUAL: Final = int(Kind.NOT_EQUAL)
DIFFERENCE: Final = int(Kind.DIFFERENCE)
DISJUNCTION: Final = int(Kind.DISJUNCTION)
TABLE: Final = int(Kind.TABLE)
LINEAR: Final = int(Kind.LINEAR)

(
    CONSTANT, VARIABLE, NEG, ABS, ADD, SUB, MUL, DIV, MOD, FLOOR_DIV, FLOOR_MOD, POW,
    MIN, MAX, CHOICE, LT, LE, GT, GE, EQ, NE, NOT, AND, OR,
) = map(int, Op)  # fmt: skip

# These are the truths of an expression over ranges.
SURELY_FALSE: Final = 0
SURELY_TRUE: Final = 1
UNKNOWN: Final = -1

# First fit runs in one of these stages.
BUILD, COMPACT = range(2)

# Counts are kept apart by these phases.
IN_BREAKOUT, IN_SEARCH, IN_EXPLAIN = range(3)
WORD_BYTES: Final = 8

# These say how a breakout or a search stands. One that is SPENT has given up without a verdict.
RUNNING, SOLVED, REFUTED, SPENT = range(4)
EXHAUSTED: Final = 4  # A search that optimises has found that nothing is better.

ENDLESS: Final = 2**60  # A budget of this size is never used up.
NO_DRAW: Final = -1  # In place of a random draw, this asks for the first of equally good values.

# These say what a hub may keep of an entry or a conflict that an errand has brought.
NO_LESSON: Final = 0  # It has the constraint itself, or there is none.
REASON: Final = 1
FAILED_ARC: Final = 2

NO_PLACE: Final = -1  # No variable of a scope is meant.

# A flexible resource's parameters are leaves: its capacity, and then these fields of each use.
CAPACITY: Final = 0
START, DURATION, DEMAND, SELECTOR, MODE = range(5)
FIELDS: Final = 5

MAX_EXCESS: Final = 1000  # No more overload is counted at one time, so costs stay within 64 bits.
MAX_OVERLOAD_TASKS: Final = 2000  # A resource's overload check takes quadratic time.

"""The sizes and magnitudes that the compiled kernels can hold."""

from typing import Final

MAX_VALUE: Final = 10**9  # It bounds the magnitude of a flat value, a gap, duration or demand.
MAX_SOURCE_VALUE: Final = 10**18  # It bounds the magnitude of a value as the user gives it.
MAX_SPAN: Final = 2 * MAX_VALUE  # It bounds the distance between two values of one domain.
MAX_INTERMEDIATE: Final = 10**18  # It bounds every partial result of a sum or an expression.
MAX_VARIABLES: Final = 5 * 10**7
MAX_CONSTRAINTS: Final = 2 * 10**8
MAX_DECOMPOSED: Final = 10**7  # It bounds the tests that the pieces of one constraint make.
MAX_AGENTS: Final = 10**6
MAX_EXPRESSION_DEPTH: Final = 200
NO_VALUE: Final = MAX_SOURCE_VALUE + 1  # It is in no domain.

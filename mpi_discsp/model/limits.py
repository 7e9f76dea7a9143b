"""The sizes and magnitudes that the compiled kernels can hold."""

from typing import Final

MAX_VALUE: Final = 10**9  # It bounds the magnitude of a value, gap, duration or demand.
MAX_INTERMEDIATE: Final = 10**18  # It bounds every partial result of a sum or an expression.
MAX_DOMAIN_SIZE: Final = 10**7
MAX_VARIABLES: Final = 5 * 10**7
MAX_CONSTRAINTS: Final = 2 * 10**8
MAX_AGENTS: Final = 10**6
MAX_EXPRESSION_DEPTH: Final = 200

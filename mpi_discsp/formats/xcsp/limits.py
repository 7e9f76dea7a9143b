"""How far a small XCSP file may unfold. Each limit is checked before the work is done."""

from typing import Final

MAX_ELEMENT_DEPTH: Final = 100
MAX_ENTITY_TEXT: Final = 10**7  # It bounds the characters that all uses of entities stand for.
MAX_CALL_DEPTH: Final = 2000  # It applies before a chain such as add(a,add(b,...)) is flattened.
MAX_EXPRESSION_SIZE: Final = 5 * 10**6  # It counts operators and operands.
MAX_ARRAY_CELLS: Final = 5 * 10**6  # It bounds all arrays together.
MAX_DIMENSIONS: Final = 32
MAX_UNFOLDED: Final = 5 * 10**7  # It bounds list items and expression nodes, beyond ten a byte.
MAX_TRIED: Final = 10**5  # So many combinations are tried to find the costs of one function.

"""The fields of a summary of the global state. Summaries merge into their maximum, field by field.

Merging is then idempotent, so flooding may deliver one agent's part any number of times.
"""

from typing import Final

MOVING: Final = 0  # It is 1 if a variable can improve.
RAISED: Final = 1  # It is 1 if an agent has raised weights in a quasi-local minimum.
HEAVIEST: Final = 2  # This is the pair of a weight and its owner, the paper's (mw, mwref).
HEAVIEST_NEXT: Final = 3  # This is the same once the violated constraints have gained weight.
RAISES: Final = 4  # This is one agent's sum(w - 1) / |C| of Equation 1, times RAISES_SCALE.
SIZE: Final = 5  # This is the number of edges in one agent's network.
EFFORT: Final = 6  # This is the effort that one agent's breakout has taken.
VIOLATIONS: Final = 7  # This is the first of the tallies. An agent counts in that of its seat.
TALLIES: Final = 8
SUMMARY_WORDS: Final = VIOLATIONS + TALLIES

RAISES_SCALE: Final = 1024

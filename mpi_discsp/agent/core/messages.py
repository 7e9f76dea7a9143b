"""The layout of every message between agents: 64-bit integers, a header and then a payload."""

from typing import Final

# The header. LENGTH counts the header too. TURN is the round of a breakout message, and the token
# of a search message. NCCC is the sender's count of non-concurrent constraint checks.
LENGTH, RECEIVER, SENDER, TAG, TURN, NCCC, HEADER = range(7)

# Breakout. A slot numbers the sender's variables that the receiver sees. A rider is a summary under
# piggybacked detection, and nothing otherwise.
VALUES: Final = 0  # rider, whether the sender is in a quasi-local minimum, (slot, value)...
PROPOSALS: Final = 1  # rider, whether the sender can improve, (slot, gain)...
STATE: Final = 2  # summary
BRANCH: Final = 3  # the smallest agent heard of, the sender's parent on the way to it

# Search. The payload starts with the trial and the token's budget: steps, messages. The rest
# is stated in `search/chronological.py` and `learning/wire.py`.
TOKEN: Final = 4

# Between the phases; see `controller.py`. Each payload starts with the trial.
SCOUT: Final = 5  # asks where tokens could start
STARTS: Final = 6  # (weight, count, so many public variables in it, count, so many near it)...
BEGIN: Final = 7  # steps, messages, which of the receiver's starts
REPORT: Final = 8  # steps, messages, result, (agent, ticket)...
RETURN: Final = 9  # steps, messages: breakout goes on
VERDICT: Final = 10  # steps, messages, result, the receiver's tickets...
EXPLAIN: Final = 11  # after a refutation; stated in `explain/wire.py`

ENDLESS: Final = 2**60  # a budget or a budget that is never used up

# The fields of a summary of the global state. Two summaries merge into their maximum, field by
# field.
MOVING: Final = 0  # 1 if a variable can improve
RAISED: Final = 1  # 1 if an agent has raised weights in a quasi-local minimum
HEAVIEST: Final = 2  # weight * WORD + agent
HEAVIEST_NEXT: Final = 3  # the same, once the violated constraints have gained weight
RAISES: Final = 4  # sum(w - 1) / |C| of Equation 1 for one agent, in 1024ths
SIZE: Final = 5  # the edges of one agent's network
EFFORT: Final = 6  # the steps that one agent's breakout has taken
VIOLATIONS: Final = 7  # the first of TALLIES fields; an agent counts in that of its seat
TALLIES: Final = 8
SUMMARY: Final = VIOLATIONS + TALLIES

# How a breakout or a search ends.
RUNNING, SOLVED, REFUTED, SPENT = range(4)

# Phases, for the counters.
IN_BREAKOUT, IN_SEARCH, IN_EXPLAIN = range(3)

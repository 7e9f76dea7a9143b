"""The tag of every message between agents, each with its payload."""

from typing import Final

HEADER_WORDS: Final = 6  # So many words come before a payload, as `messages.py` states.

# These are the tags of DisBO, each with its payload. A slot numbers the sender's variables that the
# receiver sees. A rider is a summary under piggybacked detection, and is absent otherwise.
VALUES: Final = 0  # rider, whether the sender is in a quasi-local minimum, (slot, value)...
PROPOSALS: Final = 1  # rider, whether the sender can improve, (slot, gain)...
STATE: Final = 2  # summary, as `disbo/detection/summary.py` states it
BRANCH: Final = 3  # the smallest agent heard of, the sender's parent on the way to it

# A token starts as `core/search.py` states. `disbt/sync_disbt.py` or `token/codec.py` has the rest.
TOKEN: Final = 4
TOKEN_WORDS: Final = 7  # That start has so many words.

# These pass between the phases, as `controller.py` describes. Each payload starts with the trial.
SCOUT: Final = 5  # nothing more; it asks where tokens could start
STARTS: Final = 6  # (weight, count, so many public variables in it, count, so many near it)...
BEGIN: Final = 7  # steps, messages, which of the receiver's starts
REPORT: Final = 8  # steps, messages, result, (agent, ticket)...
RETURN: Final = 9  # steps, messages; breakout goes on
VERDICT: Final = 10  # steps, messages, result, the receiver's tickets...
EXPLAIN: Final = 11  # as `cores/protocol.py` states it

# These are the tags of `first_fit/sweeps.py`. Each payload starts with the stage, and the turn
# counts the solutions that the team has met.
FIT_VALUES: Final = 12  # the sweep, (slot, value)...
FIT_TURN: Final = 13  # steps, messages, the sweep, whether a task moved, (due, values sent)...
FIT_END: Final = 14  # steps, messages

TWIN: Final = 15  # This alone passes between copies, as `token/twins.py` states it.

# These are the tags of `optimising.py`. The turn counts the solutions that the team has met.
LEVEL: Final = 16  # the level of the sender's part of a solution, a level that none is below
IMPROVED: Final = 17  # steps, messages, the team's level, a level that none is below

ELIMINATION: Final = 18  # as `elimination/passes.py` states it

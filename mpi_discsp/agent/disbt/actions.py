"""What the token of SyncDisBT asks of its next holder, and the registers that it carries."""

from typing import Final

# These are the steps of the function SyncDisBT itself.
EXTEND, GATHER, TRY, BACK = range(4)
# These are FindVar going back, SumWeights and its answer, FindVar returning, AddVar and its news.
FIND, ASK, ANSWER, FOUND, JOIN, ADD = range(4, 10)
# After a connected component, a tour elects the heaviest constraint left, and its owner starts.
ELECT, ROOT = range(10, 12)

ACTION: Final = 0
FROM: Final = 1  # This agent set the action.
DEPTH: Final = 2  # This is the position in the order of the variable being labelled.
FIRST: Final = 3  # Its connected component begins at this position.
CURSOR: Final = 4  # FindVar has reached this position. In GATHER, so many values have been tried.
BEST_SUM: Final = 5  # This is the paper's mw.
BEST_OWNER: Final = 6  # This agent owns the paper's x_next, and alone knows which variable that is.
SUBJECT: Final = 7  # SumWeights or AddVar is about the public variable with this id.
FORCED: Final = 8  # A component starts at the public constraint with this id, or it is -1.
CALLER: Final = 9  # AddVar returns to this agent.
REGISTERS: Final = 10

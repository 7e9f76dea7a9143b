"""What the token of the chronological search asks of its next holder, and its registers."""

# SyncDisBT
EXTEND, GATHER, TRY, BACK = range(4)
# FindVar going back, SumWeights and its answer, FindVar returning, AddVar and its news
FIND, ASK, ANSWER, FOUND, JOIN, ADD = range(4, 10)
# At the end of a connected component: the tour for the heaviest constraint left, and its winner
ELECT, ROOT = range(10, 12)

(
    ACTION,
    FROM,  # the agent that set the action
    DEPTH,  # the position in the order of the variable being labelled
    FIRST,  # the position at which its connected component begins
    CURSOR,  # the position that FindVar has reached; in GATHER, the values tried so far
    BEST_SUM,  # the paper's mw
    BEST_OWNER,  # the owner of the paper's x_next, who alone knows which variable that is
    SUBJECT,  # the public variable that SumWeights or AddVar is about
    FORCED,  # with a component's first variable: its heaviest constraint if public, else -1
    CALLER,  # the agent to whom AddVar returns
    REGISTERS,
) = range(11)

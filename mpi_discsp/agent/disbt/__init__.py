"""SyncDisBT, the paper's chronological backtracking by a token. Internal."""

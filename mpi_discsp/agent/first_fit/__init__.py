"""First fit: each task in turn takes the earliest start that breaks nothing. Internal.

Before breakout this builds a schedule, which solves most plans that have room. After a solution it
moves tasks forward until none can start earlier on its own. Start at `sweeps.py`.
"""

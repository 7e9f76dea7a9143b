"""The token protocol, by which the agents' solvers act as one solver that migrates. Internal.

Start at `search.py`. `docs/architecture.md` argues why the protocol is sound and complete.
"""

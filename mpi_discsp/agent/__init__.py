"""The algorithm, as state machines with no MPI, clock, file or print. Internal.

Start at `controller.py`. `docs/architecture.md` has a picture of the folders.
"""

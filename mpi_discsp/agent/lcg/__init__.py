"""A sequential lazy-clause-generation solver. It knows nothing of who owns what. Internal.

Start at `solver.py`. `literals.py` and `records.py` name the data.
"""

"""Shrinks a refutation to minimal unsatisfiable subsets (MUS), by further token searches.

A team's first member is its coordinator. It chooses which subproblem to try next, but knows
variables and constraints by name only. Every member, the coordinator included, has a worker that
answers from its own view. Start at `plan.py`. Internal.
"""

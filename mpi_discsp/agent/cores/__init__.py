"""Shrinks a refutation to minimal unsolvable subproblems, by further token searches.

A team's first member is its coordinator. It chooses which subproblem to try next, but knows variables and
constraints by name only. Every member, the coordinator included, answers from its own view. Internal.
"""

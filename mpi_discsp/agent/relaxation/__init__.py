"""Counting by linear relaxation, within an agent and across agents. Internal.

Clause learning needs exponential time to see that five people with four shifts each cannot cover
21. Multipliers for the linear constraints, whose weighted sum is absurd, show it at once. HiGHS
finds them in floating point, and nothing is concluded until they are verified in exact integers.
Start at `tour.py`.
"""

"""Variable elimination, for a problem that comes as small tables of costs.

It is DPOP (Petcu and Faltings, 2005) where the tables stay small. Elsewhere mini-buckets (Dechter
and Rish, 2003) give a lower bound, and a beam search that they guide closes the gap.
"""

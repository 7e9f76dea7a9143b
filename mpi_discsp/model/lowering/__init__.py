"""From the source problem, which the user wrote, to the flat problem, which the agents solve.

The flat problem has primitive constraints only, over the source's variables and hidden ones, with
values that fit 32 bits. It has no names, and nobody holds all of it: each rank lowers its own
share. Readers, the checker, cores, summaries, reports and writers speak of the source problem
alone. Internal.
"""

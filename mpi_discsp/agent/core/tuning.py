"""The thresholds that are not options. Tests lower them to reach, on small problems, the code that
only long runs would otherwise reach.

No verdict depends on them, but counts do. The defaults were chosen on the public cases of
`docs/benchmarks.md`, except where a comment gives another source. Effort is counted in steps of
about one constraint check.
"""

from __future__ import annotations

from typing import NamedTuple


class Tuning(NamedTuple):
    # The first search returns to breakout after this effort. Each later one gets twice as much.
    first_search_effort: int = 2**23

    # In graded breakout, a change in a constraint on more variables than this only raises doubts.
    crowd: int = 16
    # A table with more rows than this gets a propagator in place of Booleans or clauses.
    max_encoded_rows: int = 256
    # An all-different with more pairs of a variable and a value gets no Boolean for each.
    max_listed_pairs: int = 2**18
    # A propagator, the encoding and first fit all return to their caller after this effort.
    slice_effort: int = 100_000
    # An agent with no more views in precedences than this does not wait for others to wake them.
    few_precedences: int = 256
    # Precedences are searched for a cycle once this many bounds have risen again at one level.
    cycle_patience: int = 64
    # A variable with more values than this gets no Boolean for each.
    max_listed_values: int = 1024
    # Restarts are this many conflicts apart, times the Luby sequence.
    restart_unit: int = 128
    # VSIDS rescales its activities at this size, as MiniSat does.
    max_activity: float = 1e100
    # The nogoods are halved when they exceed a limit, which grows from the first to the second.
    min_nogoods: int = 3000
    max_nogoods: int = 20_000
    # They are also halved when they fill this many words, which is 32 MB.
    max_nogood_words: int = 2**22

    # The log of nogoods for other agents is halved at this size. An agent that lags misses some.
    max_log_words: int = 2**19
    # A token that stays away from an agent is left no more than this many words of nogoods there.
    max_inbox_words: int = 2**16
    # The first search for cliques comes after this many conflicts.
    first_clique_search: int = 64
    # Every agent of a team up to this size is visited before the first decision.
    small_team: int = 16
    # The holder takes `min_patience + thrift / (64 + conflicts)` decisions while others are due.
    min_patience: int = 4
    thrift: int = 8192

    # A token settles once it has made so many hops and met a quarter as many conflicts, unless the
    # hops are few beside the conflicts.
    settling_hops: int = 1024
    # After each so many conflicts, its hub asks whether that still pays.
    settling_review: int = 256
    # The hub earns an errand that brings nothing new by so many times that errand's effort.
    idle_errand_price: int = 8

    # Copies exchange nogoods after each round of so much effort, and send so many words.
    round_effort: int = 2**16
    round_words: int = 2**11
    # The agents pool a problem once its search has taken this effort, plus some for its size.
    pool_effort: int = 2**17
    # They pool no more than so many words of it, and otherwise only its hard region.
    max_pooled: int = 2**20

    # The first pass of elimination has tables of so many cells, and a beam of so many states.
    first_pass: tuple[int, int] = (2**12, 2**8)
    # So many passes follow the first solution at once. The others take turns with the search.
    first_passes: int = 4
    max_passes: int = 7

    # A trial on a part of a core gives up after this effort, which then grows.
    first_trial_effort: int = 2**21

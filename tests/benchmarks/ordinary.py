"""Problems as people write them, whose verdict is known by construction.

`python -m tests.benchmarks.ordinary NAME SIZE [SEED]` prints one as TOML.
"""

import random
import sys
from itertools import combinations

from tests.benchmarks.bench import duration, table


def document(domains, rules):
    variables = (f'{name} = "{domain}"' for name, domain in domains.items())
    constraints = (f'"{name}" = "{rule}"' for name, rule in rules.items())
    return "\n".join(["[variables]", *variables, "[constraints]", *constraints, ""])


def total(terms):
    return f"sum([{', '.join(terms)}])"


def league(teams, rng, spare=0):
    """Every two teams meet once, in some round. Each round has just enough pitches.

    A quarter of the games cannot be played in some round, though not in that of a hidden plan.
    """
    rounds, order = teams - 1, rng.sample(range(teams - 1), teams - 1)
    games = {pair: "t{}_t{}".format(*pair) for pair in combinations(range(teams), 2)}
    rules = {}
    for team in range(teams):
        own = ", ".join(game for pair, game in games.items() if team in pair)
        rules[f"t{team} plays once a round"] = f"all_different({own})"
    for number in range(rounds):
        pitches = teams // 2 + (spare if number == 0 else 0)
        rules[f"pitches in round {number}"] = (
            f"{total(f'{game} == {number}' for game in games.values())} <= {pitches}"
        )
    for (a, b), game in games.items():
        planned, busy = order[(a + (a if b == rounds else b)) % rounds], rng.randrange(4 * rounds)
        if busy < rounds and busy != planned:
            rules[f"{game} is not in round {busy}"] = f"{game} != {busy}"
    return document(dict.fromkeys(games.values(), f"0..{rounds - 1}"), rules)


def flooded_league(teams, rng):
    """One pitch is lost in one round."""
    return league(teams, rng, -1)


def exams(count, rng, extra=0):
    """Each exam needs a period and a room to itself that is large enough.

    Exams with common students need different periods. There are as many large exams as places for
    them, and a tenth of the other places stay free.
    """
    rooms, periods = count // 10 + 1, 10
    large = max(1, rooms // 3)
    places = [(p, r) for r in range(rooms) for p in range(periods)]
    seats = [200 if room < large else rng.randint(40, 90) for room in range(rooms)]
    hidden = places[: large * periods] + rng.sample(
        places[large * periods :], count - large * periods
    )
    domains, rules = {}, {}
    for exam, (_, room) in enumerate(hidden):
        is_large = exam < large * periods + extra
        students = rng.randint(120, 200) if is_large else rng.randint(10, seats[room])
        domains |= {f"when{exam}": f"0..{periods - 1}", f"where{exam}": f"0..{rooms - 1}"}
        rules[f"seats for exam {exam}"] = f"{seats}[where{exam}] >= {students}"
    slots = ", ".join(f"{rooms} * when{exam} + where{exam}" for exam in range(count))
    rules["one exam at a time in a room"] = f"all_different({slots})"
    for _ in range(3 * count):
        a, b = sorted(rng.sample(range(count), 2))
        if hidden[a][0] != hidden[b][0]:
            rules[f"exams {a} and {b} share students"] = f"when{a} != when{b}"
    return document(domains, rules)


def crowded_exams(count, rng):
    """There is one large exam too many."""
    return exams(count, rng, 1)


def bins(items, rng, spare=0.03):
    """Every five items fill a hidden bin of 1,000, and each real bin is a little larger."""
    count, weights = items // 5, []
    for _ in range(count):
        cuts = [0, *sorted(rng.sample(range(1, 1000), 4)), 1000]
        weights += [cuts[i + 1] - cuts[i] for i in range(5)]
    rng.shuffle(weights)
    rules = {
        f"bin {b}": total(f"{w} if item{i} == {b} else 0" for i, w in enumerate(weights))
        + f" <= {round(1000 * (1 + spare)) if spare > 0 or b == 0 else 1000}"
        for b in range(count)
    }
    return document({f"item{i}": f"0..{count - 1}" for i in range(len(weights))}, rules)


def overfull_bins(items, rng):
    """One bin is a thousandth too small."""
    return bins(items, rng, -0.001)


# Each has a verdict, a usual size, and one with about ten times the variables.
FAMILIES = {
    league: ("satisfiable", 8, 24),
    flooded_league: ("unsatisfiable", 8, 24),
    exams: ("satisfiable", 30, 300),
    crowded_exams: ("unsatisfiable", 30, 300),
    bins: ("satisfiable", 30, 300),
    overfull_bins: ("unsatisfiable", 30, 300),
}


def rows(bench, limit):
    for make, (verdict, *sizes) in FAMILIES.items():
        for size in sizes[: 1 if bench.quick else 2]:
            cells = []
            for ranks, agents in (1, 1), (2, 5):
                runs = []
                for seed in bench.seeds:
                    path = bench.folder / f"{make.__name__}{size}-{seed}.toml"
                    path.write_text(make(size, random.Random(seed)))
                    runs.append(bench.solve(ranks, path, "--agents", agents, "--time-limit", limit))
                assert {run["status"] for run in runs} <= {verdict, "unknown"}, make
                decided = sum(run["status"] == verdict for run in runs)
                cells.append(f"{duration(max(run['wall'] for run in runs))} ({decided})")
            yield make.__name__.replace("_", " ").capitalize(), size, verdict, *cells


def run(bench):
    limit = 2 if bench.quick else 10
    bench.tables["ordinary"] = table(
        "Ordinary problems",
        f"The longest time from start to finish over {len(bench.seeds)} seeds, and in brackets the "
        f"runs decided within {limit} s. The size counts teams, exams or items.",
        ("Family", "Size", "Verdict", "1 agent", "5 agents on 2 ranks"),
        rows(bench, limit),
    )


if __name__ == "__main__":
    name, size, seed = (*sys.argv[1:], "0")[:3]
    print({f.__name__: f for f in FAMILIES}[name](int(size), random.Random(int(seed))), end="")

"""The study's results as Markdown. The page has a place for each part, and explains them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Final

import numpy as np

from mpi_discsp.experiments.generators.base import with_settings
from mpi_discsp.experiments.paper import grid, maps
from mpi_discsp.experiments.paper.comparison import Comparison, Ratio
from mpi_discsp.experiments.paper.design import (
    ALGORITHMS,
    DEFAULT,
    DISBO,
    DISBT,
    FIRST_TIES,
    MINIMA,
    PUBLISHED,
    SWITCHES,
)

PARTS: Final = ("figure3", "ties", "map", "orders", "switch", "minima")
# These are connectivities.
_BANDS: Final = {"Sparse": (4, 8), "Middling": (9, 15), "Dense": (16, 22)}


def parts(sweeps: Mapping[str, Comparison], images: str) -> dict[str, str]:
    """Return each part's text by its name. `images` leads from the text to the plots' folder."""
    main, switch = sweeps["figure3"], sweeps["switch"]
    blocks = [
        [f"![Messages, bytes and the share decided]({images}paper.png)", overall(main)],
        [_ties(main.proven("satisfiable"))],
        [f"![The ratio in every cell]({images}paper-map.png)", _ways(sweeps), _kinds(sweeps)],
        [f"![The orders in every cell]({images}paper-orders.png)", _orders(sweeps)],
        [f"![Checks over breakouts]({images}paper-switch.png)", _switches(switch)],
        [_minima(sweeps["minima"])],
    ]
    return {name: "\n\n".join(some) + "\n" for name, some in zip(PARTS, blocks, strict=True)}


def overall(main: Comparison) -> str:
    groups = {
        "Solvable": main.proven("satisfiable"),
        "Unsolvable": main.proven("unsatisfiable"),
        "All": main,
        "Solved by DisBO": main.decided_by(DISBO),
    }
    rows = []
    for title, runs in groups.items():
        if not runs.problems():
            continue
        for name in (DISBO, DISBT, PUBLISHED, DEFAULT):
            means = [_mean(runs, name, measure) for measure in ("messages", "bytes", "checks")]
            ratios = ["", ""]
            if name in (PUBLISHED, DEFAULT):
                ratios = [str(runs.ratio(DISBO, name, count)) for count in ("messages", "bytes")]
            rows.append([title, name, _share(runs, name), *means, *ratios])
    header = ["Problems", "Algorithm", "Decided", "Mean messages", "Mean bytes", "Mean checks"]
    table = _table([*header, "DisBO's messages over these", "DisBO's bytes over these"], rows, 2)
    return f"{table}\n\n{_cap_and_clock(main)}"


def _cap_and_clock(main: Comparison) -> str:
    messages = main.measure(DISBO, "messages")
    capped = messages[~main.decided(DISBO)].sum() / messages.sum()
    late = [
        f"{main.out_of_time(name):,} of {name}" for name in ALGORITHMS if main.out_of_time(name)
    ]
    return (
        f"Runs that reached the cap account for {capped:.0%} of DisBO's messages.\n"
        f"The runs that the clock stopped were {', '.join(late) or 'none'}."
    )


def _ties(solvable: Comparison) -> str:
    bands = {
        f"{name}, connectivity {low} to {high}": solvable.between(low, high)
        for name, (low, high) in _BANDS.items()
    }
    rows = [[name, _share(x, DISBO), _share(x, FIRST_TIES)] for name, x in bands.items()]
    return _table(["Solvable schedules", "Solved with random ties", "With `--ties first`"], rows)


def _ways(sweeps: Mapping[str, Comparison]) -> str:
    rows = []
    for way, title in maps.WAY_TITLES.items():
        ratios = maps.by_cell(sweeps, partial(maps.hybrid_ratio, way=way))
        cells = [
            f"{np.sum(some >= maps.CLAIMED)} of {some.size}; at most {some.max():.1f}"
            for some in np.hsplit(ratios, len(grid.KINDS))
        ]
        mixed = [_mixed_ratio(sweeps, cell, way) for cell in grid.cells()]
        rows.append([title, *cells, f"{max(mixed):.1f}"])
    header = [f"Cells with {maps.CLAIMED} or more", *maps.KIND_TITLES.values()]
    return _table([*header, "Half solvable, half small flaws: best cell"], rows)


def _mixed_ratio(sweeps: Mapping[str, Comparison], cell: grid.Cell, way: str) -> float:
    halves = [sweeps[kind].at(**cell._asdict()) for kind in (grid.SOLVABLE, grid.SMALL_FLAW)]
    return maps.pooled_ratio(halves, way)


def _kinds(sweeps: Mapping[str, Comparison]) -> str:
    rows = []
    for kind, title in maps.KIND_TITLES.items():
        runs = sweeps[kind]
        horizons = [runs.at(max_duration=most).columns["horizon"] for most in grid.MAX_DURATIONS]
        cores = runs.measure(DEFAULT, "core_tasks")
        core = f"{np.median(cores):.0f}" if cores.any() else ""
        means = ", ".join(f"{some.mean():.0f}" for some in horizons)
        rows.append([title, means, core, _share(runs, DEFAULT)])
    header = ["Problems", "Mean horizons", "Median tasks in a core"]
    return _table([*header, "Decided by the default preset"], rows)


def _orders(sweeps: Mapping[str, Comparison]) -> str:
    rows = []
    for kind, title in maps.KIND_TITLES.items():
        runs = maps.searched(sweeps[kind])
        if not runs.problems():
            continue
        for name in (PUBLISHED, *grid.RIVALS):
            decided = maps.is_decided(runs, name, "search_alone")
            row = [title, "weight order" if name == PUBLISHED else name]
            row.append(f"{decided.sum():,} of {len(decided):,}")
            for way in ("search_alone", "every_message"):
                own, weights = runs.measure(name, way), runs.measure(PUBLISHED, way)
                row.append("1" if name == PUBLISHED else str(Ratio.of(own, weights)))
            rows.append(row)
    header = ["Problems", "Order", "Decided by the search", "Messages over the weight order's"]
    return _table([*header, "The same with its breakouts"], rows, 2)


def _switches(switch: Comparison) -> str:
    header = ["Breakouts"]
    for preset in ("Published", "Default"):
        header += [f"{preset}: {what}" for what in ("decided", "mean checks", "mean messages")]
    rows = []
    for breakouts in SWITCHES:
        row = [str(breakouts)]
        for name in (PUBLISHED, DEFAULT):
            variant = with_settings(name, {"breakouts": breakouts})
            row.append(_share(switch, variant))
            row += [_mean(switch, variant, measure) for measure in ("checks", "messages")]
        rows.append(row)
    return _table(header, rows)


def _minima(minima: Comparison) -> str:
    rows = []
    for name in (DISBO, PUBLISHED):
        for kind in MINIMA:
            variant = with_settings(name, {"minima": kind})
            means = [_mean(minima, variant, measure) for measure in ("messages", "checks")]
            rows.append([name, kind, _share(minima, variant), *means])
    return _table(["Algorithm", "Minima", "Decided", "Mean messages", "Mean checks"], rows, 2)


def _share(runs: Comparison, variant: str) -> str:
    decided = runs.decided(variant)
    return f"{decided.sum():,} of {len(decided):,}"


def _mean(runs: Comparison, variant: str, measure: str) -> str:
    """A run that was stopped would have needed more, so it makes the mean a lower bound."""
    bound = "" if runs.decided(variant).all() else "≥ "
    return f"{bound}{runs.measure(variant, measure).mean():,.0f}"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> str:
    """The first columns are labels, and the others are aligned as numbers."""
    lines = [header, [*["---"] * labels, *["---:"] * (len(header) - labels)], *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)

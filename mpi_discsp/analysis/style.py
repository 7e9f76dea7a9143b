"""The look that all plots share, and the care that users' names need in them."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Final

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from mpi_discsp.errors import InputError
from mpi_discsp.files import atomic
from mpi_discsp.results.text.phrases import plain, shortened

# Okabe and Ito's palette for colour-blind readers. Its vermilion is kept for what is at fault.
COLOURS: Final = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#555555", "#F0E442")
FAULT, FAULT_TINT = "#D55E00", "#FBE9DC"
INK, MUTED, GREY, FAINT = "#222222", "#8A8F98", "#B9BEC6", "#E4E6EA"
MARKERS: Final = ("o", "s", "D", "v", "P", "X", "p", "*")
DASHES: Final = ("-", (0, (5, 1.5)), (0, (1.2, 1.2)), (0, (5, 1.5, 1.2, 1.5)))
IMAGE_FORMATS: Final = ("png", "svg", "pdf")

_SETTINGS: Final[dict[Any, Any]] = {
    "font.size": 9.5,
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
    "text.usetex": False,
    "text.color": INK,
    "axes.edgecolor": "#555555",
    "axes.linewidth": 0.8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.titlesize": 10,
    "grid.color": FAINT,
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.5,
    "lines.markersize": 5,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,  # Publishers refuse the default Type 3 fonts.
    "svg.hashsalt": "mpi-discsp",  # The same plot gives the same file.
}


@contextmanager
def styled() -> Iterator[None]:
    """Create, draw and save figures inside this."""
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        # A name may be in a script that the font lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def distinguishable(agents: Iterable[int]) -> list[int]:
    """Return the agents for a legend: all of them, or none if two have the same colour."""
    listed = sorted(set(agents))
    return listed if len(set(map(colour, listed))) == len(listed) else []


def ink_on(fill: str) -> str:
    """Return the colour of text that can be read on a fill."""
    red, green, blue = to_rgb(fill)
    return "#FFFFFF" if 0.3 * red + 0.59 * green + 0.11 * blue < 0.5 else "#000000"


def series(index: int) -> dict[str, Any]:
    """Return keywords for `Axes.plot` that tell one line from the others."""
    return {
        "color": colour(index),
        "marker": MARKERS[index % len(MARKERS)],
        "linestyle": DASHES[index % len(DASHES)],
    }


def printable(text: str, length: int) -> str:
    """Return a user's text, cut short and with control characters spelt out."""
    return shortened(plain(text[: length + 1]), length)


def label(text: str, length: int = 32) -> str:
    """Return a user's text so that matplotlib neither reads it as mathematics nor hides it."""
    safe = printable(text, length).replace("$", r"\$")
    return f" {safe}" if safe.startswith("_") else safe


def number(value: float, _position: int | None = None) -> str:
    for size, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M")):
        if abs(value) >= size:
            return f"{value / size:.4g}{suffix}"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def count_axis(axis: Axis, bins: int = 6) -> None:
    axis.set_major_locator(MaxNLocator(bins, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(number))


def magnitude_axis(axes: Axes, low: float, high: float, log: bool | None = None) -> None:
    """Scale the y axis for values from low to high: by default, logarithmic if they span much."""
    if log is None:
        log = high > 20 * max(low, 1e-9) and (low > 0 or high > 20)
    if log:
        if low > 0:
            axes.set_yscale("log")
            steps = (1.0, 2.0, 5.0) if high < 300 * low else (1.0,)
            axes.yaxis.set_major_locator(LogLocator(subs=steps))
        else:  # A logarithm has no room for 0.
            axes.set_yscale("symlog", linthresh=1, linscale=0.4)
            axes.set_ylim(0, max(high, 1) * 1.5)
        axes.yaxis.set_minor_formatter(NullFormatter())
    else:
        axes.set_ylim(0, high * 1.06 or 1)
    axes.yaxis.set_major_formatter(FuncFormatter(number))


def legend_beside(axes: Axes, handles: Sequence[Artist]) -> None:
    """Put the legend outside the plot, where it can hide no data."""
    if handles:
        axes.legend(handles=handles, loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0)


def legend_above(axes: Axes, handles: Sequence[Artist], columns: int = 4) -> None:
    if handles:
        place: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1.01)}
        axes.legend(handles=handles, ncols=columns, borderaxespad=0, columnspacing=1.4, **place)


def save(figure: Figure, path: str | Path, force: bool = True) -> None:
    """Save a figure as PNG, SVG or PDF, by the ending of the name."""
    kind = Path(path).suffix.lower().lstrip(".")
    if kind not in IMAGE_FORMATS:
        raise InputError("this is no image's name", "End it with .png, .svg or .pdf", str(path))
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    with styled(), atomic(path, force) as temporary:
        figure.savefig(temporary, format=kind, metadata=undated)

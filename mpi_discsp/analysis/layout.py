"""Places the boxes of a small graph so that near in the graph is near on the page.

This is stress majorisation (Gansner, Koren and North, 2004), followed by pushing overlapping boxes
apart. The graph libraries would bring SciPy for the first step, and do not offer the second.
"""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]

_GAP = 7.0  # So much is kept clear between boxes.


def arrange(sizes: Floats, links: list[tuple[int, int, float]], canvas: Floats) -> Floats:
    """Return the centres of boxes of these widths and heights. A link has a wanted length."""
    if len(sizes) < 2:
        return np.tile(canvas / 2, (len(sizes), 1))
    distances = _distances(len(sizes), links)
    random = np.random.default_rng(0)
    tries = [_relaxed(random.normal(size=sizes.shape), distances) for _ in range(4)]
    _, places = min(tries, key=lambda found: found[0])
    places -= places.mean(axis=0)
    # This turns the long way across the page.
    places = places @ np.linalg.svd(places, full_matrices=False)[2].T
    room = canvas - sizes.max(axis=0) - 4 * _GAP
    scales = room / np.maximum(np.ptp(places, axis=0), 1e-6)
    places *= np.minimum(scales, min(1.9 * scales.min(), 230))
    places += (canvas - places.min(axis=0) - places.max(axis=0)) / 2
    return _separated(places, sizes, canvas)


def _distances(nodes: int, links: list[tuple[int, int, float]]) -> Floats:
    distances = np.full((nodes, nodes), np.inf)
    for first, second, length in links:
        distances[first, second] = distances[second, first] = min(distances[first, second], length)
    np.fill_diagonal(distances, 0)
    for middle in range(nodes):
        np.minimum(distances, distances[:, middle, None] + distances[middle], out=distances)
    apart = np.isinf(distances)
    distances[apart] = max(0.8 * distances[~apart].max(), 1) + 0.7
    return distances


def _relaxed(places: Floats, distances: Floats) -> tuple[float, Floats]:
    """Return the stress that remains, and the places."""
    weights = np.divide(1, distances**2, where=distances > 0, out=np.zeros_like(distances))
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    for _ in range(150):
        x, y = places.T
        lengths = np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)
        pulls = weights * distances / np.maximum(lengths, 1e-9)
        places = inverse @ (pulls.sum(axis=1)[:, None] * places - pulls @ places)
    return float((weights * (lengths - distances) ** 2).sum()), places


def _separated(places: Floats, sizes: Floats, canvas: Floats) -> Floats:
    clear = (sizes[:, None] + sizes) / 2 + _GAP
    order = np.sign(np.subtract.outer(np.arange(len(sizes)), np.arange(len(sizes))))[..., None]
    for _ in range(400):
        offsets = places[:, None] - places + 1e-3 * order  # Boxes in one spot part by their order.
        overlap = np.maximum(clear - np.abs(offsets), 0)
        depth = overlap.min(axis=2, keepdims=True) * np.abs(order)
        if depth.max() < 1:
            break
        pushes = np.sign(offsets) * depth * (overlap == depth)
        places = np.clip(places + 0.55 * pushes.sum(axis=1), sizes / 2 + 6, canvas - sizes / 2 - 6)
    return places

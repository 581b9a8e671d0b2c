"""Tensor-product cubic splines over a surface that is charted by arc length and height."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from gearfea.arrays import Bools, Floats, Ints

if TYPE_CHECKING:  # the cycle and its pictures do without scipy, and start faster
    from scipy import sparse


@lru_cache(32)
def _polynomials(packed: bytes) -> Floats:
    """For each span of these breaks, its four B-splines in powers of the share of the span: (spans, power, spline).

    By de Boor's recursion. scipy.interpolate has it too, but takes as long to import as a cycle takes to solve.
    """
    breaks, shares = np.frombuffer(packed), np.linspace(0, 1, 4)
    knots = np.concatenate([[breaks[0]] * 3, breaks, [breaks[-1]] * 3])
    span = np.repeat(np.arange(len(breaks) - 1), 4)[:, None]
    x = (breaks[:-1, None] + np.diff(breaks)[:, None] * shares).reshape(-1, 1)
    values = np.ones_like(x)
    for degree in (1, 2, 3):
        high = span + 4 + np.arange(degree)
        rising = values * (x - knots[high - degree]) / (knots[high] - knots[high - degree])
        values = np.hstack([values - rising, 0 * x]) + np.hstack([0 * x, rising])
    return np.linalg.inv(np.vander(shares, increasing=True)) @ values.reshape(-1, 4, 4)


def _nonzero(breaks: Floats, places: Floats) -> tuple[Ints, Floats]:
    """The four B-splines that are not zero at each place. Beyond the ends, they stay as they are there."""
    spans = np.interp(places, breaks, np.arange(len(breaks)))
    span = np.minimum(spans.astype(np.int64), len(breaks) - 2)
    share, powers = (spans - span)[:, None], _polynomials(breaks.tobytes())[span]
    values = ((powers[:, 3] * share + powers[:, 2]) * share + powers[:, 1]) * share + powers[:, 0]
    return span[:, None] + np.arange(4), values


def design_matrix(breaks: Floats, places: Floats) -> Floats:
    """The value of each spline at some places."""
    columns, values = _nonzero(breaks, places)
    matrix = np.zeros((len(places), len(breaks) + 2))
    matrix[np.arange(len(places))[:, None], columns] = values
    return matrix


def subdivided(breaks: Floats, parts: int) -> Floats:
    return np.interp(np.arange(parts * (len(breaks) - 1) + 1) / parts, np.arange(len(breaks)), breaks)


@dataclass(frozen=True)
class SplinePatch:
    """Function i n + j is the product of spline i along the profile and spline j of the n along the axis."""

    arcs: Floats
    heights: Floats

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.arcs) + 2, len(self.heights) + 2

    def nonzero(self, chart: Floats) -> tuple[Ints, Floats]:
        """The sixteen functions that are not zero at each point, and their values."""
        (rows, first), (columns, second) = _nonzero(self.arcs, chart[:, 0]), _nonzero(self.heights, chart[:, 1])
        functions = rows[:, :, None] * self.shape[1] + columns[:, None]
        return functions.reshape(-1, 16), (first[:, :, None] * second[:, None]).reshape(-1, 16)

    def at(self, chart: Floats) -> "sparse.csr_array":
        """The value of each function at some points: (points, functions)."""
        from scipy import sparse

        functions, values = self.nonzero(chart)
        pattern = functions.ravel(), 16 * np.arange(len(chart) + 1)
        return sparse.csr_array((values.ravel(), *pattern), shape=(len(chart), self.shape[0] * self.shape[1]))

    def near(self, chart: Floats) -> tuple[Ints, Floats]:
        """For points that lie close together: the few functions that reach any of them, and the values of those."""
        functions, values = self.nonzero(chart)
        reached = np.bincount(functions.ravel()) > 0
        matrix = np.zeros((len(chart), np.count_nonzero(reached)))
        matrix[np.arange(len(chart))[:, None], np.cumsum(reached)[functions] - 1] = values
        return np.flatnonzero(reached), matrix

    def on_grid(self, coefficients: Floats, first: Floats, second: Floats) -> Floats:
        """(arcs, heights, components), from the design matrices of the grid's lines."""
        return second @ (first @ coefficients.reshape(self.shape[0], -1)).reshape(len(first), self.shape[1], -1)

    @cached_property
    def search_grid(self) -> tuple[Floats, Floats, Floats, Floats]:
        arcs, heights = subdivided(self.arcs, 8), subdivided(self.heights, 6)
        return arcs, heights, design_matrix(self.arcs, arcs), design_matrix(self.heights, heights)


@dataclass(frozen=True)
class SplinePeak:
    value: float
    arc: float
    height: float


def spline_peak(
    splines: SplinePatch, coefficients: Floats, measure: Callable[[Floats], Floats], skipped: Bools | None = None
) -> SplinePeak:
    """The largest value of a measure of the splines' components, but for `skipped` points of the search grid."""
    arcs, heights, first, second = splines.search_grid
    values = measure(splines.on_grid(coefficients, first, second))
    if skipped is not None:
        values[skipped] = 0.0
    row, column = np.unravel_index(np.argmax(values), values.shape)
    return SplinePeak(float(values[row, column]), float(arcs[row]), float(heights[column]))


def breaks_following(chart: Floats, axis: int, elements: float) -> Floats:
    """Spline breaks along one chart coordinate, about this many of the local triangles' extents apart."""
    low, high = chart[..., axis].min(axis=1), chart[..., axis].max(axis=1)
    marks = np.unique(np.concatenate([low, high]))
    marks = marks[np.diff(marks, prepend=-np.inf) > 1e-6 * np.ptp(marks)]
    middles = (marks[1:] + marks[:-1]) / 2
    # Each triangle counts alike, so the many small ones of the fine zone set the spacing.
    count, extent = np.zeros(len(marks)), np.zeros(len(marks))
    for total, value in (count, np.ones_like(low)), (extent, high - low):
        np.add.at(total, np.searchsorted(middles, low), value)
        np.subtract.at(total, np.searchsorted(middles, high), value)
    size = np.cumsum(extent)[:-1] / np.maximum(np.cumsum(count)[:-1], 1)
    wanted = np.concatenate([[0.0], np.cumsum(np.diff(marks) / size)]) / elements
    return np.interp(np.linspace(0, wanted[-1], max(1, round(wanted[-1])) + 1), wanted, marks)

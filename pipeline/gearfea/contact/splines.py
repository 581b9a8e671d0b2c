"""Tensor-product cubic splines over a surface that is charted by arc length and height."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from gearfea.arrays import Bools, Floats, Ints


def _nonzero(breaks: Floats, places: Floats) -> tuple[Ints, Floats]:
    """The four B-splines that are not zero at each place, by de Boor's recursion.

    scipy.interpolate has it too, but takes longer to import than a cached contact solve takes to run.
    """
    knots = np.concatenate([[breaks[0]] * 3, breaks, [breaks[-1]] * 3])
    x = np.clip(places, breaks[0], breaks[-1])[:, None]
    span = np.clip(np.searchsorted(breaks, x, side="right") - 1, 0, len(breaks) - 2)
    values = np.ones_like(x)
    for degree in (1, 2, 3):
        high = span + 4 + np.arange(degree)
        rising = values * (x - knots[high - degree]) / (knots[high] - knots[high - degree])
        values = np.hstack([values - rising, 0 * x]) + np.hstack([0 * x, rising])
    return span + np.arange(4), values


def design_matrix(breaks: Floats, places: Floats) -> Floats:
    """The value of each spline at some places."""
    columns, values = _nonzero(breaks, places)
    matrix = np.zeros((len(places), len(breaks) + 2))
    np.put_along_axis(matrix, columns, values, axis=1)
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

    def at(self, chart: Floats) -> sparse.csr_array:
        """The value of each function at some points: (points, functions)."""
        (rows, first), (columns, second) = _nonzero(self.arcs, chart[:, 0]), _nonzero(self.heights, chart[:, 1])
        pattern = (rows[:, :, None] * self.shape[1] + columns[:, None]).ravel(), 16 * np.arange(len(chart) + 1)
        values = (first[:, :, None] * second[:, None]).ravel()
        return sparse.csr_array((values, *pattern), shape=(len(chart), self.shape[0] * self.shape[1]))

    def dense_at(self, chart: Floats) -> Floats:
        first, second = design_matrix(self.arcs, chart[:, 0]), design_matrix(self.heights, chart[:, 1])
        return (first[:, :, None] * second[:, None]).reshape(len(chart), -1)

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

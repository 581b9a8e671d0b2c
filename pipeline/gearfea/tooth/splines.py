"""Tensor-product cubic splines over a charted surface."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline

from gearfea.arrays import Floats


def design_matrix(breaks: Floats, values: Floats, degree: int = 3) -> sparse.csr_array:
    knots = np.concatenate([[breaks[0]] * degree, breaks, [breaks[-1]] * degree])
    return sparse.csr_array(BSpline.design_matrix(np.clip(values, breaks[0], breaks[-1]), knots, degree))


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
        first, second = design_matrix(self.arcs, chart[:, 0]), design_matrix(self.heights, chart[:, 1])
        values = first.data.reshape(-1, 4, 1) * second.data.reshape(-1, 1, 4)
        columns = first.indices.reshape(-1, 4, 1) * self.shape[1] + second.indices.reshape(-1, 1, 4)
        pattern = columns.ravel(), 16 * np.arange(len(chart) + 1)
        return sparse.csr_array((values.ravel(), *pattern), shape=(len(chart), self.shape[0] * self.shape[1]))


def breaks_following(chart: Floats, axis: int, elements: float) -> Floats:
    """Spline breaks along one chart coordinate, about this many of the local triangles' extents apart."""
    low, high = chart[..., axis].min(axis=1), chart[..., axis].max(axis=1)
    marks = np.unique(np.concatenate([low, high]))
    middles = (marks[1:] + marks[:-1]) / 2
    # Each triangle counts alike, so the many small ones of the fine zone set the spacing.
    count, extent = np.zeros(len(marks)), np.zeros(len(marks))
    for total, value in (count, np.ones_like(low)), (extent, high - low):
        np.add.at(total, np.searchsorted(middles, low), value)
        np.subtract.at(total, np.searchsorted(middles, high), value)
    size = np.cumsum(extent)[:-1] / np.maximum(np.cumsum(count)[:-1], 1)
    wanted = np.concatenate([[0.0], np.cumsum(np.diff(marks) / size)]) / elements
    return np.interp(np.linspace(0, wanted[-1], max(1, round(wanted[-1])) + 1), wanted, marks)

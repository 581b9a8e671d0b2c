"""A part of a mesh's boundary, with a *chart*: two coordinates of its own, such as arc length and height."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearfea.arrays import Floats, Ints
from gearfea.errors import AnalysisError

SIDES = np.array([[0, 1], [1, 2], [2, 0]])


@dataclass(frozen=True)
class Sites:
    """Points of a surface: the face of each, and its barycentric coordinates there."""

    face: Ints
    barycentric: Floats

    @property
    def shape_values(self) -> Floats:
        """The share of each of its face's six nodes in each site."""
        b = self.barycentric
        return np.hstack([b * (2 * b - 1), 4 * b[:, SIDES].prod(axis=2)])


@dataclass(frozen=True)
class Surface:
    """Six-node faces that are straight triangles in the chart: `chart` holds their corners, (faces, 3, 2)."""

    points: Floats
    faces: Ints
    chart: Floats
    slanted_ends: bool = False
    """Whether the surface ends on curves of the chart, which its straight triangles follow only roughly."""

    @cached_property
    def to_barycentric(self) -> Floats:
        """For each face, the matrix that takes (x, y, 1) of the chart to barycentric coordinates."""
        return np.linalg.inv(np.concatenate([self.chart, np.ones((len(self.faces), 3, 1))], axis=2))

    def coordinates(self, sites: Sites) -> Floats:
        return np.einsum("na,nai->ni", sites.barycentric, self.chart[sites.face])

    def locate(self, coordinates: Floats) -> Sites:
        """The sites of points given in the chart."""
        sites = self.nearest(coordinates)
        if sites.barycentric.min() < (-0.5 if self.slanted_ends else -1e-3):
            raise AnalysisError("A load lies outside the meshed flank. Try another mesh.quality.")
        return sites

    def nearest(self, coordinates: Floats) -> Sites:
        """The same, where a point beyond the surface gets a negative barycentric coordinate on a face near it."""
        inverse, by_corner = self.to_barycentric, self.to_barycentric.T
        low, high = self.chart[..., 1].min(axis=1), self.chart[..., 1].max(axis=1)
        slack = 1e-6 * (high - low)
        lifted = np.column_stack([coordinates, np.ones(len(coordinates))])
        face = np.empty(len(coordinates), dtype=np.int64)
        for part in np.array_split(np.argsort(coordinates[:, 1]), 1 + len(coordinates) // 256):
            first, last = np.clip(lifted[part[[0, -1]], 1], low.min(), high.max())
            near = np.flatnonzero((low - slack <= last) & (high + slack >= first))
            face[part] = near[np.argmax((lifted[part] @ by_corner[..., near]).min(axis=0), axis=1)]
        return Sites(face, np.einsum("ni,nia->na", lifted, inverse[face]))


def surface_frame(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """Orthonormal tangents: the first along `first`, the second on the side of `second`."""
    first = first / np.linalg.norm(first, axis=1, keepdims=True)
    second = second - first * np.sum(first * second, axis=1, keepdims=True)
    return first, second / np.linalg.norm(second, axis=1, keepdims=True)

"""A part of a mesh's boundary that has two coordinates of its own."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from skfem.quadrature import get_quadrature_tri

from gearfea.arrays import Floats, Ints
from gearfea.errors import AnalysisError
from gearfea.material import Elastic

SIDES = np.array([[0, 1], [1, 2], [2, 0]])


@dataclass(frozen=True)
class Sites:
    """Points of a surface: the face of each, and its barycentric coordinates there."""

    face: Ints
    barycentric: Floats


@dataclass(frozen=True)
class Surface:
    """Six-node faces that are straight triangles in the chart: `chart` holds their corners, (faces, 3, 2)."""

    points: Floats
    faces: Ints
    chart: Floats

    def quadrature(self, order: int) -> tuple[Sites, Floats]:
        """Gauss points, and their weights in the chart's area."""
        local, weights = get_quadrature_tri(order)
        barycentric = np.column_stack([1 - local.sum(axis=0), *local])
        areas = np.abs(np.linalg.det(self.chart[:, 1:] - self.chart[:, :1]))
        faces = np.repeat(np.arange(len(self.faces)), len(weights))
        return Sites(faces, np.tile(barycentric, (len(self.faces), 1))), np.outer(areas, weights).ravel()

    def coordinates(self, sites: Sites) -> Floats:
        return np.einsum("na,nai->ni", sites.barycentric, self.chart[sites.face])

    def locate(self, coordinates: Floats) -> Sites:
        """The sites of points given in the chart."""
        inverse = np.linalg.inv(np.concatenate([self.chart, np.ones((len(self.faces), 3, 1))], axis=2))
        low, high = self.chart[..., 1].min(axis=1), self.chart[..., 1].max(axis=1)
        slack = 1e-6 * (high - low)
        lifted = np.column_stack([coordinates, np.ones(len(coordinates))])
        face = np.empty(len(coordinates), dtype=np.int64)
        for part in np.array_split(np.argsort(coordinates[:, 1]), 1 + len(coordinates) // 256):
            near = np.flatnonzero((low - slack <= lifted[part[-1], 1]) & (high + slack >= lifted[part[0], 1]))
            face[part] = near[np.argmax((lifted[part] @ inverse[near]).min(axis=2), axis=0)]
        barycentric = np.einsum("ni,nia->na", lifted, inverse[face])
        if barycentric.min() < -1e-3:
            raise AnalysisError("A load lies outside the meshed flank. Try another mesh.quality.")
        return Sites(face, barycentric)

    def interpolation(self, sites: Sites) -> sparse.csr_array:
        """The matrix from nodal values to values at the sites. Its transpose makes consistent nodal forces."""
        b = sites.barycentric
        return self._matrix(sites, np.hstack([b * (2 * b - 1), 4 * b[:, SIDES].prod(axis=2)]))

    def derivatives(self, sites: Sites) -> tuple[sparse.csr_array, sparse.csr_array]:
        """The matrices from nodal values to their derivatives along the two chart coordinates."""
        inverse = np.linalg.inv(np.concatenate([self.chart, np.ones((len(self.faces), 3, 1))], axis=2))[sites.face]
        b, (first, second) = sites.barycentric, SIDES.T

        def along(slope: Floats) -> sparse.csr_array:
            middles = 4 * (b[:, first] * slope[:, second] + b[:, second] * slope[:, first])
            return self._matrix(sites, np.hstack([(4 * b - 1) * slope, middles]))

        return along(inverse[:, 0]), along(inverse[:, 1])

    def free_stress(self, sites: Sites, material: Elastic) -> sparse.csr_array:
        """The matrix from the unknowns to the plane stress (σ11, σ22, σ12) at each site of an unloaded surface.

        Direction 1 follows the first chart coordinate. A free surface carries no traction, so its own stretch gives its
        whole stress: no gradient into the body, which is the poorest one, is needed.
        """
        derivatives = self.derivatives(sites)
        tangents = [derivative @ self.points for derivative in derivatives]
        first, second = surface_frame(*tangents)
        length, skew, width = (
            np.sum(t * e, axis=1)
            for t, e in zip((tangents[0], tangents[1], tangents[1]), (first, first, second), strict=True)
        )
        along_first = sparse.diags_array(1 / length) @ derivatives[0]
        along_second = sparse.diags_array(1 / width) @ (derivatives[1] - sparse.diags_array(skew) @ along_first)
        e11, e22 = component(along_first, first), component(along_second, second)
        shear = component(along_first, second) + component(along_second, first)
        nu = material.poisson_ratio
        stiff = material.plane_strain_modulus
        return sparse.vstack(
            [stiff * (e11 + nu * e22), stiff * (e22 + nu * e11), material.shear_modulus * shear], "csr"
        )

    def _matrix(self, sites: Sites, values: Floats) -> sparse.csr_array:
        pattern = self.faces[sites.face].ravel(), 6 * np.arange(len(values) + 1)
        return sparse.csr_array((values.ravel(), *pattern), shape=(len(values), len(self.points)))


def surface_frame(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """Orthonormal tangents: the first along `first`, the second on the side of `second`."""
    first = first / np.linalg.norm(first, axis=1, keepdims=True)
    second = second - first * np.sum(first * second, axis=1, keepdims=True)
    return first, second / np.linalg.norm(second, axis=1, keepdims=True)


def component(matrix: sparse.csr_array, directions: Floats) -> sparse.csr_array:
    """From a matrix that acts on nodal scalars, the one that takes each row's direction of nodal vectors."""
    blocks = matrix.data[:, None] * np.repeat(directions, np.diff(matrix.indptr), axis=0)
    shape = matrix.shape[0], 3 * matrix.shape[1]
    return sparse.bsr_array((blocks[:, None, :], matrix.indices, matrix.indptr), shape=shape).tocsr()

"""Integration over a surface, and the matrices from nodal values to values on it."""

import numpy as np
from scipy import sparse
from skfem.quadrature import get_quadrature_tri

from gearfea.arrays import Floats
from gearfea.fem.surface import SIDES, Sites, Surface, surface_frame
from gearfea.material import Elastic


def quadrature(surface: Surface, order: int) -> tuple[Sites, Floats]:
    """Gauss points, and their weights in the chart's area."""
    local, weights = get_quadrature_tri(order)
    barycentric = np.column_stack([1 - local.sum(axis=0), *local])
    areas = np.abs(np.linalg.det(surface.chart[:, 1:] - surface.chart[:, :1]))
    faces = np.repeat(np.arange(len(surface.faces)), len(weights))
    return Sites(faces, np.tile(barycentric, (len(surface.faces), 1))), np.outer(areas, weights).ravel()


def interpolation(surface: Surface, sites: Sites) -> sparse.csr_array:
    """The matrix from nodal values to values at the sites. Its transpose makes consistent nodal forces."""
    return _matrix(surface, sites, sites.shape_values)


def _derivatives(surface: Surface, sites: Sites) -> tuple[sparse.csr_array, sparse.csr_array]:
    """The matrices from nodal values to their derivatives along the two chart coordinates."""
    inverse = surface.to_barycentric[sites.face]
    b, (first, second) = sites.barycentric, SIDES.T

    def along(slope: Floats) -> sparse.csr_array:
        middles = 4 * (b[:, first] * slope[:, second] + b[:, second] * slope[:, first])
        return _matrix(surface, sites, np.hstack([(4 * b - 1) * slope, middles]))

    return along(inverse[:, 0]), along(inverse[:, 1])


def free_stress(surface: Surface, sites: Sites, material: Elastic) -> sparse.csr_array:
    """The matrix from the unknowns to the plane stress (σ11, σ22, σ12) at each site of an unloaded surface.

    Direction 1 follows the first chart coordinate. A free surface carries no traction, so its own stretch gives its
    whole stress: no gradient into the body, which is the poorest one, is needed.
    """
    derivatives = _derivatives(surface, sites)
    tangents = [derivative @ surface.points for derivative in derivatives]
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
    return sparse.vstack([stiff * (e11 + nu * e22), stiff * (e22 + nu * e11), material.shear_modulus * shear], "csr")


def _matrix(surface: Surface, sites: Sites, values: Floats) -> sparse.csr_array:
    pattern = surface.faces[sites.face].ravel(), 6 * np.arange(len(values) + 1)
    return sparse.csr_array((values.ravel(), *pattern), shape=(len(values), len(surface.points)))


def component(matrix: sparse.csr_array, directions: Floats) -> sparse.csr_array:
    """The matrix that acts on nodal vectors as `matrix` does on scalars, taking each row's own direction of them."""
    blocks = matrix.data[:, None] * np.repeat(directions, np.diff(matrix.indptr), axis=0)
    shape = matrix.shape[0], 3 * matrix.shape[1]
    return sparse.bsr_array((blocks[:, None, :], matrix.indices, matrix.indptr), shape=shape).tocsr()

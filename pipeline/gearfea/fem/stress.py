"""Stresses from displacements. Tensors are stored as VTK does: xx, yy, zz, xy, yz, xz."""

import numpy as np

from gearfea.arrays import Floats
from gearfea.fem.mesh import EDGES, TetMesh, determinants, jacobians
from gearfea.material import Elastic

ROWS, COLUMNS = np.array([0, 1, 2, 0, 1, 0]), np.array([0, 1, 2, 1, 2, 2])
SQUARE = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
GAUSS = 0.1381966011250105 + 0.4472135954999579 * np.eye(4)


class GaussPoints:
    """The four Gauss points of every element of a mesh. Arrays are (elements, points, ...)."""

    def __init__(self, mesh: TetMesh) -> None:
        self._cells, mapping = mesh.cells, jacobians(mesh.points[mesh.cells], GAUSS)
        adjugate = np.stack([np.cross(mapping[..., (i + 1) % 3], mapping[..., (i + 2) % 3]) for i in range(3)], axis=-2)
        self.volumes = determinants(mapping)
        self._inverse = adjugate / self.volumes[..., None, None]
        # Slivers have poor gradients, and large elements are far from the node: weigh by shape, not by size.
        self._weights = np.repeat(self.volumes.mean(axis=1) / np.einsum("nqij,nqij->n", mapping, mapping) ** 1.5, 10)

    def stress(self, material: Elastic, displacement: Floats) -> Floats:
        gradient = jacobians(displacement[self._cells], GAUSS) @ self._inverse
        stress = material.shear_modulus * (gradient[..., ROWS, COLUMNS] + gradient[..., COLUMNS, ROWS])
        stress[..., :3] += material.lame_lambda * np.einsum("...ii", gradient)[..., None]
        return stress

    def at_nodes(self, stress: Floats) -> Floats:
        """The stress extrapolated to the nodes, and averaged over the elements there."""
        corners = np.linalg.inv(GAUSS) @ stress
        local, nodes = np.concatenate([corners, corners[:, EDGES].mean(axis=2)], axis=1), self._cells.ravel()
        sums = np.stack([np.bincount(nodes, self._weights * part) for part in local.reshape(-1, 6).T], axis=1)
        return sums / np.bincount(nodes, self._weights)[:, None]


def nodal_stress(mesh: TetMesh, material: Elastic, displacement: Floats) -> Floats:
    points = GaussPoints(mesh)
    return points.at_nodes(points.stress(material, displacement))


def von_mises(stress: Floats) -> Floats:
    normal = stress[..., :3] - stress[..., [1, 2, 0]]
    return np.sqrt(0.5 * np.sum(normal**2, axis=-1) + 3 * np.sum(stress[..., 3:] ** 2, axis=-1))


def max_principal(stress: Floats) -> Floats:
    return np.linalg.eigvalsh(stress[..., SQUARE].astype(np.float64))[..., -1]

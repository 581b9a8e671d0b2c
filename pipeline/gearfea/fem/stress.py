"""Stresses from displacements. Tensors are stored as VTK does: xx, yy, zz, xy, yz, xz."""

import numpy as np

from gearfea.arrays import Floats
from gearfea.fem.mesh import EDGES, TetMesh, determinants, jacobians
from gearfea.material import Elastic

ROWS, COLUMNS = np.array([0, 1, 2, 0, 1, 0]), np.array([0, 1, 2, 1, 2, 2])
SQUARE = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
GAUSS = 0.1381966011250105 + 0.4472135954999579 * np.eye(4)


def nodal_stress(mesh: TetMesh, material: Elastic, displacement: Floats) -> Floats:
    """The stress at the four Gauss points, extrapolated to the nodes and averaged over the elements there."""
    mapping = jacobians(mesh.points[mesh.cells], GAUSS)
    adjugate = np.stack([np.cross(mapping[..., (i + 1) % 3], mapping[..., (i + 2) % 3]) for i in range(3)], axis=-2)
    volumes = determinants(mapping)
    gradient = jacobians(displacement[mesh.cells], GAUSS) @ adjugate / volumes[..., None, None]
    stress = material.shear_modulus * (gradient[..., ROWS, COLUMNS] + gradient[..., COLUMNS, ROWS])
    stress[..., :3] += material.lame_lambda * np.einsum("...ii", gradient)[..., None]
    corners = np.linalg.inv(GAUSS) @ stress
    local = np.concatenate([corners, corners[:, EDGES].mean(axis=2)], axis=1)
    # Slivers have poor gradients, and large elements are far from the node: weigh by shape, not by size.
    squares = np.einsum("nqij,nqij->n", mapping, mapping)
    weights = np.repeat(volumes.mean(axis=1) / squares**1.5, 10)
    nodes = mesh.cells.ravel()
    sums = np.stack([np.bincount(nodes, weights * part) for part in local.reshape(-1, 6).T], axis=1)
    return sums / np.bincount(nodes, weights)[:, None]


def von_mises(stress: Floats) -> Floats:
    normal = stress[..., :3] - stress[..., [1, 2, 0]]
    return np.sqrt(0.5 * np.sum(normal**2, axis=-1) + 3 * np.sum(stress[..., 3:] ** 2, axis=-1))


def max_principal(stress: Floats) -> Floats:
    return np.linalg.eigvalsh(stress[..., SQUARE].astype(np.float64))[..., -1]

"""The discretisation error of a mode, estimated on its own mesh, after Zienkiewicz and Zhu."""

import numpy as np

from gearfea.arrays import Floats
from gearfea.fem.mesh import EDGES, TetMesh
from gearfea.fem.stress import GAUSS, GaussPoints
from gearfea.material import Elastic

SAFETY = 2.5
"""On the estimate, which is blind to the singular edge of a held bore. The true error is 1.4 to 2.2 times it."""

SAMPLED = 6
"""How many of the highest modes stand for a long list."""


def largest_frequency_error(mesh: TetMesh, material: Elastic, shapes: Floats) -> float:
    """The error bar of these modes' frequencies, relative. A mesh only ever overstates them."""
    chosen = np.unique([0, *range(max(0, len(shapes) - SAMPLED), len(shapes))])
    return SAFETY * float(frequency_errors(mesh, material, shapes[chosen]).max())


def frequency_errors(mesh: TetMesh, material: Elastic, shapes: Floats) -> Floats:
    """For each shape (nodes, 3): the relative amount by which the mesh overstates its frequency.

    An eigenvalue is too high by the share of the strain energy that lies in the error of the stress. That error is
    taken as the difference between the elements' stress and its average at the nodes.
    """
    points, errors = GaussPoints(mesh), []
    values = np.hstack([GAUSS * (2 * GAUSS - 1), 4 * GAUSS[:, EDGES].prod(axis=2)])

    def energy(stress: Floats) -> float:
        squares = np.sum(stress**2 * [1, 1, 1, 2, 2, 2], axis=-1)
        ratio = material.poisson_ratio / (1 + material.poisson_ratio)
        return float(np.sum(points.volumes * (squares - ratio * stress[..., :3].sum(axis=-1) ** 2)))

    for shape in shapes:
        stress = points.stress(material, shape)
        errors.append(energy(values @ points.at_nodes(stress)[mesh.cells] - stress) / energy(stress) / 2)
    return np.array(errors)

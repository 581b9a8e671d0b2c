"""The mesh of a whole gear, with the surfaces that loads and stresses need."""

from dataclasses import dataclass

import numpy as np

from gearfea.arrays import Floats, Ints
from gearfea.fem.mesh import TetMesh, jacobian_ratio


@dataclass(frozen=True)
class GearMesh:
    """A gear's ten-node tetrahedra in its model frame, with the nodes of its bore and the faces of its teeth."""

    points: Floats
    cells: Ints
    bore_nodes: Ints
    wall_faces: Ints
    """The six-node faces on teeth and roots."""
    wall_chart: Floats
    """The `Profile` arc length and the height of their corners, (faces, 3, 2)."""
    body_faces: Ints | None = None
    """Of a wheel on a web: the six-node faces from the outside of the hub to the inside of the rim."""
    body_chart: Floats | None = None
    """Their corners' polar angle before the twist, and distance along the section."""

    @property
    def solid(self) -> TetMesh:
        return TetMesh(self.points, self.cells)

    @property
    def min_jacobian(self) -> float:
        """The least over the mean Jacobian determinant, in the worst element."""
        return float(jacobian_ratio(self.points[self.cells]).min())


def twisted(points: Floats, twist: float) -> Floats:
    """The points, each turned about z by its height times `twist`: a prism becomes the exact helicoid."""
    turned = (points[..., 0] + 1j * points[..., 1]) * np.exp(1j * twist * points[..., 2])
    return np.stack([turned.real, turned.imag, points[..., 2]], axis=-1)

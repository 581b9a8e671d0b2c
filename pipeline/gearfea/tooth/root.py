"""The stress in the loaded fillet.

The highest node overshoots the true peak, and jumps from mesh to mesh. So the surface stress at the Gauss points is
fitted by a smooth spline, a little coarser than the elements, and the peak is the spline's.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from gearfea.arrays import Floats
from gearfea.contact.splines import SplinePatch, breaks_following
from gearfea.fem.surface import surface_frame
from gearfea.geometry.profile import Profile
from gearfea.material import Elastic
from gearfea.meshing.gear_mesh import GearMesh
from gearfea.tooth.surfaces import loaded_fillet

ELEMENTS_PER_SPAN = 1.25


class RootRecovery:
    """From displacements to the spline coefficients of the fillet's plane stress. It is linear."""

    def __init__(self, mesh: GearMesh, profile: Profile, material: Elastic) -> None:
        self.surface = surface = loaded_fillet(mesh, profile)
        self.splines = SplinePatch(*(breaks_following(surface.chart, axis, ELEMENTS_PER_SPAN) for axis in (0, 1)))
        sites, weights = surface.quadrature(6)
        values = self.splines.at(surface.coordinates(sites))
        weighted = values.T @ sparse.diags_array(weights)
        self._gram = splu(sparse.csc_array(weighted @ values))
        self._moments = sparse.block_diag([weighted] * 3, format="csr") @ surface.free_stress(sites, material)

    def coefficients(self, displacements: Floats) -> Floats:
        """For a column of unknowns a case: (cases, functions, 3)."""
        moments = (self._moments @ displacements).reshape(3, self._gram.shape[0], -1)
        return np.stack([self._gram.solve(part).T for part in moments], axis=-1)


def stress_tensors(profile: Profile, chart: Floats, plane: Floats) -> Floats:
    """Plane stresses at points of the fillet, as 3 × 3 tensors."""
    arc, height, step = chart[:, 0], chart[:, 1], 1e-4 * profile.gear.normal_module
    first, second = surface_frame(
        profile.surface(arc + step, height) - profile.surface(arc - step, height),
        profile.surface(arc, height + step) - profile.surface(arc, height - step),
    )
    frame = np.stack([first, second], axis=1)
    return np.einsum("nai,nab,nbj->nij", frame, plane[:, [[0, 2], [2, 1]]], frame)

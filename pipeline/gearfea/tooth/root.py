"""The stress in the loaded fillet.

The highest node overshoots the true peak, and jumps from mesh to mesh. So the surface stress at the Gauss points is
fitted by a smooth spline, a little coarser than the elements, and the peak is the spline's.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from gearfea.arrays import Floats
from gearfea.fem.surface import surface_frame
from gearfea.geometry.profile import Profile
from gearfea.material import Elastic
from gearfea.meshing.gear_mesh import GearMesh
from gearfea.tooth.splines import SplinePatch, breaks_following, design_matrix
from gearfea.tooth.surfaces import loaded_fillet

ELEMENTS_PER_SPAN = 2.0


@dataclass(frozen=True)
class RootPeak:
    value: float
    arc: float
    height: float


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


def root_peak(splines: SplinePatch, coefficients: Floats, measure: Callable[[Floats], Floats]) -> RootPeak:
    """The largest value of a measure of the plane stress."""
    arcs, heights = (
        np.interp(np.linspace(0, len(breaks) - 1, 16 * len(breaks) - 15), np.arange(len(breaks)), breaks)
        for breaks in (splines.arcs, splines.heights)
    )
    along_arc = design_matrix(splines.arcs, arcs) @ coefficients.reshape(splines.shape[0], -1)
    by_height = along_arc.reshape(len(arcs), -1, 3).transpose(1, 0, 2).reshape(splines.shape[1], -1)
    values = measure((design_matrix(splines.heights, heights) @ by_height).reshape(len(heights), len(arcs), 3))
    row, column = np.unravel_index(np.argmax(values), values.shape)
    return RootPeak(float(values[row, column]), float(arcs[column]), float(heights[row]))


def stress_tensors(profile: Profile, chart: Floats, plane: Floats) -> Floats:
    """Plane stresses at points of the fillet, as 3 × 3 tensors."""
    arc, height, step = chart[:, 0], chart[:, 1], 1e-4 * profile.gear.normal_module
    first, second = surface_frame(
        profile.surface(arc + step, height) - profile.surface(arc - step, height),
        profile.surface(arc, height + step) - profile.surface(arc, height - step),
    )
    frame = np.stack([first, second], axis=1)
    return np.einsum("nai,nab,nbj->nij", frame, plane[:, [[0, 2], [2, 1]]], frame)

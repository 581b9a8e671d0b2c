"""Finds the few shapes that make up many load cases, and solves the gear for each."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from gearfea.arrays import Floats
from gearfea.fem.solver import Body
from gearfea.geometry.profile import Profile
from gearfea.meshing.gear_mesh import GearMesh
from gearfea.tooth.loads import torque_levers
from gearfea.tooth.responses import Responses
from gearfea.tooth.root import RootRecovery


def responses_to(
    body: Body, mesh: GearMesh, profile: Profile, cases: Iterable[Floats], cut: float = 1e-12
) -> Responses:
    """The gear's responses to the fewest load shapes that make up every case of forces, but for the share `cut`."""
    forces = sparse.vstack([sparse.csr_array(each[None] / np.linalg.norm(each)) for each in cases], "csr")
    loaded = np.unique(forces.indices).astype(np.int64)
    _, sizes, shapes = np.linalg.svd(forces[:, loaded].toarray(), full_matrices=False)
    shapes = shapes[sizes > cut]
    pattern = np.tile(loaded, len(shapes)), len(loaded) * np.arange(len(shapes) + 1)
    displacements, residual = body.solve(sparse.csr_array((shapes.ravel(), *pattern), (len(shapes), forces.shape[1])))

    # The stiffness is symmetric, so the forces of one small turn of the bore give the reaction to every shape.
    turn = np.zeros_like(mesh.points)
    turn[mesh.bore_nodes] = torque_levers(mesh).reshape(-1, 3)[mesh.bore_nodes]
    recovery = RootRecovery(mesh, profile, body.material)
    return Responses(
        loaded,
        shapes,
        np.ascontiguousarray(displacements.T, dtype=np.float32),
        body.internal_forces(turn).ravel() @ displacements,
        recovery.splines.arcs,
        recovery.splines.heights,
        recovery.coefficients(displacements),
        residual,
    )

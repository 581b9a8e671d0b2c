"""One gear under a Hertz patch, with its bore held."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from gearfea.arrays import Floats
from gearfea.contact.hertz import Hertz, subsurface_peak
from gearfea.contact.patch import Patch, ToothLoad
from gearfea.contact.splines import spline_peak
from gearfea.errors import AnalysisError
from gearfea.fem.solver import Body, Equilibrium
from gearfea.fem.stress import COLUMNS, ROWS, nodal_stress, von_mises
from gearfea.geometry.profile import Profile, flank_normal
from gearfea.meshing.gear_mesh import GearMesh
from gearfea.plane_stress import plane_principal, plane_von_mises
from gearfea.tooth.root import RootRecovery, stress_tensors
from gearfea.tooth.surfaces import chart_of, flank, pressing

BALANCE = 1e-5
"""The relative difference between applied and reaction torque that is still round-off."""


@dataclass(frozen=True)
class Peak:
    """A stress and its place in the model frame."""

    value: float
    point: tuple[float, float, float]


@dataclass(frozen=True)
class StaticResult:
    root_principal: Peak
    root_von_mises: Peak
    max_von_mises: Peak
    max_von_mises_source: Literal["fe", "hertz"]
    hertz: Hertz
    applied_torque_nm: float
    reaction_torque_nm: float
    residual: float
    shown_tooth: int
    """The tooth of the patch that the fields have on tooth 0: the one with the highest root stress."""
    displacement: Floats
    stress: Floats


def nodal_forces(mesh: GearMesh, profile: Profile, loads: list[ToothLoad]) -> Floats:
    forces = np.zeros(mesh.points.size)
    for load in loads:
        surface = flank(mesh, profile, load.tooth)
        forces += load.force @ pressing(surface, profile, surface.locate(chart_of(profile, load.roll, load.height)))
    return forces.reshape(-1, 3)


def seen_from(patch: Patch, tooth: int) -> list[ToothLoad]:
    """The same loads with the gear turned, so that this tooth's load is on tooth 0."""
    return [replace(load, tooth=load.tooth - tooth) for load in patch.loads]


def solve_static(body: Body, mesh: GearMesh, profile: Profile, patch: Patch) -> StaticResult:
    """Only tooth 0 is finely meshed. So where several teeth carry, each takes its turn there."""
    recovery = RootRecovery(mesh, profile, body.material)
    worst: tuple[float, int, Floats, Equilibrium, Floats] | None = None
    mises = []
    for tooth in (load.tooth for load in patch.loads):
        forces = nodal_forces(mesh, profile, seen_from(patch, tooth))
        solution = body.solve(forces)
        coefficients = recovery.coefficients(solution.displacement.reshape(-1, 1))[0]
        mises.append(spline_peak(recovery.splines, coefficients, plane_von_mises))
        principal = spline_peak(recovery.splines, coefficients, plane_principal).value
        if worst is None or principal > worst[0]:
            worst = principal, tooth, forces, solution, coefficients
    assert worst is not None
    _, tooth, forces, solution, coefficients = worst

    applied, reaction = -_torque(mesh, forces), _torque(mesh, solution.reactions)
    if not abs(applied - reaction) <= BALANCE * applied:
        raise AnalysisError(f"The bore reacts with {reaction:.6g} N·m to {applied:.6g} N·m. Try another mesh.quality.")
    stress = stress_field(body, profile, recovery, solution.displacement, coefficients)
    roots = [
        Peak(peak.value, _point(profile.surface(np.array(peak.arc), np.array(peak.height))))
        for peak in (spline_peak(recovery.splines, coefficients, plane_principal), max(mises, key=lambda p: p.value))
    ]
    meshed = max(_largest_off_bore(mesh, von_mises(stress)), roots[1], key=lambda peak: peak.value)
    under_patch = _under_patch(profile, patch, tooth, body.material.poisson_ratio)
    return StaticResult(
        roots[0],
        roots[1],
        max(meshed, under_patch, key=lambda peak: peak.value),
        "fe" if meshed.value >= under_patch.value else "hertz",
        patch.hertz,
        applied,
        reaction,
        solution.residual,
        tooth,
        solution.displacement,
        stress,
    )


def stress_field(body: Body, profile: Profile, recovery: RootRecovery, displacement: Floats, fit: Floats) -> Floats:
    """Nodal stresses; on the loaded fillet, those of its fit, so that the picture shows the reported number."""
    stress = nodal_stress(body.mesh, body.material, displacement)
    surface = recovery.surface
    nodes, first = np.unique(surface.faces, return_index=True)
    middles = (surface.chart + np.roll(surface.chart, -1, axis=1)) / 2
    chart = np.concatenate([surface.chart, middles], axis=1).reshape(-1, 2)[first]
    stress[nodes] = stress_tensors(profile, chart, recovery.splines.at(chart) @ fit)[:, ROWS, COLUMNS]
    return stress


def _point(point: Floats) -> tuple[float, float, float]:
    return float(point[0]), float(point[1]), float(point[2])


def _torque(mesh: GearMesh, forces: Floats) -> float:
    return float(np.sum(mesh.points[:, 0] * forces[:, 1] - mesh.points[:, 1] * forces[:, 0])) / 1000


def _largest_off_bore(mesh: GearMesh, values: Floats) -> Peak:
    """The held bore is singular at its edges, and no real seat."""
    values = values.copy()
    values[mesh.bore_nodes] = 0.0
    node = int(np.argmax(values))
    return Peak(float(values[node]), _point(mesh.points[node]))


def _under_patch(profile: Profile, patch: Patch, shown_tooth: int, poisson_ratio: float) -> Peak:
    value, depth = subsurface_peak(patch.hertz, poisson_ratio)
    tooth, roll, height = patch.peak
    arc = profile.arc_at_roll(roll) + 2 * profile.half_pitch * (tooth - shown_tooth)
    point = profile.surface(np.array(arc), np.array(height))
    return Peak(value, _point(point - depth * flank_normal(profile.gear, point)))

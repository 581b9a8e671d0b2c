from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from pytest import approx

from gearfea.fem.assembly import scalar_basis
from gearfea.fem.mesh import determinants, jacobians
from gearfea.geometry.profile import Profile
from gearfea.meshing import sizing
from gearfea.meshing.build import build_mesh
from gearfea.meshing.plan import plan_mesh
from support import gear, gears, pair, rounded


@settings(max_examples=5)
@given(gears(), rounded(0.2, 0.9))
@example(gear(8), 0.4)
@example(gear(12), 0.5)
@example(gear(150), 0.5)
@example(gear(5, 67.5), 0.5)
@example(gear(8, 10, tool_radius=0.0), 0.15)
@example(gear(8), 0.95)
def test_mesh_is_valid_and_fills_the_gear(made, bore):
    made = replace(made, face_width=12.0, bore_diameter=2 * bore * made.root_radius)
    plan = plan_mesh(pair(made, gear(40, 20, 0.4, width=12.0)), 0, "hpstc", 1.5)
    mesh, profile = build_mesh(plan), Profile(plan.gear)

    samples = np.random.default_rng(0).dirichlet([0.3] * 4, 40)
    assert determinants(jacobians(mesh.points[mesh.cells], samples)).min() > 0

    radius, angle = profile.polar(np.linspace(0, profile.half_pitch, 4001))
    area = made.teeth * np.trapezoid(radius**2, angle) - np.pi * made.bore_diameter**2 / 4
    assert scalar_basis(mesh.solid).dx.sum() == approx(12 * area, rel=4e-3)

    assert np.hypot(*mesh.points[mesh.bore_nodes, :2].T) == approx(made.bore_diameter / 2)
    exact = profile.surface(mesh.wall_chart[..., 0], mesh.wall_chart[..., 1])
    assert np.abs(mesh.points[mesh.wall_faces[:, :3]] - exact).max() < 1e-4
    others = mesh.solid.boundary_faces()
    others = others[~np.isin(others, np.union1d(mesh.wall_faces, mesh.bore_nodes)).all(axis=1)]
    assert np.abs(np.abs(mesh.points[others, 2]) - 6).max() < 1e-5, "a boundary face is neither wall, bore nor end"


@pytest.mark.parametrize("helix", [0, 30])
def test_qualities_differ_in_size(helix):
    mounted = pair(gear(17, helix, width=8.0, bore_diameter=15.0), gear(25, -helix, width=8.0))
    draft, normal = (build_mesh(plan_mesh(mounted, 0, "hpstc", coarseness)).points.size for coarseness in (1.5, 1))
    assert normal > 1.4 * draft


def test_a_large_wheel_saves_unknowns_on_its_far_teeth_and_keeps_its_shape(monkeypatch):
    made = gear(300, 30, width=24.0, bore_diameter=300.0)
    plan = plan_mesh(pair(made, gear(20, -30, width=24.0)), 0, "hpstc", 1.5)
    mesh, profile = build_mesh(plan), Profile(plan.gear)
    radius, angle = profile.polar(np.linspace(0, profile.half_pitch, 4001))
    area = made.teeth * np.trapezoid(radius**2, angle) - np.pi * made.bore_diameter**2 / 4
    assert scalar_basis(mesh.solid).dx.sum() == approx(24 * area, rel=4e-4)
    exact = profile.surface(mesh.wall_chart[..., 0], mesh.wall_chart[..., 1])
    on_tooth_0 = mesh.wall_chart[..., 0].mean(axis=1) < profile.half_pitch
    assert np.abs(mesh.points[mesh.wall_faces[:, :3]] - exact)[on_tooth_0].max() < 1e-4
    monkeypatch.setattr(sizing, "LARGE_WHEEL", np.inf)
    assert mesh.points.size < 0.8 * build_mesh(plan).points.size

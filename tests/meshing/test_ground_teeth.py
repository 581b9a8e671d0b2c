"""Meshes and solids of teeth with protuberance and chamfers."""

import gmsh
import numpy as np
import pytest
import pyvista as pv
from pytest import approx

from gearfea.fem.assembly import scalar_basis
from gearfea.geometry.profile import Profile
from gearfea.meshing.build import build_mesh
from gearfea.meshing.plan import plan_mesh
from gearfea.meshing.session import gmsh_session
from gearfea.meshing.solids import closed_skin, write_step
from support import gear, pair

HOB = {"dedendum": 1.4, "tool_radius": 0.35, "protuberance": 0.13, "grinding_stock": 0.1}


def volume(made):
    profile = Profile(made)
    radius, angle = profile.polar(np.linspace(0, profile.half_pitch, 8001))
    return made.face_width * (made.teeth * np.trapezoid(radius**2, angle) - np.pi * made.bore_diameter**2 / 4)


@pytest.mark.parametrize(("teeth", "helix", "chamfer"), [(12, 0, 0.2), (17, 25, 0.3), (14, 0, 0.01)])
def test_mesh_is_valid_and_fills_the_gear(teeth, helix, chamfer):
    made = gear(teeth, helix, 0.3, width=6.0, bore_diameter=10.0, tip_chamfer=chamfer, **HOB)
    mesh = build_mesh(plan_mesh(pair(made, gear(40, -helix, width=6.0)), 0, "hpstc", 1.5))
    assert mesh.min_jacobian > 0
    assert scalar_basis(mesh.solid).dx.sum() == approx(volume(made), rel=4e-3)
    assert np.hypot(*mesh.points[:, :2].T).max() == approx(made.tip_radius)


@pytest.mark.parametrize(("teeth", "helix"), [(9, 20), (2, 78)])
def test_step_and_stl_fill_the_gear(teeth, helix, tmp_path):
    made = gear(teeth, helix, 0.2, width=6.0, bore_diameter=5.0, tip_chamfer=0.15, **HOB)
    points, triangles = closed_skin(Profile(made))
    skin = pv.PolyData.from_regular_faces(points, triangles)
    assert skin.n_open_edges == 0 and skin.volume == approx(volume(made), rel=3e-3)
    write_step(Profile(made), tmp_path / "gear.step")
    with gmsh_session({}):
        ((dimension, tag),) = gmsh.model.occ.importShapes(str(tmp_path / "gear.step"))
        assert dimension == 3 and gmsh.model.occ.getMass(3, tag) == approx(volume(made), rel=1e-3)

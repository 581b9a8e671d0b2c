"""Exports of wheels with a rim, a web and a hub, against volumes and centroids in closed form."""

from math import pi

import ezdxf
import gmsh
import meshio
import numpy as np
import pytest
import pyvista as pv
from ezdxf.path import make_path
from pytest import approx

import gearfea
from gearfea.geometry.profile import Profile
from gearfea.meshing.session import gmsh_session
from gearfea.meshing.solids import closed_skin, write_step
from gearfea.post.exports import write_dxf
from support import SMALL, changed, job

FACE, BORE, HUB, RIM, CORNER = 8.0, 5.0, 8.0, 13.0, 1.0
"""In mm; all but the first are radii."""

BODY = {"rim_inner_diameter": 2 * RIM, "hub_diameter": 2 * HUB, "corner_radius": CORNER, "web_width": 2.0}
OFFSET = {"web_offset": 1.0, "hub_width": 12.0, "hub_offset": 1.5}
SHAPES = {
    "centred": {},
    "wide hub": OFFSET,
    "narrow hub": {"web_offset": -1.0, "hub_width": 5.0, "hub_offset": -1.0},
    "small steps": {"web_offset": 2.5, "hub_width": 3.0, "hub_offset": 2.5},
    "flush with the rim": {"web_offset": -3.0, "hub_width": 12.0},
    "flush with the hub": {"web_offset": 1.0, "hub_width": 2.0, "hub_offset": 1.0},
    "flush with both": {"web_offset": 3.0},
    "hub on a disc": {"web_width": FACE, "hub_width": 12.0, "hub_offset": 2.0},
    "disc": {"web_width": FACE},
}


def config_of(body, bore=BORE, hand="left", rotation="ccw"):
    return changed(
        SMALL,
        {"gears.helix_angle": 15, "gears.face_width": FACE, "gear1.hand": "left" if hand == "right" else "right",
         "gear2.hand": hand, "gear2.bore_diameter": 2 * bore, "gear2.body": BODY | body, "load.rotation": rotation},
    )  # fmt: skip


def wheel_of(*arguments):
    duty = job(config_of(*arguments))
    return Profile(duty.pair.gears[1]), duty.bodies[1]


def areas(body, bore, outer):
    """The parts of the section inside the radius `outer`: of each, ∫ dA, ∫ r dA, ∫ z dA and ∫ r z dA."""
    given = {"web_offset": 0.0, "hub_width": FACE, "hub_offset": 0.0} | BODY | body
    web, hub = (given["web_width"], given["web_offset"]), (given["hub_width"], given["hub_offset"])
    parts = []
    for inner, edge, (width, z) in (bore, HUB, hub), (HUB, RIM, web), (RIM, outer, (FACE, 0.0)):
        r = (inner + edge) / 2
        parts.append((edge - inner) * width * np.array([1, r, z, r * z]))
    for side in (1, -1):
        z = web[1] + side * web[0] / 2
        for r, inwards, (width, middle) in (HUB, 1, hub), (RIM, -1, (FACE, 0.0)):
            # A square less a quarter circle, with its moments about the sharp corner.
            size = min(CORNER, 0.7 * (width / 2 + side * (middle - z)))
            area, first, product = size**2 * (1 - pi / 4), size**3 * (5 / 6 - pi / 4), size**4 * (19 / 24 - pi / 4)
            mixed = r * z * area + (r * side + z * inwards) * first + inwards * side * product
            parts.append([area, r * area + inwards * first, z * area + side * first, mixed])
    return np.sum(parts, axis=0)


def pappus(profile, body, bore):
    """The wheel's volume, and the height of its centroid."""
    x, y = profile.polygon(1e-6).T
    ring = (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2 - pi * RIM**2
    _, first, _, mixed = areas(body, bore, RIM)
    volume = 2 * pi * first + FACE * ring
    return volume, 2 * pi * mixed / volume


def enclosed(corners):
    """The volume inside outward triangles, and the height of its centroid."""
    cones = np.linalg.det(corners) / 6
    return cones.sum(), cones @ corners[..., 2].sum(axis=1) / 4 / cones.sum()


def step_solid(path):
    """The volume of a file's only solid, the height of its centroid, and the kinds of its faces."""
    with gmsh_session({}):
        gmsh.open(str(path))
        model = gmsh.model
        (solid,) = model.getEntities(3)
        faces = model.getEntities(2)
        assert len(faces) == len(model.getBoundary([solid], combined=False))
        for edge in model.getEntities(1):
            # Only a seam has the same face on both sides, and it lies in the plane y = 0.
            assert len(set(model.getAdjacencies(*edge)[0])) == 2 or abs(model.occ.getCenterOfMass(*edge)[1]) < 1e-9
        return model.occ.getMass(*solid), model.occ.getCenterOfMass(*solid)[2], [model.getType(*face) for face in faces]


@pytest.mark.parametrize("bore", [BORE, 0.0])
@pytest.mark.parametrize("shape", SHAPES)
def test_step_is_one_solid_with_round_corners(shape, bore, tmp_path):
    profile, body = wheel_of(SHAPES[shape], bore)
    write_step(profile, tmp_path / "wheel.step", body)
    volume, height, kinds = step_solid(tmp_path / "wheel.step")
    expected = pappus(profile, SHAPES[shape], bore)
    assert volume == approx(expected[0], rel=1e-4) and height == approx(expected[1], abs=1e-4)
    tori = {"flush with the rim": 3, "flush with the hub": 2, "flush with both": 2, "hub on a disc": 1, "disc": 0}
    assert kinds.count("Torus") == tori.get(shape, 4)
    assert set(kinds) <= {"BSpline surface", "Plane", "Cylinder", "Torus"}


@pytest.mark.parametrize("bore", [BORE, 0.0])
@pytest.mark.parametrize("shape", SHAPES)
def test_stl_is_watertight_and_faces_outwards(shape, bore):
    profile, body = wheel_of(SHAPES[shape], bore)
    points, triangles = closed_skin(profile, body)
    edges = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=-1).reshape(-1, 2)
    onward, back = np.sort(edges @ [len(points), 1]), np.sort(edges @ [1, len(points)])
    assert np.array_equal(onward, back) and np.diff(onward).min() > 0
    assert len(np.unique(points.astype(np.float32), axis=0)) == len(points)
    assert len(np.unique(triangles)) - len(triangles) / 2 == (
        0 if bore else 2
    )  # Euler's number of a ring, or of a ball
    volume, height = pappus(profile, SHAPES[shape], bore)
    assert enclosed(points[triangles]) == (approx(volume, rel=5e-4), approx(height, abs=1e-3))


@pytest.mark.parametrize("bore", [BORE, 0.0])
@pytest.mark.parametrize("shape", SHAPES)
def test_dxf_has_the_circles_and_the_axial_section(shape, bore, tmp_path):
    profile, body = wheel_of(SHAPES[shape], bore)
    write_dxf(profile, tmp_path / "wheel.dxf", body)
    drawing = ezdxf.readfile(tmp_path / "wheel.dxf").modelspace()
    circles = {each.dxf.layer: each.dxf.radius for each in drawing.query("CIRCLE")}
    assert circles == {"RIM": RIM, "HUB": HUB} | ({"BORE": bore} if bore else {})
    loops, found = drawing.query('*[layer=="BODY_SECTION"]'), np.zeros(2)
    assert len(loops) == (2 if bore else 1) and all(loop.closed for loop in loops)
    for loop in loops:
        z, x, _ = np.array(list(make_path(loop).flattening(1e-5))).T
        cross = z * np.roll(x, -1) - x * np.roll(z, -1)
        found += np.sign(cross.sum()) * np.array([cross.sum() / 2, cross @ (z + np.roll(z, -1)) / 6])
    assert found == approx(2 * areas(SHAPES[shape], bore, profile.gear.root_radius)[[0, 2]], abs=0.01)


@pytest.mark.parametrize(
    ("hand", "rotation", "bore"),
    [("right", "ccw", BORE), ("right", "cw", BORE), ("left", "ccw", BORE), ("left", "cw", 0.0)],
)
def test_all_formats_have_the_web_on_the_same_side(hand, rotation, bore, tmp_path):
    config = config_of(OFFSET, bore, hand, rotation)
    folder = gearfea.export(config, ["step", "stl", "msh", "inp"], workspace=tmp_path).folder
    profile, held = wheel_of(OFFSET, bore, hand)[0], bore or HUB / 2
    volume, height = pappus(profile, OFFSET, bore)
    skin = pv.read(folder / "gear2.stl")
    assert skin.n_open_edges == 0 and height > 0.3
    for found in step_solid(folder / "gear2.step")[:2], enclosed(skin.points[skin.regular_faces].astype(float)):
        assert found == (approx(volume, rel=5e-4), approx(height, abs=1e-3))

    mesh = meshio.read(folder / "gear2.msh")
    tags, faces = mesh.cell_data_dict["gmsh:physical"]["triangle6"], mesh.cells_dict["triangle6"]
    groups = {name: faces[tags == tag] for name, (tag, dimension) in mesh.field_data.items() if dimension == 2}
    assert set(groups) == {"loaded_flank", "loaded_fillet", "teeth", "body", "bore", "ends"}
    radii, heights = np.hypot(*mesh.points[:, :2].T), mesh.points[:, 2]
    assert radii[groups["bore"]] == approx(held) and np.ptp(heights[groups["bore"]]) == approx(12)
    assert (radii[groups["body"]].min(), radii[groups["body"]].max()) == approx((HUB, RIM))
    assert set(heights[groups["ends"]].round(6).ravel()) == {-4.5, -4, 4, 7.5}
    assert np.ptp(heights[groups["ends"]], axis=1).max() < 1e-9
    assert set(heights[(radii > HUB + CORNER) & (radii < RIM - CORNER)].round(6)) >= {0, 2}
    # The mesh lies on the skin, so its teeth have the same hand too. The unloaded teeth's corners are exact.
    corners = np.unique(np.vstack([groups[name] for name in groups if name not in ("bore", "ends")])[:, :3])
    assert np.abs(pv.PolyData(mesh.points[corners]).compute_implicit_distance(skin)["implicit_distance"]).max() < 5e-3

    deck = (folder / "gear2.inp").read_text()
    nodes = np.loadtxt(deck.partition("*NODE, NSET=NALL")[2].partition("*")[0].splitlines(), delimiter=",")
    assert np.abs(nodes[:, 1:] - mesh.points).max() < 1e-9
    for name in ("body", "bore"):
        listed = deck.partition(f"NSET={name.upper()}")[2].partition("*")[0].split()
        assert np.array_equal(np.array(listed, dtype=int) - 1, np.unique(groups[name]))
    assert "NSET=BODY" not in (folder / "gear1.inp").read_text()

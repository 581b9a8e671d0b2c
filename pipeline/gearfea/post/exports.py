"""Files for other solvers and for CAD."""

from collections.abc import Iterable
from math import pi, tan
from pathlib import Path

import meshio
import numpy as np

from gearfea.arrays import Floats, Ints
from gearfea.fem.mesh import TetMesh
from gearfea.geometry.axial_section import axial_section
from gearfea.geometry.body import Corner, WheelBody
from gearfea.geometry.gear import Gear
from gearfea.geometry.profile import Profile
from gearfea.material import Elastic
from gearfea.meshing.turned_faces import contour

SPARE_MODES = 6
"""CalculiX stops early: asked for just the wanted modes, it can miss one of a close pair and blur the others."""

DXF_TOLERANCE = 2e-4
"""The largest distance from the polygon to the true profile, in modules."""

SECTION_DROP = 2.5
"""How far below the transverse profile the axis of an axial section is drawn, in tip radii."""


def _numbered(rows: Iterable[Iterable[object]], form: str) -> list[str]:
    return [", ".join([str(n), *(format(cell, form) for cell in row)]) for n, row in enumerate(rows, 1)]


def inp_deck(
    mesh: TetMesh, sets: dict[str, Ints], material: Elastic, density: float, forces: Floats, modes: int
) -> str:
    """An input deck for CalculiX and Abaqus, with a modal and a static step.

    CalculiX refuses meshio's decks, for their element type and for numbers longer than 20 characters.
    """
    lines = ["*HEADING", "One gear from gearfea. Units: mm, N, MPa, tonnes, seconds.", "*NODE, NSET=NALL"]
    lines += [*_numbered(mesh.points, ".12e"), "*ELEMENT, TYPE=C3D10, ELSET=GEAR"]
    lines += _numbered(mesh.cells + 1, "d")
    for name, faces in sets.items():
        lines += [f"*NSET, NSET={name.upper()}", *map(str, np.unique(faces) + 1)]
    lines += ["*MATERIAL, NAME=GEAR_MATERIAL", "*DENSITY", f"{density * 1e-12:.10e}"]
    lines += ["*ELASTIC", f"{material.youngs_modulus:.10e}, {material.poisson_ratio:.10e}"]
    lines += ["*SOLID SECTION, ELSET=GEAR, MATERIAL=GEAR_MATERIAL", "*BOUNDARY", "BORE, 1, 3"]
    lines += ["*STEP", "*FREQUENCY", str(modes + SPARE_MODES), "*NODE FILE", "U", "*END STEP"]
    lines += ["*STEP", "*STATIC", "** The Hertz pressure, as consistent nodal forces", "*CLOAD"]
    lines += [
        f"{node + 1}, {axis + 1}, {forces[node, axis]:.10e}" for node, axis in np.argwhere(np.abs(forces) > 1e-90)
    ]
    return "\n".join([*lines, "*NODE FILE", "U, RF", "*EL FILE", "S", "*END STEP", ""])


def write_msh(mesh: TetMesh, groups: dict[str, Ints], path: Path) -> None:
    """Write gmsh's ASCII format 2.2, which most programs read. `groups` are six-node faces, by physical name."""
    cells = [*(("triangle6", faces) for faces in groups.values()), ("tetra10", mesh.cells)]
    tags = [np.full(len(nodes), tag) for tag, (_, nodes) in enumerate(cells, 1)]
    names = {name: [tag, 2] for tag, name in enumerate(groups, 1)} | {"gear": [len(cells), 3]}
    grid = meshio.Mesh(
        mesh.points, cells, cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags}, field_data=names
    )
    meshio.gmsh.write(path, grid, "2.2", binary=False, float_fmt=".15g")


def write_stl(points: Floats, triangles: Ints, path: Path) -> None:
    meshio.stl.write(path, meshio.Mesh(points, {"triangle": triangles}), binary=True)


def write_dxf(profile: Profile, path: Path, body: WheelBody | None = None) -> None:
    """Write the transverse profile and its circles, a layer each; below them, a worm's or a body's axial section."""
    from ezdxf.filemanagement import new
    from ezdxf.units import MM

    drawing, gear = new("R2010", units=MM), profile.gear
    for layer in ("PROFILE", "BORE"):
        drawing.layers.add(layer)
    polygon = profile.polygon(DXF_TOLERANCE * gear.normal_module)
    drawing.modelspace().add_lwpolyline(polygon.tolist(), "xy", close=True, dxfattribs={"layer": "PROFILE"})
    if gear.bore_diameter:
        drawing.modelspace().add_circle((0, 0), gear.bore_diameter / 2, dxfattribs={"layer": "BORE"})
    if gear.is_worm:
        drawing.layers.add("AXIAL_SECTION")
        for loop in _axial_loops(profile):
            below = loop - (0, SECTION_DROP * gear.tip_radius)
            drawing.modelspace().add_lwpolyline(below.tolist(), "xy", close=True, dxfattribs={"layer": "AXIAL_SECTION"})
    if body:
        for layer, radius in ("RIM", body.rim_radius), ("HUB", body.hub_radius):
            drawing.layers.add(layer)
            drawing.modelspace().add_circle((0, 0), radius, dxfattribs={"layer": layer})
        drawing.layers.add("BODY_SECTION")
        for loop in _body_loops(gear, body):
            below = loop - (0, SECTION_DROP * gear.tip_radius, 0)
            drawing.modelspace().add_lwpolyline(below.tolist(), "xyb", close=True, dxfattribs={"layer": "BODY_SECTION"})
    drawing.saveas(path)


def _body_loops(gear: Gear, body: WheelBody) -> list[Floats]:
    """The closed outlines (z, x, bulge) of a body's section up to the root circle: one if solid, two if bored."""
    half, rows = gear.face_width / 2, []
    for each in [complex(gear.root_radius, half), *contour(gear, body), complex(gear.root_radius, -half)]:
        if isinstance(each, Corner):
            # A bulge is the tangent of a quarter of the arc's angle. With z across, the arc turns counter-clockwise.
            start, end = each.at(np.array([0.0, 1.0]))
            rows += [(start.imag, start.real, tan(pi / 8)), (end.imag, end.real, 0.0)]
        else:
            rows.append((each.imag, each.real, 0.0))
    upper = np.array(rows)
    if gear.bore_diameter:
        return [upper, upper * (1, -1, -1)]
    # From the axis round to the axis, and back through the mirror image, where each arc starts at its other end.
    upper = np.roll(upper, -1 - np.flatnonzero(upper[:, 1] == 0)[0], axis=0)
    lower = np.column_stack([upper[:, 0], -upper[:, 1], np.roll(upper[:, 2], 1)])[::-1]
    return [np.vstack([upper[1:-1], lower[1:-1]])]


def _axial_loops(profile: Profile) -> list[Floats]:
    """The closed outlines (z, x) of a worm's section in the plane y = 0: one if it is solid, two if it is bored."""
    gear, half = profile.gear, profile.gear.face_width / 2
    section = axial_section(profile, DXF_TOLERANCE * gear.normal_module)
    upper, lower = (np.column_stack(section.outline(angle, half)) for angle in (0.0, np.pi))
    if not gear.bore_diameter:
        return [np.vstack([upper, lower[::-1] * (1, -1)])]
    bore = [(half, gear.bore_diameter / 2), (-half, gear.bore_diameter / 2)]
    return [np.vstack([upper, bore]), np.vstack([lower, bore]) * (1, -1)]

"""A gear for CAD: a solid of B-spline faces, and a closed skin of triangles."""

import errno
from math import ceil, pi
from pathlib import Path

import numpy as np
from scipy.interpolate import make_interp_spline

from gearfea.arrays import Floats, Ints
from gearfea.geometry.profile import Profile
from gearfea.meshing.gear_mesh import twisted
from gearfea.meshing.session import gmsh_session, polygon_sides

DEGREE = 5
STL_TOLERANCE = 2e-3
"""In modules."""


def _knots(knots: Floats) -> tuple[list[float], list[int]]:
    values, counts = np.unique(knots, return_counts=True)
    return values.tolist(), counts.tolist()


def write_step(profile: Profile, path: Path) -> None:
    """Write the gear as STEP. A flank is the section times e^(i twist z), so its control points are products too."""
    gear, half = profile.gear, profile.gear.face_width / 2
    heights = np.linspace(
        -half, half, max(DEGREE + 1, ceil(abs(gear.twist) * 2 * half / 0.15) + 1) if gear.twist else 2
    )
    degree = DEGREE if gear.twist else 1
    helix = make_interp_spline(heights, np.column_stack([np.exp(1j * gear.twist * heights), heights]), degree)
    curves = [
        make_interp_spline(np.linspace(0, 1, len(arcs)), profile.section(arcs) @ np.array([1, 1j]), DEGREE)
        for arcs in profile.pieces(16)
    ]
    with gmsh_session({}) as gmsh:
        occ, faces = gmsh.model.occ, []
        rims: tuple[list[int], list[int]] = ([], [])
        for turn in np.exp(1j * gear.pitch_angle * np.arange(gear.teeth)):
            for curve in curves:
                rows = [[occ.addPoint(p.real, p.imag, z.real) for p in turn * spin * curve.c] for spin, z in helix.c]
                (along, along_counts), (up, up_counts) = _knots(curve.t), _knots(helix.t)
                tags = [tag for row in rows for tag in row]
                knots = along, up, along_counts, up_counts
                faces.append(occ.addBSplineSurface(tags, len(curve.c), -1, DEGREE, degree, [], *knots))
                for rim, row in zip(rims, (rows[0], rows[-1]), strict=True):
                    rim.append(occ.addBSpline(row, -1, DEGREE, [], along, along_counts))
        faces += [occ.addPlaneSurface([occ.addWire(rim)]) for rim in rims]
        solid = [(3, occ.addVolume([occ.addSurfaceLoop(faces, sewing=True)]))]
        if gear.bore_diameter:
            solid = occ.cut(solid, [(3, occ.addCylinder(0, 0, -2 * half, 0, 0, 4 * half, gear.bore_diameter / 2))])[0]
        occ.synchronize()
        # Only what is visible is written, and that leaves out the points and faces that built the solid.
        gmsh.option.setNumber("Geometry.OCCExportOnlyVisible", 1)
        gmsh.model.setVisibility(gmsh.model.getEntities(), 0)
        gmsh.model.setVisibility(solid, 1)
        gmsh.write(str(path))
    if not path.exists() or b"END-ISO-10303-21;" not in path.read_bytes()[-64:]:
        raise OSError(errno.ENOSPC, "the file was cut short", str(path))


def closed_skin(profile: Profile) -> tuple[Floats, Ints]:
    """The gear's closed surface for STL: points, and triangles that run counter-clockwise from outside."""
    gear, tolerance = profile.gear, STL_TOLERANCE * profile.gear.normal_module
    rings = [profile.polygon(tolerance / 2)]
    if gear.bore_diameter:
        angles = np.linspace(2 * pi, 0, max(12, ceil(pi * (gear.bore_diameter / tolerance) ** 0.5 / 2)), endpoint=False)
        rings.append(gear.bore_diameter / 2 * np.column_stack([np.cos(angles), np.sin(angles)]))
    with gmsh_session({"Mesh.Algorithm": 3}) as gmsh:  # the bare triangulation, with no points inside
        geo = gmsh.model.geo
        corners = [[geo.addPoint(x, y, 0) for x, y in ring] for ring in rings]
        geo.addPlaneSurface([geo.addCurveLoop(polygon_sides(geo, ring + ring[:1])) for ring in corners])
        geo.synchronize()
        gmsh.model.mesh.generate(2)
        end = gmsh.model.mesh.getElementsByType(2)[1].reshape(-1, 3).astype(np.int64) - 1
    section = np.vstack(rings)
    sides = section[end[:, 1:]] - section[end[:, :1]]
    end = np.where((np.linalg.det(sides) > 0)[:, None], end, end[:, ::-1])

    # A twisted facet strays from the helicoid by its sagitta, and by a quarter of its width times its turn.
    widest = np.linalg.norm(np.diff(rings[0], axis=0), axis=1).max()
    turn = min((2 * tolerance / gear.tip_radius) ** 0.5, 2 * tolerance / widest)
    heights = np.linspace(-0.5, 0.5, ceil(abs(gear.twist) * gear.face_width / turn + 1e-9) + 1) * gear.face_width
    points = twisted(np.concatenate([np.insert(section, 2, z, axis=1) for z in heights]), gear.twist)
    starts, count = np.cumsum([0, *map(len, rings)]), len(section)
    here = np.arange(count)
    onward = np.concatenate([np.roll(here[a:b], -1) for a, b in zip(starts, starts[1:], strict=False)])
    band = np.vstack(
        [np.column_stack([here, onward, onward + count]), np.column_stack([here, onward + count, here + count])]
    )
    walls = [band + count * layer for layer in range(len(heights) - 1)]
    return points, np.vstack([end[:, ::-1], *walls, end + count * (len(heights) - 1)])

"""A gear for CAD: a solid of B-spline faces, and a closed skin of triangles."""

import errno
from math import ceil, cos, pi, sin
from pathlib import Path

import numpy as np
from scipy.interpolate import make_interp_spline

from gearfea.arrays import Floats, Ints
from gearfea.geometry.axial_section import axial_section
from gearfea.geometry.body import WheelBody
from gearfea.geometry.gear import Gear
from gearfea.geometry.profile import Profile
from gearfea.meshing.gear_mesh import twisted
from gearfea.meshing.session import gmsh_session, polygon_sides
from gearfea.meshing.turned_faces import contour, revolved_faces, revolved_triangles

DEGREE = 5
STL_TOLERANCE = 2e-3
"""In modules."""

KNOT_TURN, WORM_KNOT_TURN = 0.15, 0.4
"""The turn of a helix between two knots, in radians. A worm has many turns, and a radius of few modules."""


def _knots(knots: Floats) -> tuple[list[float], list[int]]:
    values, counts = np.unique(knots, return_counts=True)
    return values.tolist(), counts.tolist()


def write_step(profile: Profile, path: Path, body: WheelBody | None = None) -> None:
    """Write the gear as STEP. A flank is the section times e^(i twist z), so its control points are products too."""
    gear, half = profile.gear, profile.gear.face_width / 2
    turn = WORM_KNOT_TURN if gear.is_worm else KNOT_TURN
    heights = np.linspace(
        -half, half, max(DEGREE + 1, ceil(abs(gear.twist) * 2 * half / turn) + 1) if gear.twist else 2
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
        wires = [[occ.addWire(rim)] for rim in rims]
        if body:
            turned, holes = revolved_faces(occ, contour(gear, body))
            faces += turned
            wires = [[*outer, *hole] for outer, hole in zip(wires, holes, strict=True)]
        elif gear.bore_diameter:
            # The bore is sewn in, since cutting it out of a long worm takes many times as long as all the rest.
            circles = [occ.addCircle(0, 0, z, gear.bore_diameter / 2) for z in (-half, half)]
            faces += [tag for dim, tag in occ.extrude([(1, circles[0])], 0, 0, 2 * half) if dim == 2]
            wires = [[*outer, occ.addWire([circle])] for outer, circle in zip(wires, circles, strict=True)]
        faces += [occ.addPlaneSurface(end) for end in wires]
        solid = [(3, occ.addVolume([occ.addSurfaceLoop(faces, sewing=True)]))]
        occ.synchronize()
        # Only what is visible is written, and that leaves out the points and faces that built the solid.
        gmsh.option.setNumber("Geometry.OCCExportOnlyVisible", 1)
        gmsh.model.setVisibility(gmsh.model.getEntities(), 0)
        gmsh.model.setVisibility(solid, 1)
        gmsh.write(str(path))
    if not path.exists() or b"END-ISO-10303-21;" not in path.read_bytes()[-64:]:
        raise OSError(errno.ENOSPC, "the file was cut short", str(path))


def closed_skin(profile: Profile, body: WheelBody | None = None) -> tuple[Floats, Ints]:
    """The gear's closed surface for STL: points, and triangles that run counter-clockwise from outside."""
    gear, tolerance = profile.gear, STL_TOLERANCE * profile.gear.normal_module
    if gear.is_worm and (skin := _worm_skin(profile, tolerance)):
        return skin
    rings = [profile.polygon(tolerance / 2), *([] if body else _bore_ring(gear, tolerance))]
    section = np.vstack(rings)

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
    top = count * (len(heights) - 1)
    if not body:
        end = _end_face(rings)
        return points, np.vstack([end[:, ::-1], *walls, end + top])
    inner, turned, holes = revolved_triangles(contour(gear, body), tolerance)
    start, points = len(points), np.vstack([points, inner])
    lower, upper = (_between(points, edge, start + hole) for edge, hole in zip((here, here + top), holes, strict=True))
    return points, np.vstack([lower[:, ::-1], *walls, upper, start + turned])


def _between(points: Floats, edge: Ints, hole: Ints) -> Ints:
    """The counter-clockwise triangles of an end face, from the numbers of the points round it and round any hole."""
    return np.append(edge, hole)[_end_face([points[ring, :2] for ring in (edge, hole) if len(ring)])]


def _bore_ring(gear: Gear, tolerance: float) -> list[Floats]:
    """The bore's clockwise polygon, if there is a bore."""
    if not gear.bore_diameter:
        return []
    angles = np.linspace(2 * pi, 0, max(12, ceil(pi * (gear.bore_diameter / tolerance) ** 0.5 / 2)), endpoint=False)
    return [gear.bore_diameter / 2 * np.column_stack([np.cos(angles), np.sin(angles)])]


def _end_face(rings: list[Floats]) -> Ints:
    """The counter-clockwise triangles between an outer polygon and its holes, whose corners are numbered in turn."""
    with gmsh_session({"Mesh.Algorithm": 3}) as gmsh:  # the bare triangulation, with no points inside
        geo = gmsh.model.geo
        corners = [[geo.addPoint(x, y, 0) for x, y in ring] for ring in rings]
        geo.addPlaneSurface([geo.addCurveLoop(polygon_sides(geo, ring + ring[:1])) for ring in corners])
        geo.synchronize()
        gmsh.model.mesh.generate(2)
        end = gmsh.model.mesh.getElementsByType(2)[1].reshape(-1, 3).astype(np.int64) - 1
    section = np.vstack(rings)
    sides = section[end[:, 1:]] - section[end[:, :1]]
    return np.where((np.linalg.det(sides) > 0)[:, None], end, end[:, ::-1])


def _worm_skin(profile: Profile, tolerance: float) -> tuple[Floats, Ints] | None:
    """A worm's closed surface, laid between axial sections; None if an undercut overhangs.

    Transverse sections run almost along the thread, and would take ten to twenty times as many triangles.
    """
    gear, half = profile.gear, profile.gear.face_width / 2
    count = ceil(2 * pi / (4 * tolerance / gear.tip_radius) ** 0.5)
    turn = 2 * pi / count
    # A facet is twisted by the lead angle, and strays by a quarter of that times its height and its turn.
    section = axial_section(profile, tolerance / 2, 2 * tolerance / (turn * cos(gear.helix_angle)))
    if section.overhangs:
        return None
    columns = [section.outline(turn * k, half) for k in range(count)]
    starts = np.cumsum([0, *(len(z) for z, _ in columns)])
    blocks = [np.column_stack([r * cos(turn * k), r * sin(turn * k), z]) for k, (z, r) in enumerate(columns)]
    triangles = []
    for k in range(count):
        onward = (k + 1) % count
        # Corners on one helix are joined: they are level once the rise of one step is taken off.
        levels = columns[k][0], columns[onward][0] - turn / gear.twist + 1e-9 * gear.normal_module
        triangles.append(_band(levels, (starts[k], starts[onward])))
    ends = [starts[:-1], starts[1:] - 1]
    bore = _bore_ring(gear, tolerance)
    for ring in bore:
        blocks += [np.insert(ring, 2, z, axis=1) for z in (-half, half)]
        low = starts[-1] + np.arange(len(ring))
        high = low + len(ring)
        triangles += [np.column_stack([low, np.roll(low, -1), np.roll(high, -1)])]
        triangles += [np.column_stack([low, np.roll(high, -1), high])]
        ends = [np.append(ends[0], low), np.append(ends[1], high)]
    points = np.vstack(blocks)
    bottom, top = (end[_end_face([points[end[:count], :2], *bore])] for end in ends)
    return points, np.vstack([bottom[:, ::-1], *triangles, top])


def _band(levels: tuple[Floats, Floats], starts: tuple[int, int]) -> Ints:
    """The triangles between two rising rows of points, numbered from `starts`; the lower next point comes first."""
    second = np.argsort(np.append(levels[0][1:], levels[1][1:]), kind="stable") >= len(levels[0]) - 1
    left, right = starts[0] + np.cumsum(~second) - 1 * ~second, starts[1] + np.cumsum(second) - 1 * second
    return np.column_stack([left, right, np.where(second, right, left) + 1])

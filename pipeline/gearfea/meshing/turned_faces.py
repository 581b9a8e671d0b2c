"""The turned faces of a wheel's rim, web, hub and bore, for CAD. Points of the section are radius + i · height."""

from itertools import pairwise
from math import ceil, pi, sqrt
from typing import Any

import numpy as np

from gearfea.arrays import Floats, Ints
from gearfea.geometry.body import Corner, WheelBody
from gearfea.geometry.gear import Gear

Contour = list[complex | Corner]


def contour(gear: Gear, body: WheelBody) -> Contour:
    """The section's corners inside the toothed end faces, from the upper one through the bore to the lower one.

    A flush web or hub makes one flat face with its neighbour, so there is no corner between them. Without a bore, the
    two corners in the middle lie on the axis.
    """
    outline = body.outline((gear.bore_diameter or 0.0) / 2, gear.root_radius)
    corners: Contour = []
    for before, here, after in zip(outline[1:], outline[2:], [*outline[3:], outline[0]], strict=False):
        heights = [each.imag for each in (before, here, after) if isinstance(each, complex)]
        if len(heights) < 3 or len(set(heights)) > 1:
            corners.append(here)
    return corners


def revolved_faces(occ: Any, corners: Contour) -> tuple[list[int], list[list[int]]]:
    """The planes, cylinders and tori of a contour in gmsh's `occ`, and the holes in the lower and upper end face."""

    def point(place: complex) -> int:
        return int(occ.addPoint(place.real, 0, place.imag))

    ends = [each.at(np.array([0.0, 1.0])) if isinstance(each, Corner) else [each, each] for each in corners]
    curves = [occ.addLine(point(a), point(b)) for (_, a), (b, _) in pairwise(ends) if a.real or b.real]
    for each, (start, end) in zip(corners, ends, strict=True):
        if isinstance(each, Corner):
            curves.append(occ.addCircleArc(point(start), point(each.centre), point(end)))
    made = (occ.revolve([(1, curve)], 0, 0, 0, 0, 0, 1, 2 * pi) for curve in curves)
    faces = [tag for entities in made for dim, tag in entities if dim == 2]
    edges = ends[-1][1], ends[0][0]
    return faces, [[occ.addWire([occ.addCircle(0, 0, at.imag, at.real)])] if at.real else [] for at in edges]


def revolved_triangles(corners: Contour, tolerance: float) -> tuple[Floats, Ints, list[Ints]]:
    """The points and the outward triangles of a contour, and the holes in the lower and the upper end face.

    A hole is its points' numbers, and is empty where the end face reaches the axis.
    """

    def chords(radius: float, angle: float) -> int:
        # A chord over an angle a strays by r a² / 8. In a corner, two such errors add up.
        return ceil(angle * sqrt(radius / (4 * tolerance)))

    section = np.concatenate(
        [
            each.at(np.linspace(0, 1, chords(each.radius, pi / 2) + 1)) if isinstance(each, Corner) else [each]
            for each in corners
        ]
    )
    count = max(12, chords(section.real.max(), 2 * pi))
    turns = np.exp(2j * pi * np.arange(count) / count)
    circles = [place.real * turns[: count if place.real else 1] for place in section]
    sizes = [len(circle) for circle in circles]
    flat = np.concatenate(circles)
    points = np.column_stack([flat.real, flat.imag, np.repeat(section.imag, sizes)])
    rings = np.split(np.arange(len(points)), np.cumsum(sizes)[:-1])
    triangles = [np.empty((0, 3), dtype=np.int64)]
    for first, second in pairwise(rings):
        here, there = np.resize(first, count), np.resize(second, count)
        if len(first) > 1:
            triangles.append(np.column_stack([here, np.roll(here, -1), np.roll(there, -1)]))
        if len(second) > 1:
            triangles.append(np.column_stack([here, np.roll(there, -1), there]))
    return points, np.vstack(triangles), [ring if len(ring) > 1 else ring[:0] for ring in (rings[-1], rings[0])]

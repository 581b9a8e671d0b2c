"""The axial section of a worm, as triangles by gmsh. The sweep makes a helix of nodes of each of its corners.

Points are complex numbers in modules: the radius, and the distance across the thread. Sizes are those of `sizing.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import pi, sin, sqrt

import numpy as np

from gearfea.arrays import Floats, Ints
from gearfea.geometry.profile import Profile
from gearfea.meshing.outline import section_sources, tip_breaks
from gearfea.meshing.plan import MeshPlan
from gearfea.meshing.session import gmsh_session, polygon_sides
from gearfea.meshing.sizing import BEND, GROWTH, TOOTH, spaced

END_TURN = 1.0
"""The most, in radians, that a triangle spans round the axis where the thread meets an end face."""

SKIN = 0.6
"""The depth below the root from which the triangles grow longer towards the bore."""


@dataclass(frozen=True)
class WormSection:
    """One lead of the section. A corner is given by where its helix passes the mid-face."""

    radii: Floats
    angles: Floats
    sizes: Floats
    """The element size that the stresses ask for at each corner, in modules."""
    triangles: Ints
    wraps: Ints
    """For each corner of each triangle: 1 if it lies a whole turn beyond its angle."""
    arcs: Floats
    """The `Profile` arc length of the first corners, which are those of the outline, in order."""
    bore: Ints


def worm_section(plan: MeshPlan, seed: int) -> WormSection:
    gear, scale, profile = plan.gear, plan.coarseness, Profile(plan.gear)
    assert gear.bore_diameter
    module, across = gear.normal_module, sin(gear.helix_angle) / gear.twist / gear.normal_module
    lead, largest = 2 * pi * across, min(END_TURN * sqrt(scale) * across, TOOTH * scale)
    top, growth = gear.root_radius / module - SKIN, 1.5 * largest

    def at(arcs: Floats) -> np.ndarray:
        radius, angle = profile.polar(arcs)
        return radius / module + 1j * across * angle

    def squeezed(radii: Floats) -> Floats:
        return np.maximum(radii, top) - growth * np.log1p(np.maximum(0.0, top - radii) / growth)

    def unsqueezed(places: Floats) -> Floats:
        return np.maximum(places, top) - growth * np.expm1(np.maximum(0.0, top - places) / growth)

    arcs, sizes = np.array(section_sources(plan, profile)).T
    sources, sizes = (at(arcs)[:, None] + 1j * lead * np.arange(-1, 2)).ravel(), np.repeat(sizes, 3)

    def wanted(points: np.ndarray) -> Floats:
        real = unsqueezed(points.real) + 1j * points.imag
        return np.min(sizes + GROWTH * scale * np.abs(real[..., None] - sources), axis=-1)

    def along(places: Floats, points: np.ndarray) -> Floats:
        """The places of the corners on a finely given curve, without its last."""
        steps = np.diff(points)
        size = np.minimum(largest, wanted(points[1:] - steps / 2))
        turn = np.abs(np.angle(steps[1:] / steps[:-1]))
        bend = 0.8**seed * np.minimum(BEND * min(1.0, scale), 0.2 + 0.9 * size)
        size = np.minimum(size, bend * np.abs(steps) / np.maximum(1e-9, np.append(turn[0], turn)))
        return spaced(places, size * np.abs(np.diff(places) / steps))[:-1]

    ends = _breaks(profile)
    pieces = np.linspace(ends[:-1], ends[1:], 65, axis=1)
    outline = np.append(np.concatenate([along(piece, at(piece)) for piece in pieces]), ends[-1])
    start, inner = complex(at(ends[0])), float(squeezed(np.array(gear.bore_diameter / 2 / module)))
    foot, shares = complex(inner, start.imag), np.linspace(0, 1, 65)
    seam, bore = (
        a + (b - a) * along(shares, a + (b - a) * shares) for a, b in ((foot, start), (foot, foot + 1j * lead))
    )

    # Round the polygon: the outline, down the far seam, back along the bore, and up the near seam.
    ring = np.concatenate([at(outline), seam[::-1] + 1j * lead, bore[:0:-1], seam])
    points, triangles = _triangulated(ring, lambda point: min(largest, float(wanted(np.array(point)))), seed)
    far = np.arange(len(outline) - 1, len(outline) + len(seam))
    same = np.arange(len(points))
    same[far] = np.append(0, len(ring) - 1 - np.arange(len(seam)))
    kept, numbers = np.unique(same, return_inverse=True)
    on_bore = np.arange(far[-1], far[-1] + len(bore))
    return WormSection(
        module * unsqueezed(points[kept].real),
        points[kept].imag / across,
        wanted(points[kept]),
        numbers[triangles],
        np.isin(triangles, far).astype(np.int64),
        outline[:-1],
        numbers[on_bore],
    )


def _breaks(profile: Profile) -> Floats:
    """The arc lengths at which the outline's smooth pieces meet, from the gap behind tooth 0 round to it."""
    breaks = [*tip_breaks(profile), profile.form_point, profile.half_pitch]
    if (profile.half_pitch - profile.root_point) / (
        profile.gear.twist * profile.gear.root_radius
    ) > 0.15 * profile.gear.normal_module:
        breaks.insert(-1, profile.root_point)
    one = np.array([-arc for arc in reversed(breaks)] + breaks[:-1])
    return (one + 2 * profile.half_pitch * np.arange(profile.gear.teeth + 1)[:, None]).ravel()[: 1 - len(one)]


def _triangulated(ring: np.ndarray, size_at: Callable[[complex], float], seed: int) -> tuple[np.ndarray, Ints]:
    """The points, with the polygon's corners first, and the triangles."""
    with gmsh_session(
        {
            "Mesh.MeshSizeFromPoints": 0,
            "Mesh.MeshSizeExtendFromBoundary": 0,
            "Mesh.Smoothing": 3,
            "Mesh.RandomSeed": 1 + seed,
        }
    ) as gmsh:
        geo, mesh = gmsh.model.geo, gmsh.model.mesh
        corners = [geo.addPoint(point.real, point.imag, 0) for point in ring]
        geo.addPlaneSurface([geo.addCurveLoop(polygon_sides(geo, corners + corners[:1]))])
        geo.synchronize()
        mesh.setSizeCallback(lambda _dim, _tag, x, y, *_: size_at(complex(x, y)))
        mesh.generate(2)
        tags, coordinates, _ = mesh.getNodes()
        triangles = np.searchsorted(np.sort(tags), mesh.getElementsByType(2)[1]).reshape(-1, 3)
    return coordinates.reshape(-1, 3)[np.argsort(tags), :2] @ np.array([1, 1j]), triangles

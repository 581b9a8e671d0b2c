"""The tetrahedra of a wheel's hub, web and inner rim: their section, turned about the axis.

The elements are then small across a corner or a thin web, and long round the wheel. They meet the toothed ring on a
cylinder inside the rim, the *joint*. Lengths here are in mm, and points of the section are radius + i · height.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, pi, sqrt

import numpy as np

from gearfea.arrays import Bools, Floats, Ints
from gearfea.geometry.body import Corner
from gearfea.meshing.session import gmsh_session, polygon_sides
from gearfea.meshing.sizing import BORE_BEND, BORE_EDGE, GROWTH, Sizing, spaced
from gearfea.meshing.sweep import swept_cells

CORNER = 0.55
"""The element size in a rounded corner, in its radii."""

HALVINGS = 4
"""How often the step round the axis may be halved towards the loaded tooth, and once more doubled towards the hub."""

Sizes = Callable[[np.ndarray], Floats]


@dataclass(frozen=True)
class TurnedBody:
    """Four-node cells, whose nodes lie on circles: one for each point of the section."""

    section: np.ndarray
    """The points. The boundary comes first, counter-clockwise from the joint's lower end."""
    boundary: int
    joint: int
    """How many of them lie on the boundary, and on the joint."""
    centres: np.ndarray
    """For each point: the centre of its rounded corner, or NaN."""
    circles: Ints
    angles: Floats
    """For each node: its point of the section, and its polar angle."""
    cells: Ints

    @property
    def points(self) -> Floats:
        return _in_space(self.section[self.circles], self.angles)

    @property
    def joint_grid(self) -> tuple[Floats, Floats]:
        """The polar angles and the heights of the nodes on the joint."""
        return self.angles[self.circles == 0], self.section[: self.joint].imag

    def middles(self, edges: Ints) -> Floats:
        """The middle of each edge between two nodes, on the true circles and corners."""
        ends, centres = self.section[self.circles[edges]], self.centres[self.circles[edges]]
        middles, rounded = ends.mean(axis=1), centres[:, 0] == centres[:, 1]
        centre = centres[rounded, 0]
        middles[rounded] = centre + abs(ends[rounded, 0] - centre) * np.exp(1j * np.angle(middles[rounded] - centre))
        return _in_space(middles, np.angle(np.exp(1j * self.angles[edges]).sum(axis=1)))

    def chart(self, triangles: Ints) -> Floats:
        """The polar angle and the distance along the section's boundary of the corners of boundary triangles."""
        along = np.append(0.0, np.cumsum(np.abs(np.diff(self.section[: self.boundary]))))
        angles = self.angles[triangles]
        at_seam = (np.ptp(angles, axis=1, keepdims=True) > pi) & (angles < 0)
        return np.stack([angles + 2 * pi * at_seam, along[self.circles[triangles]]], axis=-1)

    def between(self, least: float, most: float) -> Bools:
        """For each node: whether it lies on the boundary, between these radii."""
        radii = self.section.real[self.circles]
        return (self.circles < self.boundary) & (radii > least * (1 - 1e-9)) & (radii < most * (1 + 1e-9))


def turned_body(sizing: Sizing) -> TurnedBody:
    """The cells between the bore and the joint, which is the `bore` of this sizing."""
    assert sizing.plan.body and sizing.plan.gear.bore_diameter
    outline = sizing.plan.body.outline(sizing.plan.gear.bore_diameter / 2, sizing.bore * sizing.module)
    sizes = _size_field(sizing, outline)
    boundary, centres, joint = _boundary(outline, sizes, max(2, round(pi / 2 / CORNER / sizing.scale)))
    section, triangles = _triangles(boundary, sizes)
    turns = [_angles(sizing, radius) for radius in section.real.round(9)]
    cells = swept_cells(triangles, np.zeros_like(triangles), turns)[0]
    # Each circle's last node is its first again.
    circles, angles = np.repeat(np.arange(len(turns)), [len(each) for each in turns]), np.concatenate(turns)
    kept = angles < angles.max()
    numbers = np.cumsum(kept) - 1
    numbers[~kept] = numbers[angles == angles.min()]
    centres = np.append(centres, np.full(len(section) - len(boundary), np.nan))
    return TurnedBody(section, len(boundary), joint, centres, circles[kept], angles[kept], numbers[cells])


def _in_space(section: np.ndarray, angles: Floats) -> Floats:
    return np.column_stack([section.real * np.cos(angles), section.real * np.sin(angles), section.imag])


def _size_field(sizing: Sizing, outline: list[complex | Corner]) -> Sizes:
    """The element size at points of the section: small in the corners, at the bore's edges and under the teeth."""
    module, scale, bore = sizing.module, sizing.scale, min(each.real for each in outline if isinstance(each, complex))
    corners = [each for each in outline if isinstance(each, Corner)]
    sources = [(place, CORNER * each.radius) for each in corners for place in each.at(np.linspace(0, 1, 3))]
    sources += [(each, BORE_EDGE * bore) for each in outline if isinstance(each, complex) and each.real == bore]

    def sizes(points: np.ndarray) -> Floats:
        in_rim = module * sizing.tooth + GROWTH * scale * (module * sizing.bore - points.real)
        near = [scale * (size + GROWTH * np.abs(points - place)) for place, size in sources]
        return np.minimum(module * min(sizing.plate, sizing.longest), np.min([in_rim, *near], axis=0))

    return sizes


def _boundary(outline: list[complex | Corner], sizes: Sizes, chords: int) -> tuple[np.ndarray, np.ndarray, int]:
    """The points of the section's boundary, the centre of each one's corner, and how many lie on the joint."""
    shares = np.linspace(0, 1, 129)
    ends = [(each.at(shares[[0, -1]]) if isinstance(each, Corner) else [each, each]) for each in outline]
    points, centres = [], []
    for each, (_, start), (end, _) in zip(outline, ends, [*ends[1:], ends[0]], strict=True):
        line = start + shares * (end - start)
        side = np.interp(spaced(shares, sizes((line[1:] + line[:-1]) / 2) / abs(end - start))[:-1], shares, line)
        arc = np.empty(0, dtype=complex)
        if isinstance(each, Corner):
            arc = each.at(np.linspace(0, 1, chords, endpoint=False))
        points.append(np.append(arc, side))
        centres.append(np.full(len(points[-1]), complex(np.nan)))
        if isinstance(each, Corner):
            centres[-1][: len(arc) + 1] = each.centre
    return np.concatenate(points), np.concatenate(centres), len(points[0]) + 1


def _triangles(outline: np.ndarray, sizes: Sizes) -> tuple[np.ndarray, Ints]:
    """The points of the section, with those of the outline first, and its triangles."""
    size = np.abs(outline).max()
    with gmsh_session(
        {"Mesh.MeshSizeFromPoints": 0, "Mesh.MeshSizeExtendFromBoundary": 0, "Mesh.Smoothing": 3}
    ) as gmsh:
        geo = gmsh.model.geo
        corners = [geo.addPoint(point.real, point.imag, 0) for point in (outline / size).round(9)]
        geo.addPlaneSurface([geo.addCurveLoop(polygon_sides(geo, corners + corners[:1]))])
        geo.synchronize()
        gmsh.model.mesh.setSizeCallback(lambda dim, tag, x, y, *_: float(sizes(size * np.array(x + 1j * y))) / size)
        gmsh.model.mesh.generate(2)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        triangles = gmsh.model.mesh.getElementsByType(2)[1].reshape(-1, 3)
    points = size * coordinates.reshape(-1, 3)[np.argsort(tags), :2] @ np.array([1, 1j])
    return np.append(outline, points[len(outline) :]), np.searchsorted(np.sort(tags), triangles)


def _angles(sizing: Sizing, radius: float) -> Floats:
    """The polar angles of one circle's nodes, from -π to π. They lie in axial planes that all circles share."""
    assert sizing.plan.body
    body, finest = sizing.plan.body, 2**HALVINGS
    count = 2 * finest * ceil(pi * sizing.bore / sizing.bore_size)
    planes = np.arange(count + 1)
    angles, step = 2 * pi * (planes / count - 0.5), 2 * pi / count
    # All circles of a corner, and of the rim, are alike: a change of step there would blur the stress.
    clear = 2 * body.corner_radius
    if radius > body.rim_radius - clear:
        wanted = sizing.bore_sizes(angles) / sizing.bore
    else:
        wanted = np.array(
            min(BORE_BEND * sqrt(sizing.scale), sizing.plate * sizing.module / max(radius, body.hub_radius + clear))
        )
    stride = 2 ** np.clip(np.floor(np.log2(wanted / step) + 0.4), 0, HALVINGS + (radius <= body.rim_radius - clear))
    return angles[planes % stride == 0]

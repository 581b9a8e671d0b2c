"""A worm's tetrahedra: its axial section, swept along the helix.

Each corner of the section gives a helix of nodes, from one end face to the other. The nodes lie in common axial
planes, so the elements are long without being flat, and a helix far from the load skips some of those planes.
"""

from math import ceil, cos, floor, log2, pi, sqrt

import numpy as np

from gearfea.arrays import Floats, Ints
from gearfea.fem.mesh import EDGES, TetMesh, with_middles
from gearfea.fem.surface import SIDES
from gearfea.geometry.profile import Profile
from gearfea.meshing.gear_mesh import GearMesh
from gearfea.meshing.outline import FLANK
from gearfea.meshing.plan import MeshPlan
from gearfea.meshing.sizing import LAYER_GROWTH
from gearfea.meshing.sweep import swept_cells
from gearfea.meshing.untangle import untangle
from gearfea.meshing.worm_section import WormSection, worm_section

LAYER = 0.7
"""Along the helix, in modules, in the plan's `peak_zone`."""

LONGEST_TURN = 0.55
"""About the most, in radians, that an element spans of the helix."""


def sweep_worm(plan: MeshPlan, seed: int) -> GearMesh:
    """The mesh of the stretch `plan.extent` of a worm."""
    gear, profile, section = plan.gear, Profile(plan.gear), worm_section(plan, seed)
    turns = _node_angles(plan, section)
    line = np.repeat(np.arange(len(turns)), [len(each) for each in turns])
    corners, wraps = swept_cells(section.triangles, section.wraps, turns)
    turn = np.concatenate(turns)
    heights = np.clip((turn - section.angles[line]) / gear.twist, plan.extent.start, plan.extent.end)

    # The cells are straight in radius, angle and height. Each sees its corners with no jump of a turn between them.
    places = np.stack([section.radii[line][corners], turn[corners] + 2 * pi * wraps, heights[corners]], axis=-1)
    order = np.where((np.linalg.det(places[:, 1:] - places[:, :1]) < 0)[:, None], [0, 2, 1, 3], [0, 1, 2, 3])
    corners, wraps = (np.take_along_axis(each, order, axis=1) for each in (corners, wraps))
    places = np.take_along_axis(places, order[..., None], axis=1)
    cells = with_middles(corners, len(turn))[0]
    polar = np.empty((cells.max() + 1, 3))
    polar[cells] = np.concatenate([places, places[:, EDGES].mean(axis=2)], axis=1)

    faces = TetMesh(polar, cells).boundary_faces()
    lines = line[faces[:, :3]]
    sideways = (lines == np.roll(lines, 1, axis=1)).any(axis=1)  # a face of an end has three different helices
    wall, bore = (
        faces[sideways & np.isin(lines, each).all(axis=1)] for each in (range(len(section.arcs)), section.bore)
    )
    arcs = section.arcs[line[wall[:, :3]]]
    arcs += (
        2
        * profile.half_pitch
        * gear.teeth
        * (np.ptp(line[wall[:, :3]], axis=1) > 1)[:, None]
        * (line[wall[:, :3]] == 0)
    )
    _onto_flanks(polar, wall, arcs, profile)

    points = np.column_stack([polar[:, 0] * np.cos(polar[:, 1]), polar[:, 0] * np.sin(polar[:, 1]), polar[:, 2]])
    movable = np.ones(points.shape, dtype=bool)
    movable[faces, 2] = False
    movable[wall] = movable[bore] = False
    chart = np.stack([arcs, polar[wall[:, :3], 2]], axis=-1)
    return GearMesh(untangle(TetMesh(points, cells), movable), cells, np.unique(bore), wall, chart)


def _node_angles(plan: MeshPlan, section: WormSection) -> list[Floats]:
    """For each corner of the section, the polar angles of the nodes on its helix, counted through all turns."""
    gear, scale, module = plan.gear, plan.coarseness, plan.gear.normal_module
    layer = LAYER * scale * module
    step = min(layer * cos(gear.helix_angle) * gear.twist, LONGEST_TURN * sqrt(scale))
    longest = 2 ** round(log2(LONGEST_TURN * sqrt(scale) / step))
    step = 2 * pi / (longest * round(2 * pi / step / longest))
    zones = (1.0, plan.peak_zone or plan.zone), (2.0, plan.zone)
    found = []
    for angle, size in zip(section.angles, section.sizes, strict=True):
        first, last = (angle + gear.twist * end for end in (plan.extent.start, plan.extent.end))
        planes = np.arange(ceil(first / step), floor(last / step) + 1)
        turns = step * planes
        # The angle that the nearer thread has there, so that a fillet is fine across the seam of a single start.
        seen = turns + 2 * pi * (gear.teeth == 1 and angle < -0.8 * pi)
        wanted = [
            max(least, size / (FLANK * scale))
            + LAYER_GROWTH * np.abs(seen - np.clip(seen, zone.start * gear.twist, zone.end * gear.twist)) / step
            for least, zone in zones
        ]
        stride = np.minimum(longest, 2 ** np.floor(np.log2(np.min(wanted, axis=0))))
        clear = np.minimum(turns - first, last - turns) > 0.4 * stride * step
        found.append(np.concatenate([[first], turns[(planes % stride == 0) & clear], [last]]))
    return found


def _onto_flanks(polar: Floats, wall: Ints, arcs: Floats, profile: Profile) -> None:
    """Move the middle nodes of the wall onto the exact thread: along the axis or, on an end face, round it."""
    ends, twist = wall[:, SIDES], profile.gear.twist
    radii, angles = profile.polar(arcs[:, SIDES].mean(axis=2))
    bulge = angles - profile.polar(arcs[:, SIDES])[1].mean(axis=2)
    heights, faces = polar[ends, 2], (polar[:, 2].min(), polar[:, 2].max())
    on_end = np.any([np.abs(heights - face).max(axis=2) < 1e-9 / twist for face in faces], axis=0)
    middles = wall[:, 3:]
    polar[middles] = np.stack(
        [radii, polar[middles, 1] + bulge * on_end, polar[middles, 2] - bulge / twist * ~on_end], axis=-1
    )

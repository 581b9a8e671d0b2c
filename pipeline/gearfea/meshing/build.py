"""From a plan to curved, twisted, valid quadratic tetrahedra."""

from dataclasses import replace
from math import pi

import numpy as np
from scipy.spatial import KDTree

from gearfea.arrays import Floats, Ints
from gearfea.errors import AnalysisError, InputError
from gearfea.fem.mesh import FACES, TetMesh, face_codes, quadratic
from gearfea.meshing.caps import peel
from gearfea.meshing.gear_mesh import GearMesh, twisted
from gearfea.meshing.outline import smooth_pieces
from gearfea.meshing.plan import MeshPlan
from gearfea.meshing.prism import mesh_prism
from gearfea.meshing.session import MesherError
from gearfea.meshing.sizing import Sizing
from gearfea.meshing.untangle import untangle
from gearfea.meshing.wheel import TurnedBody, turned_body
from gearfea.meshing.worm import sweep_worm
from gearfea.progress import advance

LEAST_RATIO = 0.03
ATTEMPTS = 5
MOST_UNKNOWNS = 3_000_000


def build_mesh(plan: MeshPlan) -> GearMesh:
    """The gear's mesh, with every element proven valid. An invalid mesh is made again, a little finer."""
    if not plan.gear.is_worm and (unknowns := Sizing(plan).unknowns()) > MOST_UNKNOWNS:
        raise InputError(
            f"mesh.quality would give a gear of {plan.gear.teeth} teeth about {unknowns / 1e6:.2g} million "
            f"unknowns. The limit is {MOST_UNKNOWNS / 1e6:g} million: use a coarser quality, or a smaller face_width."
        )
    for attempt in range(ATTEMPTS):
        finer = replace(plan, coarseness=plan.coarseness * 0.96**attempt)
        try:
            mesh = (
                sweep_worm(finer, attempt)
                if plan.gear.is_worm
                else _twisted_prism(Sizing(finer, 0.7**attempt), attempt)
            )
        except MesherError:
            if attempt == ATTEMPTS - 1:
                raise
            continue
        if mesh.min_jacobian >= LEAST_RATIO:
            return mesh
    raise AnalysisError(f"No valid mesh was found in {ATTEMPTS} attempts. Try another mesh.quality.")


def _twisted_prism(sizing: Sizing, seed: int) -> GearMesh:
    gear, body = sizing.plan.gear, sizing.plan.body and turned_body(sizing)
    profile, module, arcs = sizing.profile, gear.normal_module, sizing.arcs
    angles, heights = body.joint_grid if body else (sizing.bore_angles(), None)
    drawing = sizing.prism(angles, heights)
    nodes, cells, sides = mesh_prism(drawing, seed)
    advance(0.5)
    wall, wall_arcs = _along(nodes, sides[: len(arcs)], drawing.outline, arcs, 2 * profile.half_pitch * gear.teeth)
    bore, bore_angles = _along(nodes, sides[len(arcs) :], drawing.hole, angles, 2 * pi)
    cells, wall, wall_arcs = peel(cells, wall, wall_arcs, smooth_pieces(profile, wall_arcs.mean(axis=1)))

    used = np.unique(cells)
    cells, wall, bore = (np.searchsorted(used, each) for each in (cells, wall, bore))
    corners = nodes[used] * module
    corners[:, 2] *= gear.face_width / np.ptp(corners[:, 2])
    if body:
        corners, cells, wall = _joined(body, corners, cells, wall, np.unique(bore))
    straight, edges = quadratic(corners, cells)
    corners[wall, :2] = profile.section(wall_arcs)
    if not body:
        corners[bore, :2] = module * sizing.on_bore(bore_angles)

    points = np.vstack([corners, corners[edges].mean(axis=1)])
    wall_faces, skin = _with_middles(wall, edges, len(corners)), straight.boundary_faces()
    points[wall_faces[:, 3:], :2] = profile.section(_middles(wall_arcs))
    chart = np.stack([wall_arcs, corners[wall, 2]], axis=-1)
    movable = np.ones(points.shape, dtype=bool)
    movable[skin, 2] = movable[wall_faces] = False
    if body:
        middles = np.unique(straight.cells[: len(body.cells), 4:])
        points[middles] = body.middles(edges[middles - len(corners)])
        skin = skin[(skin[:, :3] < len(body.circles)).all(axis=1)]
        movable[skin] = False
        bore_faces, watched = _body_faces(sizing, body, skin)
    else:
        bore_faces = _with_middles(bore, edges, len(corners))
        points[bore_faces[:, 3:], :2] = module * sizing.on_bore(_middles(bore_angles))
        movable[bore_faces] = False

    points = untangle(TetMesh(twisted(points, gear.twist), straight.cells), movable, sweeps=4)
    # What is still poor may leave the true surface, away from the loaded tooth. That saves a finer mesh of all teeth.
    away = wall_arcs.mean(axis=1) > profile.half_pitch
    movable[wall_faces[away], :2] = True
    movable[wall_faces[~away]] = False
    points = untangle(TetMesh(points, straight.cells), movable, 2 * LEAST_RATIO)
    mesh = GearMesh(points, straight.cells, np.unique(bore_faces), wall_faces, chart)
    return replace(mesh, body_faces=watched, body_chart=body.chart(watched[:, :3])) if body else mesh


def _joined(body: TurnedBody, corners: Floats, cells: Ints, wall: Ints, joint: Ints) -> tuple[Floats, Ints, Ints]:
    """The points and the cells of the body and then of the toothed ring, and the ring's wall in their numbers."""
    points, own = body.points, np.setdiff1d(np.arange(len(corners)), joint)
    numbers = np.empty(len(corners), dtype=np.int64)
    numbers[own] = len(points) + np.arange(len(own))
    numbers[joint] = KDTree(points).query(corners[joint])[1]
    corners, cells = np.vstack([points, corners[own]]), np.vstack([body.cells, numbers[cells]])
    faces = cells[:, FACES[:, :3]].reshape(-1, 3)
    on_joint = np.isin(faces, numbers[joint]).all(axis=1)
    if np.any(np.unique(face_codes(faces[on_joint], len(corners)), return_counts=True)[1] != 2):
        raise MesherError("The rim's mesh does not fit the web's. Try another mesh.quality.")
    return corners, cells, numbers[wall]


def _body_faces(sizing: Sizing, body: TurnedBody, skin: Ints) -> tuple[Ints, Ints]:
    """Of the turned body's boundary faces: those of the bore, and those from the hub's outside to the rim's inside."""
    shape, bore = sizing.plan.body, (sizing.plan.gear.bore_diameter or 0.0) / 2
    assert shape
    held, free = (
        body.between(*radii)[skin[:, :3]].all(axis=1) for radii in ((bore, bore), (shape.hub_radius, shape.rim_radius))
    )
    return skin[held], skin[free]


def _middles(values: Floats) -> Floats:
    return (values + np.roll(values, -1, axis=1)) / 2


def _along(points: Floats, walls: list[Ints], polygon: Floats, marks: Floats, period: float) -> tuple[Ints, Floats]:
    """A polygon's wall triangles, and at each corner the curve parameter that the polygon's `marks` imply."""
    triangles = np.concatenate(walls)
    side = np.repeat(np.arange(len(walls)), [len(wall) for wall in walls])
    chords = (np.roll(polygon, -1, axis=0) - polygon)[side]
    share = np.einsum("nai,ni->na", points[triangles, :2] - polygon[side, None], chords)
    share = (share / np.sum(chords**2, axis=1)[:, None]).round(4)
    return triangles, marks[side, None] + share * np.diff(marks, append=marks[0] + period)[side, None]


def _with_middles(triangles: Ints, edges: Ints, corner_count: int) -> Ints:
    ends = np.sort(np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=-1), axis=-1)
    codes = [corner_count, 1]
    return np.hstack([triangles, corner_count + np.searchsorted(edges @ codes, ends @ codes)])

"""Four-node tetrahedra in a prism with a hole, by gmsh.

One part of the section, the core, is swept in layers. Its elements can then be long without the flat angles that make
a stretched free mesh too stiff, and their error falls smoothly. The rest is meshed freely.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gearfea.arrays import Floats, Ints
from gearfea.meshing.session import gmsh_session, polygon_sides

OPTIONS = {
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.LcIntegrationPrecision": 1e-3,
    "Mesh.Smoothing": 3,
    "Mesh.OptimizeThreshold": 0.3,
}


@dataclass(frozen=True)
class PrismPlan:
    """The prism that gmsh is to mesh. Polygons run counter-clockwise, and sizes are formulas in x, y and z."""

    outline: Floats
    core_end: int
    """The core is bounded by the outline's corners 0 to `core_end`, and then by `cut`."""
    cut: Floats
    hole: Floats
    levels: Floats
    """The heights between the core's layers, from one end to the other."""
    core_size: str
    size: str
    hole_levels: Floats | None = None
    """If given, the hole's wall is a grid with these heights, whose diagonals fall as the angle rises."""
    inner_nodes: Floats | None = None
    """Points inside the freely meshed rest that must be nodes."""


def mesh_prism(plan: PrismPlan, seed: int) -> tuple[Floats, Ints, list[Ints]]:
    """The points, the cells, and the triangles on each side of the outline, then on each side of the hole."""
    with gmsh_session(OPTIONS | {"Mesh.RandomSeed": 1 + seed}) as gmsh:
        core, walls = _draw(gmsh.model, plan)
        _set_sizes(gmsh.model.mesh.field, plan, core)
        gmsh.model.mesh.generate(3)
        if not all(gmsh.model.mesh.getElementsByType(4, tag)[0].size for _, tag in gmsh.model.getEntities(3)):
            raise RuntimeError("a volume stayed empty")
        return _read(gmsh.model.mesh, walls)


def _draw(model: Any, plan: PrismPlan) -> tuple[int, list[int]]:
    """Draw the prism in gmsh, and return the tags of the core's section and of the walls."""
    geo, levels, last = model.geo, plan.levels.round(7), plan.core_end

    def points(polygon: Floats, level: int) -> list[int]:
        return [geo.addPoint(x, y, levels[level]) for x, y in polygon.round(7)]

    def walls(rings: list[list[int]], posts: list[int]) -> tuple[list[list[int]], list[int]]:
        sides = [polygon_sides(geo, ring) for ring in rings]
        loops = zip(sides[0], posts[1:], [-top for top in sides[1]], [-post for post in posts], strict=False)
        return sides, [geo.addPlaneSurface([geo.addCurveLoop(loop)]) for loop in loops]

    corners = points(np.vstack([plan.outline[: last + 1], plan.cut]), 0)
    core_sides = polygon_sides(geo, corners + corners[:1])
    core = geo.addPlaneSurface([geo.addCurveLoop(core_sides)])
    shares = (levels[1:] - levels[0]) / (levels[-1] - levels[0])
    swept = geo.extrude([(2, core)], 0, 0, levels[-1] - levels[0], [1] * len(shares), shares.round(9))
    core_walls = [tag for _, tag in swept[2:]]
    geo.synchronize()

    # The rest runs from the core's last outline corner round to its first, and back along the cut.
    joints = [_post(model, corners[k], core_sides) for k in (last, 0)]
    rest = plan.outline[last + 1 :]
    rings = [[corners[last], *points(rest, 0), corners[0]], [joints[0][1], *points(rest, -1), joints[1][1]]]
    posts = [geo.addLine(a, b) for a, b in zip(rings[0][1:-1], rings[1][1:-1], strict=True)]
    rest_sides, rest_walls = walls(rings, [joints[0][0], *posts, joints[1][0]])
    if plan.hole_levels is None:
        rings = [points(plan.hole, level) for level in (0, -1)]
        posts = [geo.addLine(a, b) for a, b in zip(*rings, strict=True)]
        hole_sides, hole_walls = walls([ring + ring[:1] for ring in rings], posts + posts[:1])
    else:
        hole_sides, hole_walls = _grid_wall(geo, plan.hole, [levels[0], *plan.hole_levels[1:-1].round(7), levels[-1]])

    top_sides = {abs(tag) for _, tag in model.getBoundary(swept[:1])}
    top_cut = [next(iter(top_sides & {abs(t) for _, t in model.getBoundary([(2, w)])})) for w in core_walls[last:]]
    ends = [
        geo.addPlaneSurface([geo.addCurveLoop(outer + cut, reorient=True), geo.addCurveLoop(inner)])
        for outer, cut, inner in zip(rest_sides, (core_sides[last:], top_cut), hole_sides, strict=True)
    ]
    volume = geo.addVolume([geo.addSurfaceLoop(rest_walls + core_walls[last:] + hole_walls + ends)])
    inner = [] if plan.inner_nodes is None else [geo.addPoint(*point) for point in plan.inner_nodes.round(7)]
    geo.synchronize()
    if inner:
        model.mesh.embed(0, inner, 3, volume)
    return core, core_walls[:last] + rest_walls + hole_walls


def _grid_wall(geo: Any, polygon: Floats, heights: list[float]) -> tuple[list[list[int]], list[int]]:
    """Draw a wall whose nodes are a grid, and return the sides of its two ends and its surfaces."""
    grid = [[geo.addPoint(x, y, z) for z in heights] for x, y in polygon.round(7)]
    posts = [polygon_sides(geo, column) for column in grid]
    sides = [polygon_sides(geo, [column[end] for column in grid + grid[:1]]) for end in (0, -1)]
    walls = []
    for k, onward in enumerate([*range(1, len(grid)), 0]):
        loop = [sides[0][k], *posts[onward], -sides[1][k], *(-line for line in posts[k][::-1])]
        walls.append(geo.addPlaneSurface([geo.addCurveLoop(loop)]))
        geo.mesh.setTransfiniteSurface(walls[-1], "Left", [grid[k][0], grid[onward][0], grid[onward][-1], grid[k][-1]])
    return sides, walls


def _post(model: Any, point: int, sides: list[int]) -> tuple[int, int]:
    """The line that the sweep drew from a corner, and its far end."""
    line = next(int(tag) for tag in model.getAdjacencies(0, point)[0] if tag not in sides)
    return line, next(tag for _, tag in model.getBoundary([(1, line)], oriented=False) if tag != point)


def _set_sizes(field: Any, plan: PrismPlan, core: int) -> None:
    everywhere, section, in_core, least = (field.add(kind) for kind in ("MathEval", "MathEval", "Restrict", "Min"))
    field.setString(everywhere, "F", plan.size)
    field.setString(section, "F", plan.core_size)
    field.setNumber(in_core, "InField", section)
    field.setNumbers(in_core, "SurfacesList", [core])
    field.setNumbers(least, "FieldsList", [everywhere, in_core])
    field.setAsBackgroundMesh(least)


def _read(mesh: Any, walls: list[int]) -> tuple[Floats, Ints, list[Ints]]:
    tags, coordinates, _ = mesh.getNodes()
    used, cells = np.unique(mesh.getElementsByType(4)[1], return_inverse=True)
    order = np.argsort(tags)
    points = coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)]]
    triangles = [np.searchsorted(used, mesh.getElementsByType(2, wall)[1]).reshape(-1, 3) for wall in walls]
    return points, cells.reshape(-1, 4).astype(np.int64), triangles

"""Removes the flat tetrahedra that lie like caps on a convex wall.

A cap has two faces on the same smooth surface. Once they are curved onto it they meet at 180°, and the Jacobian
vanishes along their common edge. Without the cap, its inner faces become the wall.
"""

from dataclasses import dataclass

import numpy as np

from gearfea.arrays import Floats, Ints
from gearfea.fem.mesh import FACES, face_codes


@dataclass(frozen=True)
class Wall:
    triangles: Ints
    arcs: Floats
    """The outline's arc length at each corner of each triangle."""
    piece: Ints
    """Which smooth piece of the outline each triangle lies on."""


def peel(cells: Ints, wall: Wall) -> tuple[Ints, Wall]:
    """The cells without their caps, and the wall with the caps' inner faces in place of their outer ones."""
    size = int(cells.max()) + 1
    while True:
        faces = cells[:, FACES[:, :3]]
        codes, known = face_codes(faces, size), face_codes(wall.triangles, size)
        order = np.argsort(known)
        found = order[np.searchsorted(known, codes, sorter=order) % len(known)]
        on_wall = known[found] == codes
        _, inverse, count = np.unique(codes, return_inverse=True, return_counts=True)
        inner = count[inverse].reshape(codes.shape) == 2
        caps: list[int] = []
        touched: set[int] = set()
        triangles, arcs, pieces = [], [], []
        for cell in np.flatnonzero((on_wall.sum(axis=1) == 2) & inner.any(axis=1)):
            old = found[cell, on_wall[cell]]
            if wall.piece[old[0]] != wall.piece[old[1]] or touched & set(codes[cell]):
                continue
            caps.append(int(cell))
            touched |= set(codes[cell])
            arc_of = dict(zip(wall.triangles[old].ravel(), wall.arcs[old].ravel(), strict=True))
            for triangle in faces[cell, inner[cell]]:
                triangles.append(triangle)
                arcs.append([arc_of[node] for node in triangle])
                pieces.append(wall.piece[old[0]])
        if not caps:
            return cells, wall
        gone = found[caps][on_wall[caps]]
        wall = Wall(
            np.vstack([np.delete(wall.triangles, gone, axis=0), triangles]),
            np.vstack([np.delete(wall.arcs, gone, axis=0), arcs]),
            np.concatenate([np.delete(wall.piece, gone), pieces]),
        )
        cells = np.delete(cells, caps, axis=0)

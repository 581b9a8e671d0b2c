"""Removes the flat tetrahedra that lie like caps on a convex wall.

A cap has two faces on the same smooth surface. Once they are curved onto it they meet at 180°, and the Jacobian
vanishes along their common edge. Without the cap, its inner faces become the wall.
"""

import numpy as np

from gearfea.arrays import Floats, Ints
from gearfea.fem.mesh import FACES, face_codes


def peel(cells: Ints, wall: Ints, arcs: Floats, pieces: Ints) -> tuple[Ints, Ints, Floats]:
    """The cells without their caps, and `wall` and `arcs` with the caps' inner faces in place of their outer ones.

    Each triangle of the wall has the outline's arc length at its corners, and the smooth piece on which it lies.
    """
    size = int(cells.max()) + 1
    while True:
        faces = cells[:, FACES[:, :3]]
        codes, known = face_codes(faces, size), face_codes(wall, size)
        order = np.argsort(known)
        found = order[np.searchsorted(known, codes, sorter=order) % len(known)]
        on_wall = known[found] == codes
        _, inverse, count = np.unique(codes, return_inverse=True, return_counts=True)
        inner = count[inverse].reshape(codes.shape) == 2
        caps: list[int] = []
        touched: set[int] = set()
        new_wall, new_arcs, new_pieces = [], [], []
        for cell in np.flatnonzero((on_wall.sum(axis=1) == 2) & inner.any(axis=1)):
            old = found[cell, on_wall[cell]]
            if pieces[old[0]] != pieces[old[1]] or touched & set(codes[cell]):
                continue
            caps.append(int(cell))
            touched |= set(codes[cell])
            arc_of = dict(zip(wall[old].ravel(), arcs[old].ravel(), strict=True))
            for triangle in faces[cell, inner[cell]]:
                new_wall.append(triangle)
                new_arcs.append([arc_of[node] for node in triangle])
                new_pieces.append(pieces[old[0]])
        if not caps:
            return cells, wall, arcs
        gone = found[caps][on_wall[caps]]
        wall = np.vstack([np.delete(wall, gone, axis=0), new_wall])
        arcs = np.vstack([np.delete(arcs, gone, axis=0), new_arcs])
        pieces = np.concatenate([np.delete(pieces, gone), new_pieces])
        cells = np.delete(cells, caps, axis=0)

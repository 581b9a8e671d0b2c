"""Tetrahedra from a section's triangles, each of whose corners draws a line of nodes round the axis.

Over each triangle, a front moves from end to end, one node at a time, and each step is a tetrahedron.
"""

from math import pi

import numpy as np

from gearfea.arrays import Floats, Ints


def swept_cells(triangles: Ints, wraps: Ints, turns: list[Floats]) -> tuple[Ints, Ints]:
    """The four nodes of each cell, numbered line by line, and the `wraps` of each.

    `turns` are the polar angles of each line's nodes, and `wraps` the whole turns that a triangle adds to its corners'.
    The corner whose next step lies farthest back moves first. Two triangles agree on that along their common side.
    """
    firsts = np.cumsum([0, *map(len, turns)])
    cells, added = [], []
    for lines, wrap in zip(triangles, wraps, strict=True):
        steps = [
            (turns[line][1:] + turns[line][:-1]) / 2 + 2 * pi * by + 1e-9 * line
            for line, by in zip(lines, wrap, strict=True)
        ]
        movers = np.repeat(np.arange(3), [len(each) for each in steps])[np.argsort(np.concatenate(steps))]
        moves = np.eye(3, dtype=np.int64)[movers]
        after = firsts[lines] + np.cumsum(moves, axis=0)
        cells.append(np.column_stack([after - moves, after[np.arange(len(movers)), movers]]))
        added.append(np.column_stack([np.tile(wrap, (len(movers), 1)), wrap[movers]]))
    return np.concatenate(cells), np.concatenate(added)

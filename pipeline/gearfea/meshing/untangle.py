"""Moves nodes until every curved element is well shaped."""

import numpy as np

from gearfea.arrays import Bools, Floats
from gearfea.fem.mesh import TetMesh, jacobian_ratio

GOOD_RATIO = 0.2
DIRECTIONS = np.vstack([np.eye(3), -np.eye(3), np.array(np.meshgrid(*[[-1, 1]] * 3)).reshape(3, -1).T / 3**0.5])


def untangle(mesh: TetMesh, movable: Bools, enough: float = GOOD_RATIO, sweeps: int = 12) -> Floats:
    """Points for the same cells, with the worst elements mended by a pattern search on their `movable` coordinates."""
    points, cells = mesh.points.copy(), mesh.cells
    ratio = jacobian_ratio(points[cells])
    owners = np.argsort(cells.ravel(), kind="stable")
    starts = np.searchsorted(cells.ravel()[owners], np.arange(len(points) + 1))
    for sweep in range(sweeps):
        poor = np.flatnonzero(ratio < enough)
        if poor.size == 0:
            break
        for cell in poor:
            corners = points[cells[cell, :4]]
            thickness = 1 / np.linalg.norm(np.linalg.inv(corners[1:] - corners[0]), axis=0).max()
            steps = np.concatenate([DIRECTIONS * thickness * scale / (1 + sweep / 3) for scale in (0.04, 0.12, 0.4)])
            for node in cells[cell][movable[cells[cell]].any(axis=1)][::-1]:
                if ratio[cell] >= enough:
                    break
                around, local = np.divmod(owners[starts[node] : starts[node + 1]], 10)
                trials = np.repeat(points[cells[around]][None], len(steps), axis=0)
                trials[:, np.arange(len(around)), local] += (steps * movable[node])[:, None]
                ratios = jacobian_ratio(trials.reshape(-1, 10, 3)).reshape(len(steps), -1)
                best = int(np.argmin(_badness(ratios)))
                if _badness(ratios[best]) < _badness(ratio[around]):
                    points[node] += steps[best] * movable[node]
                    ratio[around] = ratios[best]
    return points


def _badness(ratios: Floats) -> Floats:
    return np.sum(np.maximum(0.0, 1.5 * GOOD_RATIO - ratios) ** 2, axis=-1)

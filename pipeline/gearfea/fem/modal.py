"""Natural frequencies and mode shapes."""

from dataclasses import dataclass
from math import pi
from typing import TYPE_CHECKING

import numpy as np

from gearfea.arrays import Floats
from gearfea.errors import AnalysisError
from gearfea.fem.error import largest_frequency_error

if TYPE_CHECKING:  # whoever only reads modes needs no solver
    from gearfea.fem.solver import Body

BLOCK, MOST_BLOCKS, TOLERANCE = 4, 60, 2e-5

MOST_MODES = 160
"""Of those that a frequency asks for. The basis takes about 30 bytes for each mode and unknown."""

RESIDUAL_LIMIT = 1e-4
"""On |K x - λ M x| / |K x|. The error of a frequency is of the order of its square."""


@dataclass(frozen=True)
class Modes:
    frequencies_hz: Floats
    shapes: Floats
    """(modes, nodes, 3), each scaled to a largest displacement of 1."""
    residual: float
    error: float
    """The relative discretisation error of the least accurate frequency."""


def lowest_modes(body: "Body", density: float, count: int, up_to_hz: float = 0.0) -> Modes:
    """The lowest `count` modes, and more until one lies above `up_to_hz`. The density is in kg/m³."""
    values, vectors = _block_lanczos(body, count, density * 1e-12 * (2 * pi * up_to_hz) ** 2)
    count = len(values)
    shapes = np.zeros((count, len(body.mesh.points), 3))
    shapes[:, body.free] = vectors.reshape(count, -1, 3)
    shapes /= np.linalg.norm(shapes, axis=2).max(axis=1)[:, None, None]
    residual = max(_residual(body, value, shape) for value, shape in zip(values, shapes, strict=True))
    if not residual < RESIDUAL_LIMIT:
        raise AnalysisError(f"The modes leave a residual of {residual:.1e}. Try another mesh.quality.")
    error = largest_frequency_error(body.mesh, body.material, shapes)
    return Modes(np.sqrt(values / (density * 1e-12)) / (2 * pi), shapes, residual, error)


def _block_lanczos(body: "Body", fewest: int, up_to: float) -> tuple[Floats, Floats]:
    """The lowest eigenvalues, and their vectors as rows, by shift-invert about zero.

    A solve costs little more for a block than for one vector, which is all that ARPACK can ask for. A block also
    finds both of the twin modes of a round body.
    """
    mass, size = body.matrices.mass[body.free][:, body.free], len(body.free_unknowns)
    most = min(size // BLOCK, MOST_BLOCKS + max(fewest, MOST_MODES * (up_to > 0)))

    def inertia(rows: Floats) -> Floats:
        return (mass @ rows.T.reshape(size // 3, -1)).reshape(size, -1).T

    # The memory of rows that are never reached is never taken.
    basis, projected = np.empty((BLOCK * most, size)), np.zeros((BLOCK * most, BLOCK * most))
    fresh = body.solve_free(inertia(np.random.default_rng(0).standard_normal((BLOCK, size))).T).T
    for known in range(0, BLOCK * most, BLOCK):
        weighted = inertia(fresh)
        lengths = np.linalg.cholesky(fresh @ weighted.T)
        if known >= fewest + BLOCK:
            inverses, ritz = np.linalg.eigh(projected[:known, :known])
            count = max(fewest, min(MOST_MODES, 1 + int(np.count_nonzero(inverses * up_to > 1))))
            inverses, ritz = inverses[: -count - 1 : -1], ritz[:, : -count - 1 : -1]
            if count <= known - BLOCK and np.all(
                np.linalg.norm(lengths.T @ ritz[-BLOCK:], axis=0) < TOLERANCE * inverses
            ):
                # One more step of inverse iteration, which the recurrence gives for free.
                return 1 / inverses, ritz.T @ basis[:known] + (ritz[-BLOCK:] / inverses).T @ fresh
        scaling, end = np.linalg.inv(lengths), known + BLOCK
        basis[known:end] = scaling @ fresh
        fresh = body.solve_free((scaling @ weighted).T).T
        for _ in range(2):  # once leaves too much round-off
            overlap = inertia(fresh) @ basis[:end].T
            projected[known:end, :end] += overlap
            fresh = fresh - overlap @ basis[:end]
    raise AnalysisError("The eigenvalue solver did not converge. Ask for fewer modal.modes.")


def _residual(body: "Body", value: float, shape: Floats) -> float:
    elastic = body.internal_forces(shape)[body.free]
    return float(np.linalg.norm(elastic - value * (body.matrices.mass @ shape)[body.free]) / np.linalg.norm(elastic))

"""Natural frequencies and mode shapes."""

from dataclasses import dataclass
from math import pi
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from gearfea.arrays import Floats
from gearfea.errors import AnalysisError
from gearfea.fem.error import largest_frequency_error
from gearfea.progress import advance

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
    if body not in _bases:
        _bases[body] = _Lanczos(body)
    values, vectors = _bases[body].lowest(body, count, density * 1e-12 * (2 * pi * up_to_hz) ** 2)
    count = len(values)
    shapes = np.zeros((count, len(body.mesh.points), 3))
    shapes[:, body.free] = vectors.reshape(count, -1, 3)
    shapes /= np.linalg.norm(shapes, axis=2).max(axis=1)[:, None, None]
    residual = max(_residual(body, value, shape) for value, shape in zip(values, shapes, strict=True))
    if not residual < RESIDUAL_LIMIT:
        raise AnalysisError(f"The modes leave a residual of {residual:.1e}. Try another mesh.quality.")
    error = largest_frequency_error(body.mesh, body.material, shapes)
    return Modes(np.sqrt(values / (density * 1e-12)) / (2 * pi), shapes, residual, error)


class _Lanczos:
    """The block Lanczos iteration, by shift-invert about zero. Asked for more modes, it goes on where it stopped.

    A solve costs little more for a block than for one vector, which is all that ARPACK can ask for. A block also
    finds both of the twin modes of a round body.
    """

    def __init__(self, body: "Body") -> None:
        self._mass, size = body.matrices.mass[body.free][:, body.free], len(body.free_unknowns)
        # Rows of the basis, of which those up to `_known` are orthonormal, and the next block is fresh.
        self._basis = body.solve_free(self._inertia(np.random.default_rng(0).standard_normal((BLOCK, size))).T).T
        self._projected, self._known = np.zeros((BLOCK, BLOCK)), 0

    def lowest(self, body: "Body", fewest: int, up_to: float) -> tuple[Floats, Floats]:
        """At least `fewest` eigenvalues, until one lies above `up_to`, and their vectors as rows."""
        self._reserve(min(len(body.free_unknowns), BLOCK * (MOST_BLOCKS + max(fewest, MOST_MODES * (up_to > 0)))))
        while self._known + 2 * BLOCK <= len(self._basis):
            known, fresh = self._known, self._basis[self._known : self._known + BLOCK]
            weighted = self._inertia(fresh)
            lengths = np.linalg.cholesky(fresh @ weighted.T)
            if known >= fewest + BLOCK:
                inverses, ritz = np.linalg.eigh(self._projected[:known, :known])
                count = max(fewest, min(MOST_MODES, 1 + int(np.count_nonzero(inverses * up_to > 1))))
                inverses, ritz = inverses[: -count - 1 : -1], ritz[:, : -count - 1 : -1]
                errors = np.linalg.norm(lengths.T @ ritz[-BLOCK:], axis=0) / inverses
                if count <= known - BLOCK and np.all(errors < TOLERANCE):
                    # One more step of inverse iteration, which the recurrence gives for free.
                    return 1 / inverses, ritz.T @ self._basis[:known] + (ritz[-BLOCK:] / inverses).T @ fresh
                advance(0.9 * float(np.mean(np.log(np.clip(errors, TOLERANCE, 1.0)) / np.log(TOLERANCE))))
            self._extend(body, weighted, np.linalg.inv(lengths))
        raise AnalysisError("The eigenvalue solver did not converge. Ask for fewer modal.modes.")

    def _inertia(self, rows: Floats) -> Floats:
        return (self._mass @ rows.T.reshape(rows.shape[1] // 3, -1)).reshape(rows.shape[1], -1).T

    def _reserve(self, rows: int) -> None:
        """Make room for this many rows. The memory of those that are never reached is never taken."""
        if rows > len(self._basis):
            filled, self._basis = self._basis[: self._known + BLOCK], np.empty((rows, self._basis.shape[1]))
            self._basis[: len(filled)] = filled
            self._projected = np.pad(self._projected, (0, rows - len(self._projected)))

    def _extend(self, body: "Body", weighted: Floats, scaling: Floats) -> None:
        """Make the fresh block orthonormal by this scaling, and find the next one."""
        known, end = self._known, self._known + BLOCK
        self._basis[known:end] = scaling @ self._basis[known:end]
        fresh = body.solve_free((scaling @ weighted).T).T
        for _ in range(2):  # once leaves too much round-off
            overlap = self._inertia(fresh) @ self._basis[:end].T
            self._projected[known:end, :end] += overlap
            fresh = fresh - overlap @ self._basis[:end]
        self._basis[end : end + BLOCK], self._known = fresh, end


_bases: WeakKeyDictionary["Body", _Lanczos] = WeakKeyDictionary()


def _residual(body: "Body", value: float, shape: Floats) -> float:
    elastic = body.internal_forces(shape)[body.free]
    return float(np.linalg.norm(elastic - value * (body.matrices.mass @ shape)[body.free]) / np.linalg.norm(elastic))

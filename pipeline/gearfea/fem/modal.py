"""Natural frequencies and mode shapes."""

from dataclasses import dataclass
from math import pi

import numpy as np
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from gearfea.arrays import Floats
from gearfea.errors import AnalysisError
from gearfea.fem.solver import Body

RESIDUAL_LIMIT = 1e-4
"""On |K x - λ M x| / |K x|. The error of a frequency is of the order of its square."""


@dataclass(frozen=True)
class Modes:
    frequencies_hz: Floats
    shapes: Floats
    """(modes, nodes, 3), each scaled to a largest displacement of 1."""
    residual: float


def lowest_modes(body: Body, density: float, count: int) -> Modes:
    """Shift-invert Lanczos about zero, with the body's one factorisation. The density is in kg/m³."""
    mass = body.matrices.mass[body.free][:, body.free]
    size = 3 * len(body.free)
    inverse = LinearOperator((size, size), body.solve_free, dtype=float)
    inertia = LinearOperator((size, size), lambda x: (mass @ x.reshape(-1, 3)).ravel(), dtype=float)
    start = np.random.default_rng(0).standard_normal(size)
    try:
        # Two spare modes, since a round body has its modes in pairs and the last one wanted may be half of one.
        values, vectors = eigsh(inverse, count + 2, inertia, sigma=0.0, OPinv=inverse, v0=start, tol=1e-7)
    except ArpackError as error:
        raise AnalysisError(f"The eigenvalue solver did not converge ({error}). Ask for fewer modal.modes.") from error
    order = np.argsort(values)[:count]
    shapes = np.zeros((count, len(body.mesh.points), 3))
    shapes[:, body.free] = vectors[:, order].T.reshape(count, -1, 3)
    shapes /= np.linalg.norm(shapes, axis=2).max(axis=1)[:, None, None]
    residual = max(_residual(body, value, shape) for value, shape in zip(values[order], shapes, strict=True))
    if not residual < RESIDUAL_LIMIT:
        raise AnalysisError(f"The modes leave a residual of {residual:.1e}. Try another mesh.quality.")
    return Modes(np.sqrt(values[order] / (density * 1e-12)) / (2 * pi), shapes, residual)


def _residual(body: Body, value: float, shape: Floats) -> float:
    elastic = body.internal_forces(shape)[body.free]
    return float(np.linalg.norm(elastic - value * (body.matrices.mass @ shape)[body.free]) / np.linalg.norm(elastic))

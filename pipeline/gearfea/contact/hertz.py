"""Hertz's contact of two smooth elastic bodies, after K. L. Johnson's Contact Mechanics."""

from dataclasses import dataclass
from math import exp, log, pi, sqrt
from typing import Literal

import numpy as np
from scipy.special import elliprd

from gearfea.geometry.roots import bisect


@dataclass(frozen=True)
class Hertz:
    """The contact patch: an ellipse or a strip. For a strip, `semi_major` is half its length."""

    kind: Literal["point", "line"]
    semi_major: float
    semi_minor: float
    peak_pressure: float

    @property
    def load_exponent(self) -> int:
        """The exponent n in: load ∝ peak pressure ** n."""
        return 3 if self.kind == "point" else 2


def point_contact(force: float, curvatures: tuple[float, float], modulus: float) -> Hertz:
    """The contact ellipse for the two principal relative curvatures, the smaller first.

    With k the ratio of its axes and R Carlson's integral R_D: sharp / flat = R(0, 1, k²) / R(0, k², 1).
    """
    flat, sharp = curvatures

    def excess(log_ratio: float) -> float:
        square = exp(2 * log_ratio)
        return log(elliprd(0, 1, square) / elliprd(0, square, 1) * flat / sharp)

    ratio = exp(bisect(excess, 0.0, -40.0))
    major = float(force * elliprd(0, ratio**2, 1) / (pi * modulus * flat)) ** (1 / 3)
    return Hertz("point", major, ratio * major, 1.5 * force / (pi * ratio * major**2))


def line_contact(force: float, length: float, curvature: float, modulus: float) -> Hertz:
    """The contact strip of two parallel cylinders with this relative curvature."""
    half_width = sqrt(4 * force / (pi * length * curvature * modulus))
    return Hertz("line", length / 2, half_width, 2 * force / (pi * length * half_width))


def subsurface_peak(contact: Hertz, poisson_ratio: float) -> tuple[float, float]:
    """The largest von Mises stress under the middle of the patch, and its depth."""
    # The formulas are 0/0 for a circle and for a strip; these bounds are within 0.1 % of those limits.
    b = 1e-4 if contact.kind == "line" else min(0.999, max(1e-4, contact.semi_minor / contact.semi_major))
    z = b * np.linspace(1e-6, 1.5, 601)
    e2, t = 1 - b**2, np.sqrt((b**2 + z**2) / (1 + z**2))
    small = z * e2 / 3 * elliprd(z**2, b**2 + z**2, 1 + z**2)
    large = z * e2 / 3 * elliprd(z**2, 1 + z**2, b**2 + z**2) + z**2 * e2 / (b**2 * t * (1 + z**2))
    sx = 2 * b / e2 * ((t - 1) / 2 + small + poisson_ratio * (1 - t / b**2 + large))
    sy = 2 * b / e2 * (0.5 + 0.5 / t - t / b**2 + large + poisson_ratio * (t - 1 + small))
    sz = -b / e2 * (1 - t**2) / t
    mises = np.sqrt(((sx - sy) ** 2 + (sy - sz) ** 2 + (sz - sx) ** 2) / 2)
    peak = int(np.argmax(mises))
    return float(mises[peak]) * contact.peak_pressure, float(z[peak] / b) * contact.semi_minor

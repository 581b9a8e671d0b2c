"""Hertz's contact of two smooth elastic bodies, after K. L. Johnson's Contact Mechanics."""

from dataclasses import dataclass
from math import exp, pi, prod, sqrt
from typing import Literal

import numpy as np

from gearfea.contact.elliptic import carlson_rd, complete
from gearfea.geometry.roots import bisect


@dataclass(frozen=True)
class Hertz:
    """An ellipse or a strip. For a strip, `semi_major` is half its length."""

    kind: Literal["point", "line"]
    semi_major: float
    semi_minor: float
    peak_pressure: float

    @property
    def load_exponent(self) -> int:
        """The load goes as this power of the pressure."""
        return 3 if self.kind == "point" else 2


def point_contact(force: float, curvatures: tuple[float, float], modulus: float) -> Hertz:
    """The ellipse for the two principal relative curvatures, the smaller first."""
    flat, sharp = curvatures

    def excess(log_ratio: float) -> float:
        return (1 / complete(exp(log_ratio))[1] - 1) * exp(-2 * log_ratio) - sharp / flat

    ratio = exp(bisect(excess, 0.0, -40.0))
    major = (3 * force * prod(complete(ratio)) / (pi * modulus * flat)) ** (1 / 3)
    return Hertz("point", major, ratio * major, 1.5 * force / (pi * ratio * major**2))


def line_contact(force: float, length: float, curvature: float, modulus: float) -> Hertz:
    half_width = sqrt(4 * force / (pi * length * curvature * modulus))
    return Hertz("line", length / 2, half_width, 2 * force / (pi * length * half_width))


def subsurface_peak(contact: Hertz, poisson_ratio: float) -> tuple[float, float]:
    """The largest von Mises stress under the middle of the patch, and its depth."""
    # The formulas are 0/0 for a circle and for a strip; these bounds are within 0.1 % of those limits.
    b = 1e-4 if contact.kind == "line" else min(0.999, max(1e-4, contact.semi_minor / contact.semi_major))
    z = b * np.linspace(1e-6, 1.5, 601)
    e2, t = 1 - b**2, np.sqrt((b**2 + z**2) / (1 + z**2))
    small = z * e2 / 3 * carlson_rd(z**2, b**2 + z**2, 1 + z**2)
    large = z * e2 / 3 * carlson_rd(z**2, 1 + z**2, b**2 + z**2) + z**2 * e2 / (b**2 * t * (1 + z**2))
    sx = 2 * b / e2 * ((t - 1) / 2 + small + poisson_ratio * (1 - t / b**2 + large))
    sy = 2 * b / e2 * (0.5 + 0.5 / t - t / b**2 + large + poisson_ratio * (t - 1 + small))
    sz = -b / e2 * (1 - t**2) / t
    mises = np.sqrt(((sx - sy) ** 2 + (sy - sz) ** 2 + (sz - sx) ** 2) / 2)
    peak = int(np.argmax(mises))
    return float(mises[peak]) * contact.peak_pressure, float(z[peak] / b) * contact.semi_minor

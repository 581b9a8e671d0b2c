"""The elliptic integrals of Hertz's theory. Importing scipy's takes as long as all the rest of a data sheet."""

from math import pi, sqrt

import numpy as np

from gearfea.arrays import Floats


def complete(ratio: float) -> tuple[float, float]:
    """K, and (K - E) / (K e²), of an ellipse with this ratio of axes: by Gauss's mean, with no cancellation."""
    a, b, share, total, weight = 1.0, ratio, 1.0, 0.5, 0.5
    while share > 1e-17:
        a, b = (a + b) / 2, sqrt(a * b)
        share, weight = share**2 * (1 - ratio**2) / (4 * a) ** 2, 2 * weight
        total += weight * share
    return pi / (a + b), total


def carlson_rd(x: Floats, y: Floats, z: Floats) -> Floats:
    """By duplication, which brings the three arguments four times closer at each step."""
    total, weight = np.zeros_like(z), 1.0
    for _ in range(20):
        mean = np.sqrt(x * y) + np.sqrt(y * z) + np.sqrt(z * x)
        total += 3 * weight / (np.sqrt(z) * (z + mean))
        x, y, z, weight = (x + mean) / 4, (y + mean) / 4, (z + mean) / 4, weight / 4
    return total + weight * ((x + y + 3 * z) / 5) ** -1.5

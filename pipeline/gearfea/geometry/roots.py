"""Scalar root finding.

Importing scipy.optimize takes longer than a whole cached run, and every equation here is monotonic on a known bracket.
"""

from collections.abc import Callable


def bisect(function: Callable[[float], float], negative: float, positive: float, tolerance: float = 0.0) -> float:
    """The zero of `function`, given a point on each side. The two ends are never evaluated.

    It is found to the last bit, or lies within the relative `tolerance` on the negative side.
    """
    for _ in range(100):
        middle = (negative + positive) / 2
        if abs(positive - negative) < tolerance * abs(middle):
            return negative
        if middle in (negative, positive):
            break
        if function(middle) < 0:
            negative = middle
        else:
            positive = middle
    return (negative + positive) / 2

"""How exactly the housing must be bored."""

from collections.abc import Callable
from dataclasses import replace
from math import radians

import numpy as np

from gearfea.arrays import Floats
from gearfea.contact.flanks import Mounting

ARCMINUTE = radians(1 / 60)
LARGEST_TILT = 64 * ARCMINUTE

DIRECTIONS = {
    "skew": [(1, 0), (-1, 0)],
    "inclination": [(0, 1), (0, -1)],
    "both": [(1, 1), (-1, -1), (1, -1), (-1, 1)],
}


def tilted(mounting: Mounting, skew: float, inclination: float) -> Mounting:
    """The mounting with these tilts instead. Positive ones open the driving flanks' gap at gear 2's +z end."""
    error = replace(mounting.misalignment, skew=mounting.pair.sense * skew, inclination=inclination)
    return replace(mounting, misalignment=error)


def largest_tilt(mounting: Mounting, excess: Callable[[Mounting], float], directions: list[tuple[int, int]]) -> float:
    """The largest tilt in radians, to 0.5 %, for which `excess` is not positive in any of these directions."""
    tilt = LARGEST_TILT
    for skew, inclination in directions:

        def at(size: float, skew: int = skew, inclination: int = inclination) -> float:
            return excess(tilted(mounting, size * skew, size * inclination))

        # Outwards, since the excess need not keep growing: far out, other edges may carry more smoothly.
        low, high = 0.0, min(tilt, ARCMINUTE)
        while (over := at(high)) <= 0 and high < tilt:
            low, high = high, min(tilt, 4 * high)
        if over > 0:
            tilt = _last_allowed(at, low, high, over)
    return tilt


def _last_allowed(excess: Callable[[float], float], low: float, high: float, over: float) -> float:
    under = excess(low)
    for attempt in range(24):
        if high - low <= 0.005 * high:
            break
        # The excess is nearly linear, so the chord's zero, nudged off the nearer end, closes in within a few steps.
        guess = low - under * (high - low) / (over - under) if np.isfinite(over) and attempt < 6 else (low + high) / 2
        guess = min(max(guess, low + 0.002 * high), high - 0.002 * high)
        if (value := excess(guess)) <= 0:
            low, under = guess, value
        else:
            high, over = guess, value
    return low


def cancelling_slope(skews: Floats, inclinations: Floats, jumps: Floats) -> float | None:
    """The inclination per skew at which the ratio jump vanishes; None unless the map is a V, as of plain flanks."""
    s, i = (grid.ravel() for grid in np.meshgrid(skews, inclinations, indexing="ij"))
    jumps = jumps.ravel()
    if not np.isfinite(jumps).all() or jumps.max() < 1e-7:
        return None
    ss, si, ii = np.linalg.lstsq(np.column_stack([s * s, 2 * s * i, i * i]), jumps**2)[0]
    sizes, axes = np.linalg.eigh([[ss, si], [si, ii]])
    a, b = axes[:, 1] * np.sqrt(sizes[1])
    return float(-a / b) if np.abs(np.abs(a * s + b * i) - jumps).max() < 0.15 * jumps.max() else None

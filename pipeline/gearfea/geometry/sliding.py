"""Sliding between the flanks, and the power that it costs."""

import numpy as np

from gearfea.arrays import Floats
from gearfea.geometry.pair import Pair


def surface_velocities(pair: Pair, position: float) -> tuple[Floats, Floats]:
    """The velocity of each flank at the contact point, in mm per radian of gear 1."""
    point = pair.point(position)
    spins = pair.axes(0)[:, 2], -pair.axes(1)[:, 2] / pair.meshing.ratio
    return np.cross(spins[0], point - pair.center(0)), np.cross(spins[1], point - pair.center(1))


def sliding(pair: Pair, position: float) -> float:
    """The sliding velocity in mm per radian of gear 1."""
    first, second = surface_velocities(pair, position)
    return float(np.linalg.norm(first - second))


def efficiency(pair: Pair, friction: float) -> float:
    """The mean of output over input power along the path, for a constant friction coefficient; 0 if it locks.

    The loss is μ Fn vs. Friction also takes part of the input torque, so Fn is less than without it.
    """
    path, steps = pair.shown_path, 200
    start, end = np.array(surface_velocities(pair, path.start)), np.array(surface_velocities(pair, path.end))
    share = (np.arange(steps) + 0.5)[:, None, None] / steps
    driver, driven = (start + share * (end - start)).transpose(1, 0, 2)
    speed = np.maximum(np.linalg.norm(driver - driven, axis=1), 1e-300)
    power_in = pair.gears[0].lever + friction * np.einsum("ij,ij->i", driver, driver - driven) / speed
    if power_in.min() <= 0:
        return 0.0
    return max(0.0, 1 - float(np.mean(friction * speed / power_in)))
